"""Compiled searches on an `IndexHeap()` that has no capacity."""

import heapq
from functools import partial
from typing import Any

import numpy as np
from numba import njit

from benchmarks.contenders import searches
from benchmarks.contenders.compiled import HEAPQ, timed
from benchmarks.runner import Contender, Run
from examples import sliding_puzzle
from examples.sliding_puzzle import SOLVED, estimate, moves
from padovan import IndexHeap

NO_CAPACITY = "IndexHeap()"


@njit
def spread_with_index_heap(costs: Any, offsets: Any, has_capacity: bool, hints: bool) -> Any:
    cost = costs.ravel()
    heap = IndexHeap(len(cost)) if has_capacity else IndexHeap()
    distance, source = np.full(len(cost), np.inf), len(cost) // 2 + 50
    distances = distance.reshape(costs.shape)
    distance[source] = heap[source] = 0.0
    while heap:
        cell, reached = heap.pop()
        if hints:
            heap.prefetch(costs, distances)
        for offset in offsets:
            neighbour = cell + offset
            if 0 <= neighbour < len(cost):
                candidate = reached + 0.5 * (cost[cell] + cost[neighbour])
                if candidate < distance[neighbour]:
                    distance[neighbour] = candidate
                    heap.relax(neighbour, candidate)
    return distance


@njit
def spread_with_heapq(costs: Any, offsets: Any) -> Any:
    cost = costs.ravel()
    distance, source = np.full(len(cost), np.inf), len(cost) // 2 + 50
    distance[source], heap = 0.0, [(0.0, source)]
    while heap:
        reached, cell = heapq.heappop(heap)
        if reached > distance[cell]:
            continue
        for offset in offsets:
            neighbour = cell + offset
            if 0 <= neighbour < len(cost):
                candidate = reached + 0.5 * (cost[cell] + cost[neighbour])
                if candidate < distance[neighbour]:
                    distance[neighbour] = candidate
                    heapq.heappush(heap, (candidate, neighbour))
    return distance


def _spreading(spread: Any, options: tuple[bool, ...], costs: Any) -> Run:
    strides = np.array(costs.strides) // costs.itemsize
    return timed(spread, costs, np.concatenate([strides, -strides]), *options)


COST_DISTANCE: dict[str, Contender] = {
    HEAPQ: partial(_spreading, spread_with_heapq, ()),
    "IndexHeap": partial(_spreading, spread_with_index_heap, (True, False)),
    searches.HINTED: partial(_spreading, spread_with_index_heap, (True, True)),
    NO_CAPACITY: partial(_spreading, spread_with_index_heap, (False, False)),
}


@njit
def explore_with_new_heaps(starts: Any, targets: Any, weights: Any, sources: Any, wanted: int) -> float:
    count, total = len(starts) - 1, 0.0
    distance, seen = np.empty(count), np.full(count, -1, np.int32)
    for search, source in enumerate(sources):
        heap = IndexHeap()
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


SHORT_SEARCHES = searches.SHORT_SEARCHES | {NO_CAPACITY: partial(searches.exploring, explore_with_new_heaps)}


@njit
def solve_with_heapq(start: int) -> int:
    """A falling counter gives it the same order of ties, and so the same states to expand."""
    cost, heap, count = {start: 0}, [(estimate(start), 0, start, 0)], 0
    while heap:
        _, _, state, depth = heapq.heappop(heap)
        if depth > cost[state]:
            continue
        if state == SOLVED:
            return depth
        for following in moves(state):
            if following not in cost or depth + 1 < cost[following]:
                cost[following], count = depth + 1, count - 1
                heapq.heappush(heap, (depth + 1 + estimate(following), count, following, depth + 1))
    return -1


def puzzles(count: int) -> list[int]:
    rng, states = np.random.default_rng(0), [SOLVED]
    for choice in rng.integers(4, size=1000 * count).tolist():
        states.append(moves(states[-1])[choice])
    return states[1000::1000]


def _solving(solve: Any, starts: list[int]) -> Run:
    solve(SOLVED)
    yield
    yield [solve(start) for start in starts]


PUZZLES: dict[str, Contender] = {
    HEAPQ: partial(_solving, solve_with_heapq),
    NO_CAPACITY: partial(_solving, sliding_puzzle.search),
}
