"""IndexHeap inside numba.njit. The state machine covers the results of each method."""

import math
import sys
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest

pytest.importorskip("numba")

import numba
import numpy as np
from numba import njit, prange
from numba.core.errors import TypingError

from compiled import CALLS
from isolation import isolated, python
from padovan import EmptyError, IndexHeap, PadovanHeap


@pytest.mark.parametrize(
    ("dtype", "method", "arguments", "error"),
    [
        ("float64", "push", (3, 1.0), IndexError),
        ("float64", "relax", (-1, 1.0), IndexError),
        ("float64", "push", (np.uint64(2**63), 1.0), IndexError),
        ("float64", "push", (0, 1.0), ValueError),
        ("float64", "push", (1, math.nan), ValueError),
        ("float64", "push", (1, 2**53 + 1), ValueError),
        ("int64", "push", (1, 1.5), ValueError),
        ("int64", "push", (1, np.uint64(2**63)), ValueError),
        ("float64", "pushpop", (0, 1.0), ValueError),
        ("float64", "pushpop", (3, 1.0), IndexError),
        ("float64", "replace", (3, 1.0), IndexError),
        ("float64", "replace", (0, math.nan), ValueError),
        ("float64", "update", (1, 1.0), KeyError),
        ("float64", "remove", (1,), KeyError),
        ("float64", "__getitem__", (1,), KeyError),
        ("float64", "__getitem__", (3,), IndexError),
        ("float64", "decrease_key", (0, 9.0), ValueError),
        ("float64", "increase_key", (0, 1.0), ValueError),
    ],
)
def test_errors_have_the_same_types(dtype, method, arguments, error):
    heap = IndexHeap(3, dtype=dtype)
    heap.push(0, 5)
    for call in getattr(IndexHeap, method), CALLS[method]:
        with pytest.raises(error) as caught:
            call(heap, *arguments)
        assert caught.type is error
    assert list(heap) == [(0, 5)]


def test_truth_keywords_narrow_types_and_try():
    @njit
    def work(heap):
        heap.push(index=np.uint8(200), priority=np.float32(0.5))
        heap.push(np.int16(1), np.int8(-2))
        heap.push(2, True)
        total = 0.0
        while heap:
            total += heap.pop()[1]
        try:
            heap.pop()
        except Exception:
            return total, not heap, -1 in heap

    assert work(IndexHeap(256)) == (-0.5, True, False)
    with pytest.raises(EmptyError):
        CALLS["peek"](IndexHeap(1))


def test_misuse_is_a_typing_error():
    heap = IndexHeap(3)
    with pytest.raises(TypingError, match="must be an integer"):
        CALLS["push"](heap, 1.0, 1.0)
    with pytest.raises(TypingError, match="real number"):
        CALLS["push"](heap, 1, 1j)
    with pytest.raises(TypingError, match="as an argument"):
        njit(lambda: len(heap))()


def test_compiled_code_holds_a_reference_as_long_as_it_needs():
    heap = IndexHeap.from_array([2.0, 1.0])
    before, watcher = sys.getrefcount(heap), weakref.ref(heap)
    assert njit(lambda heap: heap)(heap) is heap
    CALLS["peek"](heap)
    assert sys.getrefcount(heap) == before
    kept = numba.typed.List([heap])
    del heap
    assert njit(lambda heaps: heaps[0].pop())(kept) == (1, 1.0)
    del kept
    assert watcher() is None


def test_the_cache_works_in_a_second_process(tmp_path):
    program = tmp_path / "program.py"
    program.write_text(
        "import numba, padovan\n"
        "@numba.njit(cache=True)\n"
        "def lowest(heap):\n"
        "    heap.relax(1, 0.5)\n"
        "    return heap.pop()\n"
        "print(lowest(padovan.IndexHeap.from_array([1.0, 2.0])), len(lowest.stats.cache_hits))\n"
        "try:\n"
        "    lowest(padovan.IndexHeap(1))\n"
        "except IndexError:\n"
        "    print('refused')\n"
    )
    runs = [python("-W", "error", program).stdout for _ in range(2)]
    assert runs == ["(1, 0.5) 0\nrefused\n", "(1, 0.5) 1\nrefused\n"]


@njit(nogil=True)
def push_range(heap, start, stop):
    for index in range(start, stop):
        heap.push(index, float(index % 1000))
        heap.peek()


@isolated
def test_nogil_threads_run_at_the_same_time():
    @njit(nogil=True)
    def take_turns(heap, turns, parity):
        """It ends only if the other thread runs meanwhile."""
        for index in range(5):
            while len(turns) % 2 != parity:
                heap.relax(5, 9.0)
            heap.push(index, len(turns))
            turns.push(len(turns), 0.0)

    heaps, turns = [IndexHeap(6), IndexHeap(6)], IndexHeap(10)
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(take_turns, heaps, [turns] * 2, range(2)))
    assert [[heap[index] for index in range(5)] for heap in heaps] == [[0, 2, 4, 6, 8], [1, 3, 5, 7, 9]]


@isolated
def test_one_heap_shared_by_every_kind_of_thread():
    size, heap = 200_000, IndexHeap(800_000)
    with_gil = njit(push_range.py_func)
    for function in push_range, with_gil:
        function(heap, 0, 0)
    with ThreadPoolExecutor(4) as pool:
        work = [
            pool.submit(heap.push_many, np.arange(size), 1.0),
            pool.submit(with_gil, heap, size, 2 * size),
        ]
        work += [pool.submit(push_range, heap, part * size, (part + 1) * size) for part in (2, 3)]
    assert [future.result() for future in work] == [None] * 4
    heap.check()
    assert len(heap) == 4 * size


