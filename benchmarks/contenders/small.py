"""Compiled programs in which a heap does little, where a structure made for the one job is at its best."""

import heapq
from functools import partial
from typing import Any

import numpy as np
from numba import njit, typed

from benchmarks.contenders import four_ary, searches
from benchmarks.contenders.compiled import HEAPQ, timed
from benchmarks.contenders.updates import BINARY, settle
from benchmarks.runner import Contender, Run
from padovan import IndexHeap


def grids(side: int, cells: int) -> list[tuple[Any, Any, Any]]:
    """Their weights differ, so that the processor cannot learn one's branches."""
    grid, rng = searches.large_grid(side), np.random.default_rng(0)
    count = max(1, min(500, cells // side**2))
    return [(grid.indptr, grid.indices, 1 + rng.random(grid.nnz)) for _ in range(count)]


def _search_each(search: Any, graphs: list[tuple[Any, Any, Any]]) -> Run:
    search(*graphs[0], 0)
    yield
    yield np.array([search(*graph, 0)[-1] for graph in graphs])


GRIDS: dict[str, Contender] = {
    searches.FOUR_ARY: partial(_search_each, four_ary.search),
    "IndexHeap": partial(_search_each, searches.search_with_index_heap),
}


def points(count: int) -> tuple[Any, int]:
    return np.random.default_rng(0).random((count, 3)), 10


@njit
def _apart(cloud: Any, one: int, other: int) -> float:
    total = 0.0
    for axis in range(cloud.shape[1]):
        total += (cloud[one, axis] - cloud[other, axis]) ** 2
    return total


@njit
def nearest_with_binary_heap(cloud: Any, wanted: int) -> Any:
    keys, ids, places = np.empty(wanted), np.zeros(wanted, np.int32), np.empty(len(cloud), np.int32)
    radii = np.empty(len(cloud))
    for one in range(len(cloud)):
        keys[:] = -np.inf
        for other in range(len(cloud)):
            key = -_apart(cloud, one, other)
            if key > keys[0]:
                settle(keys, ids, places, wanted, 0, other, key)
        radii[one] = -keys[0]
    return radii


@njit
def nearest_with_index_heap(cloud: Any, wanted: int) -> Any:
    farthest, radii = IndexHeap(len(cloud), reverse=True), np.empty(len(cloud))
    for one in range(len(cloud)):
        farthest.clear()
        for other in range(len(cloud)):
            distance = _apart(cloud, one, other)
            if len(farthest) < wanted:
                farthest.push(other, distance)
            elif distance < farthest.peek()[1]:
                farthest.replace(other, distance)
        radii[one] = farthest.peek()[1]
    return radii


NEAREST: dict[str, Contender] = {
    BINARY: lambda work: timed(nearest_with_binary_heap, *work),
    "IndexHeap": lambda work: timed(nearest_with_index_heap, *work),
}


def turns(heaps: int, steps: int) -> tuple[Any, Any, Any]:
    """The first keys of each heap, and for each step a heap and the delay that its front gets."""
    rng = np.random.default_rng(0)
    return rng.random((heaps, 4)), rng.integers(heaps, size=steps), rng.random(steps)


@njit
def tiny_binary_heaps(first: Any, chosen: Any, delays: Any) -> float:
    """They are the rows of one array."""
    keys, ids, size = first.copy(), np.empty(first.shape, np.int32), first.shape[1]
    for heap in range(len(first)):
        ids[heap] = np.argsort(first[heap])
        keys[heap] = first[heap][ids[heap]]
    total = 0.0
    for step, heap in enumerate(chosen):
        total += keys[heap, 0]
        hole, index, key = 0, ids[heap, 0], keys[heap, 0] + delays[step]
        while 2 * hole + 1 < size:
            child = 2 * hole + 1
            child += child + 1 < size and keys[heap, child + 1] < keys[heap, child]
            if key <= keys[heap, child]:
                break
            keys[heap, hole], ids[heap, hole], hole = keys[heap, child], ids[heap, child], child
        keys[heap, hole], ids[heap, hole] = key, index
    return total


@njit
def tiny_lists(first: Any, chosen: Any, delays: Any) -> float:
    heaps = [sorted([(key, index) for index, key in enumerate(keys)]) for keys in first]
    total = 0.0
    for step, number in enumerate(chosen):
        time, index = heaps[number][0]
        total += time
        heapq.heapreplace(heaps[number], (time + delays[step], index))
    return total


@njit
def tiny_index_heaps(first: Any, chosen: Any, delays: Any) -> float:
    heaps = typed.List([IndexHeap(first.shape[1]) for _ in range(len(first))])
    for heap in range(len(first)):
        for index in range(first.shape[1]):
            heaps[heap].push(index, first[heap, index])
    total = 0.0
    for step, number in enumerate(chosen):
        one = heaps[number]
        index, time = one.peek()
        total += time
        one.update(index, time + delays[step])
    return total


TINY: dict[str, Contender] = {
    BINARY: lambda work: timed(tiny_binary_heaps, *work),
    HEAPQ: lambda work: timed(tiny_lists, *work),
    "IndexHeap": lambda work: timed(tiny_index_heaps, *work),
}


def terrain(side: int) -> tuple[Any, Any, Any, int]:
    grid = searches.large_grid(side)
    return grid.indptr, grid.indices, np.random.default_rng(0).integers(1, 10, grid.nnz), 0


@njit
def search_with_buckets(starts: Any, targets: Any, weights: Any, source: int) -> Any:
    """Dial's algorithm, with a ring of stacks that keep stale entries."""
    distance, ring = np.full(len(starts) - 1, np.inf), weights.max() + 1
    tops, below, nodes = (
        np.full(ring, -1),
        np.empty(len(targets) + 1, np.int32),
        np.empty(len(targets) + 1, np.int32),
    )
    distance[source], tops[0], below[0], nodes[0] = 0, 0, -1, source
    now, used, waiting = 0, 1, 1
    while waiting:
        while tops[now % ring] >= 0:
            top = tops[now % ring]
            tops[now % ring], node, waiting = below[top], nodes[top], waiting - 1
            if distance[node] < now:
                continue
            for arc in range(starts[node], starts[node + 1]):
                target, candidate = targets[arc], now + weights[arc]
                if candidate < distance[target]:
                    distance[target], nodes[used] = candidate, target
                    below[used], tops[candidate % ring] = tops[candidate % ring], used
                    used, waiting = used + 1, waiting + 1
        now += 1
    return distance


DIAL: dict[str, Contender] = {
    "bucket queue in Numba": lambda work: timed(search_with_buckets, *work),
    "IndexHeap": lambda work: timed(searches.search_with_index_heap, *work),
}
