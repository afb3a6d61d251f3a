"""`Search` agrees with a plain reference, and goes only as far as it is asked to."""

import copy
import itertools
import math
import operator
import pickle
import random
from collections import OrderedDict, UserDict, UserList, defaultdict
from fractions import Fraction

import numpy as np
import pytest

from padovan import NoPathError, Search

ROADS = {"a": {"b": 7, "c": 2}, "b": {"d": 1}, "c": {"b": 3}, "z": {}}
COMBINE = {"sum": operator.add, "max": max, "last": lambda cost, weight: weight}


def reference(arcs, sources, combine):
    """Each (node, cost, parent) as it is settled. It scans a dict, whose order is that of discovery."""
    waiting, settled = {source: (cost, None) for source, cost in sources.items()}, {}
    while waiting:
        node = min(waiting, key=lambda node: (waiting[node][0] is not None, waiting[node][0]))
        cost, _ = settled[node] = waiting.pop(node)
        for head, weight in arcs[node]:
            through = weight if cost is None else COMBINE[combine](cost, weight)
            is_better = head not in waiting or (waiting[head][0] is not None and through < waiting[head][0])
            if head not in settled and weight != math.inf and is_better:
                waiting[head] = through, node
    return [(node, 0 if cost is None else cost, parent) for node, (cost, parent) in settled.items()]


def each(make):
    return lambda arcs: [make(row) for row in arcs]


FORMS = {
    "list of lists": (lambda arcs: arcs, {}),
    "tuple of tuples": (lambda arcs: tuple(map(tuple, arcs)), {}),
    "pairs as lists": (each(lambda row: [list(arc) for arc in row]), {}),
    "another sequence": (lambda arcs: UserList(map(UserList, arcs)), {}),
    "dict of dicts": (lambda arcs: {node: dict(row) for node, row in enumerate(arcs)}, {}),
    "dict of lists": (lambda arcs: dict(enumerate(arcs)), {}),
    "other mappings": (lambda arcs: UserDict({n: OrderedDict(row) for n, row in enumerate(arcs)}), {}),
    "defaultdict": (lambda arcs: defaultdict(list, enumerate(arcs)), {}),
    "generator": (lambda arcs: lambda node: (arc for arc in arcs[node]), {}),
    "by key": (each(lambda row: {head: {"km": weight} for head, weight in row}), {"weight": "km"}),
    "by function": (each(lambda row: [(head, [weight]) for head, weight in row]), {"weight": list.pop}),
}
WEIGHTS = [
    lambda rng: rng.randrange(5),
    lambda rng: rng.random(),
    lambda rng: rng.choice([0, 1, 2.5, 3.0, math.inf]),
    lambda rng: Fraction(rng.randrange(9), 3),
    lambda rng: 2**62 + rng.randrange(3),
    lambda rng: rng.choice([2**53, 2.0**53, 1]),
]


