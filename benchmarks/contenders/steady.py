"""One pop and one push at a steady size. Each answers with the last priority popped.

The queues are filled before the clock starts, but ours have compared nothing by then.
"""

from heapq import heapify, heappop, heappush, heapreplace
from typing import Any

import iheap
from sortedcontainers import SortedList

from benchmarks.contenders.mappings import for_each
from benchmarks.inputs import Stream
from benchmarks.runner import Contender, Run
from padovan import IndexHeap, PadovanHeap


def _pairs(stream: Stream) -> list[tuple[Any, int]]:
    """The items are numbers, so they break ties and no count is needed."""
    heap = [(priority, item) for item, priority in enumerate(stream.start)]
    heapify(heap)
    return heap


def with_heapq(stream: Stream) -> Run:
    heap = _pairs(stream)
    yield
    for step in stream.steps:
        now, item = heappop(heap)
        heappush(heap, (now + step, item))
    yield now


def with_padovan_heap(stream: Stream) -> Run:
    heap = PadovanHeap(range(len(stream.start)), stream.start)
    yield
    for step in stream.steps:
        item, now = heap.pop()
        heap.push(item, now + step)
    yield now


def with_index_heap(stream: Stream) -> Run:
    heap = IndexHeap.from_array(stream.start)
    yield
    for step in stream.steps:
        index, now = heap.pop()
        heap.push(index, now + step)
    yield now


def with_iheap(stream: Stream) -> Run:
    heap, steps = iheap.IndexedHeap(), [float(step) for step in stream.steps]
    heap.push_many(map(float, stream.start))
    yield
    for step in steps:
        _, now = heap.pop()
        heap.push(now + step)
    yield now


def with_sorted_list(stream: Stream) -> Run:
    queue = SortedList(_pairs(stream))
    yield
    for step in stream.steps:
        now, item = queue.pop(0)
        queue.add((now + step, item))
    yield now


def with_mapping(mapping: Any, stream: Stream) -> Run:
    queue = mapping(enumerate(stream.start))
    yield
    for step in stream.steps:
        key, now = queue.popitem()
        queue[key] = now + step
    yield now


ALL: dict[str, Contender] = {
    "heapq": with_heapq,
    "PadovanHeap": with_padovan_heap,
    "IndexHeap": with_index_heap,
    "iheap.IndexedHeap": with_iheap,
    "sortedcontainers": with_sorted_list,
    **for_each(with_mapping),
}


def bare_with_heapq(stream: Stream) -> Run:
    """Where the priorities are all there is, no tuple is needed."""
    heap = sorted(stream.start)
    yield
    for step in stream.steps:
        now = heappop(heap)
        heappush(heap, now + step)
    yield now


def bare_with_padovan_heap(stream: Stream) -> Run:
    heap = PadovanHeap(stream.start)
    yield
    for step in stream.steps:
        now = heap.pop()[0]
        heap.push(now + step)
    yield now


BARE: dict[str, Contender] = {"heapq": bare_with_heapq, "PadovanHeap": bare_with_padovan_heap}


def fused_with_heapq(stream: Stream) -> Run:
    heap = _pairs(stream)
    yield
    for step in stream.steps:
        now, item = heap[0]
        heapreplace(heap, (now + step, item))
    yield now


def fused_with_padovan_heap(stream: Stream) -> Run:
    heap = PadovanHeap(range(len(stream.start)), stream.start)
    yield
    for step in stream.steps:
        item, now = heap.peek()
        heap.replace(item, now + step)
    yield now


FUSED: dict[str, Contender] = {"heapq": fused_with_heapq, "PadovanHeap": fused_with_padovan_heap}


def tuples_with_heapq(stream: Stream) -> Run:
    """The tuple is flattened into the entry, which spares heapq a nested comparison."""
    heap = [(time, item % 4, item) for item, time in enumerate(stream.start)]
    heapify(heap)
    yield
    for step in stream.steps:
        now, level, item = heappop(heap)
        heappush(heap, (now + step, level, item))
    yield now


def tuples_with_padovan_heap(stream: Stream) -> Run:
    heap = PadovanHeap({item: (time, item % 4) for item, time in enumerate(stream.start)})
    yield
    for step in stream.steps:
        item, (now, level) = heap.pop()
        heap.push(item, (now + step, level))
    yield now


TUPLES: dict[str, Contender] = {"heapq": tuples_with_heapq, "PadovanHeap": tuples_with_padovan_heap}
