"""Each call is atomic, and a second thread waits."""

import gc
import random
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from containers import ADAPTERS, Watched, drained, every_container, filled, object_containers
from isolation import in_threads, isolated
from padovan import IndexHeap, PadovanHeap


def yielding(value):
    """A priority whose `<` lets other threads run while the lock is held."""
    return Watched(value, lambda: time.sleep(0))


@pytest.mark.slow
@every_container
@isolated
def test_threads_share_a_container(name):
    queue, each = ADAPTERS[name](), 400
    wrap = float if name == "IndexHeap" else yielding
    queue.push_many(range(4 * each, 4 * each + 4), [wrap(9)] * 4)

    def work(thread):
        rng, popped = random.Random(thread), []
        for item in range(thread * each, (thread + 1) * each):
            queue.push(item, wrap(rng.random()))
            queue.update(4 * each + thread, wrap(2 + rng.random()))
            if item % 2:
                popped.append(queue.pop()[0])
            if item % 100 == 0:
                gc.collect(0)
        return popped

    popped = [item for items in in_threads(work) for item in items]
    queue.check()
    assert sorted(popped + drained(queue)) == list(range(4 * each + 4))


@object_containers
@isolated
def test_a_second_thread_waits_for_the_first(name):
    entered, may_go_on, events = threading.Event(), threading.Event(), []

    def stall():
        entered.set()
        may_go_on.wait()
        events.append("compared")

    queue = filled(name, [Watched(2, stall), Watched(1, stall)])
    with ThreadPoolExecutor(2) as pool:
        first = pool.submit(queue.pop)
        entered.wait()
        second = pool.submit(lambda: events.append(queue.pop()[0]))
        time.sleep(0.05)
        may_go_on.set()
    assert (first.result()[0], second.result(), events) == (1, None, ["compared", 0])


@isolated
def test_opposite_melds_race():
    heaps = PadovanHeap(), PadovanHeap()

    def work(thread):
        ours, theirs, handles = heaps[thread % 2], heaps[1 - thread % 2], []
        for step in range(300):
            handles.append(ours.push((thread, step), yielding(step)))
            ours.meld(theirs)
            ours.peek_many(1)
            assert handles[step // 2].item == (thread, step // 2)
        return handles

    handles = [handle for own in in_threads(work) for handle in own]
    heaps[0].meld(heaps[1])
    heaps[0].check()
    assert len({heaps[0].remove(handle)[0] for handle in handles}) == 1200


@isolated
def test_large_batches_are_atomic():
    size = 50_000
    heap = IndexHeap(4 * size)

    def work(thread):
        heap.push_many(
            np.arange(thread * size, (thread + 1) * size), np.random.default_rng(thread).random(size)
        )
        assert len(heap) % size == 0
        indices, priorities = heap.pop_many(size)
        assert (np.diff(priorities) >= 0).all()
        return indices

    assert np.array_equal(np.sort(np.concatenate(in_threads(work))), np.arange(4 * size))


@isolated
def test_a_large_batch_lets_other_threads_run():
    """With no forced switches, the other thread can advance only where the GIL is released."""
    heap, indices = IndexHeap(3_000_000), np.arange(3_000_000)
    priorities, ticks, stop = np.random.default_rng(0).random(3_000_000), [0], threading.Event()

    def tick():
        while not stop.wait(0.0005):
            ticks[0] += 1

    sys.setswitchinterval(1000)
    threading.Thread(target=tick, daemon=True).start()
    for call in lambda: heap.push_many(indices, priorities), lambda: heap.pop_until(2.0):
        before = ticks[0]
        call()
        assert ticks[0] > before
    stop.set()


def test_of_two_updates_through_a_key_the_later_reading_wins():
    job, is_reading = {"due": 0}, threading.Event()

    def key(job):
        due = job["due"]
        if due == 1:
            is_reading.set()
            # If the other update could run now, it would finish within this time and be overwritten.
            has_finished.wait(0.2)
        return due

    heap, has_finished = PadovanHeap(key=key), threading.Event()
    handle = heap.push(job)
    job["due"] = 1
    with ThreadPoolExecutor(1) as pool:
        slow = pool.submit(heap.update, handle)
        is_reading.wait()
        job["due"] = 2
        heap.update(handle)
        has_finished.set()
        slow.result()
    assert handle.priority == 2
