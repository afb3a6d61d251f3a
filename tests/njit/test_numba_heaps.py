"""Heaps that compiled code makes, keeps, grows and returns."""

import pickle
import re

import pytest

pytest.importorskip("numba")

import numba
import numpy as np
from numba import njit, prange
from numba.core.errors import TypingError
from numba.experimental import jitclass

import padovan
from compiled import CALLS
from isolation import isolated, python
from padovan import IndexHeap, _core


def test_a_heap_made_there_is_an_ordinary_one_here():
    @njit(nogil=True)
    def make(ties, reverse):
        heap = IndexHeap(2, ties=ties, reverse=reverse)
        heap.reserve(heap.capacity + 3)
        for index in 4, 0, 2, 1:
            heap[index] = 1.5
        heap[4] = 1.5
        del heap[1]
        return heap

    for ties, order in ("index", [0, 2, 4]), ("added", [4, 0, 2]), ("changed", [0, 2, 4]):
        heap = make(ties, True)
        assert (type(heap), heap.ties, heap.reverse, heap.capacity >= 5) == (IndexHeap, ties, True, True)
        assert pickle.loads(pickle.dumps(heap)).pop_many(9)[0].tolist() == order
        assert CALLS["pop"](heap) == (order[0], 1.5)
    with pytest.raises(ValueError, match="ties"):
        make("oldest", False)


def test_each_way_to_name_a_dtype():
    @njit
    def make(narrow, whole):
        return (
            IndexHeap(1),
            IndexHeap(1, dtype="int64"),
            IndexHeap(1, dtype=np.int32),
            IndexHeap(narrow.size, dtype=narrow.dtype),
            IndexHeap(1, dtype=(whole.dtype, "float64")),
        )

    heaps = make(np.zeros(3, np.float32), np.zeros(3, np.int16))
    assert [heap.dtype for heap in heaps] == ["float64", "int64", "int64", "float64", ("int64", "float64")]


def test_what_can_only_fail_when_it_runs():
    make = njit(lambda capacity: IndexHeap(capacity))
    for capacity in -1, 2**40:
        with pytest.raises(ValueError, match="capacity"):
            make(capacity)


def test_one_compiled_function_takes_both_kinds_of_heap():
    capacity = njit(lambda heap: heap.capacity)
    made = njit(lambda: IndexHeap())()
    assert (made.capacity, capacity(made), capacity(IndexHeap(5))) == (None, -1, 5)
    assert len(capacity.signatures) == 1


def iterate(heap):
    for _ in heap:
        pass


@pytest.mark.parametrize(
    ("misuse", "argument", "advice"),
    [
        (lambda values: IndexHeap.from_array(values), np.ones(1), "call it from Python"),
        (iterate, IndexHeap(1), "while heap"),
        (lambda _: padovan.PadovanHeap(), 0, "use an IndexHeap"),
        (lambda heap: len(heap), padovan.PadovanHeap(), "use an IndexHeap"),
    ],
)
def test_what_compiled_code_lacks_says_what_to_write(misuse, argument, advice):
    with pytest.raises(TypingError, match=advice):
        njit(misuse)(argument)


WILD = np.array([0, -1, 2**62, -(2**63), 5] * 40)
HINTED = [
    (np.arange(201), np.ones(200)),
    (np.arange(3, dtype="int32"), np.ones(0)),
    (np.arange(0, dtype="uint8"), np.ones((4, 4))),
    (WILD, np.ones(9)[::-3]),
    (WILD[::-7], np.array(1.0)),
    (np.ones(200), None),
]


@pytest.mark.parametrize("capacity", [200, None])
@pytest.mark.parametrize("arrays", range(len(HINTED)))
def test_a_hint_changes_nothing_whatever_its_arrays_hold(capacity, arrays):
    for drain in _hinted_drain, _hinted_drain.py_func:
        heap = IndexHeap(capacity)
        indices = np.arange(200) * (1 if capacity else -(2**55))
        heap.push_many(indices, np.arange(200))
        assert drain(heap, *HINTED[arrays]) == indices.tolist()


@njit
def _hinted_drain(heap, starts, array):
    order = []
    heap.prefetch_rows(starts)
    while heap:
        order.append(heap.pop()[0])
        heap.prefetch_rows(starts, array, starts)
        heap.prefetch(array, starts)
    return order


@pytest.mark.parametrize(
    ("misuse", "advice"),
    [
        (lambda: IndexHeap(1.5), r"write int\(capacity\)"),
        (lambda: IndexHeap(1, dtype=str(1)), "known at compile time"),
        (lambda: IndexHeap(1, dtype="complex128"), "float64 or int64"),
        (lambda: IndexHeap(1, ties=1), "one of the strings"),
        (lambda: IndexHeap(1).push(0, (1.0, 2)), "for pairs, make it with dtype"),
        (lambda: IndexHeap(1, dtype=("int64", "int64")).push(0, 1), "a pair of real numbers"),
        (lambda: IndexHeap(1).pop_many(1), "use it from Python"),
    ],
)
def test_misuse_says_what_to_write(misuse, advice):
    with pytest.raises(TypingError, match=advice):
        njit(misuse)()


