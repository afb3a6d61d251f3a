"""Arrays as people have them, made ready for `IndexHeap` with no silent cast.

A column is a contiguous int64, uint64 or float64 array, or else a list, whose elements the Rust side
converts one at a time. NumPy would round `[2**53 + 1, 0.5]` without a word, so a list stays a list.
"""

import array
import decimal
import math
import numbers
from collections.abc import Iterator, Mapping, Sequence, Set
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

Column = NDArray[Any] | list[Any]

_WIDEST = {"b": np.int64, "i": np.int64, "u": np.uint64, "f": np.float64}
_READ_BY_NUMPY = range, str, bytes, bytearray, memoryview, array.array
_TIMES = 'datetime64 and timedelta64 are not numbers; pass .view("int64") to a heap with dtype="int64"'
_MASK = "indices must be integers, not a boolean mask; np.flatnonzero(mask) gives its indices"


def dtype_names(dtype: Any) -> tuple[str, str | None]:
    """For one dtype or each of a pair, the 64-bit dtype that it stands for."""
    if not isinstance(dtype, tuple | list):
        return _dtype_name(dtype), None
    if len(dtype) != 2:
        raise ValueError(f"dtype must be one dtype or a pair of them, not {len(dtype)}")
    return _dtype_name(dtype[0]), _dtype_name(dtype[1])


def _dtype_name(dtype: DTypeLike | None) -> str:
    resolved = np.dtype(np.float64 if dtype is None else dtype)
    if resolved.kind in "mM":
        raise TypeError(_TIMES)
    if resolved.kind not in _WIDEST or resolved.itemsize > 8:
        raise ValueError(f"dtype must be float64, int64 or uint64, or a narrower real dtype, not {resolved}")
    return "float64" if resolved.kind == "f" else "int64" if np.can_cast(resolved, np.int64) else "uint64"


def pair_of_columns(values: Any) -> tuple[Any, Any]:
    """Only a tuple is a pair: a list or an array of two rows might as well be two entries."""
    if not isinstance(values, tuple) or len(values) != 2:
        raise TypeError("this heap's priorities are pairs, so give a tuple of two arrays: (firsts, seconds)")
    if all(isinstance(part, tuple) and len(part) == 2 for part in values):
        raise TypeError(
            "two tuples of two could be two pairs or two columns; write columns as lists, as in "
            "([first, first], [second, second]), and turn pairs into those with tuple(map(list, zip(*pairs)))"
        )
    return values


def exact_number(value: Any) -> int | float | None:
    """The int64, uint64 or float64 of the same value, or None if there is none."""
    _refuse_units(value, "priorities")
    if isinstance(value, np.ndarray) and value.ndim == 0 and not np.ma.is_masked(value):
        value = value[()]
    if isinstance(value, np.datetime64 | np.timedelta64):
        raise TypeError(_TIMES)
    if isinstance(value, np.generic):
        value = value.item()
    if not isinstance(value, numbers.Real | decimal.Decimal):
        raise TypeError(f"a priority must be a real number, not '{type(value).__name__}'")
    try:
        nearest = float(value)
    except OverflowError:
        return None
    if not math.isfinite(nearest):
        return nearest if math.isnan(nearest) or nearest == value else None
    whole = int(value)  # type: ignore[arg-type]
    if whole == value and -(2**63) <= whole < 2**64:
        return whole
    return nearest if nearest == value else None


def indices(values: Any) -> Column:
    column = _one_dimensional(_read(values, "indices"), "indices")
    if len(column) and isinstance(column[0], bool | np.bool_):
        raise TypeError(_MASK)
    if isinstance(column, list):
        return column
    if column.size and column.dtype.kind == "f":
        raise TypeError(f"indices must be integers, not floats ({column.dtype}); see astype(int)")
    return _cleaned(column, "indices")


def priorities(values: Any) -> tuple[Column, bool]:
    """The column, and whether it was a single number."""
    if isinstance(values, float | int):
        return [values], True
    column = _read(values, "priorities")
    if isinstance(column, np.ndarray) and column.ndim == 0:
        return _cleaned(column.reshape(1), "priorities"), True
    column = _one_dimensional(column, "priorities")
    return (column if isinstance(column, list) else _cleaned(column, "priorities")), False


