"""One state machine that compares any container with the reference, operation by operation."""

import copy
import dataclasses
import itertools
import pickle
import random

import pytest
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from padovan import EmptyError
from reference import Reference

picks = st.integers(0, 10**6)
counts = st.integers(0, 60)
has_entries = precondition(lambda self: len(self.expected) > 0)


def exactly(value):
    """Tells 1 from 1.0 and from True, at any depth."""
    return repr(value)


class Machine(RuleBasedStateMachine):
    """A subclass gives `open`, and `spreads`: functions from a `Random` to a priority."""

    spreads = ()
    tie_rules = ("added", "changed", "newest")

    def open(self, reverse, ties):
        raise NotImplementedError

    @initialize(reverse=st.booleans(), ties=picks, spread=picks, seed=picks)
    def start(self, reverse, ties, spread, seed):
        ties = self.tie_rules[ties % len(self.tie_rules)]
        self.queue, self.expected = self.open(reverse, ties), Reference(reverse, ties)
        self.random = random.Random(seed)
        self.draw = lambda: self.spreads[spread % len(self.spreads)](self.random)
        self.used = 0
        self.known = []

    def new_items(self, count):
        self.used += count
        return self.random.sample(range(self.used - count, self.used), count)

    def present(self, pick):
        return list(self.expected.live)[pick % len(self.expected)]

    def agree(self, method, *arguments):
        try:
            expected = getattr(self.expected, method)(*arguments)
        except EmptyError:
            with pytest.raises(EmptyError):
                getattr(self.queue, method)(*arguments)
        else:
            assert exactly(getattr(self.queue, method)(*arguments)) == exactly(expected)

    @rule()
    def push(self):
        self.known += self.new_items(1)
        self.agree("push", self.known[-1], self.draw())

    @rule(count=st.sampled_from([0, 3, 40, 300]))
    def push_many(self, count):
        """The largest batch opens the waiting room."""
        items = self.new_items(count)
        priorities = [self.draw() for _ in items]
        self.known += items
        self.queue.push_many(items, priorities)
        for item, priority in zip(items, priorities, strict=True):
            self.expected.push(item, priority)

    @rule()
    def peek(self):
        self.agree("peek")

    @rule()
    def pop(self):
        self.agree("pop")

    @rule(count=counts)
    def pop_many(self, count):
        self.agree("pop_many", count)

    @rule(count=counts)
    def peek_many(self, count):
        self.agree("peek_many", count)

    @rule(count=counts)
    def in_order(self, count):
        found = list(itertools.islice(self.queue.in_order(), min(count, len(self.expected) + 1)))
        assert exactly(found) == exactly(self.expected.peek_many(count))

    @rule(divisor=st.integers(1, 9))
    def remove_if(self, divisor):
        shown = {}
        doomed = [item for item in self.expected.live if item % divisor == 0]
        assert self.queue.remove_if(
            lambda item, priority: shown.update({item: priority}) or item % divisor == 0
        ) == len(doomed)
        assert exactly(sorted(shown.items())) == exactly(sorted(self.expected.entries().items()))
        for item in doomed:
            self.expected.remove(item)

    @rule(count=st.integers(0, 5))
    def drain(self, count):
        assert exactly(list(itertools.islice(self.queue.drain(), count))) == exactly(
            self.expected.pop_many(count)
        )

    @rule()
    def pop_until(self):
        self.agree("pop_until", self.draw())

    @has_entries
    @rule(chosen=st.lists(picks, min_size=1, max_size=12))
    def update(self, chosen):
        for pick in chosen:
            self.agree("update", self.present(pick), self.draw())

    @has_entries
    @rule(pick=picks)
    def remove(self, pick):
        self.agree("remove", self.present(pick))

    @precondition(lambda self: self.known)
    @rule(pick=picks)
    def look_up(self, pick):
        item = self.known[pick % len(self.known)]
        assert (item in self.queue) == (item in self.expected)
        if item in self.expected:
            assert exactly(self.queue[item]) == exactly(self.expected[item])
        else:
            with pytest.raises(self.queue.absent_error):
                self.queue.remove(item)

    @rule(action=st.sampled_from(["copy", "pickle", "deepcopy", "clear"]))
    def renew(self, action):
        if action == "copy":
            self.queue.become_copy()
        elif action == "pickle":
            self.queue = pickle.loads(pickle.dumps(self.queue))
        elif action == "deepcopy":
            self.queue = copy.deepcopy(self.queue)
        else:
            self.agree("clear")

    @rule()
    def list_entries(self):
        assert exactly(sorted(self.queue.entries().items())) == exactly(
            sorted(self.expected.entries().items())
        )

    @invariant()
    def is_sound(self):
        self.queue.check()
        assert self.queue.ties == self.expected.ties
        assert len(self.queue) == self.queue.stats().size == len(self.expected)

    def teardown(self):
        if hasattr(self, "queue"):
            self.agree("pop_many", len(self.expected) + 1)


