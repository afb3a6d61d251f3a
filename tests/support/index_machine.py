"""The shared state machine with what is particular to an IndexHeap, for each of its variants."""

import math

import pytest
from hypothesis import strategies as st
from hypothesis.stateful import precondition, rule

from containers import Indexed, rows
from machine import HeapLike, Machine, Relaxing, counts, has_entries, picks

FLOATS = (
    lambda rng: rng.random(),
    lambda rng: float(rng.randrange(5)),
    lambda rng: rng.choice([-math.inf, math.inf, 5e-324, rng.paretovariate(0.3), -rng.random()]),
)
INTS = (lambda rng: rng.randrange(-3, 3), lambda rng: rng.randrange(-(2**63), 2**63) >> rng.randrange(64))
UNSIGNED = (lambda rng: 2**63 + rng.randrange(-3, 3), lambda rng: rng.randrange(2**64) >> rng.randrange(64))


class IndexMachine(Machine, HeapLike, Relaxing):
    spreads, adapter, dtype = FLOATS, Indexed, "float64"
    tie_rules = ("index", "added", "changed", "newest")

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
    dtype = ("float64", "int64")


class UnsignedMachine(IndexMachine):
    spreads, dtype = UNSIGNED, "uint64"


class NoCapacity:
    """Indices are scattered over all of int64, so that they collide in the table as any others would."""

    def open(self, reverse, ties):
        return self.adapter(reverse, self.dtype, capacity=None, ties=ties)

    def new_items(self, count):
        return [item * 0x9E3779B97F4A7C15 % 2**64 - 2**63 for item in super().new_items(count)]


class NoCapacityMachine(NoCapacity, IndexMachine):
    pass


class NoCapacityPairMachine(NoCapacity, IndexMachine):
    spreads = tuple(
        lambda rng, first=first, second=second: (first(rng), second(rng))
        for first in UNSIGNED
        for second in FLOATS
    )
    dtype = ("uint64", "float64")


VARIANTS = {
    "Floats": IndexMachine,
    "Ints": IntIndexMachine,
    "Unsigned": UnsignedMachine,
    "Pairs": PairMachine,
    "FloatsWithNoCapacity": NoCapacityMachine,
    "PairsWithNoCapacity": NoCapacityPairMachine,
}
