"""Threads and the collector at once. It matters most where there is no GIL.

PADOVAN_STRESS_ROUNDS makes each test run so many seeds, in place of one.
"""

import contextlib
import copy
import gc
import os
import random
import sys
import threading
import time
import weakref

import pytest

from containers import ADAPTERS, WITH_HANDLES
from isolation import in_threads, isolated
from padovan import EmptyError, InvalidHandleError, PadovanHeap, Ranking

seeds = pytest.mark.parametrize("seed", range(int(os.environ.get("PADOVAN_STRESS_ROUNDS", "1"))))


def beside_the_collector(work):
    """Runs `work` in three threads, while a fourth collects."""
    running = [True] * 3

    def run(thread):
        if thread == 3:
            while running:
                gc.collect(0)
                # With no GIL a collection stops every thread, so they need a moment between two.
                time.sleep(1e-4)
            return None
        try:
            return work(thread)
        finally:
            running.pop()

    gc.freeze()
    return in_threads(run)[:3]


@seeds
@pytest.mark.parametrize("name", WITH_HANDLES)
@isolated
def test_handles_are_read_while_their_heaps_are_collected(name, seed):
    cls, is_done, rng = type(ADAPTERS[name]().raw), threading.Event(), random.Random(seed)
    latest, saved, seen = [cls().push(0)], [], set()

    class Saver:
        def __del__(self):
            saved[:] = [self.heap]

    def make_garbage():
        heap = cls()
        latest[0] = heap.push(lambda: heap is not None and "whole", 0)
        if rng.random() < 0.1:
            heap.push(saver := Saver(), 1)
            saver.heap = heap

    def work(thread):
        while thread and not is_done.is_set():
            with contextlib.suppress(InvalidHandleError):
                seen.add(latest[0].item())
        rounds = 0
        # On a busy machine the readers may be slow to meet their first live handle.
        while not thread and (rounds < 3000 or not seen):
            make_garbage()
            gc.collect()
            rounds += 1
        is_done.set()

    gc.freeze()
    in_threads(work, 3)
    assert seen == {"whole"}


@seeds
@pytest.mark.parametrize("name", ADAPTERS)
@isolated
def test_every_call_from_several_threads(name, seed):
    queue, each = ADAPTERS[name](reverse=True), 1500

    class Cyclic(float):
        """Each has a `<` of its own, changes its class, and is garbage that only the collector frees."""

        made = 0

        def __init__(self, _):
            self.itself, Cyclic.made = self, Cyclic.made + 1

        def __lt__(self, other):
            return float.__lt__(self, other)

    wrap = Cyclic if name != "IndexHeap" and seed % 2 == 0 else float

    def work(thread):
        rng, left = random.Random(3 * seed + thread), []
        calls = [
            lambda item: left.append(queue.pop()[0]),
            lambda item: left.append(queue.remove(item)[0]),
            lambda item: left.extend(dict(queue.pop_many(2))),
            lambda item: left.extend(dict(queue.pop_until(wrap(0.99)))),
            lambda item: name == "PriorityDict" or queue.update(item, wrap(rng.random())),
            lambda item: (
                queue[item],
                item in queue,
                queue.peek_many(3),
                queue.stats(),
                sys.getsizeof(queue.raw),
            ),
            lambda item: copy.copy(queue.raw).check() if item % 50 == 0 else queue.raw.__reduce__(),
            lambda item: gc.get_referents(queue.raw),
        ]
        for item in range(thread * each, (thread + 1) * each):
            queue.push(item, wrap(rng.random()))
            for call in rng.sample(calls, 2):
                with contextlib.suppress(EmptyError, queue.absent_error):
                    call(rng.randint(thread * each, item))
            assert name == "PriorityDict" or "highest first" in repr(queue.raw)
        return left

    left = [item for items in beside_the_collector(work) for item in items]
    queue.check()
    assert sorted([*left, *queue.entries()]) == list(range(3 * each))
    assert gc.isenabled()


@seeds
@isolated
def test_heaps_that_hold_themselves_are_melded_and_dropped(seed):
    shared, watchers = PadovanHeap(), []

    def work(thread):
        rng, missed = random.Random(3 * seed + thread), 0
        for _ in range(2000):
            heap = PadovanHeap()
            handle = heap.push(lambda heap=heap: len(heap), rng.random())
            watchers.append(weakref.ref(heap))
            if rng.random() < 0.5:
                shared.meld(heap)
                assert handle.item() == 0
                missed += not shared.discard(handle)
        return missed

    assert beside_the_collector(work) == [0] * 3
    gc.collect()
    assert [watcher for watcher in watchers if watcher() is not None] == []


@seeds
@isolated
def test_a_ranking_is_answered_from_several_threads(seed):
    ranking = Ranking(random.Random(seed).sample(range(300), 300))

    def work(thread):
        while questions := ranking.questions(50, limit=3):
            question = questions[thread % len(questions)]
            with contextlib.suppress(ValueError):
                ranking.answer(question, question.first < question.second)
            assert len(set(copy.copy(ranking).best_guess(50))) == 50

    beside_the_collector(work)
    assert ranking.ranked[:50] == list(range(50))