class HeapLike:
    """For the containers that are no mapping."""

    @rule(method=st.sampled_from(["pushpop", "replace"]))
    def exchange(self, method):
        (item,) = self.new_items(1)
        self.agree(method, item, self.draw())
        self.queue.adopt(item)

    @precondition(lambda self: self.known)
    @rule(pick=picks)
    def discard(self, pick):
        self.agree("discard", self.known[pick % len(self.known)])

    @has_entries
    @rule(pick=picks, method=st.sampled_from(["decrease_key", "increase_key"]))
    def move_as_promised(self, pick, method):
        item, new = self.present(pick), self.draw()
        old = self.expected[item]
        if old < new if method == "decrease_key" else new < old:
            with pytest.raises(ValueError, match="update"):
                getattr(self.queue, method)(item, new)
        else:
            getattr(self.queue, method)(item, new)
            self.expected.update(item, new)


class Relaxing:
    @rule(chosen=st.lists(picks, min_size=1, max_size=12))
    def relax(self, chosen):
        self.known += self.new_items(1)
        self.agree("relax", self.known[-1], self.draw())
        for pick in chosen:
            self.agree("relax", self.known[pick % len(self.known)], self.draw())


class Refreshing:
    @rule()
    def refresh(self):
        """No priority has changed, so neither may the order."""
        self.queue.refresh()


@dataclasses.dataclass(order=True)
class Job:
    due: int


@dataclasses.dataclass(order=True)
class Wrapper:
    job: Job


# Each way to make a priority of a mutable job, and to find the job again.
WRAPPINGS = {
    Job: (lambda job, rng: job, lambda priority: priority),
    Wrapper: (lambda job, rng: Wrapper(job), lambda priority: priority.job),
    tuple: (lambda job, rng: (rng.randrange(2), job, rng.randrange(9)), lambda priority: priority[1]),
    list: (lambda job, rng: [job], lambda priority: priority[0]),
}


class Mutating:
    spreads = tuple(
        lambda rng, wrap=wrap: wrap(Job(rng.randrange(50)), rng) for wrap, _ in WRAPPINGS.values()
    )

    @has_entries
    @rule()
    def change_in_place(self):
        for item in self.random.choices(list(self.expected.live), k=8):
            self.queue.peek()
            wrap, unwrap = WRAPPINGS[type(self.queue[item])]
            job = unwrap(self.queue[item])
            job.due = self.random.randrange(50)
            priority = wrap(job, self.random)
            self.agree("update", item, priority)
        self.expected.forget_stale_entries()


class Rereading:
    """For the containers with handles."""

    @has_entries
    @rule()
    def peek_handle(self):
        assert self.queue.peek_handle() == self.queue.named[self.expected.peek()[0]]

    @rule()
    def rebuild_from_entries(self):
        raw = self.queue.raw
        options = {name: getattr(raw, name) for name in ("reverse", "ties", "maxlen") if hasattr(raw, name)}
        entries = list(raw.copy().drain())
        rebuilt = type(raw).from_entries(entries[::-1] if raw.ties == "newest" else entries, **options)
        assert exactly(rebuilt.pop_many(len(raw) + 1)) == exactly(self.expected.peek_many(len(raw)))

    @has_entries
    @rule(pick=picks)
    def read_again(self, pick):
        item = self.present(pick)
        self.queue.raw.update(self.queue.named[item])
        self.expected.update(item, self.expected[item])
