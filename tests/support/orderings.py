"""Writes `__lt__` methods that only compare attributes, and near misses, and checks them against `sorted`.

`python orderings.py SECONDS [SEED]` goes on with new seeds for that long.
"""

import copy
import functools
import itertools
import pickle
import random
import sys
import time
import types
from datetime import datetime, timedelta
from fractions import Fraction

from padovan import DoubleEndedHeap, PadovanHeap, PriorityDict
from padovan._field_order import order_of

VALUES = [
    lambda n: n,
    lambda n: n / 4,
    lambda n: [n, float(n), Fraction(2 * n + 1, 2)][n % 3],
    lambda n: 2**70 + n,
    lambda n: "prefix that all share " + "ab"[n % 2] * n,
    lambda n: str(n),
    lambda n: (n % 2, "x" * (n // 2)),
    lambda n: (0,) * n,
    lambda n: datetime(2026, 1, 1) + timedelta(n),
    lambda n: [n],
    lambda n: Boxed(n),
]


@functools.total_ordering
class Boxed:
    def __init__(self, value):
        self.value = value

    def __repr__(self):
        return f"Boxed({self.value})"

    def __eq__(self, other):
        return self.value == other.value

    def __lt__(self, other):
        return self.value < other.value


def less(rng, name, is_descending):
    first, second = ("other", "self") if is_descending else ("self", "other")
    return rng.choice([f"{first}.{name} < {second}.{name}", f"{second}.{name} > {first}.{name}"])


def recognisable(rng, fields):
    """The lines of a method that compares the fields, in one of the ways that people write that."""
    *leading, last = fields
    style = rng.randrange(4)
    if style == 0:
        sides = [[("self", "other")[side ^ down] + f".{name}" for name, down in fields] for side in (0, 1)]
        return ["return ({},) < ({},)".format(*map(", ".join, sides))]
    if style == 1:
        lines = [f"if self.{name} != other.{name}: return {less(rng, name, down)}" for name, down in leading]
        return [*lines, f"return {less(rng, *last)}"]
    if style == 2:
        answer = less(rng, *last)
        for name, down in reversed(leading):
            answer = f"{less(rng, name, down)} or (self.{name} == other.{name} and ({answer}))"
        return [f"return {answer}"]
    lines = []
    for name, down in fields:
        lines += [f"if {less(rng, name, down)}: return True", f"if {less(rng, name, not down)}: return False"]
    return [*lines, "return False"]


def near_miss(rng, fields):
    """The lines of a method that is a valid order, but must not be taken for a comparison of these fields."""
    lines = recognisable(rng, fields)
    return rng.choice(
        [
            ["return str(self.a) < str(other.a)"],
            ["return self.serial % len('abc') < other.serial % len('abc')"],
            ["return self.mirrored < other.mirrored"],
            ["return self.serial.real > other.serial.real"],
            ["if (self.serial < 9) != (other.serial < 9): return self.serial < 9", *lines],
            [
                "if self.is_odd and not other.is_odd: return True",
                "if other.is_odd != self.is_odd: return False",
                *lines,
            ],
            ["calls.append(1)", *lines],
        ]
    )


def make_classes(rng, module):
    """A class and subclasses that may share a heap, and the fields that should be found for the first."""
    fields = tuple((name, rng.random() < 0.3) for name in rng.sample("abc", rng.randint(1, 3)))
    is_a_miss = rng.random() < 0.3
    body = (near_miss if is_a_miss else recognisable)(rng, fields)
    guard = ["if not isinstance(other, Event): return NotImplemented"] * rng.randrange(2)
    method = "\n        ".join(["def __lt__(self, other):", *guard, *body])
    slots = "__slots__ = 'serial', 'is_odd', 'a', 'b', 'c'" if rng.random() < 0.5 else "a = 0"
    source = f"""
calls = []
class Event:
    {slots}
    mirrored = property(lambda self: -abs(self.serial))
    def __init__(self, serial, a, b, c):
        self.serial, self.is_odd, self.a, self.b, self.c = serial, serial % 2, a, b, c
    {method}
class Plain(Event): pass
class Rewritten(Event):
    {method}
class Delegating(Event):
    def __lt__(self, other): return super().__lt__(other)
class Watchful(Event):
    def __getattribute__(self, name): return super().__getattribute__(name)
"""
    exec(source, vars(module))
    others = [module.Plain, module.Rewritten, module.Delegating, module.Watchful]
    return [module.Event, *rng.sample(others, rng.choice([0, 0, 1, 4]))], None if is_a_miss else fields


def through_a_copy(rng, container):
    return rng.choice([copy.copy, copy.deepcopy, lambda it: pickle.loads(pickle.dumps(it)), lambda it: it])(
        container
    )


def check(seed):
    rng = random.Random(seed)
    module = sys.modules["generated_events"] = types.ModuleType("generated_events")
    classes, fields = make_classes(rng, module)
    order, _ = order_of(classes[0])
    assert (None if isinstance(order, str) else tuple(each[:2] for each in order.fields)) == fields, seed

    makers, spread, reverse = rng.choices(VALUES, k=3), rng.choice([2, 5, 40]), rng.random() < 0.5
    events = [
        rng.choice(classes)(serial, *(make(rng.randrange(spread)) for make in makers))
        for serial in range(rng.choice([5, 40, 300]))
    ]
    expected = [event.serial for event in sorted(events, reverse=reverse)]
    cut = rng.randrange(len(events))

    heap, donor = PadovanHeap(events[:cut], reverse=reverse), PadovanHeap(events[cut:], reverse=reverse)
    donor.peek()
    heap.meld(donor)
    heap = through_a_copy(rng, heap)
    heap.check()
    assert [event.serial for event, _ in heap.drain()] == expected, seed

    ended = through_a_copy(rng, DoubleEndedHeap(events[:cut], reverse=reverse))
    ended.extend(events[cut:])
    last = [ended.pop_back()[0].serial for _ in range(cut)]
    assert [event.serial for event, _ in ended.drain()] + last[::-1] == expected, seed

    mapping = PriorityDict(dict.fromkeys(range(len(events)), events[0]), reverse=reverse)
    mapping.peekitem()
    mapping = through_a_copy(rng, mapping)
    for event in rng.sample(events, len(events)):
        mapping[event.serial] = event
    assert [serial for serial, _ in through_a_copy(rng, mapping).drain()] == expected, seed


if __name__ == "__main__":
    end = time.monotonic() + float(sys.argv[1])
    first = int(sys.argv[2]) if len(sys.argv) > 2 else random.randrange(10**9)
    for seed in itertools.takewhile(lambda _: time.monotonic() < end, itertools.count(first)):
        check(seed)
    print(f"{seed - first + 1} orderings agree with sorted, from seed {first}")
