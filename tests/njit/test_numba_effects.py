"""Numba's optimiser leaves each use of a heap where it stands."""

import pytest

pytest.importorskip("numba")

import numba
import numpy as np
from numba import njit, prange
from numba.experimental import jitclass

import programs
from padovan import IndexHeap


def read_after_a_loop(heap):
    costs = np.ones(4)
    for i in prange(4):
        heap.push(i, costs[i])
    return 2 in heap, heap[2], not heap


def delete_after_a_loop(heap):
    costs = np.ones(4)
    for i in prange(4):
        heap.push(i, costs[i])
    del heap[2]
    return len(heap)


def read_before_a_loop(heap):
    costs = np.ones(4)
    was_there, capacity = 2 in heap, heap.capacity
    for i in prange(4):
        heap.push(i, costs[i])
        heap.reserve(100)
    return was_there, capacity


def fill_and_then_count(heap):
    seen = np.zeros(64)
    for i in prange(64):
        heap.push(i, 1.0)
    for i in prange(64):
        seen[i] = len(heap)
    return seen.min()


def read_and_then_set(heap):
    seen = np.zeros(64)
    for i in range(64):
        heap.push(i, 1.0)
    for i in prange(64):
        seen[i] = heap[63 - i]
    for i in prange(64):
        heap[i] = 2.0
    return seen.max()


def read_what_the_turn_wrote(heap):
    seen = np.zeros(8)
    for i in prange(8):
        heap[0] = 1.0
        seen[i] = heap[0]
    return seen.sum()


def read_under_a_condition(heap):
    seen = np.zeros(8)
    for i in prange(8):
        seen[i] = heap[0] if len(heap) else 2.0
    return seen.sum()


@pytest.mark.parametrize(
    "function",
    [
        read_after_a_loop,
        delete_after_a_loop,
        read_before_a_loop,
        fill_and_then_count,
        read_and_then_set,
        read_what_the_turn_wrote,
        read_under_a_condition,
    ],
)
def test_nothing_is_moved_fused_or_hoisted(function):
    assert njit(parallel=True)(function)(IndexHeap(64)) == function(IndexHeap(64))


def assign_through_a_loop_variable(heaps):
    costs = [k / 2 for k in range(len(heaps))]
    for i, heap in enumerate(heaps):
        heap[i] = costs[i]


def assign_a_constant_index_beside_an_inner_function(heaps):
    def cost():
        return 1.5

    first, second = heaps
    first[0] = cost()
    second[1] = 0.5


@pytest.mark.parametrize("parallel", [False, True])
@pytest.mark.parametrize(
    "function", [assign_through_a_loop_variable, assign_a_constant_index_beside_an_inner_function]
)
def test_no_assignment_is_dropped_as_dead_code(function, parallel):
    compiled, plain = (IndexHeap(2), IndexHeap(2)), (IndexHeap(2), IndexHeap(2))
    njit(parallel=parallel)(function)(compiled)
    function(plain)
    assert [*map(list, compiled)] == [*map(list, plain)]


def test_a_read_whose_result_is_unused_still_raises():
    @njit(parallel=True)
    def read(heap):
        heap[1]
        return np.ones(2)

    with pytest.raises(KeyError):
        read(IndexHeap(2))


def test_a_class_that_wraps_a_heap_is_fenced_too():
    @jitclass
    class Front:
        heap: IndexHeap
        seen: numba.float64[:]

        def __init__(self):
            self.heap, self.seen = IndexHeap(4), np.zeros(8)

        def add(self):
            self.heap[0] = 1.0

        def __getitem__(self, index):
            return self.heap.get(index, -1.0)

        @property
        def size(self):
            return len(self.heap)

    @njit(parallel=True)
    def run(front):
        for i in prange(8):
            front.add()
            front.seen[i] = front[0] + front.size

    run(front := Front())
    assert front.seen.tolist() == [2.0] * 8


def parallel_loops(function):
    return len(function.get_metadata(function.signatures[0])["parfor_diagnostics"].hoist_info)


def test_a_function_with_no_heap_still_has_its_loops_fused():
    @njit(parallel=True)
    def run(values):
        doubled, squared = np.empty_like(values), np.empty_like(values)
        for i in prange(len(values)):
            doubled[i] = 2 * values[i]
        for i in prange(len(values)):
            squared[i] = values[i] ** 2
        return doubled, squared

    njit(parallel=True)(fill_and_then_count)(IndexHeap(64))
    run(np.ones(4))
    assert parallel_loops(run) == 1


def test_a_loop_with_a_heap_for_each_turn_still_runs_on_every_thread():
    @njit(parallel=True)
    def run(threads):
        for turn in prange(len(threads)):
            heap = IndexHeap(1)
            heap[0] = numba.get_thread_id()
            threads[turn] = heap[0]

    run(threads := np.empty(64 * numba.get_num_threads()))
    assert parallel_loops(run) == 1
    assert len(set(threads)) == numba.get_num_threads() or numba.threading_layer() == "tbb"


@pytest.mark.parametrize("parallel", [False, True])
@pytest.mark.parametrize("seed", range(5))
def test_a_generated_program_agrees_with_python(seed, parallel):
    programs.check(seed, parallel)
