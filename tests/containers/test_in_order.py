"""Reading the entries in order, and removing those that pass a test."""

import gc
import itertools
import pickle
import random
import signal
import time
import weakref

import pytest

from containers import (
    ADAPTERS,
    Watched,
    both_directions,
    drained,
    every_container,
    filled,
    handle_containers,
    object_containers,
    stable_order,
)
from isolation import isolated
from padovan import IndexHeap, PadovanHeap, PriorityDict


def some_floats(count, seed=0):
    rng = random.Random(seed)
    return [float(rng.randrange(count // 3 + 1)) for _ in range(count)]


@every_container
@both_directions
@pytest.mark.parametrize("size", [0, 1, 7, 300, 9000])
def test_it_gives_every_entry_in_order_and_leaves_them(name, reverse, size):
    priorities = some_floats(size)
    queue, order = filled(name, priorities, reverse), stable_order(priorities, reverse)
    assert list(queue.in_order()) == [(item, priorities[item]) for item in order]
    queue.check()
    assert drained(queue) == order


@every_container
def test_passes_at_different_depths_and_reading_calls_do_not_disturb_each_other(name):
    priorities, rng = some_floats(6000), random.Random(1)
    queue, order = filled(name, priorities), stable_order(priorities)
    passes = [(queue.in_order(), iter(order)) for _ in range(3)]
    for turn in range(3000):
        found, expected = rng.choice(passes)
        assert next(found)[0] == next(expected)
        if turn % 500 == 0:
            assert queue.peek()[0] == queue.peek_many(turn + 1)[0][0] == order[0]
            assert len(pickle.loads(pickle.dumps(queue.raw))) == len(queue.raw.copy()) == len(queue.entries())
            queue.check()


CHANGES = {
    "push": lambda queue: queue.push(99, 1.0),
    "pop": lambda queue: queue.pop(),
    "update": lambda queue: queue.update(3, -1.0),
    "remove and push": lambda queue: (queue.remove(3), queue.push(3, 3.0)),
    "clear": lambda queue: queue.clear(),
    "remove_if": lambda queue: queue.remove_if(lambda item, _: item == 0),
}


@every_container
@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("steps", [0, 2])
def test_a_change_ends_a_pass_even_if_another_has_begun(name, change, steps):
    queue = filled(name, map(float, range(8)))
    entries = queue.in_order()
    assert len(list(itertools.islice(entries, steps))) == steps
    CHANGES[change](queue)
    list(queue.in_order())
    for _ in range(2):
        with pytest.raises(RuntimeError, match="changed during in_order"):
            next(entries)


def test_a_meld_ends_the_passes_of_both_heaps():
    heaps = PadovanHeap([1, 2]), PadovanHeap([3, 4])
    passes = [heap.in_order() for heap in heaps]
    heaps[0].meld(heaps[1])
    for entries in passes:
        with pytest.raises(RuntimeError, match="changed"):
            next(entries)


@handle_containers
def test_a_scheduler_takes_the_first_job_that_fits(name):
    rng, heap, waiting = random.Random(0), ADAPTERS[name]().raw, []
    for number in range(3000):
        job = rng.randrange(50), number, rng.randrange(20)
        heap.push(job, job[0])
        waiting.append(job)
        if number % 3:
            space = rng.randrange(4)
            fits = next((handle for handle in heap.handles(in_order=True) if handle.item[2] <= space), None)
            expected = min((job for job in waiting if job[2] <= space), default=None)
            assert (fits and heap.remove(fits)[0]) == expected
            if expected:
                waiting.remove(expected)
    heap.check()


@object_containers
def test_no_pair_is_compared_twice_and_a_second_pass_compares_nothing(name):
    pairs = []

    class Logged(float):
        def __lt__(self, other):
            pairs.append(frozenset([float(self), float(other)]))
            return float(self) < float(other)

    queue = filled(name, map(Logged, random.Random(0).sample(range(2000), 2000)))
    next(queue.in_order())
    assert len(pairs) == 1999
    assert [priority for _, priority in queue.in_order()] == list(range(2000))
    assert len(set(pairs)) == len(pairs)
    pairs.clear()
    assert len(list(queue.in_order())) == 2000
    assert not pairs


@object_containers
def test_a_pass_goes_on_after_a_comparison_fails_or_re_enters(name):
    troubles = []
    queue = filled(
        name, [Watched(value, lambda: troubles and troubles.pop()()) for value in range(50, 0, -1)]
    )
    entries, found, errors = queue.in_order(), [], set()
    for trouble in [lambda: 1 / 0, lambda: next(entries), lambda: queue.remove_if(print)] * 50:
        troubles[:] = [trouble]
        try:
            found += [item for item, _ in itertools.islice(entries, 1)]
        except (ZeroDivisionError, RuntimeError) as error:
            errors.add(type(error))
            found.append(next(entries)[0])
    assert errors == {ZeroDivisionError, RuntimeError}
    assert found == list(range(49, -1, -1))


@every_container
@pytest.mark.parametrize("size", [10, 9000])
def test_remove_if_removes_all_or_none(name, size):
    priorities = some_floats(size)
    queue, bound = filled(name, priorities), size / 6
    queue.peek_many(size // 2)
    before, calls = queue.entries(), itertools.count()
    with pytest.raises(ZeroDivisionError):
        queue.remove_if(lambda *_: 1 / (size - 1 - next(calls)))
    with pytest.raises(RuntimeError, match="re-entrant"):
        queue.remove_if(lambda *_: queue.pop())
    with pytest.raises(TypeError, match="predicate must be a function"):
        queue.remove_if(bound)
    assert queue.entries() == before
    assert queue.remove_if(lambda _, priority: priority > bound) == sum(each > bound for each in priorities)
    queue.check()
    assert drained(queue) == [item for item in stable_order(priorities) if priorities[item] <= bound]


def test_a_mapping_shows_its_values_and_pairs_show_as_pairs():
    words = PriorityDict({1: "ccc", 2: "a", 3: "bb"}, key=len)
    assert words.remove_if(lambda _, word: word == "bb") == 1
    assert list(words.in_order()) == [(2, "a"), (1, "ccc")]
    pairs = IndexHeap(dtype=("int64", "float64"))
    pairs.push_many([-5, 7, 9], ([1, 1, 0], [2.5, 0.5, 9.0]))
    assert pairs.remove_if(lambda _, pair: pair == (0, 9.0)) == 1
    assert list(pairs.in_order()) == [(7, (1, 0.5)), (-5, (1, 2.5))]


def test_what_remove_if_drops_may_use_the_heap():
    class Job:
        def __del__(self):
            heap.push("farewell", 0)

    heap = PadovanHeap([Job()], [1])
    assert heap.remove_if(lambda *_: True) == 1
    assert list(heap) == [("farewell", 0)]


def test_a_cycle_through_a_pass_is_collected():
    heap = PadovanHeap()
    heap.push(heap.in_order(), 0)
    alive = weakref.ref(heap)
    del heap
    gc.collect()
    assert alive() is None


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="it needs a timer's signal")
@every_container
@isolated
def test_ctrl_c_during_remove_if_removes_nothing(name):
    queue = filled(name, map(float, range(2000)))
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.02)
    with pytest.raises(KeyboardInterrupt):
        queue.remove_if(lambda *_: not time.sleep(0.01))
    assert drained(queue) == list(range(2000))
