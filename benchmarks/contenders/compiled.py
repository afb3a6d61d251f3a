"""Work that never returns to the interpreter: loops under Numba and in SciPy, and whole arrays."""

import heapq
from collections.abc import Callable
from functools import partial
from typing import Any

import iheap
import numpy as np
from numba import njit
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from benchmarks.contenders import four_ary
from benchmarks.inputs import Graph, Stream
from benchmarks.runner import Contender, Run
from examples import flood
from padovan import IndexHeap

HEAPQ = "heapq under Numba"


def as_matrix(graph: Graph) -> Any:
    """Of repeated arcs the lightest stays; SciPy would add them up."""
    rows = [sorted(dict(sorted(arcs, reverse=True)).items()) for arcs in graph]
    targets, weights = zip(*(arc for row in rows for arc in row), strict=True)
    starts = np.cumsum([0, *map(len, rows)], dtype=np.int32)
    return csr_array((np.array(weights, float), np.array(targets, np.int32), starts), shape=(len(graph),) * 2)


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


def _timed(function: Any, *arguments: Any) -> Run:
    """The first call compiles, so it is made off the clock."""
    if not function.signatures:
        function(*arguments)
    yield
    yield function(*arguments)


def _searching(search: Callable[..., Any], matrix: Any) -> Run:
    return _timed(search, matrix.indptr, matrix.indices, matrix.data, 0)


DIJKSTRA: dict[str, Contender] = {
    "SciPy": with_scipy,
    "IndexHeap": partial(_searching, search_with_index_heap),
    HEAPQ: partial(_searching, search_with_heapq),
    "4-ary heap in Numba": partial(_searching, four_ary.search),
}


@njit
def steady_with_heapq(start: Any, steps: Any) -> Any:
    """The filling is timed too, since a list cannot be handed to compiled code cheaply."""
    heap = [(priority, index) for index, priority in enumerate(start)]
    heapq.heapify(heap)
    for step in steps:
        now, index = heapq.heappop(heap)
        heapq.heappush(heap, (now + step, index))
    return now


@njit
def steady_with_index_heap(start: Any, steps: Any) -> Any:
    heap = IndexHeap(len(start))
    for index, priority in enumerate(start):
        heap.push(index, priority)
    for step in steps:
        index, now = heap.pop()
        heap.push(index, now + step)
    return now


def _steadily(function: Any, stream: Stream) -> Run:
    return _timed(function, np.array(stream.start), np.array(stream.steps))


STEADY: dict[str, Contender] = {
    HEAPQ: partial(_steadily, steady_with_heapq),
    "IndexHeap": partial(_steadily, steady_with_index_heap),
}


@njit
def flood_with_pairs(heights: Any) -> Any:
    """Of equal levels, the cells that were not raised go first."""
    level, is_wet, order = heights.flatten(), flood.edge(heights), np.empty(heights.size, np.int64)
    shore = IndexHeap(heights.size, dtype=(heights.dtype, np.int64))
    for cell in np.flatnonzero(is_wet):
        shore.push(cell, (level[cell], 0))
    for step in range(heights.size):
        order[step], (water, _) = shore.pop()
        for cell in flood.neighbours(order[step], heights.shape[1]):
            if 0 <= cell < heights.size and not is_wet[cell]:
                is_raised = int(level[cell] < water)
                is_wet[cell], level[cell] = True, max(level[cell], water)
                shore.push(cell, (level[cell], is_raised))
    return level, order


@njit
def flood_with_tuples(heights: Any) -> Any:
    level, is_wet, order = heights.flatten(), flood.edge(heights), np.empty(heights.size, np.int64)
    shore = [(level[cell], 0, cell) for cell in np.flatnonzero(is_wet)]
    heapq.heapify(shore)
    for step in range(heights.size):
        water, _, order[step] = heapq.heappop(shore)
        for cell in flood.neighbours(order[step], heights.shape[1]):
            if 0 <= cell < heights.size and not is_wet[cell]:
                is_raised = int(level[cell] < water)
                is_wet[cell], level[cell] = True, max(level[cell], water)
                heapq.heappush(shore, (level[cell], is_raised, cell))
    return level, order


FLOODS: dict[str, dict[str, Contender]] = {
    name: {HEAPQ: partial(_timed, theirs), "IndexHeap": partial(_timed, ours)}
    for name, ours, theirs in [
        ("pairs", flood_with_pairs, flood_with_tuples),
        ('ties="added"', flood.fill, flood.fill_with_heapq),
    ]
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
