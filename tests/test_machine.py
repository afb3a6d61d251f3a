"""Every container against the heapq reference."""

import math
from fractions import Fraction

import pytest
from hypothesis import strategies as st
from hypothesis.stateful import rule

from compiled import Compiled
from containers import Handled, Indexed, Keyed
from machine import Directed, Machine, Previewing, Relaxing, counts, exactly, has_entries, picks
from padovan import EmptyError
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
)


class HeapMachine(Machine, Directed, Previewing):
    spreads = OBJECTS

    def open(self, reverse):
        return Handled(reverse)

    def adopt(self, item):
        """Finds the handle of an entry that was added without one."""
        self.queue.named.update(
            (handle.item, handle) for handle in self.queue.handles() if handle.item == item
        )

    @rule()
    def pushpop(self):
        (item,), priority = self.new_items(1), self.draw()
        self.expected.push(item, priority)
        assert exactly(self.queue.pushpop(item, priority)) == exactly(self.expected.pop())
        self.adopt(item)

    @rule()
    def replace(self):
        (item,), priority = self.new_items(1), self.draw()
        if not self.expected:
            with pytest.raises(EmptyError):
                self.queue.replace(item, priority)
            return
        assert exactly(self.queue.replace(item, priority)) == exactly(self.expected.pop())
        self.expected.push(item, priority)
        self.adopt(item)

    @has_entries
    @rule()
    def peek_handle(self):
        assert self.queue.peek_handle() == self.queue.named[self.expected.peek()[0]]

    @rule(count=st.sampled_from([0, 5, 200]), peeked=st.booleans(), into_new=st.booleans())
    def meld(self, count, peeked, into_new):
        other, expected = Handled(self.queue.reverse), Reference(self.queue.reverse)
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
        self.queue.meld(other.raw)
        self.expected.meld(expected)
        assert len(other) == 0


class DictMachine(Machine, Relaxing, Previewing):
    spreads = OBJECTS

    def open(self, reverse):
        return Keyed(reverse)


class IndexMachine(Machine, Directed, Relaxing):
    spreads, adapter, dtype = FLOATS, Indexed, "float64"

    def open(self, reverse):
        return self.adapter(reverse, self.dtype)

    @has_entries
    @rule(chosen=st.lists(picks, max_size=30))
    def update_many(self, chosen):
        items, priorities = [self.present(pick) for pick in chosen], [self.draw() for _ in chosen]
        self.queue.update_many(items, priorities)
        for item, priority in zip(items, priorities, strict=True):
            self.expected.update(item, priority)

    @rule(chosen=st.lists(picks, max_size=30))
    def relax_many(self, chosen):
        self.known += self.new_items(1)
        items = [self.known[-1], *(self.known[pick % len(self.known)] for pick in chosen)]
        priorities = [self.draw() for _ in items]
        assert self.queue.relax_many(items, priorities).tolist() == list(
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

    @rule()
    def pop_until(self):
        bound, expected = self.draw(), []
        while self.expected and not self.expected.rank(bound) < self.expected.rank(self.expected.peek()[1]):
            expected.append(self.expected.pop())
        assert list(zip(*self.queue.pop_until(bound), strict=True)) == expected

    @rule()
    def to_arrays(self):
        assert list(zip(*self.queue.to_arrays(), strict=True)) == sorted(self.expected.entries().items())


class IntIndexMachine(IndexMachine):
    spreads, dtype = INTS, "int64"


class CompiledMachine(IndexMachine):
    adapter = Compiled


class CompiledIntMachine(IntIndexMachine):
    adapter = Compiled


TestPadovanHeap = HeapMachine.TestCase
TestPriorityDict = DictMachine.TestCase
TestIndexHeap = IndexMachine.TestCase
TestIntIndexHeap = IntIndexMachine.TestCase
TestCompiledIndexHeap = CompiledMachine.TestCase
TestCompiledIntIndexHeap = CompiledIntMachine.TestCase