@pytest.mark.parametrize("combine", COMBINE)
@pytest.mark.parametrize("form", FORMS)
def test_agrees_with_the_reference(form, combine):
    for seed in range(36):
        rng = random.Random(seed)
        size, weigh = rng.choice([1, 6, 40, 300]), WEIGHTS[seed % len(WEIGHTS)]
        arcs = [
            [(head, weigh(rng)) for head in rng.sample(range(size), rng.randint(0, min(size, 5)))]
            for _ in range(size)
        ]
        sources = rng.sample(range(size), min(size, rng.choice([1, 3])))
        costs = {source: rng.randrange(3) for source in sources} if rng.random() < 0.3 else None
        expected = reference(arcs, costs or dict.fromkeys(sources), combine)

        make, options = FORMS[form]
        search = Search(make(arcs), costs or sources, combine=combine, **options)
        goal, cost, _ = expected[len(expected) // 2]
        assert next(search) == expected[0][:2]
        assert search.cost(goal) == cost
        assert len(search.settled) == len(expected) // 2 + 1
        found = [(node, cost, search.parent(node)) for node, cost in search.run().items()]
        assert found == expected, seed
        assert [type(cost) for _, cost, _ in found] == [type(cost) for _, cost, _ in expected], seed


def test_a_large_search_agrees_with_the_reference():
    rng = random.Random(0)
    arcs = [[(rng.randrange(9000), rng.randrange(50)) for _ in range(9)] for _ in range(9000)]
    costs = Search(arcs, 0).run()
    assert list(costs.values()) == sorted(costs.values())
    best = defaultdict(lambda: math.inf, {0: 0})
    for tail, cost in costs.items():
        for head, weight in arcs[tail]:
            best[head] = min(best[head], cost + weight)
    assert costs == best


@pytest.mark.parametrize("cls", ["Graph", "DiGraph", "MultiGraph", "MultiDiGraph"])
def test_networkx_agrees(cls):
    nx = pytest.importorskip("networkx")
    rng, graph = random.Random(0), getattr(nx, cls)()
    graph.add_edges_from((rng.randrange(60), rng.randrange(60), {"km": rng.random()}) for _ in range(400))
    view = nx.subgraph_view(graph, filter_node=lambda node: node % 7 != 3)
    for each in graph, view, *([graph.reverse(copy=False)] if graph.is_directed() else []):
        assert Search(each, 0, weight="km").run() == nx.single_source_dijkstra_path_length(
            each, 0, weight="km"
        )
        assert Search(each, 0, weight=lambda arc: arc["km"]).path(9) == nx.dijkstra_path(each, 0, 9, "km")
        assert Search(each, 0, weight=1).run() == nx.single_source_shortest_path_length(each, 0)
    if not graph.is_directed():
        tree = nx.minimum_spanning_tree(graph, "km").size("km")
        assert sum(Search(graph, 0, weight="km", combine="last").run().values()) == pytest.approx(tree)
    graph.add_edge(0, "bare")
    with pytest.raises(KeyError, match="from 0 to 'bare' has no 'km'"):
        Search(graph, 0, weight="km").run()


def test_the_calls():
    search = Search(ROADS, "a")
    settled = search.settled
    assert (repr(search), dict(settled)) == ("<Search: 0 settled, 1 waiting>", {})
    assert search.run(2) == settled == {"a": 0, "c": 2}
    assert (repr(search), "b" in settled, settled.get("b")) == ("<Search: 2 settled, 1 waiting>", False, None)
    assert (search.path("d"), search.parent("a"), search.path("a")) == (["a", "c", "b", "d"], None, ["a"])
    assert (list(search), search.run(-1), Search(ROADS, "a").run(-1)) == ([], settled, {})
    for call in search.cost, search.path, search.parent:
        with pytest.raises(NoPathError, match="'z'"):
            call("z")
    with pytest.raises(TypeError):
        settled["z"] = 0
    for copied in pickle.dumps, copy.copy:
        with pytest.raises(TypeError, match=r"keep the result of run\(\)"):
            copied(search)
    assert issubclass(NoPathError, LookupError)


def test_several_sources():
    for sources in ["c", "b", "c"], {"c": 0, "b": 0}.keys(), {"b", "c"}, np.array(["b", "c"]):
        assert Search(ROADS, sources).run() == {"c": 0, "b": 0, "d": 1}
    assert Search(ROADS, {"a": 1, "b": 9}).path("b") == ["a", "c", "b"]
    assert Search(ROADS, []).run() == {}
    assert Search({(0, 1): {}}, (0, 1)).run() == {(0, 1): 0}


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"combine": "min"}, ValueError),
        ({"combine": "max", "heuristic": len}, ValueError),
        ({"heuristic": {}}, TypeError),
    ],
)
def test_options_that_are_refused(options, error):
    with pytest.raises(error, match=next(iter(options))):
        Search(ROADS, "a", **options)


def test_an_endless_graph_is_read_only_as_far_as_needed():
    asked = []

    def arcs(node):
        asked.append(node)
        return [(node + 1, 1)]

    search = Search(arcs, 0)
    assert (next(search), asked) == ((0, 0), [])
    assert (search.cost(3), asked) == (3, [0, 1, 2])
    assert (search.path(2), asked) == ([0, 1, 2], [0, 1, 2])
    assert (list(search.run(5)), asked) == ([*range(6)], [*range(6)])
    assert (list(itertools.islice(search, 2)), asked) == ([(6, 6), (7, 7)], [*range(7)])


def test_a_star_heads_for_the_goal_on_an_open_grid():
    estimated = []

    def neighbours(cell):
        y, x = cell
        return [(a, b) for a, b in ((y + 1, x), (y - 1, x), (y, x + 1), (y, x - 1)) if 0 <= a < 200 > b >= 0]

    search = Search(
        neighbours, (0, 0), weight=1, heuristic=lambda cell: estimated.append(cell) or 398 - sum(cell)
    )
    assert search.cost((199, 199)) == 398
    assert len(search.settled) < 1000
    assert len(estimated) == len(set(estimated))


