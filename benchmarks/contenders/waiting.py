"""Queues for threads, used from one thread so that the scheduler adds no noise."""

import queue
from functools import partial
from typing import Any

from benchmarks import inputs
from benchmarks.runner import Contender, Run

STANDARD, OURS = "queue.PriorityQueue", "queues.PriorityQueue"
Job = tuple[float, int]


def jobs(count: int) -> list[Job]:
    return [(priority, number) for number, priority in enumerate(inputs.floats(count))]


def _ours() -> Any:
    # `benchmarks.against` also loads this file with other builds, which need not have the module.
    from padovan.queues import PriorityQueue

    return PriorityQueue()


def fill_and_empty(cls: Any, batches: list[list[Job]]) -> Run:
    waiting = cls()
    yield
    for batch in batches:
        for job in batch:
            waiting.put(job)
        order = [waiting.get()[1] for _ in batch]
    yield order


FILL: dict[str, Contender] = {
    STANDARD: partial(fill_and_empty, queue.PriorityQueue),
    OURS: partial(fill_and_empty, _ours),
}


def change_with_markers(jobs: list[Job]) -> Run:
    """Each job is moved once, and every third is cancelled. The standard queue skips old entries."""
    waiting: queue.PriorityQueue[Job] = queue.PriorityQueue()
    yield
    current = {}
    for job in jobs:
        current[job[1]] = job
        waiting.put(job)
    for priority, number in jobs:
        current[number] = (1 - priority, number)
        waiting.put(current[number])
    for _, number in jobs[::3]:
        del current[number]
    order = []
    for _ in range(waiting.qsize()):
        job = waiting.get()
        if current.get(job[1]) is job:
            order.append(job[1])
        waiting.task_done()
    yield order


def change_with_handles(jobs: list[Job]) -> Run:
    waiting = _ours()
    yield
    handles = [waiting.put(number, priority=priority) for priority, number in jobs]
    for priority, number in jobs:
        waiting.update(handles[number], 1 - priority)
    for handle in handles[::3]:
        waiting.cancel(handle)
    order = []
    for _ in range(waiting.qsize()):
        order.append(waiting.get())
        waiting.task_done()
    yield order


CHANGE: dict[str, Contender] = {STANDARD: change_with_markers, OURS: change_with_handles}
