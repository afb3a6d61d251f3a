"""Memory, and how time and the worst single call grow with size. Each figure has a process of its own."""

import multiprocessing
import os
import random
import signal
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from heapq import heappop, heappush
from itertools import chain, count, pairwise
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from benchmarks.tables import table
from padovan import IndexHeap, PadovanHeap, PriorityDict

T = TypeVar("T")
CONTAINERS = ("PadovanHeap", "IndexHeap", "PriorityDict")


_TARGETS = {
    "PadovanHeap, bytes an entry at 10⁶": 81,
    "IndexHeap, bytes an entry at 10⁶": 22,
    "IndexHeap(), bytes an entry at 10⁶": 80,
    "PadovanHeap of one entry, bytes": 704,
    "PadovanHeap of 33, peeked at after each push, bytes": 9000,
    "Melding two heaps of 10⁶, in millionths of the time to build one": 1000,
}


def _in_new_process(function: Callable[..., T], *arguments: Any) -> T:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def resident() -> int:
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")


def _empty(name: str, capacity: int) -> Any:
    if name.startswith("IndexHeap"):
        return IndexHeap(capacity if name == "IndexHeap" else None)
    return PriorityDict() if name == "PriorityDict" else PadovanHeap()


def _open(name: str, size: int) -> tuple[Callable[[Any, float], object], Callable[[], object]]:
    """The push and the pop of a new queue."""
    if name == "heapq":
        entries: list[Any] = []
        counter = count()
        pop = partial(heappop, entries)
        return lambda item, priority: heappush(entries, (priority, next(counter), item)), pop
    queue = _empty(name, size)
    return (queue.relax, queue.popitem) if name == "PriorityDict" else (queue.push, queue.pop)


