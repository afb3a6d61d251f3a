"""PriorityDict is a dict, but for popitem."""

import copy
import pickle
from collections.abc import MutableMapping

import pytest
from hypothesis import strategies as st
from hypothesis.stateful import rule

from differential import MappingDifferential, keys, values
from padovan import PriorityDict, compat


class AgainstDict(MappingDifferential):
    def __init__(self):
        super().__init__()
        self.ours, self.theirs = PriorityDict(), {}

    @rule(other=st.dictionaries(keys, values))
    def unions(self, other):
        self.agree(lambda queue: (list((queue | other).items()), list((other | queue).items())))
        self.agree(lambda queue: queue | [])
        self.ours |= other.items()
        self.theirs |= other.items()

    @rule()
    def backwards(self):
        self.agree(
            lambda queue: [
                list(reversed(view)) for view in (queue, queue.keys(), queue.values(), queue.items())
            ]
        )

    @rule(chosen=st.lists(keys))
    def copies(self, chosen):
        self.agree(lambda queue: list(queue.fromkeys(chosen, 1).items()))
        self.ours = self.ours.copy()

    @rule(key=keys, add=st.booleans(), steps=st.integers(0, 3))
    def change_while_iterating(self, key, add, steps):
        def change(queue):
            entries = iter(queue.items())
            for _ in range(min(steps, len(queue))):
                next(entries)
            queue.update({key: 7}) if add else queue.pop(key, None)
            return list(entries)

        self.agree(change)

    @rule(bad=st.sampled_from([[1], [(1, 2, 3)], ["a"], 5, None]))
    def bad_update(self, bad):
        self.agree(lambda queue: queue.update(bad))

    @rule()
    def popitem(self):
        if self.theirs:
            key = min(self.theirs, key=self.theirs.get)
            assert self.ours.popitem() == (key, self.theirs.pop(key))


TestAgainstDict = AgainstDict.TestCase


class Tagged(PriorityDict):
    __slots__ = ("__dict__", "slot")

    def __init__(self, tag):
        super().__init__(reverse=True)
        self.tag = self.slot = tag

    def __missing__(self, key):
        return self.tag


@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, Tagged.copy, lambda queue: pickle.loads(pickle.dumps(queue))]
)
def test_a_subclass(clone):
    queue = Tagged("t")
    queue.update(a=1, b=2)
    twin = clone(queue)
    assert (type(twin), twin.tag, twin.slot, twin["absent"], twin.popitem()) == (
        Tagged,
        "t",
        "t",
        "t",
        ("b", 2),
    )
    assert ("absent", "t") not in twin.items()
    assert len(queue) == 2


def test_it_is_a_real_mapping():
    queue = PriorityDict({"a": 1})
    views = queue.keys(), queue.values(), queue.items()
    queue["b"] = 2
    assert [list(view) for view in views] == [["a", "b"], [1, 2], [("a", 1), ("b", 2)]]
    assert isinstance(queue, MutableMapping)
    assert {**queue} == queue == {"b": 2, "a": 1}
    match queue:
        case {"a": value}:
            assert value == 1
        case _:
            pytest.fail("a mapping pattern did not match")
    with pytest.raises(TypeError, match="unhashable"):
        hash(queue)
    with pytest.raises(KeyError) as caught:
        queue[1, 2]
    assert caught.value.args == ((1, 2),)


def test_key_is_computed_once_on_assignment():
    seen = []
    queue = PriorityDict({"a": {"due": 2}}, key=lambda job: seen.append(job["due"]) or job["due"])
    queue["b"] = job = {"due": 1}
    assert not queue.relax("a", {"due": 3})
    assert queue.copy().popitem()[1] is job
    assert seen == [2, 1, 3]


def test_relax_hashes_its_key_once():
    class Key:
        hashes = 0

        def __hash__(self):
            Key.hashes += 1
            return 0

    queue, key = PriorityDict(), Key()
    assert [queue.relax(key, value) for value in (5, 3, 3, 4)] == [True, True, False, False]
    queue.update(enumerate(range(10, 500)))
    assert (queue.copy().popitem(), Key.hashes) == ((key, 3), 4)


def test_swapping_keys_during_iteration_is_noticed():
    queue = PriorityDict({"a": 1, "b": 2})
    with pytest.raises(RuntimeError, match="keys changed"):  # noqa: PT012
        for key in queue:
            queue[key * 2] = queue.pop(key)


def test_repr():
    queue = PriorityDict({"a": [1]}, key=len, reverse=True)
    queue["a"].append(queue)
    assert repr(queue) == "PriorityDict({'a': [1, ...]}, key=<built-in function len>, reverse=True)"


def test_options_cannot_change_under_the_entries():
    queue = PriorityDict({"a": 1})
    queue.__init__({"b": 0})
    with pytest.raises(ValueError, match="cannot change"):
        queue.__init__(reverse=True)
    assert queue.popitem() == ("b", 0)


def test_native_methods_belong_to_the_class_and_a_subclass_still_inherits():
    """The interpreter's fast path needs the first."""

    class Doubling(PriorityDict):
        def popitem(self):
            return 2 * super().popitem()

    class Plain(PriorityDict):
        pass

    class Both(Plain, Doubling):
        pass

    assert PriorityDict.popitem.__objclass__ is PriorityDict
    assert Both({"a": 1}).popitem() == ("a", 1, "a", 1)


@pytest.mark.parametrize("ties", ["added", "changed"])
def test_update_changes_the_kind_of_a_lone_entry_as_assignment_does(ties):
    queue = PriorityDict({"a": 1}, ties=ties)
    with pytest.raises(TypeError, match="'int'"):
        queue.update(a="x", b="w", c=0)
    queue.update(b=0.5)
    assert queue.pop_many(1) == [("b", 0.5)]
    queue.update(a="x", b="w")
    queue.check()
    assert list(queue.drain()) == [("b", "w"), ("a", "x")]


def test_a_refused_update_restores_priorities_whose_shared_prefix_it_cut():
    queue = PriorityDict({key: f"shared prefix {key:03}" for key in range(300)})
    with pytest.raises(TypeError):
        queue.update([(7, "shared prefix 999"), (8, "a"), (9, "z"), (10, 0)])
    queue.check()
    assert [key for key, _ in queue.drain()] == list(range(300))


def test_the_methods_of_a_heap_point_to_those_of_a_dict():
    queue = PriorityDict()
    with pytest.raises(AttributeError, match="no attribute 'peek'; peekitem"):
        queue.peek()
    with pytest.raises(AttributeError, match=r"no attribute 'push'.*assignment"):
        queue.push("a", 1)
    assert not {"peek", "push"} & set(dir(queue))

    class Peeking:
        def peek(self):
            return "mine"

    assert type("Both", (PriorityDict, Peeking), {})().peek() == "mine"


@pytest.mark.parametrize("method", ["update", "keys", "copy", "peekitem", "relax"])
def test_no_private_class_appears_in_an_error(method):
    with pytest.raises(TypeError, match=rf"^PriorityDict\.{method}\(\)"):
        getattr(PriorityDict({"a": 1}), method)("a", 0, 0)


@pytest.mark.parametrize("cls", [PriorityDict, compat.pqdict, compat.heapdict])
def test_a_notebook_saves_only_the_start_of_a_long_one(cls):
    pretty = pytest.importorskip("IPython.lib.pretty").pretty
    assert pretty(short := cls({"a": 1})) == repr(short)
    assert pretty(cls({key: key for key in range(5000)})).endswith(" 999: 999, ...})")
