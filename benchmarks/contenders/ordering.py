"""Putting values in order: fill and drain, the first few of many, melds, and a costly `<`."""

import heapq
import math
from heapq import heapify, heappop, heappush, heappushpop
from typing import Any, ClassVar

import iheap
import numpy as np
from sortedcontainers import SortedList

from benchmarks.contenders.mappings import for_each
from benchmarks.runner import Contender, Run
from padovan import IndexHeap, PadovanHeap

Batches = list[list[Any]]
"""A small size is filled and drained many times over, to be long enough to time."""


def drain_heapq(batches: Batches) -> Run:
    yield
    for values in batches:
        heap: list[Any] = []
        for item, value in enumerate(values):
            heappush(heap, (value, item))
        order = [heappop(heap)[0] for _ in values]
    yield order


def drain_stable_heapq(batches: Batches) -> Run:
    """With a count, so that ties leave in the order added and items are never compared."""
    yield
    for values in batches:
        heap: list[Any] = []
        for item, value in enumerate(values):
            heappush(heap, (value, item, item))
        order = [heappop(heap)[0] for _ in values]
    yield order


def drain_bare_heapq(batches: Batches) -> Run:
    """Where the values are all there is, no tuple is needed."""
    yield
    for values in batches:
        heap: list[Any] = []
        for value in values:
            heappush(heap, value)
        order = [heappop(heap) for _ in values]
    yield order


def drain_bare_padovan_heap(batches: Batches) -> Run:
    yield
    for values in batches:
        heap: PadovanHeap[Any, Any] = PadovanHeap()
        for value in values:
            heap.push(value)
        order = [heap.pop()[0] for _ in values]
    yield order


def drain_padovan_heap(batches: Batches) -> Run:
    yield
    for values in batches:
        heap: PadovanHeap[int, Any] = PadovanHeap()
        for item, value in enumerate(values):
            heap.push(item, value)
        order = [heap.pop()[1] for _ in values]
    yield order


def drain_index_heap(batches: Batches) -> Run:
    yield
    for values in batches:
        heap = IndexHeap(len(values))
        for index, value in enumerate(values):
            heap.push(index, value)
        order = [heap.pop()[1] for _ in values]
    yield order


def drain_iheap(batches: Batches) -> Run:
    yield
    for values in batches:
        heap = iheap.IndexedHeap()
        for value in values:
            heap.push(value)
        order = [heap.pop()[1] for _ in values]
    yield order


def drain_sorted_list(batches: Batches) -> Run:
    yield
    for values in batches:
        queue = SortedList()
        for item, value in enumerate(values):
            queue.add((value, item))
        order = [queue.pop(0)[0] for _ in values]
    yield order


def drain_mapping(mapping: Any, batches: Batches) -> Run:
    yield
    for values in batches:
        queue = mapping()
        for key, value in enumerate(values):
            queue[key] = value
        order = [queue.popitem()[1] for _ in values]
    yield order


FILL_AND_DRAIN: dict[str, Contender] = {
    "heapq": drain_heapq,
    "PadovanHeap": drain_padovan_heap,
    "IndexHeap": drain_index_heap,
    "iheap.IndexedHeap": drain_iheap,
    "sortedcontainers": drain_sorted_list,
    **for_each(drain_mapping),
}
STABLE: dict[str, Contender] = {"heapq": drain_stable_heapq, "PadovanHeap": drain_padovan_heap}
BARE: dict[str, Contender] = {"heapq": drain_bare_heapq, "PadovanHeap": drain_bare_padovan_heap}


def sift_with_heapq(scores: list[float]) -> Run:
    """A stream goes through a heap that keeps the best thousandth."""
    kept = len(scores) // 1000 + 1
    heap, rest = sorted(zip(scores[:kept], range(kept), strict=True)), scores[kept:]
    yield
    for item, score in enumerate(rest, kept):
        heappushpop(heap, (score, item))
    yield heap[0][0]


def sift_with_padovan_heap(scores: list[float]) -> Run:
    kept = len(scores) // 1000 + 1
    heap, rest = PadovanHeap(range(kept), scores[:kept]), scores[kept:]
    yield
    for item, score in enumerate(rest, kept):
        heap.pushpop(item, score)
    yield heap.peek()[1]


SIFT: dict[str, Contender] = {"heapq": sift_with_heapq, "PadovanHeap": sift_with_padovan_heap}

First = tuple[list[Any], int]
"""The values, and how many of the lowest are wanted."""


def first_by_heapify(wanted: First) -> Run:
    yield
    heap = list(wanted[0])
    heapify(heap)
    yield [heappop(heap) for _ in range(wanted[1])]


def first_by_nsmallest(wanted: First) -> Run:
    yield
    yield heapq.nsmallest(wanted[1], wanted[0])


def first_by_padovan_heap(wanted: First) -> Run:
    yield
    yield [item for item, _ in PadovanHeap(wanted[0]).pop_many(wanted[1])]


def first_by_index_heap(wanted: First) -> Run:
    array = np.array(wanted[0])
    yield
    yield IndexHeap.from_array(array).pop_many(wanted[1])[1].tolist()


def first_by_iheap(wanted: First) -> Run:
    yield
    heap = iheap.IndexedHeap()
    heap.push_many(wanted[0])
    yield [priority for _, priority in heap.pop_many(wanted[1])]


FIRST: dict[str, Contender] = {
    "heapq": first_by_heapify,
    "heapq.nsmallest": first_by_nsmallest,
    "PadovanHeap": first_by_padovan_heap,
    "IndexHeap": first_by_index_heap,
    "iheap.IndexedHeap": first_by_iheap,
}


class Costly(float):
    """A number whose `<` takes a few microseconds, and is counted."""

    calls: ClassVar[int] = 0

    def __lt__(self, other: float) -> bool:
        Costly.calls += 1
        math.factorial(200)
        return float.__lt__(self, other)


def meld_heapq(batches: Batches) -> Run:
    """Heaps are melded in pairs, with a pop after each meld, until one is left."""
    heaps = [sorted((value, item) for item, value in enumerate(values)) for values in batches]
    yield
    popped = []
    for first, second in zip(*[iter(heaps)] * 2, strict=False):
        first += second
        heapify(first)
        popped.append(heappop(first)[0])
        heaps.append(first)
    yield popped


def meld_padovan_heap(batches: Batches) -> Run:
    heaps = [PadovanHeap(range(len(values)), values) for values in batches]
    yield
    popped = []
    for first, second in zip(*[iter(heaps)] * 2, strict=False):
        first.meld(second)
        popped.append(first.pop()[1])
        heaps.append(first)
    yield popped


def meld_sorted_list(batches: Batches) -> Run:
    queues = [SortedList((value, item) for item, value in enumerate(values)) for values in batches]
    yield
    popped = []
    for first, second in zip(*[iter(queues)] * 2, strict=False):
        first.update(second)
        popped.append(first.pop(0)[0])
        queues.append(first)
    yield popped


MELD: dict[str, Contender] = {
    "heapq": meld_heapq,
    "PadovanHeap": meld_padovan_heap,
    "sortedcontainers": meld_sorted_list,
}
