"""Each fast path for a kind of priority, against `sorted`."""

import collections
import copy
import enum
import functools
from datetime import UTC, date, datetime, timedelta, timezone
from decimal import Decimal
from fractions import Fraction
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from containers import both_directions, drained, filled, object_containers, stable_order
from padovan import PadovanHeap, compat

try:
    import pandas as pd
except ModuleNotFoundError:
    pd = None

Level = enum.IntEnum("Level", {"LOW": -1, "NONE": 0, "HIGH": 2, "VAST": 2**70})
Pair = collections.namedtuple("Pair", "first second")
PRAGUE, NEW_YORK = ZoneInfo("Europe/Prague"), ZoneInfo("America/New_York")
NOON = datetime(2026, 6, 1, 12)


class Lenient(float):
    """Only `==` is its own, and a tuple asks that first."""

    __hash__ = float.__hash__

    def __eq__(self, other):
        return abs(float(self) - float(other)) < 100


class Contrary(datetime):
    def __lt__(self, other):
        return datetime.__gt__(self, other)


def plain(cls):
    return type(f"Plain_{cls.__name__}", (cls,), {})


def numpy_ints(dtype):
    return st.integers(np.iinfo(dtype).min, np.iinfo(dtype).max).map(dtype)


def numpy_floats(dtype):
    return st.floats(allow_nan=False, width=np.finfo(dtype).bits).map(dtype)


def around(*centres, zones=(None,)):
    def moment(centre, minutes, microseconds, zone, fold):
        return (centre + timedelta(minutes=minutes, microseconds=microseconds)).replace(
            tzinfo=zone, fold=fold
        )

    minutes = st.integers(-6, 6).map(lambda step: 20 * step)
    return st.builds(
        moment, st.sampled_from(centres), minutes, few, st.sampled_from(zones), st.integers(0, 1)
    )


def in_units(cls, *units):
    return st.builds(cls, st.integers(-2000, 2000), st.sampled_from(units))


few = st.integers(-2, 2)
near_limits = st.builds(lambda base, step: base + step, st.sampled_from([2**53, -(2**53), 2**63, 2**64]), few)
python_numbers = st.one_of(
    few,
    few.map(float),
    st.booleans(),
    st.integers(),
    st.floats(allow_nan=False),
    near_limits,
    near_limits.map(float),
    st.sampled_from([*Level, -0.0, 10**400]),
    few.map(plain(int)),
    few.map(plain(float)),
)
numpy_numbers = st.one_of(
    *map(numpy_ints, [np.int8, np.int16, np.int32, np.int64, np.uint8, np.uint16, np.uint32, np.uint64]),
    *map(numpy_floats, [np.float16, np.float32, np.float64]),
    near_limits.map(np.float64),
    st.booleans().map(np.bool_),
)
numbers = python_numbers | numpy_numbers
endings = st.text("ab\0é\uffff😀\ud800", max_size=10)
prefixed = st.builds(
    lambda length, end: "shared/é/prefix/"[:length] + end, st.sampled_from([16] * 9 + [7]), endings
)
naive = st.datetimes() | around(NOON) | st.sampled_from([datetime.min, datetime.max])
CHANGES = datetime(2026, 3, 29, 2, 30), datetime(2026, 10, 25, 2, 30)
offsets = [UTC, timezone(timedelta(hours=1)), timezone(-timedelta(hours=23, microseconds=1))]
stamps = few.map(lambda step: pd.Timestamp(NOON) + pd.Timedelta(step, "ns"))

