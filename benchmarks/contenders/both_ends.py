"""The best few of a stream, and pops from both ends."""

import heapq

from sortedcontainers import SortedList

from benchmarks.inputs import Stream
from benchmarks.runner import Contender, Run
from padovan import DoubleEndedHeap


def best_by_nlargest(values: list[float]) -> Run:
    yield
    yield heapq.nlargest(100, iter(values))


def best_by_double_ended_heap(values: list[float]) -> Run:
    yield
    yield [item for item, _ in DoubleEndedHeap(iter(values), maxlen=100, reverse=True).pop_many(100)]


BEST: dict[str, Contender] = {
    "heapq.nlargest": best_by_nlargest,
    "DoubleEndedHeap": best_by_double_ended_heap,
}


def ends_with_sorted_list(stream: Stream) -> Run:
    """Each step pops from one end, taking turns, and pushes a new priority."""
    queue, total = SortedList((priority, item) for item, priority in enumerate(stream.start)), 0.0
    yield
    for step, new in enumerate(stream.steps):
        priority, item = queue.pop() if step & 1 else queue.pop(0)
        queue.add((new, item))
        total += priority
    yield total


def ends_with_double_ended_heap(stream: Stream) -> Run:
    heap, total = DoubleEndedHeap(range(len(stream.start)), stream.start), 0.0
    yield
    for step, new in enumerate(stream.steps):
        item, priority = heap.pop_back() if step & 1 else heap.pop()
        heap.push(item, new)
        total += priority
    yield total


ENDS: dict[str, Contender] = {
    "sortedcontainers": ends_with_sorted_list,
    "DoubleEndedHeap": ends_with_double_ended_heap,
}


def drain_sorted_list(values: list[float]) -> Run:
    """All are pushed, and then popped from each end in turn."""
    yield
    queue = SortedList()
    for item, value in enumerate(values):
        queue.add((value, item))
    yield [(queue.pop() if step & 1 else queue.pop(0))[1] for step in range(len(values))]


def drain_double_ended_heap(values: list[float]) -> Run:
    yield
    heap: DoubleEndedHeap[int, float] = DoubleEndedHeap()
    for item, value in enumerate(values):
        heap.push(item, value)
    yield [(heap.pop_back() if step & 1 else heap.pop())[0] for step in range(len(values))]


DRAIN: dict[str, Contender] = {
    "sortedcontainers": drain_sorted_list,
    "DoubleEndedHeap": drain_double_ended_heap,
}