@pytest.mark.parametrize("number", [int, float, Fraction])
def test_a_heuristic_that_is_not_consistent_still_finds_the_best(number):
    repeats = 0
    for seed in range(60):
        rng = random.Random(seed)
        arcs = [{rng.randrange(40): number(rng.randrange(1, 20)) for _ in range(4)} for _ in range(40)]
        backward = [{tail: row[head] for tail, row in enumerate(arcs) if head in row} for head in range(40)]
        remaining = Search(backward, 39).run()
        if 0 not in remaining:
            continue
        estimates = [remaining.get(node, math.inf) * rng.randrange(2) for node in remaining]
        heuristic = (dict.fromkeys(range(40), math.inf) | dict(zip(remaining, estimates, strict=True))).get
        search = Search(arcs, 0, heuristic=heuristic)
        path = search.path(39)
        assert search.cost(39) == sum(arcs[a][b] for a, b in itertools.pairwise(path)) == remaining[0]
        pairs = list(Search(arcs, 0, heuristic=heuristic))
        repeats += len(pairs) - len(dict(pairs))
        assert search.run() == dict(pairs) == Search(arcs, 0).run()
    assert repeats > 0


def test_the_limit_counts_the_estimate():
    assert Search(ROADS, "a", heuristic={"a": 0, "b": 1, "c": 3, "d": 0}.get).run(5) == {"a": 0, "c": 2}


def test_the_users_functions_may_read_what_is_settled_but_not_advance():
    def arcs(node):
        assert search.cost(node) == search.settled[node]
        with pytest.raises(RuntimeError, match="re-entrant"):
            next(search)
        yield node + 1, 1 + search.settled[node]

    search = Search(arcs, 0, heuristic=lambda node: node and 0 * len(search.settled))
    assert search.cost(4) == 15


class Flaky:
    """Each of its uses raises once, at the chosen count."""

    def __init__(self, failing, error):
        self.left, self.error = failing, error

    def tick(self, value=None):
        self.left -= 1
        if self.left == 0:
            raise self.error
        return value


@pytest.mark.parametrize("error", [ZeroDivisionError, KeyboardInterrupt, StopIteration])
def test_an_error_at_any_point_loses_nothing(error):
    rng = random.Random(0)
    arcs = [[(rng.randrange(9), rng.randrange(9)) for _ in range(3)] for _ in range(9)]
    flaky = Flaky(0, error)

    class Node(int):
        __hash__ = lambda self: flaky.tick(self % 3)  # noqa: E731
        __eq__ = lambda self, other: flaky.tick(int(self) == int(other))  # noqa: E731

    class Cost:
        def __init__(self, value):
            self.value = value

        __add__ = lambda self, other: flaky.tick(Cost(self.value + other.value))  # noqa: E731
        __lt__ = lambda self, other: flaky.tick(self.value < other.value)  # noqa: E731

    def settle_all():
        search = Search(
            lambda node: [flaky.tick((Node(head), weight)) for head, weight in arcs[node]],
            {Node(0): Cost(0)},
            weight=lambda weight: flaky.tick(Cost(weight)),
            heuristic=lambda node: flaky.tick(Cost(0)),
        )
        flaky.left, found, failures = failing, [], 0
        raised = RuntimeError if error is StopIteration else error
        for _ in range(2):
            try:
                for node, cost in search:
                    found.append((int(node), cost.value))
            except raised:
                failures += 1
        return found, failures

    failing = 0
    expected, _ = settle_all()
    assert dict(expected) == Search(arcs, 0).run()
    for failing in range(1, 1 - flaky.left):  # noqa: B007
        assert settle_all() == (expected, 1)


@pytest.mark.parametrize("holder", [dict, list])
@pytest.mark.parametrize("change", ["clear", "grow"])
def test_arcs_that_change_while_they_are_read(holder, change):
    def weigh(weight):
        if change == "clear":
            arcs.clear()
            graph.clear()
        elif len(arcs) < 500:
            (arcs.update if holder is dict else arcs.extend)(
                [(str(len(arcs) + step), 1) for step in range(9)]
            )
        return weight

    arcs = holder((str(head), 1) for head in range(9))
    graph = {"source": arcs}
    costs = Search(graph, "source", weight=weigh).run()
    assert set(costs.values()) == {0, 1}


def test_a_path_of_a_million_nodes():
    assert Search(lambda node: [(node + 1, 1)], 0).path(10**6) == list(range(10**6 + 1))