KINDS = {
    "Python numbers": python_numbers,
    "all numbers": numbers,
    "exact fractions": few | few.map(lambda step: Fraction(step, 3)) | few.map(lambda step: step / 3),
    "strings": endings | endings.map(plain(str)) | st.text(),
    "a shared prefix": prefixed,
    "a very long prefix": endings.map(lambda end: "x" * 250 + end),
    "bytes": st.binary(max_size=12) | prefixed.map(lambda text: text.encode(errors="replace")),
    "dates": st.dates() | st.sampled_from([date.min, date.max]),
    "naive": naive | around(NOON).map(lambda moment: plain(datetime).fromisoformat(moment.isoformat())),
    "fixed offsets": st.datetimes(timezones=st.sampled_from(offsets)) | around(NOON, zones=offsets),
    "one zone": around(*CHANGES, zones=[PRAGUE]),
    "several zones": around(NOON, *CHANGES, zones=[PRAGUE, NEW_YORK, *offsets]),
    "timedeltas": st.timedeltas() | few.map(timedelta) | st.sampled_from([timedelta.min, timedelta.max]),
    **(
        {
            "pandas timestamps": stamps
            | around(NOON)
            | st.sampled_from([pd.Timestamp.min, pd.Timestamp.max]),
            "aware timestamps": stamps.map(lambda stamp: stamp.tz_localize(UTC))
            | around(NOON, zones=offsets),
            "pandas timedeltas": in_units(pd.Timedelta, "ns", "us")
            | few.map(lambda step: timedelta(0, 0, step)),
        }
        if pd
        else {}
    ),
    "datetime64": in_units(np.datetime64, "D", "h", "s", "ms", "us", "ns"),
    "datetime64 months": in_units(np.datetime64, "Y", "M", "D"),
    "timedelta64": in_units(np.timedelta64, "W", "m", "s", "us", "ns"),
    "its own <": around(NOON).map(lambda moment: Contrary.fromisoformat(moment.isoformat())),
    "its own ==": st.tuples(few.map(Lenient), few),
    "level and time": st.tuples(few, st.floats(allow_nan=False)),
    "numbers in tuples": st.lists(numbers, max_size=3).map(tuple),
    "named tuples": st.builds(Pair, few, python_numbers) | st.tuples(few, few),
    "count and pair": st.tuples(few, st.tuples(endings, endings)),
    "nested first": st.tuples(st.lists(few, max_size=2).map(tuple), few),
    "led by a string": st.tuples(endings | prefixed, few),
    "led by a datetime": st.tuples(naive, few),
    "led by a zoned datetime": st.tuples(around(*CHANGES, zones=[PRAGUE]), few),
    "ragged": st.tuples(st.just(0), endings) | st.tuples(st.just(1), few, few) | st.tuples(st.just(2), naive),
    "lists": st.lists(numbers, max_size=3),
}


def as_python(value):
    if type(value) in (tuple, list):
        return type(value)(map(as_python, value))
    if isinstance(value, datetime) and value.tzinfo:
        return value - datetime(1970, 1, 1, tzinfo=timezone(timedelta(0), "no zone of these tests"))
    return value.item() if isinstance(value, np.generic) and value.dtype.kind in "biuf" else value


def assert_sorted(entries, priorities, reverse):
    assert [item for item, _ in entries] == stable_order([*map(as_python, priorities)], reverse)
    for item, priority in entries:
        assert priority is priorities[item] or (type(priority), repr(priority)) == (
            float,
            repr(priorities[item]),
        )


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=40)
@given(
    st.data(), st.booleans(), st.sampled_from([1, 20]), st.sampled_from(["PriorityDict", "DoubleEndedHeap"])
)
def test_a_kind_leaves_as_sorted_orders_it(kind, data, reverse, repeats, name):
    """Each is filled differently, so that the two heaps of the meld have learnt different things."""
    parts = [data.draw(st.lists(KINDS[kind], min_size=1, max_size=15)) * repeats for _ in "ab"]
    priorities = parts[0] + parts[1]
    queue = filled(name, parts[0], reverse)
    queue.peek()
    queue.push_many(range(len(parts[0]), len(priorities)), parts[1])
    queue.check()
    if name == "DoubleEndedHeap":
        twin = queue.copy()
        assert_sorted([twin.pop_back() for _ in priorities][::-1], priorities, reverse)
    assert_sorted(queue.pop_many(len(priorities)), priorities, reverse)

    heap = PadovanHeap(range(len(parts[0])), parts[0], reverse=reverse)
    donor = PadovanHeap(range(len(parts[0]), len(priorities)), parts[1], reverse=reverse)
    data.draw(st.sampled_from([heap, donor])).peek()
    heap.meld(donor)
    heap.check()
    assert_sorted(list(heap.drain()), priorities, reverse)


@object_containers
@both_directions
@pytest.mark.parametrize(
    "priorities",
    [
        [(2**53 + 1, 0), (np.float64(2**53), 1)],
        [(0, 2**53 + 1, 0), (0, np.float64(2**53), 1)],
        [10**5000, np.longdouble(1)],
        [2**70 + 1, np.longdouble(2**70)],
        [Decimal("1.0000000000000000000001"), np.longdouble(1)],
        [np.float32(0.1), 0.1],
    ],
    ids=range(6),
)
def test_a_numpy_scalar_counts_as_its_exact_value_at_any_depth(name, reverse, priorities):
    """The first of each two is the greater."""
    assert drained(filled(name, priorities, reverse)) == ([0, 1] if reverse else [1, 0])


