"""Values that have no order: they tie after the first element, and are refused as the first."""

import enum
import pickle
import re
import types
from dataclasses import dataclass

import numpy as np
import pytest

from containers import both_directions, drained, filled, handle_containers, object_containers, stable_order
from padovan import PadovanHeap, PriorityDict


@dataclass(order=True)
class Job:
    due: object
    payload: object


@dataclass
class Message:
    body: object


class Level(enum.Enum):
    TOP, MID = 1, 2


class Tensor:
    """Its comparisons give arrays, whose truth is a RuntimeError, as in PyTorch."""

    __eq__ = __lt__ = lambda self, other: self

    def __bool__(self):
        raise RuntimeError("ambiguous")


PAYLOADS = {
    "dict": lambda n: {"a": n},
    "array": lambda n: np.arange(3 + n % 2) + n,
    "dict of arrays": lambda n: {"a": np.arange(3) + n},
    "function": lambda n: lambda: n,
    "object": lambda n: object(),
    "dataclass": Message,
    "namespace": lambda n: types.SimpleNamespace(a=n),
    "pattern": lambda n: re.compile("a" * n),
    "complex": lambda n: n * 1j,
    "tensor": lambda n: Tensor(),
    "mixed": lambda n: [None, {}, len, Level.TOP, np.ones(2)][n % 5],
}
SHAPES = {
    "tuple": lambda due, payload: (due, payload),
    "list": lambda due, payload: [due, payload],
    "dataclass": Job,
    "nested": lambda due, payload: (due, "a", (payload, 0)),
    "dataclass in a tuple": lambda due, payload: (0, Job(due, payload)),
    "list in a dataclass": lambda due, payload: Job(due, [payload]),
}
FLAT = [SHAPES[name] for name in ("tuple", "list", "dataclass")] + [lambda first, rest: ((first, 0), rest)]


@object_containers
@both_directions
@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
@pytest.mark.parametrize("payload", PAYLOADS)
def test_payloads_that_have_no_order_tie(name, reverse, shape, payload):
    dues = [number * 7 % 4 for number in range(30)]
    queue = filled(name, [shape(due, PAYLOADS[payload](n)) for n, due in enumerate(dues)], reverse)
    queue.peek()
    queue.check()
    assert drained(queue) == stable_order(dues, reverse)


@object_containers
def test_what_sorted_can_order_keeps_that_order(name):
    for priorities in (
        [(5, {"a": 1}, 2), (5, {"a": 1}, 1)],
        [(5, {1, 2}), (5, {1})],
        [(5, np.array([2])), (5, np.array([1]))],
        [(Level.MID, 2), (Level.MID, 1)],
        [({"a": 1}, 2), ({"a": 1}, 1)],
    ):
        assert drained(filled(name, priorities)) == stable_order(priorities) == [1, 0]


class Faulty:
    def __lt__(self, other):
        raise TypeError("a fault of the user's")


@object_containers
@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
@pytest.mark.parametrize("payloads", [("a", None), ({}, 1), (Faulty(), Faulty())])
def test_a_value_that_has_an_order_still_raises(name, shape, payloads):
    queue = filled(name, [shape(1, payload) for payload in payloads])
    with pytest.raises(TypeError):
        queue.pop()
    assert len(queue) == 2


FIRSTS = [(Level.MID, Level.TOP), ({"a": 1}, {"a": 2}), (None, 1), (1, None), (np.ones(2), np.ones(2))]


@object_containers
@pytest.mark.parametrize("shape", FLAT)
@pytest.mark.parametrize("firsts", FIRSTS)
def test_a_second_first_element_that_has_no_order_is_refused(name, shape, firsts):
    old, new = (shape(first, 0) for first in firsts)
    queue = filled(name, [old, old])
    for call, *arguments in [
        ("push", 2, new),
        ("update", 1, new),
        ("push_many", [2], [new]),
        ("pop_until", new),
    ]:
        with pytest.raises(TypeError, match="has no order"):
            getattr(queue, call)(*arguments)
    assert drained(queue) == [0, 1]
    queue.push(2, new)
    assert drained(queue) == [2]


def test_nor_does_it_get_in_by_a_meld_or_a_refresh():
    heap, other = PadovanHeap([(Level.MID, 0)]), PadovanHeap([(Level.TOP, 1)])
    with pytest.raises(TypeError, match="'Level' has no order"):
        heap.meld(other)
    queue = PriorityDict({"a": [Level.MID], "b": [Level.MID]})
    queue["b"][0] = Level.TOP
    with pytest.raises(TypeError, match="'Level' has no order"):
        queue.refresh()
    assert (len(heap), len(other), queue.popitem()[0]) == (1, 1, "a")


@handle_containers
def test_an_old_pickle_that_holds_both_opens_whole(name):
    *_, state = filled(name, [(1, 0), (2, 1)]).raw.__reduce__()
    heap = PadovanHeap()
    heap.__setstate__((*state[:5], [(Level.MID, 0), (Level.TOP, 1)], *state[6:]))
    assert sorted(dict(pickle.loads(pickle.dumps(heap)))) == [0, 1]
