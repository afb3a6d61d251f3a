"""Lists, and objects whose `<` only compares attributes, are read when they are pushed."""

import copy
import functools
import gc
import math
import pickle
import sys
import weakref
from dataclasses import dataclass, field
from typing import NamedTuple

import pytest

import orderings
from containers import drained, filled, handle_containers, object_containers, stable_order
from padovan import PadovanHeap, PriorityDict, _field_order

TIMES = [(7 * number) % 50 for number in range(50)]


class Event:
    time = 0

    def __init__(self, time):
        self.time = time

    def __lt__(self, other):
        return self.time < other.time


@dataclass(order=True)
class Job:
    time: float
    payload: object = field(default=None, compare=False)


def is_fast(priorities):
    heap = PadovanHeap(priorities)
    heap.peek()
    return heap.stats().waiting > 0


def class_with(body, **names):
    exec(
        "class Event:\n computed = property(id)\n def __init__(self, a): self.a = self.b = self.c = a\n"
        f" def __lt__(self, other):\n  {body}",
        names,
    )
    return names["Event"]


@pytest.mark.parametrize("seed", range(40))
def test_generated_methods_order_as_sorted_does(seed):
    orderings.check(seed)


METHODS = {
    "return self.a < other.a": "a",
    "return other.a < self.a": "-a",
    "return not self.a >= other.a": "a",
    "return (other.b, self.a, self.c) < (self.b, other.a, other.c)": "-b a c",
    "return self.b > other.b if self.a == other.a else self.a < other.a": "a -b",
    "if isinstance(other, Event): return self.a < other.a\n  raise TypeError('no event')": "a",
    "assert isinstance(other, self.__class__)\n  return self.a < other.a": "a",
    "if other.__class__ is not self.__class__: return NotImplemented\n  return self.a < other.a": "a",
    "return self.a <= other.a": None,
    "return self.a < other.b": None,
    "return self.a < other.a or self.b < other.b": None,
    "return self.a < other.a and self.b < other.b": None,
    "return -self.a < -other.a": "(-self.a)",
    "return self.a.real < other.a.real": None,
    "return self.computed < other.computed": None,
    "self.b\n  return self.a < other.a": None,
    "return self.a is not other.a and self.b < other.b": None,
    "return self is not other and self.a < other.a": None,
    "if Event is other.__class__: return self.b < other.b\n  return self.a < other.a": None,
    "if isinstance(self.b, int): return self.b < other.b\n  return self.a < other.a": None,
    "if isinstance(other, int): return self.b < other.b\n  return self.a < other.a": None,
    "return self.a < other.a if flag else self.a > other.a": None,
    "return self.a < other.a if self.b else False": None,
    "return 1 if self.a < other.a else 0": None,
    "while self.a < other.a: pass": None,
    "return record(self.a < other.a)": None,
    "return False": None,
}


@pytest.mark.parametrize("body", METHODS)
def test_what_is_recognised_and_that_finding_out_has_no_side_effect(body):
    recorded = []
    order, _ = _field_order.order_of(class_with(body, record=recorded.append, flag=True))
    fields = [] if isinstance(order, str) else order.fields
    found = " ".join("-" * field.is_descending + field.name for field in fields) or None
    assert (found, recorded) == (METHODS[body], [])


def test_a_shadowed_isinstance_is_not_trusted():
    body = "return self.a < other.a if isinstance(other, Event) else self.a > other.a"
    cls = class_with(body, isinstance=lambda *_: False)
    assert drained(filled("PadovanHeap", map(cls, [1, 3, 2]))) == [1, 2, 0]


def test_the_usual_kinds_of_class_take_the_fast_path():
    @dataclass(order=True, frozen=True, slots=True)
    class Frozen:
        time: float
        name: str = "a"

    class Named(NamedTuple):
        payload: dict
        time: float

        def __lt__(self, other):
            return isinstance(other, Named) and self.time < other.time

    for make in Event, Job, Frozen, functools.partial(Named, {}), lambda time: [time, 0, {}]:
        assert is_fast(map(make, TIMES)), make
    assert not is_fast(map(class_with("return abs(self.a) < abs(other.a)"), TIMES))


