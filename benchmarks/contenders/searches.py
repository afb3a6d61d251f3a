"""Graph searches that never return to the interpreter: under Numba, and in SciPy."""

import heapq
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numba import njit
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from benchmarks.contenders import four_ary
from benchmarks.contenders.compiled import HEAPQ, timed
from benchmarks.inputs import Graph
from benchmarks.runner import Contender, Run
from padovan import IndexHeap

FOUR_ARY, FOUR_ARY_AHEAD, HINTED = "4-ary heap in Numba", "4-ary heap, prefetching", "IndexHeap, hinted"


def as_matrix(graph: Graph) -> Any:
    """Of repeated arcs the lightest stays; SciPy would add them up."""
    rows = [sorted(dict(sorted(arcs, reverse=True)).items()) for arcs in graph]
    targets, weights = zip(*(arc for row in rows for arc in row), strict=True)
    starts = np.cumsum([0, *map(len, rows)], dtype=np.int32)
    return csr_array((np.array(weights, float), np.array(targets, np.int32), starts), shape=(len(graph),) * 2)


def _from_arcs(count: int, tails: Any, heads: Any, weights: Any) -> Any:
    return csr_array((weights, (tails.astype(np.int32), heads.astype(np.int32))), shape=(count, count))


def large_grid(side: int) -> Any:
    cells = np.arange(side**2).reshape(side, side)
    near, far = np.append(cells[:, :-1], cells[:-1]), np.append(cells[:, 1:], cells[1:])
    weights = 1 + np.random.default_rng(0).random(2 * len(near))
    return _from_arcs(side**2, np.append(near, far), np.append(far, near), weights)


def large_random_graph(count: int) -> Any:
    rng = np.random.default_rng(0)
    return _from_arcs(
        count, np.arange(count).repeat(8), rng.integers(count, size=8 * count), rng.random(8 * count)
    )


@njit
def search_with_index_heap(starts: Any, targets: Any, weights: Any, source: int) -> Any:
    distance, heap = np.full(len(starts) - 1, np.inf), IndexHeap(len(starts) - 1)
    distance[source] = 0.0
    heap.push(source, 0.0)
    while heap:
        node, reached = heap.pop()
        for arc in range(starts[node], starts[node + 1]):
            target, candidate = targets[arc], reached + weights[arc]
            if candidate < distance[target]:
                distance[target] = candidate
                heap.relax(target, candidate)
    return distance


@njit
def search_with_a_hint(starts: Any, targets: Any, weights: Any, source: int) -> Any:
    distance, heap = np.full(len(starts) - 1, np.inf), IndexHeap(len(starts) - 1)
    distance[source] = 0.0
    heap.push(source, 0.0)
    while heap:
        node, reached = heap.pop()
        heap.prefetch_rows(starts, targets, weights)
        for arc in range(starts[node], starts[node + 1]):
            target, candidate = targets[arc], reached + weights[arc]
            if candidate < distance[target]:
                distance[target] = candidate
                heap.relax(target, candidate)
    return distance


@njit
def search_with_heapq(starts: Any, targets: Any, weights: Any, source: int) -> Any:
    distance = np.full(len(starts) - 1, np.inf)
    distance[source] = 0.0
    heap = [(0.0, np.int32(source))]
    while heap:
        reached, node = heapq.heappop(heap)
        if reached > distance[node]:
            continue
        for arc in range(starts[node], starts[node + 1]):
            target, candidate = targets[arc], reached + weights[arc]
            if candidate < distance[target]:
                distance[target] = candidate
                heapq.heappush(heap, (candidate, target))
    return distance


def with_scipy(matrix: Any) -> Run:
    yield
    yield dijkstra(matrix, indices=0)


def _searching(search: Callable[..., Any], matrix: Any) -> Run:
    return timed(search, matrix.indptr, matrix.indices, matrix.data, 0)


DIJKSTRA: dict[str, Contender] = {
    "SciPy": with_scipy,
    "IndexHeap": partial(_searching, search_with_index_heap),
    HINTED: partial(_searching, search_with_a_hint),
    HEAPQ: partial(_searching, search_with_heapq),
    FOUR_ARY: partial(_searching, four_ary.search),
    FOUR_ARY_AHEAD: partial(_searching, four_ary.search_ahead),
}


def undirected(matrix: Any) -> Any:
    return matrix.maximum(matrix.T).tocsr()


@njit
def span_with_index_heap(starts: Any, targets: Any, weights: Any) -> float:
    cost, heap, total = np.full(len(starts) - 1, np.inf), IndexHeap(len(starts) - 1), 0.0
    heap.push(0, 0.0)
    while heap:
        node, weight = heap.pop()
        cost[node], total = -np.inf, total + weight
        for arc in range(starts[node], starts[node + 1]):
            target, weight = targets[arc], weights[arc]
            if weight < cost[target]:
                cost[target] = weight
                heap.relax(target, weight)
    return total


def _spanning(span: Callable[..., Any], matrix: Any) -> Run:
    return timed(span, matrix.indptr, matrix.indices, matrix.data)


PRIM: dict[str, Contender] = {
    FOUR_ARY: partial(_spanning, four_ary.spanning_tree),
    "IndexHeap": partial(_spanning, span_with_index_heap),
}


@njit
def explore_with_index_heap(starts: Any, targets: Any, weights: Any, sources: Any, wanted: int) -> float:
    """Each search settles only the nearest nodes. A node's distance counts if `seen` names this search."""
    count, total = len(starts) - 1, 0.0
    distance, seen, heap = np.empty(count), np.full(count, -1, np.int32), IndexHeap(count)
    for search, source in enumerate(sources):
        heap.clear()
        heap.push(source, 0.0)
        distance[source], seen[source], settled = 0.0, search, 0
        while heap and settled < wanted:
            node, reached = heap.pop()
            settled, total = settled + 1, total + reached
            for arc in range(starts[node], starts[node + 1]):
                target, candidate = targets[arc], reached + weights[arc]
                if seen[target] != search or candidate < distance[target]:
                    distance[target], seen[target] = candidate, search
                    heap.relax(target, candidate)
    return total


@njit
def explore_with_heapq(starts: Any, targets: Any, weights: Any, sources: Any, wanted: int) -> float:
    count, total = len(starts) - 1, 0.0
    distance, seen = np.empty(count), np.full(count, -1, np.int32)
    for search, source in enumerate(sources):
        heap = [(0.0, source)]
        distance[source], seen[source], settled = 0.0, search, 0
        while heap and settled < wanted:
            reached, node = heapq.heappop(heap)
            if reached > distance[node]:
                continue
            settled, total = settled + 1, total + reached
            for arc in range(starts[node], starts[node + 1]):
                target, candidate = targets[arc], reached + weights[arc]
                if seen[target] != search or candidate < distance[target]:
                    distance[target], seen[target] = candidate, search
                    heapq.heappush(heap, (candidate, target))
    return total


def exploring(explore: Callable[..., Any], work: tuple[Any, int]) -> Run:
    """About 600,000 nodes are settled in all."""
    matrix, wanted = work
    sources = np.random.default_rng(0).integers(
        matrix.shape[0], size=600_000 // wanted, dtype=matrix.indices.dtype
    )
    return timed(explore, matrix.indptr, matrix.indices, matrix.data, sources, wanted)


SHORT_SEARCHES: dict[str, Contender] = {
    HEAPQ: partial(exploring, explore_with_heapq),
    "IndexHeap": partial(exploring, explore_with_index_heap),
}
