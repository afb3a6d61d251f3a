"""The result does not depend on whether an object is read or has its `<` called."""

import enum
import functools
import gc
import math
import random
import sys
import uuid
from dataclasses import dataclass, make_dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Protocol
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from containers import ADAPTERS, both_directions, drained, filled, object_containers, stable_order
from isolation import in_threads, isolated
from orderings import Boxed
from padovan import PadovanHeap, PriorityDict, _field_order


class Read:
    def __init__(self, due, serial=0):
        self.due, self.serial = due, serial

    def __lt__(self, other):
        return (self.due, self.serial) < (other.due, other.serial)


class Called(Read):
    def __lt__(self, other):
        return bool((self.due, self.serial) < (other.due, other.serial))


@dataclass(order=True)
class Job:
    due: object
    payload: object = None


WRAPPERS = {
    "bare": lambda node: node,
    "in a tuple": lambda node: (0, node),
    "nested": lambda node: ("a", (0.5, node)),
    "in a list": lambda node: [0, node],
    "in a dataclass": lambda node: Job(0, node),
    "in a dataclass in a tuple": lambda node: (0, Job(0, node)),
}
every_wrapper = pytest.mark.parametrize("wrap", WRAPPERS.values(), ids=WRAPPERS)


def transcript(name, cls, wrap, seed, **options):
    """Runs a random script, in which each change in place is followed by a call that applies it."""
    rng, queue, nodes, seen = random.Random(seed), ADAPTERS[name](**options), {}, []
    for item in range(150):
        action = rng.choice(["push", "push", "pop", "update", "lower", "relax", "other", "refresh"])
        if action == "push" or not nodes:
            nodes[item] = cls(rng.randrange(20), rng.randrange(2))
            queue.push(item, wrap(nodes[item]))
            continue
        chosen = rng.choice(list(nodes))
        node = nodes[chosen]
        if action == "pop":
            del nodes[queue.pop()[0]]
        elif action == "refresh":
            for each in rng.sample(list(nodes.values()), len(nodes) // 2):
                each.due = rng.randrange(20)
            queue.refresh()
        elif name != "PriorityDict" and action == "lower":
            node.due -= rng.randrange(5)
            queue.decrease_key(chosen, wrap(node))
        elif name == "PriorityDict" and action == "other":
            other = cls(rng.randrange(20), 2 + item)
            seen.append(queue.relax(chosen, wrap(other)))
            nodes[chosen] = other if seen[-1] else node
        else:
            node.due += rng.randrange(-9, 9)
            tell = queue.relax if name == "PriorityDict" and action != "update" else queue.update
            seen.append(tell(chosen, wrap(node)))
        if nodes:
            seen.append(front := queue.peek()[0])
            assert nodes[front].due == (max if options["reverse"] else min)(
                each.due for each in nodes.values()
            )
    return seen + drained(queue)


@object_containers
@every_wrapper
@both_directions
@pytest.mark.parametrize("ties", ["added", "changed", "newest"])
def test_a_recognised_class_and_one_whose_method_is_called_agree(name, wrap, reverse, ties):
    assert [isinstance(_field_order.order_of(cls)[0], str) for cls in (Read, Called)] == [False, True]
    for seed in range(8):
        read, called = (
            transcript(name, cls, wrap, seed, reverse=reverse, ties=ties) for cls in (Read, Called)
        )
        assert read == called, seed


@pytest.mark.parametrize("cls", [Read, Called])
@pytest.mark.parametrize(
    ("wrap", "key"),
    [
        *((wrap, None) for wrap in WRAPPERS.values()),
        (lambda node: node, lambda node: (0, node)),
        (lambda node: node, functools.cmp_to_key(lambda a, b: a.due - b.due)),
    ],
)
def test_dijkstra_that_relaxes_the_node_it_has_changed(cls, wrap, key):
    rng = random.Random(0)
    arcs = [{rng.randrange(40): rng.randrange(1, 30) for _ in range(5)} for _ in range(40)]
    expected = [0] + [math.inf] * 39
    for _ in arcs:
        for tail, heads in enumerate(arcs):
            for head, length in heads.items():
                expected[head] = min(expected[head], expected[tail] + length)
    nodes, found = [cls(0)] + [cls(math.inf) for _ in range(39)], {}
    queue = PriorityDict({0: wrap(nodes[0])}, key=key)
    for tail, _ in queue.drain():
        found[tail] = nodes[tail].due
        for head, length in arcs[tail].items():
            if head not in found and found[tail] + length < nodes[head].due:
                nodes[head].due = found[tail] + length
                assert queue.relax(head, wrap(nodes[head]))
    assert found == {node: cost for node, cost in enumerate(expected) if cost < math.inf}


@pytest.mark.parametrize("cls", [Read, Called])
def test_relax_still_refuses_what_is_known_to_be_no_better(cls):
    node, text, payload = cls(1), "a long string that has no exact key", {}
    for old, new in [
        ((0.1, 0.1, node), (0.1, 0.2, node)),
        ((Boxed(1), node), (Boxed(2), node)),
        ((0.1, text, payload), (0.1, text, payload)),
        (node, cls(1)),
        (text, text),
    ]:
        assert not PriorityDict({"a": old}).relax("a", new)
    assert not PriorityDict({"a": 5}, key=cls).relax("a", 5)
    assert not PriorityDict({"a": node}, key=lambda node: node.due).relax("a", node)


@pytest.mark.parametrize("name", ["PadovanHeap", "DoubleEndedHeap"])
def test_a_promise_that_cannot_be_checked_does_not_break_the_order(name):
    queue = filled(name, nodes := [Called(due) for due in range(9)])
    queue.peek()
    nodes[0].due = 99
    queue.decrease_key(0, nodes[0])
    assert drained(queue) == [*range(1, 9), 0]


FIRST = datetime(2026, 10, 25, 2, 45, tzinfo=ZoneInfo("Europe/Prague"))
LATER = FIRST.replace(minute=15, fold=1)
PAYLOADS = [0, None, {}, uuid.UUID(int=1), [1], Boxed(1), np.zeros(3), tuple(range(99))]


@object_containers
@pytest.mark.parametrize("payload", PAYLOADS, ids=lambda payload: type(payload).__name__)
def test_a_payload_does_not_decide_whether_an_object_is_read(name, payload):
    assert drained(filled(name, [Job(LATER, payload), Job(FIRST, payload)])) == [1, 0]
    queue = filled(name, jobs := [Job(1, "a"), Job(2, payload), Job(3, payload)])
    jobs[0].due, jobs[2].due = 9, 0
    assert drained(queue) == [0, 1, 2]


@object_containers
def test_a_tie_in_the_fast_fields_is_settled_by_the_values_read(name):
    queue = filled(name, jobs := [Job(1, Boxed(2)), Job(1, Boxed(1))])
    jobs[1].due, jobs[1].payload = 9, Boxed(9)
    assert drained(queue) == [1, 0]


class Unrelated:
    __init__ = Read.__init__

    def __lt__(self, other):
        return (self.due, self.serial) < (other.due, other.serial)


class Shorter(Read):
    def __lt__(self, other):
        return self.due < other.due


class Guarded(Read):
    def __lt__(self, other):
        return isinstance(other, Read) and (self.due, self.serial) < (other.due, other.serial)


@functools.total_ordering
class Derived(Read):
    __lt__ = Read.__lt__


@object_containers
@pytest.mark.parametrize("other", [Unrelated, Shorter, Guarded, Derived])
def test_two_recognised_classes_are_ordered_by_the_values_read(name, other):
    dues = random.Random(0).sample(range(60), 60)
    queue = filled(name, nodes := [(Read, other)[due % 3 == 0](due) for due in dues])
    for node in nodes:
        node.due = -node.due
    assert drained(queue) == stable_order(dues)


@object_containers
def test_a_guard_that_fails_still_has_its_say(name):
    nodes = [Unrelated(2), Guarded(1)]
    assert drained(filled(name, nodes)) == stable_order(nodes) == [0, 1]


class Level(enum.IntEnum):
    NORMAL = 1


class HasDue(Protocol):
    due: float


@pytest.mark.parametrize(
    "default", [Level.NORMAL, datetime.max, timedelta(0), Decimal(1), np.float64(1), None]
)
@pytest.mark.parametrize("bases", [(), (HasDue,)])
def test_neither_a_default_nor_a_protocol_hides_a_dataclass(default, bases):
    cls = make_dataclass("Task", ["due", ("extra", object, default)], bases=bases, order=True)
    with pytest.raises(ValueError, match="NaN"):
        PadovanHeap([cls(math.nan)])
    assert drained(filled("PadovanHeap", [cls(LATER), cls(FIRST)])) == [1, 0]


def test_a_new_class_does_not_take_the_order_of_a_dead_one(request):
    attrs, rng = pytest.importorskip("attrs"), random.Random(0)
    # With the older objects frozen, a full collection is quick.
    gc.freeze()
    request.addfinalizer(gc.unfreeze)
    for turn in range(600):
        cls = attrs.make_class("Task", rng.sample(["cost", "time"], 2), order=True)
        tasks = [cls(cost=1, time=2), cls(cost=2, time=1)]
        assert drained(filled("PadovanHeap", tasks)) == stable_order(tasks), turn
        del cls, tasks
        gc.collect()


def test_each_of_many_classes_is_examined_once(monkeypatch):
    classes = [type("Event", (Read,), {}) for _ in range(300)]
    examined, order_of = [], _field_order.order_of
    monkeypatch.setattr(_field_order, "order_of", lambda cls: examined.append(cls) or order_of(cls))
    heap = PadovanHeap(cls(due) for due in range(5) for cls in classes)
    assert examined == classes
    assert heap.peek()[0].due == 0 < heap.stats().waiting


class Roughly(float):
    def __ne__(self, other):
        return abs(self - other) > 1


class OnlyLess:
    def __init__(self, value):
        self.value = int(value)

    def __lt__(self, other):
        return self.value < other.value


@object_containers
@pytest.mark.parametrize("field", [Roughly, OnlyLess])
@pytest.mark.parametrize(
    "method",
    [
        lambda a, b: a.due < b.due if a.due != b.due else a.serial < b.serial,
        lambda a, b: a.serial < b.serial if a.due == b.due else a.due < b.due,
        lambda a, b: a.due < b.due or (not b.due < a.due and a.serial < b.serial),
        lambda a, b: (a.due, a.serial) < (b.due, b.serial),
    ],
)
def test_a_field_is_asked_what_the_method_would_ask(name, field, method):
    cls = type("Node", (Read,), {"__lt__": method})
    nodes = [cls(field(1.25), 2), cls(field(1.5), 1), cls(field(9), 0)]
    assert drained(filled(name, nodes)) == stable_order(nodes)


@isolated
def test_a_list_is_read_in_one_step():
    shared, heap = [0] * 50, PadovanHeap()

    def work(thread):
        for _ in range(20_000):
            if thread % 2:
                heap.remove(heap.push(None, shared))
            else:
                shared[1:] = []
                shared.extend([0] * 49)

    in_threads(work)
    assert len(heap) == 0


class Moment:
    """Like astropy's `Time`, it has a mask and is no number."""

    mask = masked = property(lambda self: self.value is np.ma.masked)

    def __init__(self, value):
        self.value = value

    def __eq__(self, other):
        return self.value == other.value

    def __lt__(self, other):
        return self.value < other.value


@object_containers
@pytest.mark.parametrize("wrap", [lambda value: value, lambda value: (0, value), Job])
def test_a_masked_time_is_refused(name, wrap):
    queue = filled(name, [wrap(Moment(2)), wrap(Moment(1))])
    with pytest.raises(ValueError, match="masked"):
        queue.push(2, wrap(Moment(np.ma.masked)))
    assert drained(queue) == [1, 0]


@pytest.mark.parametrize("name", ["PadovanHeap", "DoubleEndedHeap"])
@pytest.mark.parametrize("call", ["pushpop", "replace"])
def test_an_old_element_of_a_list_is_released_after_the_lock(name, call, monkeypatch):
    class Element:
        def __del__(self):
            seen.append(queue.peek()[0])

    seen = []
    monkeypatch.setattr(sys, "unraisablehook", seen.append)
    queue = filled(name, [priority := [0, Element()]])
    priority.clear()
    getattr(queue, call)("new", [1])
    assert seen == ["new"]
