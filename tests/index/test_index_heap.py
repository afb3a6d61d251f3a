"""IndexHeap, and arrays as people have them."""

import array
import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from padovan import IndexHeap

try:
    import pandas as pd
except ModuleNotFoundError:
    pd = None

INDICES, PRIORITIES = [3, 0, 2], [5, 7, 1]


def unaligned(values, dtype):
    shifted = np.frombuffer(b"\0" + np.array(values, dtype).tobytes(), dtype, offset=1)
    assert not shifted.flags.aligned
    return shifted


def read_only(values):
    frozen = np.array(values)
    frozen.flags.writeable = False
    return frozen


INTEGER_FORMS = {
    "list": list,
    "tuple": tuple,
    "NumPy scalars": lambda values: list(np.array(values)),
    "array.array": lambda values: array.array("h", values),
    "memoryview": lambda values: memoryview(array.array("i", values)),
    "Series": lambda values: pytest.importorskip("pandas").Series(values, index=[9, 8, 7]),
    "nullable Series": lambda values: pytest.importorskip("pandas").Series(values, dtype="Int64"),
    "Index": lambda values: pytest.importorskip("pandas").Index(values),
    "strided": lambda values: np.repeat(values, 2)[::2],
    "reversed": lambda values: np.array(values[::-1])[::-1],
    "read-only": read_only,
    "unaligned": lambda values: unaligned(values, np.int64),
    "unmasked": np.ma.array,
    **{
        code: lambda values, code=code: np.array(values, code)
        for code in ["i1", "u1", "i2", "u4", "u8", ">i8", "O"]
    },
}
FLOAT_FORMS = {
    "float list": lambda values: [float(value) for value in values],
    "unaligned floats": lambda values: unaligned(values, np.float64),
    "nullable floats": lambda values: pytest.importorskip("pandas").Series(values, dtype="Float64"),
    "fractions": lambda values: [Fraction(value) for value in values],
    **{code: lambda values, code=code: np.array(values, code) for code in ["f2", "f4", "f8", ">f8", "g"]},
}
FORMS = INTEGER_FORMS | FLOAT_FORMS


@pytest.mark.parametrize("dtype", ["float64", "int64"])
@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_as_a_clean_array(form, dtype):
    indices, priorities = INTEGER_FORMS.get(form, list)(INDICES), FORMS[form](PRIORITIES)
    heap = IndexHeap(4, dtype=dtype)
    heap.push_many(indices, [9, 9, 9])
    heap.update_many(indices, priorities)
    assert sorted(heap) == [(0, 7), (2, 1), (3, 5)]
    heap.remove_many(indices)
    assert heap.relax_many(indices, priorities).tolist() == [True] * 3
    whole = IndexHeap.from_array(priorities)
    assert (sorted(whole), whole.dtype) == (
        list(enumerate(PRIORITIES)),
        "int64" if form in INTEGER_FORMS else "float64",
    )


@pytest.mark.parametrize(
    "empty",
    [[], (), range(0), np.array([]), np.array([], int), np.array([], bool), *([pd.Series([])] if pd else [])],
)
def test_empty_input(empty):
    heap = IndexHeap(3)
    heap.push_many(empty, empty)
    heap.remove_many(empty)
    changed = heap.relax_many(empty, 1.0)
    assert (changed.dtype, changed.size, len(heap), IndexHeap.from_array(empty).capacity) == (bool, 0, 0, 0)


@pytest.mark.parametrize("scalar", [2, 2.0, np.float32(2), np.array(2), Fraction(2), Decimal(2)])
def test_ranges_and_a_broadcast_scalar(scalar):
    heap = IndexHeap(9)
    heap.push_many(range(8, 0, -3), scalar)
    assert sorted(heap) == [(2, 2.0), (5, 2.0), (8, 2.0)]


def test_a_batch_is_not_disturbed_if_its_arrays_change_meanwhile():
    class Late:
        """It is converted after the indices have been read."""

        def __array__(self, *_, **__):
            indices.fill(-1)
            indices.resize(0, refcheck=False)
            return np.ones(100_000)

    heap, indices = IndexHeap(100_000), np.arange(100_000, dtype=np.int64)
    heap.push_many(indices, Late())
    assert (len(indices), heap.to_arrays()[0].tolist()) == (0, list(range(100_000)))


