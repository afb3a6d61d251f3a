"""Memory follows the entries. These look for growth; the benchmarks have the figures."""

import itertools
import os
import random
import sys
import warnings

import numpy as np
import pytest

from containers import filled, object_containers
from isolation import isolated
from padovan import DoubleEndedHeap, IndexHeap, PadovanHeap
from system import MB, needs_fork, resident


def growth(work):
    before = resident()
    _kept = work()
    return resident() - before


@pytest.mark.slow
@pytest.mark.parametrize("residents", [0, 500])
@pytest.mark.parametrize("handles", ["none", "dropped", "the latest kept"])
@isolated
def test_melding_and_popping(residents, handles):
    main = PadovanHeap(range(100, 100 + residents))

    def work():
        for _ in range(100_000):
            donor = PadovanHeap()
            given = donor.extend(range(10)) if handles == "none" else donor.push_many(range(10))
            given = given if handles == "the latest kept" else None
            main.meld(donor)
            main.pop_many(10)
        return given

    assert growth(work) < 4 * MB
    assert len(main) == residents


@isolated
def test_one_entry_passed_from_heap_to_heap():
    first = PadovanHeap()
    handle = first.push("traveller", 0)

    def work(heap=first):
        for _ in range(300_000):
            donor, heap = heap, PadovanHeap()
            heap.remove(heap.push("native", 1))
            heap.meld(donor)
        assert heap.remove(handle) == ("traveller", 0)
        return heap

    assert growth(work) < 4 * MB


@pytest.mark.slow
@object_containers
@pytest.mark.parametrize("priority", ["", b"", (), 0, -float("1e308")])
@isolated
def test_removing_and_pushing_with_no_peek(name, priority):
    queue, rng = filled(name, [priority] * 2000), random.Random(0)

    def work():
        for _ in range(500_000):
            queue.remove(item := rng.randrange(2000))
            queue.push(item, priority)

    assert growth(work) < 3 * MB


@pytest.mark.parametrize("options", [{}, {"ties": "added"}])
@isolated
def test_a_sparse_index_heap_pays_for_its_pages(options):
    def work():
        heap = IndexHeap(20_000_000, **options)
        for index in range(0, 20_000_000, 80_000):
            heap.push(index, index % 7)
        heap.peek()
        return heap, heap.copy()

    assert growth(work) < 20 * MB


@isolated
def test_a_size_limit_bounds_the_reading_of_a_stream():
    heap = DoubleEndedHeap(maxlen=100)

    def stream():
        for step in range(500_000):
            yield np.zeros(100), -step

    def work():
        heap.extend(-step for step in range(500_000))
        return DoubleEndedHeap(stream(), key=lambda pair: pair[1], maxlen=100)

    assert growth(work) < 3 * MB
    assert heap.peek_back()[0] == -499_900


def test_a_million_heaps_made_in_compiled_code():
    pytest.importorskip("numba")
    make_a_million_heaps()


@isolated
def make_a_million_heaps():
    from numba import njit, prange

    def churn(count):
        total = 0
        for turn in prange(count):
            heap = IndexHeap(20, ties="added")
            for index in range(12):
                heap.push(index, (index - turn) % 12)
            total += heap.pop()[0] == turn % 12
        return total

    for function in njit(churn), njit(parallel=True)(churn):
        assert function(1000) == 1000
        assert growth(lambda function=function: function(1_000_000)) < 4 * MB


@isolated
def test_pages_that_were_only_read_do_not_make_a_heap_dense():
    heap = IndexHeap(10**8)

    def work():
        assert not any(index in heap for index in range(0, 10**8, 512))
        for _ in range(2_000_000):
            heap.push(0, 1.0)
            heap.pop()

    # Only Linux shares one page of zeros among all that are merely read.
    assert growth(work) < (100 if sys.platform == "linux" else 900) * MB


@needs_fork
@isolated
def test_capacities_beyond_the_machines_memory_work_and_fork():
    heaps = [IndexHeap(1024**3) for _ in range(40)]
    heaps[0].push(1024**3 - 1, 1.0)
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        child = os.fork()
    if not child:
        os._exit(len(heaps[0]) - 1)
    assert os.waitpid(child, 0)[1] == 0


def test_a_heap_with_no_capacity_follows_its_largest_size():
    heap = IndexHeap()
    assert sys.getsizeof(heap) < 1000
    for size in range(1, 200_000):
        heap.push(size << 40, size * 7919 % 10_007)
        if size % 1000 == 0 and size >= 10_000:
            heap.peek()
            assert sys.getsizeof(heap) <= 80 * size
    largest = sys.getsizeof(heap)
    for index in range(1, 400_000):
        heap.replace(-index, heap.peek()[1] + index % 10_007)
    assert sys.getsizeof(heap) < 1.2 * largest


@pytest.mark.parametrize("name", ["PadovanHeap", "IndexHeap"])
def test_a_small_heap_that_is_peeked_at_grows_by_steps(name):
    heap, rng, sizes = PadovanHeap() if name == "PadovanHeap" else IndexHeap(200), random.Random(0), []
    for item in range(200):
        heap.push(item, rng.random())
        heap.peek()
        sizes.append(sys.getsizeof(heap))
    assert sizes[32] <= 9000
    assert max(later / earlier for earlier, later in itertools.pairwise(sizes[8:])) <= 2


def test_clear_gives_back_the_memory_of_a_heap_with_no_capacity():
    heap = IndexHeap(ties="added")
    for size, kept in (300_000, range(10_000)), (1000, range(30_000, MB)):
        heap.push_many(np.arange(size), 1.0)
        heap.clear()
        assert sys.getsizeof(heap) in kept
    heap.push_many([5, 4], 1.0)
    assert (heap.capacity, list(heap.drain())) == (None, [(5, 1.0), (4, 1.0)])