def test_a_signature_a_list_and_a_jitclass_by_spec():
    heap_type = IndexHeap.numba_type("int32")

    @jitclass([("open", heap_type)])
    class Search:
        def __init__(self):
            self.open = IndexHeap(3, dtype="int64")

    @njit(numba.int64(heap_type))
    def lowest(heap):
        return heap.peek()[1]

    @njit
    def gather(search):
        heaps = numba.typed.List.empty_list(heap_type)
        heaps.append(search.open)
        heaps.append(IndexHeap(1, dtype="int64"))
        heaps[0].push(2, 7)
        return heaps

    heaps = gather(search := Search())
    assert (lowest(search.open), [len(heap) for heap in heaps]) == (7, [1, 0])
    assert heap_type == numba.typeof(heaps[1]) != IndexHeap.numba_type()


@pytest.mark.parametrize("imports", ["numba.experimental, padovan", "padovan, numba.experimental"])
def test_a_jitclass_by_annotation(imports):
    program = f"""if True:
        import {imports}
        @numba.experimental.jitclass
        class Search:
            plain: padovan.IndexHeap
            pairs: padovan.IndexHeap[tuple[float, int]]
            def __init__(self):
                self.plain = padovan.IndexHeap(1)
                self.pairs = padovan.IndexHeap(1, dtype=("float64", "int64"))
                self.pairs.push(0, (1.5, 2))
        print(len(Search().plain), Search().pairs.pop())
    """
    assert python("-c", program).stdout == "0 (0, (1.5, 2))\n"


@isolated
def test_a_heap_for_each_turn_of_a_prange():
    @njit(parallel=True)
    def argmins(rows):
        found = np.empty(len(rows), np.int64)
        for row in prange(len(rows)):
            heap = IndexHeap(rows.shape[1])
            for column in range(rows.shape[1]):
                heap.push(column, rows[row, column])
            found[row] = heap.pop()[0]
        return found

    rows = np.random.default_rng(0).random((2000, 200))
    assert np.array_equal(argmins(rows), rows.argmin(axis=1))


@isolated
def test_an_exception_corrupts_nothing():
    @njit
    def fail(kept, turn):
        own = IndexHeap(1)
        kept[turn] = -turn
        own.push(0, 1.0)
        own.push(0, 2.0)

    kept = IndexHeap(500)
    for turn in range(500):
        with pytest.raises(ValueError, match="already"):
            fail(kept, turn)
    kept.check()
    assert (len(kept), kept.pop()) == (500, (499, -499))


CACHED = """
import numba
from padovan import IndexHeap

@numba.njit(cache=True)
def takes(heap):
    return heap.pop()

@numba.njit(cache=True)
def makes():
    heap = IndexHeap(2, dtype=("float64", "int64"))
    heap[1] = 0.5, 3
    return heap.pop()

@numba.njit(cache=True)
def returns():
    return IndexHeap(2, ties="added")

assert (takes(IndexHeap.from_array([1.0])), makes(), returns().ties) == ((0, 1.0), (1, (0.5, 3)), "added")
print([len(function.stats.cache_hits) for function in (takes, makes, returns)])
"""


def test_cached_code_is_reused_by_a_later_process(tmp_path):
    (program := tmp_path / "program.py").write_text(CACHED)
    assert [python("-W", "error", program).stdout for _ in range(2)] == ["[0, 0, 0]\n", "[1, 1, 1]\n"]


def test_compiled_code_names_only_functions_of_the_c_table():
    """The table is fixed for good, so such code stays valid in a cache when padovan is upgraded."""

    @njit
    def use():
        heap = IndexHeap(2)
        heap[1] = 0.5
        return heap.pop()

    assert use() == (1, 0.5)
    named = set(re.findall(r"@padovan_api_(\w+)", use.inspect_llvm(())))
    assert {"pop"} <= named <= set(_core.c_interface()[0])
    assert not use.overloads[()].library.has_dynamic_globals


def test_a_loop_of_calls_counts_no_references():
    @njit
    def cycle(steps):
        heap = IndexHeap(1)
        heap.push(0, 0)
        priority = 0.0
        while heap:
            index, priority = heap.pop()
            for _ in range(min(1, steps - int(priority))):
                heap.relax(index, priority + 1)
        return priority

    assert cycle(3) == 3
    assert "call void @NRT_incref" not in cycle.inspect_llvm(cycle.signatures[0])
