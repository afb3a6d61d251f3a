"""A simulation that fires, reschedules and cancels timers. Each answers with the time at the end."""

from heapq import heapify, heappop, heappush
from typing import Any

import iheap

from benchmarks.contenders.mappings import for_each
from benchmarks.inputs import FIRE, RESCHEDULE, Schedule
from benchmarks.runner import Contender, Run
from padovan import IndexHeap, PadovanHeap


def with_heapq(schedule: Schedule) -> Run:
    due: list[float | None] = list(schedule.start)
    heap, now = [(time, timer) for timer, time in enumerate(schedule.start)], 0.0
    heapify(heap)
    yield
    for action, timer, delay in schedule.actions:
        if action == FIRE:
            now, timer = heappop(heap)
            while due[timer] != now:
                now, timer = heappop(heap)
        elif action != RESCHEDULE and due[timer] is not None:
            due[timer] = None
            continue
        due[timer] = time = now + delay
        heappush(heap, (time, timer))
    yield now


def with_padovan_heap(schedule: Schedule) -> Run:
    heap, now = PadovanHeap[int, float](), 0.0
    handles: list[Any] = heap.push_many(range(len(schedule.start)), schedule.start)
    yield
    for action, timer, delay in schedule.actions:
        if action == FIRE:
            timer, now = heap.peek()
            heap.update(handles[timer], now + delay)
        elif (handle := handles[timer]) is None:
            handles[timer] = heap.push(timer, now + delay)
        elif action == RESCHEDULE:
            heap.update(handle, now + delay)
        else:
            heap.remove(handle)
            handles[timer] = None
    yield now


def with_index_heap(schedule: Schedule) -> Run:
    heap, now, is_set = IndexHeap.from_array(schedule.start), 0.0, [True] * len(schedule.start)
    yield
    for action, timer, delay in schedule.actions:
        if action == FIRE:
            timer, now = heap.peek()
            heap.update(timer, now + delay)
        elif not is_set[timer]:
            heap.push(timer, now + delay)
            is_set[timer] = True
        elif action == RESCHEDULE:
            heap.update(timer, now + delay)
        else:
            heap.remove(timer)
            is_set[timer] = False
    yield now


def with_iheap(schedule: Schedule) -> Run:
    heap, now = iheap.IndexedHeap(), 0.0
    handles = heap.push_many(schedule.start)
    yield
    for action, timer, delay in schedule.actions:
        if action == FIRE:
            handle, now = heap.peek()
            heap.update(handle, now + delay)
        elif (handle := handles[timer]) is None:
            handles[timer] = heap.push(now + delay)
        elif action == RESCHEDULE:
            heap.update(handle, now + delay)
        else:
            heap.remove(handle)
            handles[timer] = None
    yield now


def with_mapping(mapping: Any, schedule: Schedule) -> Run:
    queue, now = mapping(enumerate(schedule.start)), 0.0
    peek = getattr(queue, "topitem", None) or queue.peekitem
    yield
    for action, timer, delay in schedule.actions:
        if action == FIRE:
            timer, now = peek()
        elif action != RESCHEDULE and timer in queue:
            del queue[timer]
            continue
        queue[timer] = now + delay
    yield now


ALL: dict[str, Contender] = {
    "heapq": with_heapq,
    "PadovanHeap": with_padovan_heap,
    "IndexHeap": with_index_heap,
    "iheap.IndexedHeap": with_iheap,
    **for_each(with_mapping),
}
