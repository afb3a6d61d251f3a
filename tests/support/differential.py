"""A state machine that makes the same calls on one of our classes and on the class it stands in for."""

import copy
import itertools
import pickle

from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule

keys = st.sampled_from(["a", "b", "c", "d", 1, 1.0, (1, 2), None])
values = st.integers(-50, 50)


def outcome(call, subject):
    try:
        return call(subject)
    except Exception as error:
        return error


class Differential(RuleBasedStateMachine):
    """A subclass sets `ours` and `theirs`."""

    def __init__(self):
        super().__init__()
        self.serials = itertools.count(1)

    def distinct(self, value):
        """Tie order is a deliberate difference, so no two values are equal, nor their magnitudes."""
        return value * 10_000 + next(self.serials)

    def agree(self, call):
        ours, theirs = outcome(call, self.ours), outcome(call, self.theirs)
        if isinstance(theirs, Exception):
            assert isinstance(ours, self.counterpart(type(theirs))), (ours, theirs)
        else:
            assert self.shown(ours) == self.shown(theirs)

    def shown(self, result):
        return repr(result)

    def counterpart(self, error):
        return error


class MappingDifferential(Differential):
    """The calls of a MutableMapping."""

    def listed(self, view):
        return list(view)

    @rule(key=keys | st.just([]), value=values)
    def assign(self, key, value):
        value = self.distinct(value)
        self.agree(lambda queue: queue.__setitem__(key, value))

    @rule(
        key=keys | st.just([]),
        method=st.sampled_from(["__getitem__", "__delitem__", "__contains__", "get", "pop"]),
    )
    def by_key(self, key, method):
        # An empty dict's pop() does not hash its key.
        if self.theirs or key != []:
            self.agree(lambda queue: getattr(queue, method)(key))

    @rule(key=keys, method=st.sampled_from(["get", "pop", "setdefault"]), value=values)
    def with_default(self, key, method, value):
        value = self.distinct(value)
        self.agree(lambda queue: getattr(queue, method)(key, value))

    @rule(pairs=st.lists(st.tuples(keys, values)), form=st.sampled_from([list, dict, iter]), more=values)
    def update(self, pairs, form, more):
        pairs, more = [(key, self.distinct(value)) for key, value in pairs], self.distinct(more)
        self.agree(lambda queue: queue.update(form(pairs), data=more))

    @rule(key=keys)
    def views(self, key):
        self.agree(lambda queue: key in queue.keys())  # noqa: SIM118
        self.agree(lambda queue: ((key, queue.get(key)) in queue.items(), 0 in queue.values()))
        self.agree(lambda queue: (sorted(map(repr, queue.keys() - {key})), queue == {}, queue != dict(queue)))

    @rule(action=st.sampled_from(["clear", "pickle", "deepcopy"]))
    def renew(self, action):
        if action == "clear":
            self.agree(lambda queue: queue.clear())
        else:
            self.ours = (
                copy.deepcopy(self.ours) if action == "deepcopy" else pickle.loads(pickle.dumps(self.ours))
            )

    @invariant()
    def holds_the_same(self):
        self.agree(lambda queue: (len(queue), bool(queue)))
        self.agree(lambda queue: [self.listed(view) for view in (queue, queue.values(), queue.items())])
        self.ours.check()
