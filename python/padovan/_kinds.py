"""What is known about a type's `<`. The Rust side asks once for each type that it does not know."""

import collections
import collections.abc
import functools
import types
from enum import IntEnum


class Kind(IntEnum):
    """How a priority is vetted and abbreviated. The values are those of `Kind` in priority.rs."""

    FLOAT = 0
    INT = 1
    NUMPY_REAL = 2  # stands for its item()
    ROUNDED = 3  # a number that float() rounds
    STR = 4
    BYTES = 5
    TUPLE = 6
    LIST = 7
    MAYBE_NAN = 8  # refused if it differs from itself
    ARRAY = 9
    OPAQUE = 10
    UNORDERED = 11


class Family(IntEnum):
    """Priorities of different families cannot be compared. The first four are also in priority.rs."""

    OPEN = 0
    NUMBER = 1
    STR = 2
    TUPLE = 3
    BYTES = 4
    LIST = 5
    DATETIME = 6
    DATE = 7
    TIME = 8
    TIMEDELTA = 9


# By name, so that nothing has to be imported.
_KNOWN = {
    "builtins.float": (Kind.FLOAT, Family.NUMBER),
    "builtins.int": (Kind.INT, Family.NUMBER),
    "builtins.str": (Kind.STR, Family.STR),
    "builtins.bytes": (Kind.BYTES, Family.BYTES),
    "builtins.bytearray": (Kind.OPAQUE, Family.BYTES),
    "builtins.tuple": (Kind.TUPLE, Family.TUPLE),
    "builtins.list": (Kind.LIST, Family.LIST),
    "datetime.datetime": (Kind.OPAQUE, Family.DATETIME),
    "datetime.date": (Kind.OPAQUE, Family.DATE),
    "datetime.time": (Kind.OPAQUE, Family.TIME),
    "datetime.timedelta": (Kind.OPAQUE, Family.TIMEDELTA),
    "decimal.Decimal": (Kind.ROUNDED, Family.NUMBER),
    "fractions.Fraction": (Kind.ROUNDED, Family.NUMBER),
    "numpy.float64": (Kind.FLOAT, Family.NUMBER),
    "numpy.longdouble": (Kind.ROUNDED, Family.NUMBER),
    "numpy.str_": (Kind.STR, Family.STR),
    "numpy.ndarray": (Kind.ARRAY, Family.OPEN),
    "numpy.ma.MaskedArray": (Kind.ARRAY, Family.OPEN),
    "numpy.ma.core.MaskedArray": (Kind.ARRAY, Family.OPEN),
}

# These have a `<` that refuses everything, or that tests for a subset.
_UNORDERED = {
    *(object, types.NoneType, complex, range, slice, memoryview, types.MethodType, types.BuiltinFunctionType),
    *(dict, types.MappingProxyType, collections.OrderedDict, collections.Counter),
    *(set, frozenset, collections.abc.Set, type({}.keys()), type({}.items())),
}


@functools.lru_cache(maxsize=512)
def classify(cls: type) -> tuple[Kind, Family]:
    owner = next(base for base in cls.__mro__ if "__lt__" in vars(base) or "__gt__" in vars(base))
    if owner in _UNORDERED:
        return Kind.UNORDERED, Family.OPEN
    if known := _KNOWN.get(f"{owner.__module__}.{owner.__name__}"):
        return known
    package = str(owner.__module__).partition(".")[0]
    if package == "numpy":
        return _classify_numpy(owner)
    if package == "pandas" and cls.__name__ == "NAType":
        return Kind.UNORDERED, Family.OPEN
    if package == "pandas" and hasattr(cls, "ndim") and hasattr(cls, "size"):
        return Kind.ARRAY, Family.OPEN
    may_be_nan = issubclass(cls, float) or cls.__name__ == "NaTType"
    return (Kind.MAYBE_NAN if may_be_nan else Kind.OPAQUE), Family.OPEN


def _classify_numpy(owner: type) -> tuple[Kind, Family]:
    import numpy as np

    if issubclass(owner, np.datetime64 | np.timedelta64):
        return Kind.MAYBE_NAN, Family.OPEN
    if issubclass(owner, np.integer | np.floating | np.bool_):
        return Kind.NUMPY_REAL, Family.NUMBER
    return (Kind.UNORDERED if issubclass(owner, np.complexfloating) else Kind.OPAQUE), Family.OPEN
