"""`Search` among threads, signals and the collector, and when memory runs out."""

import collections
import gc
import itertools
import random
import sys
import weakref

import pytest

from isolation import in_threads, isolated
from padovan import Search
from system import ctrl_c, memory_cap, needs_a_cap


def random_graph(size):
    rng = random.Random(0)
    return [[(rng.randrange(size), rng.random()) for _ in range(4)] for _ in range(size)]


@isolated
def test_threads_share_one_search():
    graph = random_graph(3000)
    expected, search = Search(graph, 0).run(), Search(lambda node: graph[node], 0)
    stepping = Search(lambda node: graph[node], 0)

    def work(thread):
        for node in list(expected)[thread::40]:
            assert search.cost(node) == search.settled[node] == expected[node]
        return list(stepping)

    assert sorted(itertools.chain(*in_threads(work))) == sorted(expected.items())


@pytest.mark.parametrize("call", ["cost", "path", "run", "iterate", "arcs"])
@isolated
def test_ctrl_c_stops_an_endless_search(call):
    """The graph runs no Python code, so only the search itself can notice the signal."""
    ahead = ([arc] for arc in ()) if call == "arcs" else zip(zip(itertools.count(1), itertools.repeat(1)))
    graph = itertools.repeat((1, 1)) if call == "arcs" else None
    search = Search({0: graph}.get if graph else collections.defaultdict(ahead.__next__).__getitem__, 0)
    calls = {
        "cost": lambda: search.cost(-1),
        "path": lambda: search.path(-1),
        "iterate": lambda: collections.deque(search, 0),
    }
    with pytest.raises(KeyboardInterrupt), ctrl_c(0.02):
        calls.get(call, search.run)()
    if call != "arcs":
        reached = len(search.settled)
        assert next(search) == (reached, reached)


@isolated
def test_a_search_that_is_interrupted_again_and_again_gives_the_same_result():
    graph = random_graph(200_000)
    search, interruptions = Search(graph, 0), 0
    for _ in range(10):
        try:
            with ctrl_c(0.003):
                search.run()
        except KeyboardInterrupt:
            interruptions += 1
    assert interruptions > 0
    assert list(search.run().items()) == list(Search(graph, 0).run().items())


@pytest.mark.slow
@needs_a_cap
@pytest.mark.parametrize("heuristic", [False, True])
@isolated
def test_memory_runs_out(heuristic):
    graph, failures = random_graph(300_000), 0
    options = {"heuristic": bool} if heuristic else {}
    search = Search(graph, 0, **options)
    for megabytes in 0.1, 0.5, 1, 2, 2, 4, 4:
        try:
            with memory_cap(megabytes):
                search.run()
        except MemoryError:
            failures += 1
    assert failures > 3
    assert list(search.run().items()) == list(Search(graph, 0, **options).run().items())


class Holder:
    def __call__(self, node):
        return 0

    def __add__(self, other):
        return self

    def __lt__(self, other):
        return False


@pytest.mark.parametrize("role", ["graph", "source", "weight", "heuristic", "cost"])
def test_a_cycle_through_any_argument_is_collected(role):
    holder = Holder()
    arguments = {"source": {0: holder}} if role == "cost" else {role: holder}
    holder.search = Search(**{"graph": lambda node: [], "source": 0} | arguments)
    reference = weakref.ref(holder)
    del holder, arguments
    gc.collect()
    assert reference() is None


def test_a_search_that_is_its_own_node_is_collected():
    arcs, marker = [], Holder()
    search = Search({0: arcs}, 0)
    arcs += [(search, 1), (marker, 1)]
    search.run()
    count = sys.getrefcount(marker)
    arcs.clear()
    del search
    gc.collect()
    assert sys.getrefcount(marker) == count - 2


@isolated
def test_a_long_chain_of_searches_is_dropped():
    search = first = Search(len, 0)
    reference = weakref.ref(first)
    for _ in range(100_000):
        search = Search(len, search)
    del search, first
    assert reference() is None
