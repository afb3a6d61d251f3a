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


def _triples(stream: Stream) -> list[tuple[Any, int, int]]:
    heap = [(priority, item, item) for item, priority in enumerate(stream.start)]
    heapify(heap)
    return heap


def with_heapq(stream: Stream) -> Run:
    heap = _triples(stream)
    yield
    for count, step in enumerate(stream.steps, len(heap)):
        now, _, item = heappop(heap)
        heappush(heap, (now + step, count, item))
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
    queue = SortedList(_triples(stream))
    yield
    for count, step in enumerate(stream.steps, len(queue)):
        now, _, item = queue.pop(0)
        queue.add((now + step, count, item))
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


def fused_with_heapq(stream: Stream) -> Run:
    heap = _triples(stream)
    yield
    for count, step in enumerate(stream.steps, len(heap)):
        now, _, item = heap[0]
        heapreplace(heap, (now + step, count, item))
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
    heap = [(time, item % 4, item, item) for item, time in enumerate(stream.start)]
    heapify(heap)
    yield
    for count, step in enumerate(stream.steps, len(heap)):
        now, level, _, item = heappop(heap)
        heappush(heap, (now + step, level, count, item))
    yield now


def tuples_with_padovan_heap(stream: Stream) -> Run:
    heap = PadovanHeap({item: (time, item % 4) for item, time in enumerate(stream.start)})
    yield
    for step in stream.steps:
        item, (now, level) = heap.pop()
        heap.push(item, (now + step, level))
    yield now


TUPLES: dict[str, Contender] = {"heapq": tuples_with_heapq, "PadovanHeap": tuples_with_padovan_heap}