MASKED = np.ma.array([1, 2], mask=[False, True])
DAYS = np.array(["2020-01-01", "2020-01-02"], "datetime64[D]")
REFUSED = [
    ([1.0, 2.0], 1, TypeError, "position 0.*integer, not 'float'"),
    (np.array([1.0, 2.0]), 1, TypeError, "not floats"),
    (np.array([True, False]), 1, TypeError, "flatnonzero"),
    ([True, False], 1, TypeError, "flatnonzero"),
    (np.array([[1, 2]]), 1, ValueError, "ravel"),
    ([[1, 2]], 1, ValueError, "ravel"),
    ([1, 2], np.ones((2, 1)), ValueError, "ravel"),
    (1, 1, TypeError, "array or a sequence"),
    (iter([1]), 1, TypeError, "array or a sequence"),
    ({1, 2}, 1, TypeError, "array or a sequence"),
    (MASKED, 1, ValueError, "masked element at position 1"),
    ([1, 2], MASKED, ValueError, "masked element at position 1"),
    ([1, 2], list(MASKED), TypeError, "position 1.*Masked"),
    ([1, 2], [1, None], TypeError, "position 1.*None"),
    ([1, 2], [1, "2"], TypeError, "position 1.*'str'"),
    ([1, 2], np.array(["1", "2"]), TypeError, "strings"),
    ([1, 2], "12", TypeError, "strings"),
    ([1, 2], np.array([1, 2j]), TypeError, "complex"),
    ([1, 2], [1, 2j], TypeError, "position 1.*complex"),
    ([1, 2], DAYS, TypeError, r'view\("int64"\).*dtype="int64"'),
    ([1, 2], DAYS - DAYS, TypeError, r'view\("int64"\)'),
    ([1, 2], list(DAYS - DAYS), TypeError, r'view\("int64"\)'),
    *(
        [
            (pd.Series([True, False], dtype="boolean"), 1, TypeError, "flatnonzero"),
            (pd.Series([1, pd.NA], dtype="Int64"), 1, TypeError, "position 1.*NA"),
            ([1, 2], pd.Series([1, pd.NA], dtype="Float64"), TypeError, "position 1.*NA"),
            ([1, 2], pd.Series(DAYS).dt.tz_localize("UTC"), TypeError, r'view\("int64"\)'),
        ]
        if pd
        else []
    ),
    ([1, 2], np.array([1, math.nan]), ValueError, "position 1 is NaN"),
    ([1, 2], [0.5, 2**53 + 1], ValueError, "9007199254740993 at position 1"),
    ([1, 2], np.array([1, 2**53 + 1]), ValueError, "9007199254740993 at position 1"),
    ([1, 2], np.array([1, 2**64 - 1], np.uint64), ValueError, "position 1 exactly"),
    ([1, 2], [1], ValueError, "differ in length: 2 and 1"),
    ([1, 9], 1, IndexError, "index 9 at position 1"),
    ([1, -1], 1, IndexError, "index -1 at position 1"),
    ([1, 2**64], 1, IndexError, "position 1"),
    (np.array([1, 2**63], np.uint64), 1, IndexError, "position 1"),
]


@pytest.mark.parametrize("method", ["push_many", "relax_many", "update_many"])
@pytest.mark.parametrize(("indices", "priorities", "error", "cause"), REFUSED)
def test_a_bad_batch_names_its_cause_and_does_nothing(method, indices, priorities, error, cause):
    heap = IndexHeap(4)
    heap.push_many([0] if method == "push_many" else [0, 1, 2], 5)
    before = sorted(heap)
    with pytest.raises(error, match=cause):
        getattr(heap, method)(indices, priorities)
    assert sorted(heap) == before


@pytest.mark.parametrize("method", ["relax_many", "update_many"])
def test_a_large_batch_is_undone(method):
    rng = np.random.default_rng(0)
    start, priorities = rng.random(20_000), rng.random(50_000)
    heap = IndexHeap.from_array(start)
    heap.peek()
    priorities[-1] = math.nan
    with pytest.raises(ValueError, match="position 49999"):
        getattr(heap, method)(rng.integers(20_000, size=50_000), priorities)
    heap.check()
    assert np.array_equal(heap.pop_many(20_000)[0], np.argsort(start))


def test_the_same_index_twice():
    heap = IndexHeap(2)
    with pytest.raises(ValueError, match="index 1 at position 1 is in the heap already"):
        heap.push_many([1, 1], [5, 3])
    assert heap.relax_many([1, 1, 1], [5, 3, 4]).tolist() == [True, True, False]
    assert heap[1] == 3
    heap.update_many([1, 1], [1, 8])
    assert heap[1] == 8


@pytest.mark.parametrize(
    ("dtype", "held", "refused"),
    [
        (
            "float64",
            [2**53, 2**70, -math.inf, Fraction(1, 4), np.float32(0.1), True],
            [2**53 + 1, 10**400, Decimal("0.1")],
        ),
        (
            "int64",
            [2.0, 2**63 - 1, -(2.0**63), np.uint64(2**63 - 1), np.True_],
            [1.5, 2**63, 2.0**63, math.inf],
        ),
    ],
)
def test_a_priority_is_held_exactly_or_refused(dtype, held, refused):
    heap = IndexHeap(1, dtype=dtype)
    for priority in refused:
        with pytest.raises(ValueError, match=f"{dtype} cannot hold"):
            heap.push(0, priority)
    for priority in held:
        heap.push(np.int8(0), priority)
        index, back = heap.pop()
        assert (type(index), type(back), back) == (int, float if dtype == "float64" else int, priority)


