"""The replacements against the real packages."""

import inspect
import operator
import random

import pytest

pytest.importorskip("heapdict")
pytest.importorskip("networkx")
pytest.importorskip("pqdict")

import heapdict
import networkx as nx
import pqdict
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.stateful import initialize, invariant, rule

from differential import Differential, MappingDifferential, keys, outcome, values
from padovan import compat


def by_magnitude(a, b):
    return abs(a) < abs(b)


OPTIONS = [
    {},
    {"reverse": True},
    {"key": abs},
    {"precedes": operator.gt},
    {"precedes": by_magnitude, "key": operator.neg},
]
FRONT_METHODS = ["top", "topvalue", "topitem", "pop", "popvalue", "popitem"]


class AgainstPqdict(MappingDifferential):
    @initialize(options=st.sampled_from(OPTIONS))
    def start(self, options):
        self.ours, self.theirs = compat.pqdict(**options), pqdict.pqdict(**options)

    def listed(self, view):
        """The real pqdict promises no order of iteration."""
        return sorted(map(self.shown, view))

    def shown(self, result):
        """Of two equal keys it keeps the newer, where a dict keeps the older."""
        return repr(result).replace("1.0", "1")

    def counterpart(self, error):
        return compat.Empty if error is pqdict.Empty else error

    @rule(
        method=st.sampled_from(FRONT_METHODS),
        options=st.sampled_from([{}, {"default": None}, {"default": 5}]),
    )
    def front(self, method, options):
        self.agree(lambda queue: getattr(queue, method)(**options))

    @rule(method=st.sampled_from(["additem", "updateitem", "pushpopitem"]), key=keys, value=values)
    def assign_strictly(self, method, key, value):
        value = self.distinct(value)
        self.agree(lambda queue: getattr(queue, method)(key, value))

    @rule()
    def pushpop_a_tie(self):
        self.agree(lambda queue: queue.pushpopitem("newcomer", queue.topvalue()))

    @rule(method=st.sampled_from(["replace_key", "swap_priority"]), first=keys, second=keys)
    def two_keys(self, method, first, second):
        self.agree(lambda queue: getattr(queue, method)(first, second))

    @rule(key=st.lists(keys, max_size=1))
    def heapify(self, key):
        self.agree(lambda queue: queue.heapify(*key))

    @rule(method=st.sampled_from(["popkeys", "popvalues", "popitems"]))
    def drain_a_copy(self, method):
        self.agree(lambda queue: list(getattr(queue.copy(), method)()))

    @rule(a=values, b=values)
    def describe(self, a, b):
        self.agree(
            lambda queue: (
                sorted(self.shown(queue)),
                queue.keyfn(a),
                queue.precedes(a, b),
                queue.get("z", default=a),
            )
        )

    @rule(value=values)
    def construct(self, value):
        self.agree(lambda queue: queue.fromkeys("ab", value, reverse=True).precedes)
        self.agree(lambda queue: queue.minpq({"a": value}, key=value + 1).topitem())
        self.agree(lambda queue: queue.maxpq([("a", value)], b=value + 1).topitem())


class AgainstHeapdict(MappingDifferential):
    def __init__(self):
        super().__init__()
        self.ours, self.theirs = (cls({"a": 0.5}, key=0.25) for cls in (compat.heapdict, heapdict.heapdict))

    @rule(method=st.sampled_from(["popitem", "peekitem", "pop"]))
    def front(self, method):
        self.agree(lambda queue: getattr(queue, method)())


class AgainstNetworkX(Differential):
    def __init__(self):
        super().__init__()
        self.ours, self.theirs = compat.NetworkXHeap(), nx.utils.BinaryHeap()

    @rule(
        key=keys.filter(lambda key: not isinstance(key, float)), value=values | st.none(), allow=st.booleans()
    )
    def insert(self, key, value, allow):
        value = self.theirs.get(key, 0) if value is None else value % 4
        self.agree(lambda heap: heap.insert(key, value, allow_increase=allow))

    @rule(method=st.sampled_from(["min", "pop"]))
    def front(self, method):
        self.agree(lambda heap: getattr(heap, method)())

    @rule(key=keys)
    def look_up(self, key):
        self.agree(lambda heap: (key in heap, heap.get(key), heap.get(key, default=7)))

    @invariant()
    def holds_as_many(self):
        self.agree(lambda heap: (len(heap), bool(heap)))


TestAgainstPqdict = AgainstPqdict.TestCase
TestAgainstHeapdict = AgainstHeapdict.TestCase
TestAgainstNetworkX = AgainstNetworkX.TestCase


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (compat.pqdict, pqdict.pqdict),
        (compat.heapdict, heapdict.heapdict),
        (compat.NetworkXHeap, nx.utils.MinHeap),
    ],
)
def test_every_public_method_is_there_with_the_same_parameters(ours, theirs):
    def named(function):
        parameters = inspect.signature(function).parameters.values()
        return [
            each.name
            for each in parameters
            if each.kind is each.POSITIONAL_OR_KEYWORD and each.name != "self"
        ]

    for name in (name for name in dir(theirs) if not name.startswith("_")):
        mine, real = getattr(ours, name), getattr(theirs, name)
        assert isinstance(real, property) or named(mine) == named(real), name


