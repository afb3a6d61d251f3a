"""Compiled work on about a hundred entries, where a plain binary heap is at its best."""

from functools import partial
from typing import Any

import numpy as np
from numba import njit

from benchmarks.contenders.compiled import timed
from benchmarks.runner import Contender
from padovan import IndexHeap

BINARY, ALONE = "binary heap in Numba", "IndexHeap, no backlog"
SIZE = 100


@njit
def take_turns(backlog: int, timers: int, steps: int) -> float:
    """Timers of one period, in front of entries that never come due."""
    heap = IndexHeap(timers + backlog)
    for entry in np.roll(np.arange(timers + backlog), backlog):
        heap.push(entry, entry / timers if entry < timers else 1e12 + entry)
    for _ in range(steps):
        index, now = heap.pop()
        heap.push(index, now + 1)
    return float(now)


TIMERS: dict[str, Contender] = {
    ALONE: lambda work: timed(take_turns, 0, *work),
    "IndexHeap": lambda work: timed(take_turns, 1000, *work),
}


@njit
def assign_with_index_heap(indices: Any, priorities: Any) -> float:
    heap, total = IndexHeap(SIZE), 0.0
    for step in range(len(indices)):
        heap[indices[step]] = priorities[step]
        total += heap.peek()[1]
    return total


@njit
def assign_with_binary_heap(indices: Any, priorities: Any) -> float:
    keys, nodes, places = np.empty(SIZE), np.empty(SIZE, np.int64), np.full(SIZE, -1)
    size, total = 0, 0.0
    for step in range(len(indices)):
        node, key, place = indices[step], priorities[step], places[indices[step]]
        if place < 0:
            place, size = size, size + 1
        while place > 0 and key < keys[(place - 1) >> 1]:
            parent = (place - 1) >> 1
            keys[place], nodes[place], places[nodes[parent]] = keys[parent], nodes[parent], place
            place = parent
        while 2 * place + 1 < size:
            child = 2 * place + 1
            child += child + 1 < size and keys[child + 1] < keys[child]
            if keys[child] >= key:
                break
            keys[place], nodes[place], places[nodes[child]] = keys[child], nodes[child], place
            place = child
        keys[place], nodes[place], places[node] = key, node, place
        total += keys[0]
    return total


def assignments(name: str, steps: int) -> tuple[Any, Any]:
    rng = np.random.default_rng(0)
    indices, values = rng.integers(SIZE, size=steps), rng.random(steps)
    if name == "a sliding minimum":
        return np.arange(steps) % SIZE, values
    if name == "decrease to the front":
        return indices, -1.0 - np.arange(steps)
    for index in range(SIZE):
        values[indices == index] = -values[indices == index].cumsum()
    return indices, values


WAYS_TO_ASSIGN = "decrease to the front", "a sliding minimum", "scores that are bumped"
ASSIGNING: dict[str, Contender] = {
    name: partial(lambda function, work: timed(function, *work), function)
    for name, function in [(BINARY, assign_with_binary_heap), ("IndexHeap", assign_with_index_heap)]
}
