"""Taking entries that are not at the front: the first job that fits, and all beyond a bound."""

import heapq
import random
from typing import Any, NamedTuple

from sortedcontainers import SortedList

from benchmarks.runner import Contender, Run
from padovan import IndexHeap, PadovanHeap, PriorityDict


class Jobs(NamedTuple):
    waiting: list[tuple[float, float]]
    """Each has a time and a size."""
    steps: list[tuple[float, float, float]]
    """The free space, and the delay and the size of the job that comes next."""


def jobs(size: int, steps: int) -> Jobs:
    """Large jobs gather at the front, so the job that fits is about ten down."""
    rng = random.Random(0)
    waiting = [(rng.random(), rng.random()) for _ in range(size)]
    return Jobs(
        waiting, [(min(1.0, 1.1 * rng.random() + 0.05), rng.random(), rng.random()) for _ in range(steps)]
    )


def fit_with_sorted_list(work: Jobs) -> Run:
    waiting, total = SortedList(work.waiting), 0.0
    yield
    for space, delay, next_size in work.steps:
        for position, (time, size) in enumerate(waiting):
            if size <= space:
                del waiting[position]
                waiting.add((time + delay, next_size))
                total += time
                break
    yield total


def fit_with_padovan_heap(work: Jobs) -> Run:
    waiting, total = PadovanHeap.from_entries((size, time) for time, size in work.waiting), 0.0
    waiting.peek()
    yield
    for space, delay, next_size in work.steps:
        for job in waiting.handles(in_order=True):
            if job.item <= space:
                time = waiting.remove(job)[1]
                waiting.push(next_size, time + delay)
                total += time
                break
    yield total


FIRST_FIT: dict[str, Contender] = {"SortedList": fit_with_sorted_list, "PadovanHeap": fit_with_padovan_heap}


def prune_with_heapq(bounds: list[float]) -> Run:
    heap, best = (
        [(bound + 0.0, [node]) for node, bound in enumerate(bounds)],
        sorted(bounds)[len(bounds) // 2],
    )
    heapq.heapify(heap)
    yield
    heap = [entry for entry in heap if entry[0] <= best]
    heapq.heapify(heap)
    yield len(heap), heap[0][0]


def _pruning(make: Any, peek: str = "peek") -> Contender:
    def prune(bounds: list[float]) -> Run:
        heap, best = make(bounds), sorted(bounds)[len(bounds) // 2]
        getattr(heap, peek)()
        yield
        heap.remove_if(lambda _, bound: bound > best)
        yield len(heap), getattr(heap, peek)()[1]

    return prune


PRUNING: dict[str, Contender] = {
    "heapq": prune_with_heapq,
    "PadovanHeap": _pruning(lambda bounds: PadovanHeap(([node] for node in range(len(bounds))), bounds)),
    "PriorityDict": _pruning(lambda bounds: PriorityDict(enumerate(bounds)), "peekitem"),
    "IndexHeap": _pruning(IndexHeap.from_array),
}
