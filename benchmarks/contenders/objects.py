"""Objects with a `<` of their own. heapq holds them as they are, as its users do."""

import heapq
import itertools
from collections.abc import Callable
from dataclasses import dataclass
from operator import attrgetter
from typing import Any, ClassVar

from benchmarks.inputs import Stream
from benchmarks.runner import Contender, Run
from padovan import PadovanHeap


class Event:
    def __init__(self, time: float) -> None:
        self.time = time

    def __lt__(self, other: "Event") -> bool:
        return self.time < other.time


@dataclass(order=True)
class Job:
    time: float


class Numbered(Event):
    made: ClassVar[int] = 0

    def __init__(self, time: float) -> None:
        Numbered.made += 1
        self.time, self.number = time, Numbered.made


class Counting(Event):
    calls: ClassVar[int] = 0

    def __lt__(self, other: Event) -> bool:
        Counting.calls += 1
        return self.time < other.time


_SUBCLASSES = itertools.cycle([type(name, (Event,), {}) for name in ("Arrival", "Departure", "Failure")])

CLASSES: dict[str, Callable[[float], Any]] = {
    "a plain class": Event,
    "an ordered dataclass": Job,
    "a class that numbers its instances": Numbered,
    "a `<` that counts its calls": Counting,
    "three subclasses": lambda time: next(_SUBCLASSES)(time),
}
Work = tuple[Callable[[float], Any], Stream]


def with_heapq(work: Work) -> Run:
    make, stream = work
    heap = list(map(make, stream.start))
    heapq.heapify(heap)
    yield
    for step in stream.steps:
        now = heapq.heappop(heap).time
        heapq.heappush(heap, make(now + step))
    yield now


def with_padovan_heap(work: Work, key: Any = None) -> Run:
    """The peek does what heapq's `heapify` does off the clock."""
    make, stream = work
    heap: PadovanHeap[Any, Any] = PadovanHeap(map(make, stream.start), key=key)
    heap.peek()
    yield
    for step in stream.steps:
        now = heap.pop()[0].time
        heap.push(make(now + step))
    yield now


STEADY: dict[str, Contender] = {
    "heapq": with_heapq,
    "PadovanHeap": with_padovan_heap,
    "PadovanHeap, key=": lambda work: with_padovan_heap(work, attrgetter("time")),
}
