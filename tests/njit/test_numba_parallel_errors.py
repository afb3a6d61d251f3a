"""An error on a worker thread reaches the caller."""

from concurrent.futures import ThreadPoolExecutor

import pytest

pytest.importorskip("numba")

import numba
import numpy as np
from numba import njit, prange

from isolation import isolated
from padovan import EmptyError, IndexHeap


@njit
def lowest(row):
    heap = IndexHeap(len(row))
    for column in range(len(row)):
        heap.push(column, row[column])
    return heap.pop()[1]


@njit(parallel=True)
def fill(heap, priorities):
    for index in prange(len(priorities)):
        heap.push(index, priorities[index])


@njit(parallel=True, nogil=True)
def lowest_of_each(rows):
    found = np.empty(len(rows))
    for row in prange(len(rows)):
        found[row] = lowest(rows[row])
    return found


def with_nan(position):
    rows = np.ones((64, 2))
    rows[position, 1] = np.nan
    return rows


@pytest.mark.parametrize("position", [0, 40, 63])
def test_the_error_is_raised_whichever_thread_meets_it(position):
    with pytest.raises(ValueError, match="NaN"):
        fill(IndexHeap(64), with_nan(position)[:, 1])
    with pytest.raises(ValueError, match="NaN"):
        lowest_of_each(with_nan(position))
    with pytest.raises(EmptyError):
        lowest_of_each(np.ones((64, 0)))
    assert lowest_of_each(np.ones((64, 2))).sum() == 64


@njit
def lowest_or_zero(row):
    try:
        return lowest(row)
    except Exception:
        return 0.0


def test_an_error_that_is_caught_is_not_raised():
    @njit(parallel=True)
    def inside(rows):
        total = 0.0
        for row in prange(len(rows)):
            total += lowest_or_zero(rows[row])
        return total

    @njit
    def outside(rows):
        try:
            return lowest_of_each(rows).sum()
        except Exception:
            return -1.0

    for position in 0, 63:
        assert (inside(with_nan(position)), outside(with_nan(position))) == (63, -1)


@isolated
def test_concurrent_calls_each_get_their_own_outcome():
    def fails(turn):
        try:
            lowest_of_each(with_nan(turn % 64) if turn % 3 else np.ones((64, 2)))
        except ValueError:
            return True
        return False

    fails(0)
    # Numba's own work queue does not allow concurrent calls.
    with ThreadPoolExecutor(1 if numba.threading_layer() == "workqueue" else 4) as pool:
        assert list(pool.map(fails, range(300))) == [turn % 3 > 0 for turn in range(300)]


def test_a_parallel_guvectorize_raises_too():
    @numba.guvectorize(["void(float64[:], float64[:])"], "(n)->()", target="parallel")
    def kernel(row, found):
        found[0] = lowest(row)

    for position in 0, 63:
        with pytest.raises(ValueError, match="NaN"):
            kernel(with_nan(position))
    assert kernel(np.ones((64, 2))).sum() == 64
