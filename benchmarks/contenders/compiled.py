"""Work that never returns to the interpreter: Dijkstra under Numba and in SciPy, and whole arrays."""

import heapq
from typing import Any

import iheap
import numpy as np
from numba import njit
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from benchmarks.inputs import Graph
from benchmarks.runner import Contender, Run
from padovan import IndexHeap


def as_matrix(graph: Graph) -> Any:
    """Of repeated arcs the lightest stays; SciPy would add them up."""
    rows = [sorted(dict(sorted(arcs, reverse=True)).items()) for arcs in graph]
    targets, weights = zip(*(arc for row in rows for arc in row), strict=True)
    starts = np.cumsum([0, *map(len, rows)], dtype=np.int32)
    return csr_array((np.array(weights, float), np.array(targets, np.int32), starts), shape=(len(graph),) * 2)


@njit
def search_with_index_heap(heap: Any, starts: Any, targets: Any, weights: Any, source: int) -> Any:
    distance = np.full(len(starts) - 1, np.inf)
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


def _arrays(matrix: Any) -> tuple[Any, Any, Any]:
    return matrix.indptr, matrix.indices, matrix.data


def with_scipy(matrix: Any) -> Run:
    yield
    yield dijkstra(matrix, indices=0).tolist


def with_index_heap(matrix: Any) -> Run:
    search_with_index_heap(IndexHeap(2), *_arrays(as_matrix([[(1, 1.0)], []])), 0)  # compiles it
    yield
    yield search_with_index_heap(IndexHeap(matrix.shape[0]), *_arrays(matrix), 0).tolist


def with_heapq(matrix: Any) -> Run:
    search_with_heapq(*_arrays(as_matrix([[(1, 1.0)], []])), 0)  # compiles it
    yield
    yield search_with_heapq(*_arrays(matrix), 0).tolist


DIJKSTRA: dict[str, Contender] = {
    "SciPy": with_scipy,
    "IndexHeap": with_index_heap,
    "heapq under Numba": with_heapq,
}


def sort_with_iheap(values: list[float]) -> Run:
    yield
    heap = iheap.IndexedHeap()
    heap.push_many(values)
    entries = heap.pop_many(len(values))
    yield lambda: [handle for handle, _ in entries]


def sort_with_index_heap(values: list[float]) -> Run:
    array = np.array(values)
    yield
    yield IndexHeap.from_array(array).pop_many(len(array))[0].tolist


def sort_with_numpy(values: list[float]) -> Run:
    array = np.array(values)
    yield
    yield np.argsort(array).tolist


BATCH_SORT: dict[str, Contender] = {
    "iheap.IndexedHeap": sort_with_iheap,
    "IndexHeap": sort_with_index_heap,
    "np.argsort": sort_with_numpy,
}
