"""Searches on graphs as people hold them. Each peer records parents, as `Search` does."""

import random
from collections.abc import Callable, Iterator
from functools import partial
from heapq import heappop, heappush
from math import inf
from typing import Any

import networkx
import rustworkx
import scipy.sparse.csgraph

import padovan
from benchmarks import inputs
from benchmarks.runner import Contender, Run

Dicts = dict[Any, dict[Any, Any]]
Work = tuple[Any, list[Any]]
"""A graph, and the source of each search."""
Cell = tuple[int, int]


def on_dicts(graph: Dicts, source: Any) -> tuple[dict[Any, Any], dict[Any, Any]]:
    cost, parent, heap = {source: 0}, {}, [(0, source)]
    while heap:
        reached, node = heappop(heap)
        if reached > cost[node]:
            continue
        for neighbour, weight in graph[node].items():
            if (through := reached + weight) < cost.get(neighbour, inf):
                cost[neighbour], parent[neighbour] = through, node
                heappush(heap, (through, neighbour))
    return cost, parent


def on_lists(graph: inputs.Graph, source: int) -> list[float]:
    cost, parent, heap = [inf] * len(graph), [-1] * len(graph), list[tuple[float, int]]([(0, source)])
    cost[source] = 0
    while heap:
        reached, node = heappop(heap)
        if reached > cost[node]:
            continue
        for neighbour, weight in graph[node]:
            if (through := reached + weight) < cost[neighbour]:
                cost[neighbour], parent[neighbour] = through, node
                heappush(heap, (through, neighbour))
    return cost


def _timed(search: Callable[[Any, Any], Any], work: Work, convert: Callable[[Any], Any] | None = None) -> Run:
    graph, sources = work
    graph = convert(graph) if convert else graph
    yield
    for source in sources:
        costs = search(graph, source)
    yield lambda: sorted(
        cost for cost in (costs.values() if hasattr(costs, "values") else costs) if 0 < cost < inf
    )


def _ours(graph: Any, source: Any, weight: str | None = None) -> Any:
    return padovan.Search(graph, source, weight=weight).run()


def _as_matrix(graph: Dicts) -> Any:
    tails = [tail for tail, arcs in graph.items() for _ in arcs]
    heads = [head for arcs in graph.values() for head in arcs]
    weights = [weight for arcs in graph.values() for weight in arcs.values()]
    return scipy.sparse.csr_array((weights, (tails, heads)), (len(graph),) * 2, dtype=float)


def _by_scipy(matrix: Any, source: int) -> Any:
    return scipy.sparse.csgraph.dijkstra(matrix, indices=source, return_predecessors=True)[0]


def _as_rustworkx(graph: Dicts) -> Any:
    converted = rustworkx.PyDiGraph()
    converted.extend_from_weighted_edge_list(
        [(tail, head, weight) for tail, arcs in graph.items() for head, weight in arcs.items()]
    )
    return converted


def _by_rustworkx(graph: Any, source: int) -> Any:
    return rustworkx.dijkstra_shortest_path_lengths(graph, source, float)


DICTS: dict[str, Contender] = {
    "heapq": partial(_timed, lambda graph, source: on_dicts(graph, source)[0]),
    "Search": partial(_timed, _ours),
}
LIBRARIES = DICTS | {
    "SciPy": partial(_timed, _by_scipy, convert=_as_matrix),
    "SciPy, converting": partial(_timed, lambda graph, source: _by_scipy(_as_matrix(graph), source)),
    "rustworkx": partial(_timed, _by_rustworkx, convert=_as_rustworkx),
    "rustworkx, converting": partial(
        _timed, lambda graph, source: _by_rustworkx(_as_rustworkx(graph), source)
    ),
}
LISTS: dict[str, Contender] = {"heapq": partial(_timed, on_lists), "Search": partial(_timed, _ours)}
NETWORKX: dict[str, Contender] = {
    "NetworkX": partial(_timed, partial(networkx.single_source_dijkstra_path_length, weight="length")),
    "Search": partial(_timed, partial(_ours, weight="length")),
}


def as_dicts(graph: inputs.Graph) -> Work:
    return {node: dict(arcs) for node, arcs in enumerate(graph)}, [0]


def as_networkx(graph: inputs.Graph) -> Work:
    arcs = ((tail, head, {"length": length}) for tail, row in enumerate(graph) for head, length in row)
    return networkx.DiGraph(arcs), [0]


def named(nodes: int, degree: int, arcs: int, number: Callable[[float], Any] = float) -> Work:
    """There are sources enough for reading about so many arcs."""
    rng = random.Random(1)
    names = [f"n{node}" for node in range(nodes)]
    graph = {name: {rng.choice(names): number(rng.random()) for _ in range(degree)} for name in names}
    return graph, rng.choices(names, k=max(1, arcs // (nodes * degree)))


def _nearest_by_heapq(graph: Dicts, source: Any) -> list[Any]:
    cost, parent, heap, found = {source: 0}, {}, [(0, source)], []
    while heap:
        reached, node = heappop(heap)
        if reached > cost[node]:
            continue
        found.append(reached)
        if len(found) == 10:
            break
        for neighbour, weight in graph[node].items():
            if (through := reached + weight) < cost.get(neighbour, inf):
                cost[neighbour], parent[neighbour] = through, node
                heappush(heap, (through, neighbour))
    return found


def _nearest(graph: Dicts, source: Any) -> list[Any]:
    return [cost for _, (_, cost) in zip(range(10), padovan.Search(graph, source), strict=False)]


NEAREST: dict[str, Contender] = {
    "heapq": partial(_timed, _nearest_by_heapq),
    "Search": partial(_timed, _nearest),
}


def tolls(side: int) -> list[list[int]]:
    rng = random.Random(1)
    return [[rng.randint(1, 9) for _ in range(side)] for _ in range(side)]


def _a_star(arcs: Any, source: Cell, goal: Cell, heuristic: Callable[[Cell], int]) -> int:
    cost, parent, heap = {source: 0}, {}, [(0, 0, source)]
    while True:
        _, reached, node = heappop(heap)
        if node == goal:
            return reached
        if reached > cost[node]:
            continue
        for neighbour, weight in arcs(node):
            if (through := reached + weight) < cost.get(neighbour, inf):
                cost[neighbour], parent[neighbour] = through, node
                heappush(heap, (through + heuristic(neighbour), through, neighbour))


def _across(search: Callable[..., Any], tolls: list[list[int]]) -> Run:
    side = len(tolls)

    def arcs(cell: Cell) -> Iterator[tuple[Cell, int]]:
        y, x = cell
        for row, column in (y + 1, x), (y - 1, x), (y, x + 1), (y, x - 1):
            if 0 <= row < side and 0 <= column < side:
                yield (row, column), tolls[row][column]

    yield
    yield search(arcs, (0, 0), (side - 1, side - 1), lambda cell: 2 * side - 2 - cell[0] - cell[1])


A_STAR: dict[str, Contender] = {
    "heapq": partial(_across, _a_star),
    "Search": partial(
        _across,
        lambda arcs, source, goal, heuristic: padovan.Search(arcs, source, heuristic=heuristic).cost(goal),
    ),
}