@object_containers
@pytest.mark.parametrize("base", [float, int, str, tuple, timedelta])
@pytest.mark.parametrize("inherited", [False, True])
def test_a_class_that_changes_its_order(name, base, inherited):
    parent = plain(base)
    cls = plain(parent) if inherited else parent
    priorities = [cls([number] if base is tuple else number) for number in (2, 1, 3)]
    assert drained(filled(name, priorities)) == [1, 0, 2]
    parent.__lt__ = base.__gt__
    assert drained(filled(name, priorities)) == [2, 0, 1]
    del parent.__lt__
    assert drained(filled(name, priorities)) == [1, 0, 2]


@object_containers
def test_bits_do_not_order_what_python_refuses(name):
    aware = NOON.replace(tzinfo=UTC) + timedelta(1)
    for pair in (1, "a"), (NOON, aware), (NOON, date.max), ("a", b"b"), (1, timedelta(2)), ((1,), [2]):
        for wrap in lambda value: (value,), lambda value: (0, value), lambda value: ((value,),):
            with pytest.raises(TypeError):
                filled(name, [*map(wrap, pair)] * 100).peek()


def nested(value, depth):
    return value if depth == 0 else (nested(value, depth - 1),)


HIDING_PLACES = {
    "bare": lambda value: value,
    "in a list": lambda value: [value],
    "behind a float": lambda value: (0.1, value),
    "as the 70th element": lambda value: (*[0] * 69, value),
    "twelve levels deep": lambda value: nested(value, 12),
}


@object_containers
@pytest.mark.parametrize("place", HIDING_PLACES)
def test_aware_datetimes_leave_by_their_instant(name, place):
    first = datetime(2026, 10, 25, 2, 45, tzinfo=PRAGUE)
    between = (first.astimezone(UTC) + timedelta(minutes=10)).astimezone(NEW_YORK)
    later, tied = first.replace(minute=15, fold=1), first.astimezone(UTC)
    priorities = [*map(HIDING_PLACES[place], [later, between, first, tied])]
    assert drained(filled(name, priorities[::2])) == [1, 0]
    queue = filled(name, priorities)
    assert [item for item, _ in queue.pop_until(priorities[2])] == [2, 3]
    assert drained(queue) == [1, 0]


@object_containers
@pytest.mark.parametrize("place", ["as the 70th element", "twelve levels deep"])
@pytest.mark.parametrize("nan", [float("nan"), np.float32("nan"), Decimal("NaN")])
def test_a_nan_that_a_push_does_not_reach_is_refused_by_the_comparison(name, place, nan):
    values = [*map(float, range(25)), nan, *range(25, 50)]
    queue = filled(name, map(HIDING_PLACES[place], values))
    with pytest.raises(ValueError, match="NaN"):
        queue.pop()
    queue.remove(25)
    assert drained(queue) == [*range(25), *range(26, 51)]


@pytest.mark.parametrize("cls", [compat.pqdict, compat.heapdict])
def test_compat_is_served_alike(cls):
    queue = cls({step: NOON - timedelta(step) for step in range(500)})
    assert queue.stats().waiting > 0
    with pytest.raises(TypeError, match="aware"):
        queue["aware"] = NOON.replace(tzinfo=UTC)
    assert copy.deepcopy(queue).popitem()[0] == 499


@pytest.mark.parametrize(
    "make",
    [
        *(np.float16, np.float32, np.int32, np.uint64, timedelta, date.fromordinal),
        *(functools.partial(cls, unit="us") for cls in ((pd.Timestamp, pd.Timedelta) if pd else ())),
        functools.partial(datetime.fromtimestamp, tz=UTC),
        lambda step: np.datetime64(step, "s"),
        lambda step: Pair(Level.HIGH, step),
        lambda step: (NOON + timedelta(step), "job"),
        lambda step: (str(step), 0),
        lambda step: f"a prefix of more than twenty characters {step}",
    ],
)
def test_a_fast_kind_stays_out_of_the_forest(make):
    heap = PadovanHeap(map(make, range(1, 1000)))
    heap.peek()
    assert heap.stats().waiting > 900


def test_a_prefix_that_keeps_shrinking_has_the_entries_read_only_a_few_times():
    class Witness(float):
        """It has its own `<`, so each reading of it asks whether it is NaN."""

        readings = 0

        def __lt__(self, other):
            return False

        def __gt__(self, other):
            return True

        def __ne__(self, other):
            Witness.readings += 1
            return False

    words = ["a" * 255 + str(number) for number in range(2000)]
    heap = PadovanHeap([*words, Witness()])
    for length in reversed(range(255)):
        heap.push(word := "a" * length + "b")
        words.append(word)
    assert 1 < Witness.readings <= 12
    assert [word for word, _ in heap.pop_many(len(words))] == sorted(words)
