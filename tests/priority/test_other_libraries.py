"""Numbers and columns of other libraries, each stood in for by a small class that behaves as it does."""

import collections
import math

import numpy as np
import pytest

from containers import drained, filled, object_containers
from padovan import DoubleEndedHeap, IndexHeap, PadovanHeap


class Real:
    """As mpmath's mpf, gmpy2's mpfr, a bfloat16 or a 0-d DataArray."""

    def __init__(self, value):
        self.value = value

    def __lt__(self, other):
        return self.value < other.value

    def __eq__(self, other):
        return self.value == other.value

    def __float__(self):
        return float(self.value)


class Length(Real):
    """As a pint quantity."""

    def __float__(self):
        raise TypeError("Cannot convert from 'meter' to 'dimensionless'")


@object_containers
@pytest.mark.parametrize("cls", [Real, Length])
def test_any_librarys_nan_is_refused(name, cls):
    queue = filled(name, map(cls, [2**53 + 1, 2**53, 10**400]))
    for nan in cls(math.nan), (0, cls(math.nan)):
        with pytest.raises(ValueError, match="no place in any order"):
            queue.push(9, nan)
    assert drained(queue) == [1, 0, 2]


@object_containers
def test_a_class_that_merely_defines_less_than_is_asked_nothing_more(name):
    class Plain:
        __init__, __lt__ = Real.__init__, Real.__lt__

        def __eq__(self, other):
            raise AssertionError

        __ne__ = __getattr__ = __eq__

    assert drained(filled(name, map(Plain, [2, 1]))) == [1, 0]


def test_a_number_that_equals_nothing_is_no_nan():
    class Distinct(Real):
        def __eq__(self, other):
            return False

    assert drained(filled("PadovanHeap", map(Distinct, [2, 1]))) == [1, 0]


class Quantity(np.ndarray):
    """As astropy's."""

    unit = "km"


class Measure:
    """As pint's, which is no array, and gives NumPy its bare numbers."""

    units = "km"

    def __init__(self, magnitude):
        self.magnitude = magnitude

    def __array__(self, dtype=None, copy=None):
        return np.asarray(self.magnitude, dtype)


class Labelled:
    """As xarray's, whose metadata are attributes too."""

    dims = ("x",)

    def __init__(self, data, **metadata):
        vars(self).update(metadata, data=data)

    def __array__(self, dtype=None, copy=None):
        return np.asarray(self.data, dtype)


KILOMETRE = np.ones(1).view(Quantity)


@pytest.mark.parametrize("values", [KILOMETRE, Measure([1]), Measure(1), Labelled(KILOMETRE), [Measure(1)]])
def test_quantities_with_units_are_refused(values):
    heap = IndexHeap(2)
    for call in heap.push_many, heap.relax_many, lambda _, values: IndexHeap.from_array(values):
        with pytest.raises(TypeError, match=r"'km'.*to_value"):
            call([0], values)
    assert not heap


def test_metadata_called_units_is_no_quantity():
    assert IndexHeap.from_array(Labelled(np.ones(1), units="m")).pop() == (0, 1.0)


class Masked(np.ndarray):
    """As astropy's, whose elements are masked arrays too, and which is no `np.ma.MaskedArray`."""

    @classmethod
    def element(cls, value, is_masked):
        made = np.array(value).view(cls)
        made._mask = np.array(is_masked)
        return made


class MaskedWithComparisons(Masked):
    """astropy's class also has comparisons of its own, which are all false for a masked value."""

    def __lt__(self, other):
        return not self._mask and float(self) < float(other)

    def __eq__(self, other):
        return not self._mask and float(self) == float(other)

    def __ne__(self, other):
        return not self._mask and float(self) != float(other)


@pytest.mark.parametrize("cls", [Masked, MaskedWithComparisons])
@pytest.mark.parametrize("wrap", [lambda value: value, lambda value: (0, value)])
def test_another_librarys_masked_value_is_refused(cls, wrap):
    heap = PadovanHeap("ab", [wrap(cls.element(2.0, False)), wrap(cls.element(1.0, False))])
    with pytest.raises(ValueError, match="masked"):
        heap.push("c", wrap(cls.element(0.0, True)))
    assert heap.pop()[0] == "b"


def test_a_number_that_merely_has_a_mask_is_taken():
    class Region:
        _mask = np.ones(3, bool)

        def __float__(self):
            return 1.0

        def __lt__(self, other):
            return False

    assert len(PadovanHeap([Region(), Region()]).pop_many(2)) == 2


class Frame:
    """As polars's, which goes through one common dtype."""

    def __init__(self, **columns):
        self.columns, self.arrays = list(columns), columns

    def __getitem__(self, name):
        return np.array(self.arrays[name])

    def __array__(self, dtype=None, copy=None):
        return np.column_stack([self[name] for name in self.columns]).astype(dtype)


@pytest.mark.parametrize("make", [lambda a, b: Frame(a=[a], b=[b]), lambda *both: collections.deque(both)])
def test_an_integer_beside_a_float_is_not_rounded(make):
    with pytest.raises(ValueError, match="9007199254740993"):
        IndexHeap.from_array(make(2**53 + 1, 0.5))
    assert list(IndexHeap.from_array(make(2**53 + 1, 2.0), dtype=int)) == [(0, 2**53 + 1), (1, 2)]


def test_a_frame_is_read_row_by_row():
    assert list(IndexHeap.from_array(Frame(a=[1, 3], b=[2, 4]))) == [(0, 1), (1, 2), (2, 3), (3, 4)]


class Column:
    """As pyarrow's, whose scalars have an `==` that hides their lack of a `<`."""

    class Scalar:
        def __lt__(self, other):
            return NotImplemented

    def __iter__(self):
        return iter([self.Scalar() for _ in range(3)])

    def to_pylist(self):
        return [3.0, 1.0, 2.0]


@pytest.mark.parametrize("cls", [PadovanHeap, DoubleEndedHeap])
def test_an_arrow_column_gives_its_values(cls):
    assert cls("abc", Column()).pop() == ("b", 1.0)
    assert cls(Column()).pop() == (1.0, 1.0)
