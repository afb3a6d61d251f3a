"""Objects with a `<` of their own. heapq holds them as they are, as its users do."""

import heapq
import itertools
from collections.abc import Callable
from dataclasses import dataclass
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


_SERIALS = itertools.count()


class Serial:
    def __init__(self, time: float) -> None:
        self.time, self.serial = time, next(_SERIALS)

    def __lt__(self, other: "Serial") -> bool:
        if self.time != other.time:
            return self.time < other.time
        return self.serial < other.serial


class Inline:
    """A node of A*, with `g + h` written out."""

    def __init__(self, time: float) -> None:
        self.time, self.slack = time, 0.0

    def __lt__(self, other: "Inline") -> bool:
        return self.time + self.slack < other.time + other.slack


class ByMethod(Inline):
    def total(self) -> float:
        return self.time + self.slack

    def __lt__(self, other: Any) -> Any:
        return self.total() < other.total()


class ByProperty(Inline):
    @property
    def total(self) -> float:
        return self.time + self.slack

    def __lt__(self, other: Any) -> Any:
        return self.total < other.total


GRACE = 0.0


class Deadline(Inline):
    """Its `<` reads a global, so it is not recognised and must be called."""

    def __lt__(self, other: Inline) -> bool:
        return self.time + GRACE < other.time + GRACE


class Counting(Event):
    calls: ClassVar[int] = 0

    def __lt__(self, other: Event) -> bool:
        Counting.calls += 1
        return self.time < other.time


_SUBCLASSES = itertools.cycle([type(name, (Event,), {}) for name in ("Arrival", "Departure", "Failure")])

CLASSES: dict[str, Callable[[float], Any]] = {
    "a plain class": Event,
    "a time and then a serial number": Serial,
    "an ordered dataclass": Job,
    "`g + h`, inline": Inline,
    "`g + h`, by a method": ByMethod,
    "`g + h`, by a property": ByProperty,
    "a `<` that is not recognised": Deadline,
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


def with_padovan_heap(work: Work) -> Run:
    """The peek does what heapq's `heapify` does off the clock."""
    make, stream = work
    heap: PadovanHeap[Any, Any] = PadovanHeap(map(make, stream.start))
    heap.peek()
    yield
    for step in stream.steps:
        now = heap.pop()[0].time
        heap.push(make(now + step))
    yield now


STEADY: dict[str, Contender] = {
    "heapq": with_heapq,
    "PadovanHeap": with_padovan_heap,
}


def lists_with_heapq(stream: Stream) -> Run:
    """The recipe of heapq's manual."""
    counter = itertools.count()
    heap: list[list[Any]] = [[time, next(counter), None] for time in stream.start]
    heapq.heapify(heap)
    yield
    for step in stream.steps:
        now = heapq.heappop(heap)[0]
        heapq.heappush(heap, [now + step, next(counter), None])
    yield now


def lists_with_padovan_heap(stream: Stream) -> Run:
    counter = itertools.count()
    heap: PadovanHeap[Any, Any] = PadovanHeap([time, next(counter), None] for time in stream.start)
    heap.peek()
    yield
    for step in stream.steps:
        now = heap.pop()[0][0]
        heap.push([now + step, next(counter), None])
    yield now


LISTS: dict[str, Contender] = {"heapq": lists_with_heapq, "PadovanHeap": lists_with_padovan_heap}
