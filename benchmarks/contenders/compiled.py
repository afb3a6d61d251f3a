"""Work that never returns to the interpreter: queues under Numba, and whole arrays."""

import heapq
from functools import partial
from typing import Any

import iheap
import numpy as np
from numba import njit

from benchmarks.inputs import Stream
from benchmarks.runner import Contender, Run
from padovan import IndexHeap

HEAPQ = "heapq under Numba"


def timed(function: Any, *arguments: Any) -> Run:
    """The first call compiles, so it is made off the clock."""
    if not function.signatures:
        function(*arguments)
    yield
    yield function(*arguments)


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
    return timed(function, np.array(stream.start), np.array(stream.steps))


STEADY: dict[str, Contender] = {
    HEAPQ: partial(_steadily, steady_with_heapq),
    "IndexHeap": partial(_steadily, steady_with_index_heap),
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