def _bytes_and_worst_call(name: str, size: int) -> tuple[float, float]:
    """The bytes an entry after the first pop, and the seconds of the slowest call in the first queue.

    The items exist beforehand and do not count; the priorities do.
    """
    items, clock = list(range(size)), time.perf_counter
    _open(name, 1)
    copies = max(1, 10**6 // size)  # enough small queues to outweigh a page
    before = resident()
    queues = [_open(name, size) for _ in range(copies)]
    for push, pop in queues[1:]:
        for item in items:
            push(item, random.random())
        pop()

    def worst(calls: Iterator[object]) -> float:
        return max(later - earlier for earlier, later in pairwise(chain([clock()], (clock() for _ in calls))))

    push, pop = queues[0]
    filling = max(worst(push(item, random.random()) for item in items), worst(pop() for _ in range(1)))
    bytes_an_entry = (resident() - before) / (size * copies)
    return bytes_an_entry, max(filling, worst(pop() for _ in range(size - 1)))


def _bytes_of_a_tiny_heap(heaps: int) -> float:
    kept: list[Any] = [None] * heaps
    before = resident()
    for position in range(heaps):
        kept[position] = PadovanHeap([None], [1.5])
        kept[position].peek()
    return (resident() - before) / heaps


def _bytes_when_peeked_at(size: int) -> int:
    heap = PadovanHeap[int, float]()
    for item in range(size):
        heap.push(item, random.random())
        heap.peek()
    return sys.getsizeof(heap)


def _meld_over_build(size: int) -> float:
    values = [random.random() for _ in range(size)]
    ratios = []
    for _ in range(3):
        other = PadovanHeap(values)
        start = time.perf_counter()
        heap = PadovanHeap(values)
        built = time.perf_counter()
        heap.meld(other)
        ratios.append((time.perf_counter() - built) / (built - start))
        del heap
    return statistics.median(ratios)


def _growth_over_reschedules(name: str, reschedules: int) -> int:
    """2,000 entries are moved, or cancelled and added again. The first tenth of that is a warm-up."""
    queue, has_handles = _empty(name, 2000), name == "PadovanHeap"
    push, update, remove = (
        (queue.relax, queue.__setitem__, queue.pop)
        if name == "PriorityDict"
        else (queue.push, queue.update, queue.remove)
    )
    handles = [push(item, random.random()) for item in range(2000)]
    rounds, before = 1 + reschedules // 2000, 0
    for now in range(rounds):
        if now == rounds // 10:
            before = resident()
        for item, handle in enumerate(handles):
            if (item + now) % 4:
                update(handle if has_handles else item, now + 9 * random.random())
            else:
                remove(handle if has_handles else item)
                handles[item] = push(item, now + 9 * random.random())
        queue.peekitem() if name == "PriorityDict" else queue.peek()
    return resident() - before


def _longest_wait_for_ctrl_c(size: int) -> float:
    """In seconds. A timer asks for a signal handler every millisecond, during the longest calls."""
    values = [random.random() for _ in range(size)]
    tuples, array = [(0, value) for value in values], np.array(values)
    heap, index_heap = PadovanHeap[Any, Any](), IndexHeap(size)
    answers = [time.perf_counter()]
    signal.signal(signal.SIGALRM, lambda *_: answers.append(time.perf_counter()))
    signal.setitimer(signal.ITIMER_REAL, 0.001, 0.001)
    _handles = heap.push_many(values, tuples)  # kept, since freeing them is the interpreter's time
    heap.peek()
    index_heap.push_many(range(size), array)
    index_heap.pop_many(size)
    signal.setitimer(signal.ITIMER_REAL, 0)
    return max(later - earlier for earlier, later in pairwise([*answers, time.perf_counter()]))


def _fill_and_drain(name: str, size: int) -> str:
    """The mean time of a call, the worst one, and the bytes an entry."""
    bytes_an_entry, worst = _bytes_and_worst_call(name, size)
    values, repeats = [random.random() for _ in range(size)], max(1, 200_000 // size)
    start = time.perf_counter()
    for _ in range(repeats):
        push, pop = _open(name, size)
        for item, value in enumerate(values):
            push(item, value)
        for _ in values:
            pop()
    mean = (time.perf_counter() - start) / (2 * size * repeats)
    return f"{mean * 1e9:.0f} ns, {worst * 1e3:.2f} ms, {bytes_an_entry:.0f} B"


def memory(scale: Callable[[int], int]) -> str:
    size = scale(10**6)
    figures = {
        f"{name}, bytes an entry at 10⁶": _in_new_process(_bytes_and_worst_call, name, size)[0]
        for name in [*CONTAINERS, "IndexHeap()", "heapq"]
    }
    figures["PadovanHeap of one entry, bytes"] = _in_new_process(_bytes_of_a_tiny_heap, size // 5)
    figures["PadovanHeap of 33, peeked at after each push, bytes"] = _bytes_when_peeked_at(33)
    meld = _in_new_process(_meld_over_build, size)
    figures["Melding two heaps of 10⁶, in millionths of the time to build one"] = meld * 1e6
    for name in CONTAINERS:
        growth = _in_new_process(_growth_over_reschedules, name, 10 * size)
        figures[f"{name} of 2,000, kB gained over 10⁷ reschedules"] = growth / 1000
    wait = _in_new_process(_longest_wait_for_ctrl_c, size)
    figures["Longest wait for Ctrl-C in batch calls and a first peek of 10⁶, ms"] = wait * 1e3
    for name, most in _TARGETS.items():
        verdict = "met" if round(figures[name]) <= most else "MISSED"
        print(f"Target {verdict}: {name}, at most {most}", file=sys.stderr)
    return table(["Figure", "Measured"], ([name, f"{figure:.0f}"] for name, figure in figures.items()))


def by_size(largest_power: int) -> str:
    rows = [
        [
            f"10{'⁰¹²³⁴⁵⁶⁷'[power]}",
            *(_in_new_process(_fill_and_drain, name, 10**power) for name in CONTAINERS),
        ]
        for power in range(2, largest_power + 1)
    ]
    return table(["Entries", *CONTAINERS], rows)
