"""Every container against the heapq reference."""

from datetime import datetime, timedelta
from fractions import Fraction

import numpy as np
from hypothesis import strategies as st
from hypothesis.stateful import invariant, rule

from containers import Ended, Handled, Keyed
from index_machine import FLOATS, INTS, VARIANTS
from machine import (
    HeapLike,
    Machine,
    Mutating,
    Refreshing,
    Relaxing,
    Rereading,
    counts,
    exactly,
)
from reference import Reference

OBJECTS = (
    *FLOATS,
    *INTS,
    lambda rng: rng.choice([int, float, Fraction])(2**53 + rng.randrange(-3, 4)),
    lambda rng: rng.choice([0, 0.0, -0.0, False, True, 1.0, 10**400, Fraction(1, 3), 1 / 3]),
    lambda rng: (rng.randrange(9), rng.choice("abc"))[: rng.choice([0, 1, 2, 2, 2, 2])],
    lambda rng: "".join(rng.choices("a\0é", k=rng.randrange(11))),
    lambda rng: [rng.randrange(30)],
    lambda rng: (rng.randrange(3), rng.choice([rng.random(), rng.randrange(2)]), (rng.choice("ab"),)),
    lambda rng: "a long shared prefix"[: rng.choice([20] * 99 + [5])] + str(rng.randrange(99)),
    lambda rng: datetime(2026, 1, 1) + timedelta(microseconds=rng.randrange(99) ** 7),
    lambda rng: rng.choice([np.float32, np.int8, np.uint64, float])(rng.randrange(40)),
)


class HeapMachine(Machine, HeapLike, Refreshing, Rereading):
    spreads = OBJECTS

    def open(self, reverse, ties):
        return Handled(reverse, ties=ties)

    @rule(
        count=st.sampled_from([0, 5, 200]),
        ties=st.sampled_from(Machine.tie_rules),
        peeked=st.booleans(),
        into_new=st.booleans(),
    )
    def meld(self, count, ties, peeked, into_new):
        other, expected = Handled(self.queue.reverse, ties=ties), Reference(self.queue.reverse, ties)
        for item in self.new_items(count):
            priority = self.draw()
            other.push(item, priority)
            expected.push(item, priority)
            self.known.append(item)
        if peeked and count:
            other.peek()
        self.queue.named |= other.named
        if into_new:
            self.queue.raw, other.raw = other.raw, self.queue.raw
            self.expected.ties = ties
        self.queue.meld(other.raw)
        self.expected.meld(expected)
        assert len(other) == 0


class DoubleEndedMachine(Machine, HeapLike, Refreshing, Rereading):
    spreads = OBJECTS

    def open(self, reverse, ties):
        return Ended(reverse, ties=ties)

    @rule(method=st.sampled_from(["peek_back", "pop_back"]), count=counts)
    def use_the_back(self, method, count):
        for _ in range(count):
            self.agree(method)


class BoundedMachine(DoubleEndedMachine):
    maxlen = 150

    def open(self, reverse, ties):
        return Ended(reverse, maxlen=self.maxlen, ties=ties)

    @rule(count=counts)
    def offer(self, count):
        for item in self.new_items(count):
            self.expected.push(item, priority := self.draw())
            dropped = self.expected.pop_back() if len(self.expected) > self.maxlen else None
            assert exactly(self.queue.offer(item, priority)) == exactly(dropped)
            if item in self.expected:
                self.queue.adopt(item)
                self.known.append(item)

    @invariant()
    def is_sound(self):
        while len(self.expected) > self.maxlen:
            self.expected.pop_back()
        DoubleEndedMachine.is_sound(self)


class DictMachine(Machine, Relaxing, Refreshing):
    spreads = OBJECTS

    def open(self, reverse, ties):
        return Keyed(reverse, ties=ties)


class MutatingHeapMachine(Mutating, HeapMachine):
    pass


class MutatingDoubleEndedMachine(Mutating, DoubleEndedMachine):
    pass


class MutatingDictMachine(Mutating, DictMachine):
    pass


TestMutatingPadovanHeap = MutatingHeapMachine.TestCase
TestMutatingDoubleEndedHeap = MutatingDoubleEndedMachine.TestCase
TestMutatingPriorityDict = MutatingDictMachine.TestCase
TestPadovanHeap = HeapMachine.TestCase
TestDoubleEndedHeap = DoubleEndedMachine.TestCase
TestBoundedHeap = BoundedMachine.TestCase
TestPriorityDict = DictMachine.TestCase
for _name, _machine in VARIANTS.items():
    globals()[f"TestIndexHeapOf{_name}"] = _machine.TestCase