@pytest.mark.parametrize("options", [{"key": 3}, {"precedes": 3}, {"reverse": True, "precedes": operator.gt}])
def test_bad_options(options):
    ours, theirs = (outcome(lambda cls: cls(**options), cls) for cls in (compat.pqdict, pqdict.pqdict))
    assert type(ours) is type(theirs) is ValueError


@pytest.mark.parametrize(
    ("cls", "options"),
    [(cls, options) for cls in (compat.pqdict, pqdict.pqdict) for options in ({}, {"precedes": operator.le})]
    # The real pqdict does not call the key function again, and so keeps the old order.
    + [(compat.pqdict, {"key": sum}), (compat.pqdict, {"key": tuple})],
)
@pytest.mark.parametrize("one_by_one", [False, True])
def test_heapify_after_a_change_in_place(cls, options, one_by_one):
    rng = random.Random(0)
    queue = cls({key: [rng.random()] for key in range(300)}, **options)
    queue.top()
    for key in rng.sample(range(300), 100):
        queue[key][0] = rng.random()
        if one_by_one:
            queue.heapify(key)
            queue.top()
    if not one_by_one:
        queue.heapify()
    expected = sorted(queue, key=queue.get)
    assert list(queue.popkeys()) == expected


@given(st.lists(st.integers(0, 99), unique=True), st.integers(-2, 12), st.sampled_from([None, operator.neg]))
def test_nsmallest_and_nlargest(numbers, n, key):
    mapping = dict(enumerate(numbers))
    assert compat.nsmallest(n, mapping, key) == pqdict.nsmallest(n, mapping, key)
    assert compat.nlargest(n, mapping, key=key) == pqdict.nlargest(n, mapping, key=key)


def test_the_older_module_level_constructors():
    assert (compat.minpq(a=1, b=2).top(), compat.maxpq({"a": 1}, b=2).top()) == ("a", "b")


@pytest.mark.parametrize("seed", range(5))
def test_networkx_algorithms(seed):
    rng, graph = random.Random(seed), nx.connected_watts_strogatz_graph(40, 6, 0.3, seed=seed)
    for _, _, edge in graph.edges(data=True):
        edge.update(weight=rng.randint(1, 20), capacity=rng.randint(3, 9))
    assert nx.stoer_wagner(graph, heap=compat.NetworkXHeap)[0] == nx.stoer_wagner(graph)[0]
    network = graph.to_directed()
    nx.set_node_attributes(network, {0: -6, 20: 6}, "demand")
    assert nx.capacity_scaling(network, heap=compat.NetworkXHeap)[0] == nx.capacity_scaling(network)[0]


@pytest.mark.parametrize("cls", [compat.NetworkXHeap, nx.utils.BinaryHeap, nx.utils.PairingHeap])
def test_a_tie_goes_to_the_value_that_was_set_first(cls):
    heap = cls()
    for key, value in ("a", 2), ("b", 1), ("a", 1):
        heap.insert(key, value)
    assert heap.pop() == ("b", 1)


@pytest.mark.parametrize("entries", [{}, {"a": 1}])
@pytest.mark.parametrize(("value", "error"), [(float("nan"), ValueError), (None, TypeError)])
def test_pushpopitem_refuses_what_an_assignment_would(entries, value, error):
    queue = compat.pqdict(entries)
    with pytest.raises(error):
        queue.pushpopitem("b", value)
    assert queue == entries


def recording(base):
    class Recording(base):
        def __init__(self, *arguments):
            self.calls = []
            super().__init__(*arguments)

        def __setitem__(self, key, value):
            self.calls.append(key)
            super().__setitem__(key, 2 * value)

        def __getitem__(self, key):
            return -super().__getitem__(key)

    return Recording


@pytest.mark.parametrize("module", [pqdict, heapdict])
def test_a_subclass_has_its_overrides_called_as_in_the_original(module):
    def use(base):
        queue = recording(base)({"a": 1})
        queue.update(b=2)
        found = [queue.setdefault("c", 3), queue.setdefault("a", 9), queue.get("b")]
        if module is pqdict:
            queue.additem("d", 7)
            queue.updateitem("d", 8)
            queue.replace_key("d", "e")
            queue.swap_priority("a", "e")
            found.append(queue.pushpopitem("f", 5))
        return found, queue.calls, [queue.popitem() for _ in range(len(queue))]

    assert use(getattr(compat, module.__name__)) == use(getattr(module, module.__name__))


def test_pqdict_keeps_the_priorities_that_a_key_with_state_gave():
    def use(cls):
        priorities = iter([1, 5, 3, 2, 4])
        queue = cls({"a": "A", "b": "B", "c": "C"}, key=lambda _: next(priorities))
        queue.replace_key("a", "z")
        queue.swap_priority("b", "c")
        return queue.pushpopitem("d", "D"), list(queue.popitems()), list(priorities)

    assert use(compat.pqdict) == use(pqdict.pqdict)
