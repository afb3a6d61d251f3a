"""Order is Python's `<`, exactly, and ties leave in order of arrival."""

import collections
import dataclasses
import datetime
import enum
import functools
import math
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from containers import Watched, both_directions, drained, filled, object_containers, stable_order
from padovan import PadovanHeap

Point = collections.namedtuple("Point", "x y")
Level = enum.IntEnum("Level", "LOW HIGH")


@dataclasses.dataclass(order=True)
class Job:
    due: int
    name: str


class Backwards(float):
    def __lt__(self, other):
        return float.__gt__(self, other)


class ByLength(tuple):
    def __lt__(self, other):
        return len(self) < len(other)


class OnlyGreater:
    def __init__(self, value):
        self.value = value

    def __gt__(self, other):
        return self.value > other.value


by_last_digit = functools.cmp_to_key(lambda a, b: a % 10 - b % 10)

PRIORITIES = {
    "beyond 53 bits": [
        2**53 + 1,
        float(2**53),
        2**53,
        2**53 - 1,
        float(2**53 + 2),
        -(2**53) - 1,
        -float(2**53),
    ],
    "beyond floats": [10**400, math.inf, -(10**400), 10**400 + 1, -math.inf, 1.7e308, 2**63, 2**64],
    "nanoseconds": [1_790_000_000_000_000_000 + offset for offset in range(9)],
    "zeros": [0.0, -0.0, 0, False, 5e-324, -5e-324],
    "exact numbers": [
        Fraction(1, 3),
        1 / 3,
        Decimal("0.1"),
        0.1,
        Fraction(1, 10),
        1,
        Decimal("1e999"),
        Fraction(10**400),
    ],
    "enums": [Level.HIGH, Level.LOW, 1.5, 2],
    "pairs": [(f, h) for f in (1, 1.0, 2.5) for h in range(4)],
    "uneven tuples": [
        (),
        (1,),
        (1, 0),
        (1, 0, 0),
        (0, 9),
        Point(1, 0),
        Point(-1, 5),
        (2**53 + 1,),
        (float(2**53), 1),
    ],
    "nested tuples": [((1, 2), 0), ((1,), 5), ((0, 3), 1)],
    "strings": [
        "",
        "\0",
        "a",
        "a\0",
        "abcdefgh",
        "abcdefghi",
        "abcdefgz",
        "é",
        "\uffff",
        "😀",
        "\ud800",
        np.str_("b"),
    ],
    "bytes": [b"", b"\0", b"\xff", b"abcdefgh", b"abcdefgh\0", bytearray(b"b")],
    "datetimes": [datetime.datetime(2020, 1, day, hour) for day in (1, 2) for hour in (3, 20)],
    "NumPy times": [np.datetime64("2020-01-02"), np.datetime64("2020-01-01T05"), np.datetime64("2019")],
    "lists": [[], [1], [1, 2], [0, 5]],
    "dataclasses": [Job(2, "a"), Job(1, "b"), Job(1, "a")],
    "cmp_to_key": [by_last_digit(number) for number in (19, 21, 11, 5)],
    "float with its own <": [Backwards(value) for value in (1, 2, 3)],
    "tuple with its own <": [ByLength(value) for value in ([9], [1, 1], [5, 0, 0], [0])],
    "only <": [Watched(value, lambda: None) for value in range(5)],
    "only >": [OnlyGreater(value) for value in range(5)],
}


@object_containers
@both_directions
@pytest.mark.parametrize("size", [30, 600], ids=["forest", "waiting room"])
@pytest.mark.parametrize("kind", PRIORITIES)
def test_priorities_leave_as_sorted_orders_them(name, reverse, size, kind):
    priorities = random.Random(0).choices(PRIORITIES[kind], k=size)
    queue = filled(name, priorities, reverse)
    for item in stable_order(priorities, reverse):
        popped, priority = queue.pop()
        assert (popped, type(priority), repr(priority)) == (
            item,
            type(priorities[item]),
            repr(priorities[item]),
        )


@object_containers
@both_directions
def test_numpy_scalars_count_as_python_numbers(name, reverse):
    scalars = [
        np.float32(0.1),
        np.float64(0.1),
        np.float16(0.1),
        np.bool_(True),
        np.int8(-3),
        np.uint64(2**64 - 1),
    ]
    scalars += [
        np.int64(2**53 + 1),
        np.uint64(2**53 + 1),
        np.int64(2**63 - 1),
        np.float32(2**53),
        np.float64(2**53),
    ]
    priorities = random.Random(0).choices(
        [*scalars, 0.1, 1, float(2**53), 2**53 + 1, 2.0**63, 2.0**64], k=400
    )
    plain = [value.item() if isinstance(value, np.generic) else value for value in priorities]
    queue = filled(name, priorities, reverse)
    assert [type(queue[item]) for item in range(400)] == [type(value) for value in priorities]
    assert drained(queue) == stable_order(plain, reverse)


def test_items_are_never_compared():
    class Touchy:
        def __lt__(self, other):
            raise AssertionError

        __eq__ = __gt__ = __lt__

    items = [{"a": 1}, np.arange(3), 1, "1", Touchy(), Touchy()] * 50
    heap = PadovanHeap(items, [7] * len(items))
    assert [id(item) for item, _ in heap.drain()] == [id(item) for item in items]


@object_containers
@both_directions
@pytest.mark.parametrize("away", [-1, 1])
def test_an_entry_that_moves_away_and_back_keeps_its_place(name, reverse, away):
    queue = filled(name, [0] * 6, reverse)
    queue.update(2, away)
    queue.peek()
    queue.update(2, 0)
    assert drained(queue) == [0, 1, 2, 3, 4, 5]


def test_ties_follow_arrival_across_a_meld():
    heaps = PadovanHeap(), PadovanHeap()
    for item in range(500):
        heaps[item % 2].push(item, 0)
    heaps[1].meld(heaps[0])
    assert drained(heaps[1]) == list(range(500))


@object_containers
def test_a_priority_changed_in_place_is_put_right_by_assigning_it_again(name):
    priorities = [([value],) for value in range(50)]
    queue = filled(name, priorities)
    queue.peek()
    for item, value in (0, 99), (40, -1):
        priorities[item][0][0] = value
        queue.update(item, priorities[item])
        queue.peek()
    assert drained(queue) == stable_order(priorities)