@isolated
def test_one_heap_in_prange():
    @njit(parallel=True)
    def fill(heap, size):
        for index in prange(size):
            heap.push(index, float(index))

    heap = IndexHeap(300_000)
    fill(heap, 300_000)
    assert np.array_equal(heap.pop_many(300_000)[0], np.arange(300_000))


def test_the_package_works_without_numba():
    program = "import sys; sys.modules['numba'] = sys.modules['llvmlite'] = sys.modules['networkx'] = None"
    program += "; import padovan, padovan.compat; print(padovan.IndexHeap.from_array([2, 1]).pop())"
    assert python("-c", program).stdout == "(1, 1)\n"


def test_get_needs_no_default():
    get, heap = njit(lambda heap, index: heap.get(index)), IndexHeap.from_array([2**53 + 1])
    assert (get(heap, 0), get(heap, 1)) == (2**53 + 1, None)


@pytest.mark.parametrize("exact", [0, -7, 2**53, 2**60, -(2**63)])
@pytest.mark.parametrize("rounded", [2**53 + 1, -(2**53) - 1, 2**63 - 1])
def test_get_raises_where_its_result_would_be_rounded(exact, rounded):
    get, heap = CALLS["get"], IndexHeap.from_array([exact, rounded])
    assert (get(heap, 0, np.inf), get(heap, 2, np.inf), get(heap, 1, -1)) == (exact, np.inf, rounded)
    floats, pairs = IndexHeap.from_array([0.5]), IndexHeap.from_array(([0], [rounded]), dtype=(int, int))
    assert (get(floats, 0, rounded), get(floats, 1, exact)) == (0.5, exact)
    for arguments in (heap, 1, np.inf), (floats, 1, rounded), (pairs, 0, (0, np.inf)):
        with pytest.raises(ValueError, match="would round"):
            get(*arguments)


@pytest.mark.parametrize("parallel", [False, True])
@pytest.mark.parametrize(
    "statement",
    [
        "heap[99] = 1.0",
        "total = heap[99]",
        "del heap[99]",
        "heap.push(99, 1.0)",
        "heap.pop()",
        "IndexHeap(-1)",
    ],
)
def test_a_caught_error_leaks_no_reference(statement, parallel):
    lines = ["def run(heap):", " total = np.ones(1).sum()", " for _ in range(10):"]
    lines += [f"  try: {statement}", "  except Exception: total += 1", " return total"]
    exec("\n".join(lines), names := {"IndexHeap": IndexHeap, "np": np})
    run, heap = njit(parallel=parallel)(names["run"]), IndexHeap(1)
    run.compile((IndexHeap.numba_type(),))
    before = sys.getrefcount(heap)
    assert run(heap) == 11
    assert sys.getrefcount(heap) == before


def test_the_nearest_points_of_each_row_with_one_heap():
    @njit
    def nearest(distances, count):
        found, heap = np.empty((len(distances), count), np.int64), IndexHeap(distances.shape[1], reverse=True)
        for row in range(len(distances)):
            heap.clear()
            for column, distance in enumerate(distances[row]):
                if len(heap) < count:
                    heap.push(column, distance)
                elif distance < heap.peek()[1]:
                    heap.replace(column, distance)
            for place in range(count):
                found[row, count - 1 - place] = heap.pop()[0]
        return found

    distances = np.random.default_rng(0).random((2000, 2000))
    assert np.array_equal(nearest(distances, 10), np.argsort(distances)[:, :10])


@njit(nogil=True)
def churn(heap, turns, flags):
    for _ in range(turns):
        heap.relax(0, 1.0)
        heap.discard(0)
    flags[0] = 1


@isolated
def test_nogil_code_that_a_key_function_calls_can_wait():
    shared, flags = IndexHeap.from_array(np.random.default_rng(0).random(2_000_000)), np.zeros(1)
    churn(shared, 0, flags)
    with ThreadPoolExecutor(1) as pool:
        batch = pool.submit(shared.peek_many, 2_000_000)
        while not batch.done():
            assert len(PadovanHeap([1], key=lambda item: churn(shared, 10, flags) or item)) == 1


@isolated
def test_nogil_code_waits_without_the_gil_that_other_compiled_code_holds():
    @njit
    def spin_until_both_are_done(started, done):
        started[0] = 1.0
        while len(done) < 2:
            pass

    @njit(nogil=True)
    def grow(heap, ready, started, done, index):
        """One thread copies the heap, and the other waits for so long that it naps."""
        ready[index] = 1.0
        while not started:
            pass
        heap.reserve(40_000_000)
        done[index] = 1.0

    heap = IndexHeap.from_array(np.random.default_rng(0).random(20_000_000))
    ready, started, done = IndexHeap(2), IndexHeap(1), IndexHeap(2)
    spin_until_both_are_done.compile((IndexHeap.numba_type(),) * 2)
    with ThreadPoolExecutor(2) as pool:
        work = [pool.submit(grow, heap, ready, started, done, index) for index in range(2)]
        while len(ready) < 2:
            assert not any(each.done() for each in work)
        spin_until_both_are_done(started, done)
    assert len(done) == 2