def test_single_calls_refuse_bad_indices():
    heap = IndexHeap(3)
    heap.push(0, 1)
    changes = [heap.update, heap.decrease_key, heap.increase_key]
    lookups = [heap.remove, heap.__getitem__, *(lambda index, call=call: call(index, 1) for call in changes)]
    for call in *lookups, lambda index: heap.push(index, 1), lambda index: heap.relax(index, 1):
        for index, error in (
            (3, IndexError),
            (-1, IndexError),
            (2**70, IndexError),
            (0.0, TypeError),
            (True, TypeError),
        ):
            with pytest.raises(error, match="index"):
                call(index)
    for call in lookups:
        with pytest.raises(KeyError, match="index 1 is not in the heap"):
            call(1)
    with pytest.raises(ValueError, match="already"):
        heap.push(0, 2)
    assert [index in heap for index in (0, 1, 3, -1, 2**70)] == [True, False, False, False, False]


@pytest.mark.parametrize(
    "shape",
    [
        np.array,
        np.asfortranarray,
        list,
        lambda rows: pytest.importorskip("pandas").DataFrame(rows),
        lambda rows: [*np.array(rows)],
    ],
)
def test_from_array_reads_any_shape_in_c_order(shape):
    heap = IndexHeap.from_array(shape([[4, 1, 3], [2**53 + 1, 0, 2]]), reverse=True)
    assert heap.to_arrays()[1].tolist() == [4, 1, 3, 2**53 + 1, 0, 2]
    assert heap.peek() == (3, 2**53 + 1)


@pytest.mark.parametrize(
    ("priorities", "cause"),
    [
        ([[1], [1, 2]], "inhomogeneous"),
        ([MASKED], "masked"),
        ([[0.5], [2**53 + 1]], "position 1"),
        ([2**63], "int64"),
    ],
)
def test_from_array_refusals(priorities, cause):
    with pytest.raises(ValueError, match=cause):
        IndexHeap.from_array(priorities)


@pytest.mark.parametrize("reverse", [False, True])
def test_pop_until_compares_exactly(reverse):
    sign = -1 if reverse else 1
    heap = IndexHeap.from_array(sign * np.array([*range(25_000), 2**53 + 1]), reverse=reverse)
    with pytest.raises(ValueError, match="NaN"):
        heap.pop_until(math.nan)
    popped = [heap.pop_until(sign * bound)[0] for bound in (-1, 2.5, 3, 2.0**53, math.inf)]
    assert [len(indices) for indices in popped] == [0, 3, 1, 24_996, 1]
    assert np.array_equal(np.concatenate(popped), np.arange(25_001))


def test_options():
    heap = IndexHeap(5, dtype=int, reverse=True)
    assert repr(heap) == "<IndexHeap: 0 entries, highest first, capacity 5, int64>"
    assert [column.dtype for column in (*heap.pop_many(1), *IndexHeap(0).to_arrays())] == ["int64"] * 3 + [
        "float64"
    ]
    with pytest.raises(ValueError, match="float64"):
        IndexHeap(5, dtype="complex128")
    with pytest.raises(ValueError, match="capacity"):
        IndexHeap(-1)


@pytest.mark.parametrize("capacity", [8, None])
def test_get_many(capacity):
    heap = IndexHeap(capacity)
    heap.push_many([1, 5], [2.5, -1.0])
    for indices in [5, 1, 5], np.array([5, 9, 1, 9, 5], ">i2")[::2]:
        assert heap.get_many(indices).tolist() == [-1.0, 2.5, -1.0]
    assert heap.get_many([]).dtype == np.float64
    np.testing.assert_array_equal(heap.get_many([0, 1], np.nan), [np.nan, 2.5])
    with pytest.raises(KeyError, match="index 0 at position 1"):
        heap.get_many([1, 0])
    with pytest.raises(TypeError, match="flatnonzero"):
        heap.get_many(np.ones(2, bool))


def test_get_many_rounds_nothing():
    heap = IndexHeap(3, dtype=("int64", "uint64"), reverse=True)
    heap.push(0, (2**62 + 1, 2**64 - 1))
    firsts, seconds = heap.get_many([0, 1], default=(-1, 0))
    assert (firsts.tolist(), seconds.tolist()) == ([2**62 + 1, -1], [2**64 - 1, 0])
    with pytest.raises(ValueError, match="exactly"):
        heap.get_many([0], default=(0.5, 0))
    with pytest.raises(IndexError, match="out of range"):
        heap.get_many([3], default=(0, 0))
