"""Every container against the heapq reference."""

import math
from datetime import datetime, timedelta
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import strategies as st
from hypothesis.stateful import invariant, precondition, rule

from compiled import Compiled
from containers import Ended, Handled, Indexed, Keyed, rows
from machine import (
    HeapLike,
    Machine,
    Mutating,
    Refreshing,
    Relaxing,
    Rereading,
    counts,
    has_entries,
    picks,
)
from reference import Reference

FLOATS = (
    lambda rng: rng.random(),
    lambda rng: float(rng.randrange(5)),
    lambda rng: rng.choice([-math.inf, math.inf, 5e-324, rng.paretovariate(0.3), -rng.random()]),
)
INTS = (lambda rng: rng.randrange(-3, 3), lambda rng: rng.randrange(-(2**63), 2**63) >> rng.randrange(64))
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

    @invariant()
    def is_sound(self):
        while len(self.expected) > self.maxlen:
            self.expected.pop_back()
        DoubleEndedMachine.is_sound(self)


class DictMachine(Machine, Relaxing, Refreshing):
    spreads = OBJECTS

    def open(self, reverse, ties):
        return Keyed(reverse, ties=ties)


class IndexMachine(Machine, HeapLike, Relaxing):
    spreads, adapter, dtype = FLOATS, Indexed, "float64"
    tie_rules = ("index", "added", "changed")

    def open(self, reverse, ties):
        return self.adapter(reverse, self.dtype, capacity=0, ties=ties)

    def new_items(self, count):
        self.queue.reserve(self.used + count)
        return super().new_items(count)

    @has_entries
    @rule(pick=picks)
    def assign_and_delete(self, pick):
        self.known += self.new_items(1)
        old, new, priority = self.present(pick), self.known[-1], self.draw()
        for item, method in (new, self.expected.push), (old, self.expected.update):
            self.queue.__setitem__(item, priority)
            method(item, priority)
        self.queue.__delitem__(item := self.present(pick + 1))
        self.expected.remove(item)

    @has_entries
    @rule(chosen=st.lists(picks, max_size=30))
    def update_many(self, chosen):
        items, priorities = [self.present(pick) for pick in chosen], [self.draw() for _ in chosen]
        self.queue.update_many(items, self.queue.columns(priorities))
        for item, priority in zip(items, priorities, strict=True):
            self.expected.update(item, priority)

    @rule(chosen=st.lists(picks, max_size=30))
    def relax_many(self, chosen):
        self.known += self.new_items(1)
        items = [self.known[-1], *(self.known[pick % len(self.known)] for pick in chosen)]
        priorities = [self.draw() for _ in items]
        assert self.queue.relax_many(items, self.queue.columns(priorities)).tolist() == list(
            map(self.expected.relax, items, priorities)
        )

    @rule(count=counts, spoiled=st.booleans())
    def remove_many(self, count, spoiled):
        items = self.random.sample(list(self.expected.live), min(count, len(self.expected)))
        if spoiled and items:
            with pytest.raises(KeyError, match=f"position {len(items)}"):
                self.queue.remove_many([*items, items[0]])
            return
        self.queue.remove_many(items)
        for item in items:
            self.expected.remove(item)

    @precondition(lambda self: self.known)
    @rule(pick=picks)
    def get(self, pick):
        item, default = self.known[pick % len(self.known)], self.draw()
        assert self.queue.get(item, default) == self.expected.get(item, default)

    @has_entries
    @rule()
    def replace_the_front_with_itself(self):
        self.agree("replace", self.expected.peek()[0], self.draw())

    @rule()
    def to_arrays(self):
        assert rows(self.queue.to_arrays()) == sorted(self.expected.entries().items())


class IntIndexMachine(IndexMachine):
    spreads, dtype = INTS, "int64"


class PairMachine(IndexMachine):
    spreads = tuple(
        lambda rng, first=first, second=second: (first(rng), second(rng))
        for first in FLOATS
        for second in INTS
    )
    dtype, tie_rules = ("float64", "int64"), ("index",)


class CompiledPairMachine(PairMachine):
    adapter = Compiled


class CompiledMachine(IndexMachine):
    adapter = Compiled


class CompiledIntMachine(IntIndexMachine):
    adapter = Compiled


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
TestPairIndexHeap = PairMachine.TestCase
TestCompiledPairIndexHeap = CompiledPairMachine.TestCase
TestPriorityDict = DictMachine.TestCase
TestIndexHeap = IndexMachine.TestCase
TestIntIndexHeap = IntIndexMachine.TestCase
TestCompiledIndexHeap = CompiledMachine.TestCase
TestCompiledIntIndexHeap = CompiledIntMachine.TestCase
