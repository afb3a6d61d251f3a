"""Bad input gets an error that names the cause, and changes nothing."""

import collections
import contextlib
import datetime
import itertools
import math
from decimal import Decimal

import numpy as np
import pytest

from containers import WITH_HANDLES, drained, every_container, filled, handle_containers, object_containers
from isolation import isolated
from padovan import EmptyError, InvalidHandleError, PadovanHeap

try:
    import pandas as pd
except ModuleNotFoundError:
    pd = None

NANS = [math.nan, np.float64("nan"), np.float32("nan"), np.longdouble("nan"), Decimal("NaN"), Decimal("sNaN")]
NANS += [
    np.datetime64("NaT", "s"),
    np.timedelta64("NaT", "s"),
    np.array([math.nan]),
    *([pd.NaT] if pd else []),
]
NANS += [np.ma.masked, (1, np.ma.masked), np.ma.array([1.0], mask=[True]), (1, np.array([math.nan]))]
NANS += [(math.nan,), (1, math.nan), (1, ("a", np.float32("nan"))), [0, math.nan]]
UNORDERED = [
    None,
    1j,
    np.complex64(1),
    {},
    {1},
    frozenset(),
    np.arange(3),
    object(),
    range(3),
    len,
    lambda: 0,
]
UNORDERED += [
    collections.defaultdict(int),
    collections.OrderedDict(),
    *([pd.NA, pd.Series([1, 2])] if pd else []),
]
FAMILIES = [
    1.5,
    "a",
    b"a",
    (1,),
    [1],
    datetime.datetime(2020, 1, 1),
    datetime.datetime(2020, 1, 1, tzinfo=datetime.UTC),
    datetime.date(2020, 1, 1),
    datetime.timedelta(),
]


@contextlib.contextmanager
def refused(queue, error, match):
    before = queue.entries()
    with pytest.raises(error, match=match):
        yield
    assert queue.entries() == before
    queue.check()


def ways_in(name, queue, priority):
    yield lambda: queue.push(9, priority)
    yield lambda: queue.update(0, priority)
    yield lambda: queue.push_many([8, 9], [queue[0], priority])
    yield lambda: queue.pop_until(priority)
    if name == "PadovanHeap":
        yield lambda: queue.decrease_key(0, priority)
        yield lambda: queue.increase_key(0, priority)
        yield lambda: queue.pushpop(9, priority)
        yield lambda: queue.replace(9, priority)
        yield lambda: queue.extend([priority])
    elif name == "PriorityDict":
        yield lambda: queue.relax(0, priority)
        yield lambda: queue.raw.setdefault(9, priority)
        yield lambda: queue.raw.update({0: queue[1], 9: priority})


@object_containers
@pytest.mark.parametrize("nan", NANS, ids=repr)
def test_nan(name, nan):
    queue = filled(name, [1, 2])
    for call in ways_in(name, queue, nan):
        with refused(queue, ValueError, "(?i)nan|NaT"):
            call()


@object_containers
@pytest.mark.parametrize("priority", UNORDERED, ids=lambda value: type(value).__name__)
def test_a_type_with_no_order(name, priority):
    queue = filled(name, [1, 2])
    for call in ways_in(name, queue, priority):
        with refused(queue, TypeError, f"'{type(priority).__name__}' has no total order"):
            call()


def test_a_class_that_gains_an_order_is_accepted():
    class Late:
        pass

    with pytest.raises(TypeError):
        PadovanHeap([Late()])
    Late.__lt__ = lambda self, other: False
    assert len(PadovanHeap([Late()])) == 1


@object_containers
@pytest.mark.parametrize("resident", FAMILIES, ids=repr)
def test_built_in_kinds_do_not_mix(name, resident):
    for newcomer in FAMILIES:
        if newcomer is resident:
            continue
        queue, both = (
            filled(name, [resident] * 2),
            f"'{type(newcomer).__name__}'.*'{type(resident).__name__}'",
        )
        if type(newcomer) is type(resident):
            both = "is aware.*are naive" if newcomer.tzinfo else "is naive.*are aware"
        for call in ways_in(name, queue, newcomer):
            with refused(queue, TypeError, both):
                call()
        if name == "PadovanHeap":
            other = PadovanHeap([newcomer])
            with refused(queue, TypeError, both):
                queue.meld(other)
            assert len(other) == 1


@object_containers
@pytest.mark.parametrize("empty", [drained, lambda queue: queue.clear(), lambda queue: queue.pop_many(9)])
def test_an_emptied_container_takes_any_kind(name, empty):
    queue = filled(name, [1, 2])
    empty(queue)
    queue.push(0, "a")
    queue.update(0, (1,))
    assert queue.pop() == (0, (1,))


def test_the_last_entry_may_be_replaced_by_any_kind():
    heap = PadovanHeap([1])
    assert heap.replace("a") == (1, 1)
    assert heap.pop() == ("a", "a")


def uses(heap, handle):
    yield lambda: heap.remove(handle)
    yield lambda: heap.update(handle)
    for method in {"update", "decrease_key", "increase_key"}.intersection(dir(heap)):
        yield lambda method=method: getattr(heap, method)(handle, 1)