def flattened(values: Any) -> tuple[Column, bool]:
    """The column in C order, and whether it holds integers."""
    column = _read(values, "priorities")
    if isinstance(column, list) and _is_nested(column):
        np.shape(column)  # refuses ragged rows
        rows = [flattened(row)[0] for row in column]
        column = [value for row in rows for value in (row if isinstance(row, list) else row.tolist())]
    if isinstance(column, np.ndarray):
        column = _cleaned(column.ravel(), "priorities")
    if isinstance(column, np.ndarray):
        return column, column.dtype.kind != "f"
    return column, bool(column) and all(isinstance(value, int | np.integer | np.bool_) for value in column)


def _read(values: Any, what: str) -> Column:
    """A list or a plain array of any shape, with nothing hidden beneath a mask."""
    if isinstance(values, Sequence) and not isinstance(values, _READ_BY_NUMPY):
        return list(values)
    if isinstance(values, range) and max(abs(values.start), abs(values.stop)) < 2**62:
        return (
            values.start + values.step * np.arange(len(values), dtype=np.int64)
            if len(values) > 1
            else [*values]
        )
    if isinstance(values, Iterator | Set | Mapping):
        raise TypeError(f"{what} must be an array or a sequence, not '{type(values).__name__}'")
    if np.ma.is_masked(values):
        position = np.flatnonzero(np.ma.getmaskarray(values))[0]
        raise ValueError(
            f"{what} have a masked element at position {position}; see compressed() and filled()"
        )
    dtype = getattr(values, "dtype", None)
    if getattr(dtype, "kind", None) in ("m", "M"):
        raise TypeError(_TIMES)
    _refuse_units(values, what)
    if hasattr(values, "columns") and not hasattr(values, "astype"):
        return _frame(values, what)
    # pandas would make floats of nullable integers, and NaN of NA.
    if hasattr(dtype, "na_value") or hasattr(values, "columns") or isinstance(values, range):
        return np.asarray(values.astype(object) if hasattr(values, "astype") else values, dtype=object)
    return np.asarray(values)


def _frame(frame: Any, what: str) -> NDArray[Any]:
    """polars and Arrow would bring all columns to one dtype, and round on the way."""
    columns = [_read(frame[name], what) for name in getattr(frame, "column_names", frame.columns)]
    are_alike = len({getattr(column, "dtype", None) for column in columns}) == 1
    return np.array(columns, dtype=None if are_alike else object).T


def _refuse_units(values: Any, what: str) -> None:
    """NumPy would drop the unit of an astropy, unyt or pint quantity, and then 1 km is less than 500 m."""
    if hasattr(type(values), "dims"):
        values = getattr(values, "data", values)  # An xarray object may wrap a quantity.
    # A frame's column or a file's metadata may also be called "units", but is no attribute of the class.
    owner = values if isinstance(values, np.ndarray) else type(values)
    for name in "unit", "units":
        unit = getattr(values, name) if hasattr(owner, name) else None
        if unit is not None and str(unit) not in ("", "dimensionless"):
            raise TypeError(
                f"{what} must be plain numbers, not quantities in '{unit}'; convert them to the same unit in "
                "every call and strip it, as with .to_value('m') in astropy and unyt or .m_as('m') in pint"
            )


def _is_nested(column: list[Any]) -> bool:
    return bool(column) and (isinstance(column[0], list | tuple | range) or getattr(column[0], "ndim", 0) > 0)


def _one_dimensional(column: Column, what: str) -> Column:
    if isinstance(column, np.ndarray) and column.ndim == 0:
        raise TypeError(
            f"{what} must be an array or a sequence, not a single '{type(column.item()).__name__}'"
        )
    if _is_nested(column) if isinstance(column, list) else column.ndim > 1:
        raise ValueError(f"{what} must be one-dimensional; flatten them with np.ravel")
    return column


def _cleaned(values: NDArray[Any], what: str) -> Column:
    """Widening is exact, and copies nothing that is clean already."""
    # The narrow floats of ml_dtypes are of no kind that NumPy knows.
    kind = "f" if values.dtype.kind == "V" and np.can_cast(values.dtype, np.float64) else values.dtype.kind
    if kind == "O" or (kind == "f" and values.itemsize > 8) or (values.size == 0 and kind not in _WIDEST):
        return list(values)
    if kind in "mM":
        raise TypeError(_TIMES)
    if kind not in _WIDEST:
        found = {"c": "complex numbers", "S": "strings", "T": "strings", "U": "strings"}.get(kind, "records")
        raise TypeError(f"{what} must be real numbers, not {found} ({values.dtype})")
    return np.require(values, _WIDEST[kind], ["C_CONTIGUOUS", "ALIGNED"])
