"""IndexHeap's pairs, ties, narrow dtypes and growth. The state machine covers each call's results."""

import math
import sys

import numpy as np
import pytest

from padovan import IndexHeap

PAIRS = ("float64", "int64")


@pytest.mark.parametrize(("ties", "expected"), [("added", "111111222222"), ("index", "111111111112")])
def test_a_flood_over_a_plateau(ties, expected):
    labels, heap = {0: "1", 11: "2"}, IndexHeap(12, ties=ties)
    heap.push_many([0, 11], 0)
    while heap:
        cell, level = heap.pop()
        for neighbour in {max(cell - 1, 0), min(cell + 1, 11)} - labels.keys():
            labels[neighbour] = labels[cell]
            heap.push(neighbour, level)
    assert "".join(labels[cell] for cell in range(12)) == expected


def test_a_star_across_an_open_grid():
    heap, closed = IndexHeap(1600, dtype=("int64", "int64")), set()
    heap.push(0, (78, 78))
    while 1599 not in closed:
        cell, (f, h) = heap.pop()
        closed.add(cell)
        row, column = divmod(cell, 40)
        for r, c in (row + 1, column), (row, column + 1), (row - 1, column), (row, column - 1):
            if 0 <= r < 40 and 0 <= c < 40 and 40 * r + c not in closed:
                left = 78 - r - c
                heap.relax(40 * r + c, (f - h + 1 + left, left))
    assert len(closed) == 79


@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.int16, np.int32, np.uint8, np.uint32])
def test_a_narrow_dtype_stands_for_a_wide_one(dtype):
    raster = np.array([[3, 1], [2, 100]], dtype)
    heap = IndexHeap(raster.size, dtype=raster.dtype)
    heap.push_many(range(4), raster.ravel())
    assert heap.dtype == (np.float64 if raster.dtype.kind == "f" else np.int64)
    assert heap.pop() == (1, 1)


@pytest.mark.parametrize(
    ("priority", "error", "cause"),
    [
        (1.0, TypeError, "pair"),
        ((1.0, 2, 3), TypeError, "pair"),
        ((math.nan, 2), ValueError, "NaN"),
        ((1.0, 2.5), ValueError, "int64"),
        ((1.0, "a"), TypeError, "str"),
    ],
)
def test_a_bad_pair(priority, error, cause):
    heap = IndexHeap(2, dtype=PAIRS)
    heap[0] = 5.0, 5
    for index in 0, 1:
        with pytest.raises(error, match=cause):
            heap[index] = priority
    assert list(heap) == [(0, (5.0, 5))]


def test_batches_of_pairs():
    heap = IndexHeap(4, dtype=PAIRS)
    heap.push_many([0, 1, 2], (np.array([1.0, 1.0, 2.0]), [9, 3, 0]))
    with pytest.raises(ValueError, match="position 1"):
        heap.update_many([0, 1], (0.0, [1, 1.5]))
    with pytest.raises(TypeError, match="tuple of two arrays"):
        heap.push_many([3], [(1.0, 2)])
    indices, (firsts, seconds) = heap.pop_until(1.0)
    assert (indices.tolist(), firsts.tolist(), seconds.tolist()) == ([1, 0], [1.0, 1.0], [3, 9])
    assert (firsts.dtype, seconds.dtype) == heap.dtype == PAIRS


def test_branch_and_bound_takes_pairs_in_order_of_arrival():
    heap = IndexHeap(3, dtype=PAIRS, ties="added")
    for index in 2, 0, 1:
        heap[index] = 1, 1
    assert [index for index, _ in heap.drain()] == [2, 0, 1]


def test_the_lowest_of_64_bit_hashes_are_exact():
    hashes = 2**64 - 1 - np.random.default_rng(0).permutation(1000).astype("uint64")
    heap = IndexHeap(dtype="uint64", reverse=True)
    for index, value in enumerate(hashes.tolist()):
        heap.push(index, value) if len(heap) < 10 else heap.pushpop(index, value)
    assert heap.pop_many(10)[1].tolist() == np.sort(hashes)[9::-1].tolist()


@pytest.mark.parametrize("ties", ["added", "changed"])
def test_a_refused_batch_keeps_the_order_of_ties(ties):
    heap = IndexHeap(4, ties=ties)
    heap.push_many([2, 0, 1], 1.0)
    for call in lambda: heap.update_many([2, 3], 1.0), lambda: heap.remove_many([2, 3]):
        with pytest.raises(KeyError):
            call()
    assert heap.pop_many(3)[0].tolist() == [2, 0, 1]


def test_growing_one_index_at_a_time():
    heap = IndexHeap(0)
    for index in range(20_000):
        heap.reserve(index + 1)
        heap[index] = 0
    heap.reserve(5)
    assert heap.capacity >= len(heap) == 20_000
    with pytest.raises(ValueError, match="capacity"):
        heap.reserve(2**32)
    with pytest.raises(KeyError):
        del IndexHeap(1)[0]


def test_a_plain_heap_has_no_room_for_a_second_number():
    plain, timed = IndexHeap(100_000), IndexHeap(100_000, ties="added")
    assert sys.getsizeof(timed) - sys.getsizeof(plain) >= 8 * 100_000


def test_two_tuples_of_two_are_ambiguous():
    heap = IndexHeap(3, dtype=("float64", "float64"))
    for call in heap.push_many, heap.set_many, lambda _, pairs: IndexHeap.from_array(pairs, dtype=heap.dtype):
        with pytest.raises(TypeError, match="two pairs or two columns"):
            call((0, 1), ((1.0, 9.0), (2.0, 0.0)))
    heap.push_many((0, 1), tuple(map(list, zip((1.0, 9.0), (2.0, 0.0), strict=True))))
    assert list(heap) == [(0, (1.0, 9.0)), (1, (2.0, 0.0))]


@pytest.mark.parametrize("several", [np.array([0, 1]), np.array([1]), [0, 1]])
def test_an_array_in_place_of_one_number_names_the_call_that_takes_it(several):
    with pytest.raises(TypeError, match="from_array"):
        IndexHeap(several)
    for priority in 1.0, np.ones(len(several)):
        with pytest.raises(TypeError, match="set_many"):
            IndexHeap(2)[several] = priority


def test_a_duplicate_in_a_batch_is_named():
    heap = IndexHeap.from_array([4, 1, 3])
    with pytest.raises(KeyError, match=r"index 1 at position 2 .* is a duplicate"):
        heap.remove_many([1, 0, 1])
    with pytest.raises(ValueError, match=r"index 1 at position 1 .* is a duplicate"):
        IndexHeap(2).push_many([1, 1], 0)
    assert len(heap) == 3


@pytest.mark.parametrize(
    ("priority", "message"), [((math.nan, 0.5), "is NaN"), ((2**53 + 1, math.nan), "cannot hold")]
)
def test_a_pair_with_two_faults_is_refused_for_the_first(priority, message):

    columns = tuple([number] for number in priority)
    with pytest.raises(ValueError, match=message):
        IndexHeap(1, dtype=PAIRS).push(0, priority)
    with pytest.raises(ValueError, match=message):
        IndexHeap(1, dtype=PAIRS).push_many([0], columns)
    with pytest.raises(ValueError, match=message):
        IndexHeap.from_array(columns, dtype=PAIRS)