@pytest.mark.parametrize(
    ("name", "how"),
    [
        *itertools.product(WITH_HANDLES, ["pop", "remove", "pop_many", "pop_until", "clear"]),
        ("PadovanHeap", "replace"),
        ("DoubleEndedHeap", "pop_back"),
    ],
)
def test_a_handle_whose_entry_is_gone(name, how):
    queue = filled(name, [1])
    heap, handle = queue.raw, queue.named[0]
    arguments = {"remove": [handle], "pop_many": [1], "pop_until": [1], "replace": [1]}.get(how, [])
    getattr(heap, how)(*arguments)
    heap.push("in the same slot", 1)
    assert not handle.alive
    assert handle not in heap
    for call in [*uses(heap, handle), lambda: handle.item, lambda: handle.priority]:
        with refused(queue, InvalidHandleError, "gone"):
            call()


def test_a_handle_of_another_heap():
    queue, donor = filled("PadovanHeap", [1]), filled("PadovanHeap", [1])
    twin = filled("PadovanHeap", [])
    twin.raw = queue.copy()
    receiver = PadovanHeap()
    receiver.meld(donor.raw)
    for wrong, handle in (queue, donor.named[0]), (twin, queue.named[0]), (donor, donor.named[0]):
        assert handle.alive
        assert handle not in wrong.raw
        for call in uses(wrong.raw, handle):
            with refused(wrong, InvalidHandleError, "another heap"):
                call()


def test_a_handle_outlives_its_heap():
    handle = PadovanHeap().push("a", 1)
    assert not handle.alive
    with pytest.raises(InvalidHandleError, match="dropped"):
        PadovanHeap().remove(handle)


@object_containers
def test_an_iterator_that_raises_half_way(name):
    queue = filled(name, [1, 2])
    with refused(queue, ZeroDivisionError, "zero"):
        queue.push_many(range(10, 500), (1 / (400 - item) for item in range(10, 500)))


@pytest.mark.parametrize(("items", "priorities"), [("abc", [1, 2]), ("ab", [1, 2, 3]), ("", [1])])
def test_unequal_lengths(items, priorities):
    queue = filled("PadovanHeap", [1])
    with refused(queue, ValueError, "differ in length"):
        queue.extend(items, priorities)


@every_container
def test_a_bad_count(name):
    queue = filled(name, [1, 2])
    for method in ["pop_many", "to_svg", *["peek_many"] * (name != "IndexHeap")]:
        for count, error, match in (
            (-1, ValueError, "negative"),
            (-(10**30), ValueError, "negative"),
            (1.0, TypeError, "float"),
        ):
            with refused(queue, error, match):
                getattr(queue, method)(count)
    assert len(queue.pop_many(10**30)) == 2


@every_container
@pytest.mark.parametrize("method", ["peek", "pop"])
def test_empty(name, method):
    with pytest.raises(EmptyError) as caught:
        getattr(filled(name, []), method)()
    assert isinstance(caught.value, IndexError)
    assert isinstance(caught.value, KeyError)
    assert str(caught.value).startswith("the ")


@pytest.mark.parametrize("name", ["PadovanHeap", "IndexHeap"])
@pytest.mark.parametrize("reverse", [False, True])
def test_the_wrong_direction(name, reverse):
    queue = filled(name, [5.5], reverse)
    with refused(queue, ValueError, r"from 5\.5 to 7\.5; update"):
        queue.decrease_key(0, 7.5)
    with refused(queue, ValueError, r"from 5\.5 to 3\.5; update"):
        queue.increase_key(0, 3.5)


def test_bad_melds_and_lookups():
    queue = filled("PadovanHeap", [1])
    with refused(queue, ValueError, "itself"):
        queue.meld(queue.raw)
    with refused(queue, ValueError, "reverse"):
        queue.meld(PadovanHeap([2], reverse=True))
    with refused(queue, TypeError, "PriorityDict"):
        0 in queue.raw  # noqa: B015
    with pytest.raises(TypeError, match="callable"):
        PadovanHeap(key=3)


def test_a_handle_works_only_on_its_own_class_of_heap():
    single, double = filled("PadovanHeap", [1]), filled("DoubleEndedHeap", [1])
    for queue, other in (single, double), (double, single):
        for call in uses(queue.raw, other.named[0]):
            with refused(queue, InvalidHandleError, "another heap"):
                call()
    with refused(single, TypeError, "DoubleEndedHeap"):
        single.meld(double.raw)


@handle_containers
def test_an_item_where_a_handle_belongs(name):
    queue = filled(name, [4, 8])
    for call in uses(queue.raw, 8):
        with refused(queue, TypeError, r"'int'.*push\(\).*handles\(\).*PriorityDict"):
            call()


@pytest.mark.parametrize("name", ["PadovanHeap", "PriorityDict", "IndexHeap"])
@pytest.mark.parametrize("ties", ["latest", "", None, 1])
def test_an_unknown_tie_rule(name, ties):
    with pytest.raises(ValueError, match=r"ties must be.*added.*changed"):
        filled(name, [], ties=ties)


def nested(value, depth):
    return value if depth == 0 else (0, nested(value, depth - 1))


@object_containers
def test_the_search_for_nan_has_the_stated_budget(name):
    queue = filled(name, [(0,)])
    for within in (*range(63), math.nan), nested(math.nan, 4), (0, [*range(191), math.nan]):
        with refused(queue, ValueError, "NaN"):
            queue.push(1, within)
    beyond = [(*range(64), math.nan), nested(math.nan, 5), (0, [*range(192), math.nan])]
    queue.push_many([1, 2, 3], beyond)
    assert len(queue) == 4


@isolated
def test_a_push_does_not_walk_what_hangs_off_a_tuple():
    web = [[] for _ in range(1000)]
    for strand in web:
        strand += web
    heap = PadovanHeap()
    assert heap.push("item", (1.0, 0, web)).alive