def test_attrs_classes():
    attrs = pytest.importorskip("attrs")

    @attrs.define(order=True)
    class Plain:
        name: str = attrs.field(order=False)
        time: float

    @attrs.define(order=True)
    class Keyed:
        time: float = attrs.field(order=lambda time: -time)

    assert is_fast(Plain(str(-time), time) for time in TIMES)
    assert drained(filled("PadovanHeap", (Plain(str(-time), time) for time in TIMES))) == stable_order(TIMES)
    assert drained(filled("PadovanHeap", map(Keyed, TIMES))) == stable_order(TIMES, reverse=True)


def test_a_recognised_method_is_never_called():
    is_fast(map(Event, TIMES))
    called = []
    sys.setprofile(lambda frame, event, _: event == "call" and called.append(frame.f_code.co_name))
    try:
        drained(filled("PadovanHeap", map(Event, TIMES * 2)))
    finally:
        sys.setprofile(None)
    assert "__init__" in called
    assert "__lt__" not in called


def test_a_class_that_counts_its_instances_is_examined_once(monkeypatch):
    class Numbered(Event):
        made = 0

        def __init__(self, time):
            Numbered.made += 1
            self.time = time

    examined, order_of = [], _field_order.order_of
    monkeypatch.setattr(_field_order, "order_of", lambda cls: examined.append(cls) or order_of(cls))
    assert is_fast(map(Numbered, TIMES))
    assert examined == [Numbered]


def replace_the_method(cls):
    cls.__lt__ = lambda self, other: self.a > other.a


def replace_the_code(cls):
    cls.__lt__.__code__ = (lambda self, other: self.a > other.a).__code__


def add_a_property(cls):
    cls.a = property(lambda self: -self.b, lambda *_: None)


def add_a_getattribute(cls):
    cls.__getattribute__ = lambda self, name: -object.__getattribute__(self, name)


@pytest.mark.parametrize("change", [replace_the_method, replace_the_code, add_a_property, add_a_getattribute])
def test_a_change_to_the_class_is_noticed(change):
    cls = class_with("return self.a < other.a")
    assert is_fast(map(cls, TIMES))
    change(cls)
    assert drained(filled("PadovanHeap", map(cls, TIMES))) == stable_order(TIMES, reverse=True)


def test_the_generated_method_of_a_dataclass_can_be_replaced():
    @dataclass(order=True)
    class Late:
        time: float

    assert is_fast(map(Late, TIMES))
    Late.__lt__ = lambda self, other: abs(self.time) > abs(other.time)
    assert drained(filled("PadovanHeap", map(Late, TIMES))) == stable_order(TIMES, reverse=True)


def test_subclasses_that_share_the_method_share_the_fast_path():
    classes = [Event, type("Arrival", (Event,), {}), type("Departure", (Event,), {})]
    assert is_fast(classes[time % 3](time) for time in TIMES)


def test_python_asks_the_greater_than_of_a_subclass_first():
    class Contrary(Event):
        def __gt__(self, other):
            return False

    events = [Contrary(2), Event(1)]
    assert drained(filled("PadovanHeap", events)) == stable_order(events) == [0, 1]


@object_containers
@pytest.mark.parametrize(
    ("make", "error"),
    [
        (lambda: [Job(1), dataclass(order=True)(type("Other", (Job,), {}))(2)], TypeError),
        (lambda: [Event((1, 1)), Event((1, None))], TypeError),
        (lambda: [Event(1), Event("a")], TypeError),
        (lambda: [Job(1), Job.__new__(Job)], AttributeError),
    ],
)
def test_what_less_than_refuses_is_still_refused(name, make, error):
    queue = filled(name, make())
    with pytest.raises(error):
        queue.pop()
    assert len(queue) == 2


@object_containers
def test_inside_a_tuple_an_object_keeps_its_own_equality(name):
    class Node(Event):
        def __eq__(self, other):
            return True

    priorities = [(Node(1), 2), (Node(2), 1)]
    assert drained(filled(name, priorities)) == stable_order(priorities) == [1, 0]


