"""An error on a worker thread reaches the caller."""

from concurrent.futures import ThreadPoolExecutor

import pytest

pytest.importorskip("numba")

import numba
import numpy as np
from numba import njit, prange

from isolation import isolated, python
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


@njit
def through_a_heap(value):
    heap = IndexHeap(1)
    heap.push(0, value)
    return heap.pop()[1]


@pytest.mark.parametrize("target", ["cpu", "parallel"])
def test_a_vectorize_raises_too(target):
    kernel = numba.vectorize(["float64(float64)"], target=target)(lambda value: through_a_heap(value))
    for position in 0, 63:
        with pytest.raises(ValueError, match="NaN"):
            kernel(with_nan(position)[:, 1])
    assert kernel(np.ones(64)).sum() == 64


@pytest.mark.parametrize("parallel", [False, True])
def test_a_vectorize_that_compiled_code_calls_raises_too(parallel):
    kernel = numba.vectorize(["float64(float64)"])(lambda value: through_a_heap(value))
    caller = njit(lambda values: kernel(values), parallel=parallel)
    with pytest.raises(ValueError, match="NaN"):
        caller(with_nan(63)[:, 1])
    assert caller(np.ones(64)).sum() == 64


def test_a_first_class_function_raises_too():
    takes_a_function = numba.float64(numba.types.FunctionType(numba.float64(numba.float64)), numba.float64[:])

    @njit(takes_a_function, parallel=True)
    def total(function, values):
        found = 0.0
        for position in prange(len(values)):
            found += function(values[position])
        return found

    for position in 0, 63:
        with pytest.raises(ValueError, match="NaN"):
            total(through_a_heap, with_nan(position)[:, 1])
    assert total(through_a_heap, np.ones(64)) == 64


def fail_at(position, wanted):
    if position == wanted:
        raise KeyError(position)


@njit
def in_objmode(position, wanted):
    with numba.objmode():
        fail_at(position, wanted)


def test_an_objmode_block_that_raises_on_a_worker_is_named():
    @njit(parallel=True)
    def loop(heap, wanted):
        for position in prange(64):
            heap.relax(position, 1.0)
            in_objmode(position, wanted)

    for position in 0, 63:
        with pytest.raises((KeyError, RuntimeError), match=rf"^{position}$|objmode"):
            loop(IndexHeap(64), position)


KERNELS = """
import numba, numpy as np
{before}
from padovan import IndexHeap

@numba.njit(cache=True)
def through_a_heap(value):
    heap = IndexHeap(1)
    heap.push(0, value)
    return heap.pop()[1]

def gufunc(value, found):
    found[0] = through_a_heap(value)

def ufunc(value):
    return through_a_heap(value)

def loop(values):
    for position in numba.prange(len(values)):
        values[position] = through_a_heap(values[position])

def plain(values):
    return values.sum()

options = dict(target="parallel", cache=True)
for make in (
    lambda: numba.guvectorize(["void(float64, float64[:])"], "()->()", **options)(gufunc),
    lambda: numba.vectorize(["float64(float64)"], **options)(ufunc),
    lambda: numba.njit(loop, parallel=True, cache=True),
):
    try:
        make()(np.append(np.ones(63), np.nan))
    except Exception as error:
        print("NaN" if "NaN" in str(error) else "versions" if "Numba 0.60 to" in str(error) else error)
print(numba.njit(plain, parallel=True)(np.ones(3)), through_a_heap(2.0))
"""


def test_code_from_the_cache_raises_too(tmp_path):
    (script := tmp_path / "kernels.py").write_text(KERNELS.format(before=""))
    for _ in range(2):
        assert python(script).stdout.split() == ["NaN", "NaN", "NaN", "3.0", "2.0"]


RENAME = """
import inspect, numba.parfors.parfor_lowering as module
source = inspect.getsource(module._lower_parfor_parallel_std)
exec(source.replace("call_parallel_gufunc", "renamed"), vars(module))
module.renamed = vars(module).pop("call_parallel_gufunc")
"""


def test_if_numba_renames_a_function_only_parallel_code_with_a_heap_fails(tmp_path):
    (script := tmp_path / "kernels.py").write_text(KERNELS.format(before=RENAME))
    finished = python(script)
    assert (finished.stdout.split(), finished.stderr) == (["versions"] * 3 + ["3.0", "2.0"], "")