@object_containers
@pytest.mark.parametrize("make", [Event, Job, lambda nan: Event((1, nan)), lambda nan: [0, nan]])
def test_nan_in_a_field_is_refused_at_the_push(name, make):
    queue = filled(name, [make(1.0)])
    with pytest.raises(ValueError, match="NaN"):
        queue.push(1, make(math.nan))
    assert len(queue) == 1


def test_nan_in_a_field_that_is_not_compared_is_fine():
    assert PadovanHeap([Job(1, math.nan)]).pop()[0].time == 1


COPIES = [lambda it: it, copy.copy, copy.deepcopy, lambda it: pickle.loads(pickle.dumps(it))]


@object_containers
@pytest.mark.parametrize("copied", COPIES)
def test_changes_in_place_do_not_disturb_the_order(name, copied):
    reused, events = [0, "a"], [Event(time // 2 + 0.1) for time in TIMES]
    of_events, of_lists = filled(name, events), filled(name, [])
    for item, time in enumerate(TIMES):
        reused[0] = time // 2 + 0.1
        of_lists.push(item, reused)
        events[item].time = -time
    for queue in of_events, of_lists:
        order = [item for item, _ in copied(queue.raw).drain()]
        assert order == stable_order([time // 2 for time in TIMES])


@handle_containers
def test_decrease_key_after_the_field_was_lowered(name):
    events = [Event(time + 0.5) for time in TIMES]
    queue = filled(name, events)
    queue.peek()
    events[7].time = -1
    queue.decrease_key(7, events[7])
    events[8].time = 99
    with pytest.raises(ValueError, match="Event"):
        queue.decrease_key(8, events[8])
    assert queue.pop() == (7, events[7])


def test_the_users_own_object_comes_back_from_every_call():
    for priority in Event(1), [1]:
        heap, mapping = PadovanHeap(), PriorityDict({"a": priority})
        handle = heap.push("a", priority)
        found = [handle.priority, heap.peek()[1], heap.peek_many(1)[0][1], next(iter(heap))[1], mapping["a"]]
        found += [
            PadovanHeap(heap).pop()[1],
            heap.copy().pop_many(1)[0][1],
            PadovanHeap().pushpop("b", priority)[1],
        ]
        assert all(each is priority for each in [*found, heap.pop()[1], mapping.popitem()[1]])


@pytest.mark.parametrize("copied", COPIES[2:])
@pytest.mark.parametrize("make", [Event, lambda time: [time]])
def test_an_object_in_a_cycle_with_its_heap_is_not_read_while_it_is_empty(make, copied):
    heap, priorities = PadovanHeap(), [make(time + 1) for time in TIMES]
    heap.extend(range(50), priorities)
    last = priorities[TIMES.index(49)]
    if isinstance(last, list):
        last.append(heap)
    else:
        last.heap = heap
    last = copied(last)
    heap = last[1] if isinstance(last, list) else last.heap
    assert [item for item, _ in heap.drain()] == stable_order(TIMES)


class Version3:
    """Pickles as a heap of 0.4.0 did, with no stored fields."""

    def __init__(self, heap):
        self.heap = heap

    def __reduce__(self):
        return PadovanHeap, (), (3, *self.heap.__getstate__()[1:-1])


def test_the_same_in_an_older_pickle():
    events = [Event(time + 1) for time in TIMES]
    last = events[TIMES.index(49)]
    last.heap = Version3(PadovanHeap(range(50), events))
    heap = pickle.loads(pickle.dumps(last)).heap
    heap.push("new", new := Event(49.5))
    new.time = 0
    assert [item for item, _ in heap.drain()] == [*stable_order(TIMES)[:-1], "new", TIMES.index(49)]


def test_neither_a_class_nor_a_cycle_through_a_snapshot_is_kept_alive():
    cls = class_with("return isinstance(other, Event) and self.a < other.a")
    event = cls(1)
    event.heap = PadovanHeap([event])
    references = weakref.ref(cls), weakref.ref(event)
    del cls, event
    gc.collect()
    assert [reference() for reference in references] == [None, None]
