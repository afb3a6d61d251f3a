"""Memory, and how time and the worst single call grow with size. Each figure has a process of its own."""

import multiprocessing
import os
import random
import statistics
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from heapq import heappop, heappush
from itertools import count
from pathlib import Path
from typing import Any, TypeVar

from benchmarks.tables import table
from padovan import IndexHeap, PadovanHeap, PriorityDict

T = TypeVar("T")
CONTAINERS = ("PadovanHeap", "IndexHeap", "PriorityDict")


def _in_new_process(function: Callable[..., T], *arguments: Any) -> T:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def _resident() -> int:
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")


def _open(name: str, size: int) -> tuple[Callable[[Any, float], object], Callable[[], object]]:
    """The push and the pop of a new queue."""
    if name == "heapq":
        entries: list[Any] = []
        counter = count()
        return lambda item, priority: heappush(entries, (priority, next(counter), item)), lambda: heappop(
            entries
        )
    if name == "PriorityDict":
        queue = PriorityDict[int, float]()
        return queue.relax, queue.popitem
    heap: Any = IndexHeap(size) if name == "IndexHeap" else PadovanHeap()
    return heap.push, heap.pop


def _bytes_an_entry(name: str, size: int) -> float:
    """After the first pop. The items exist beforehand and do not count; the priorities do."""
    items = list(range(size))
    _open(name, 1)
    copies = max(1, 10**6 // size)  # enough small queues to outweigh a page
    before = _resident()
    queues = [_open(name, size) for _ in range(copies)]
    for push, pop in queues:
        for item in items:
            push(item, random.random())
        pop()
    return (_resident() - before) / (size * copies)


def _bytes_of_a_tiny_heap(heaps: int) -> float:
    kept: list[Any] = [None] * heaps
    before = _resident()
    for position in range(heaps):
        kept[position] = PadovanHeap([None], [1.5])
        kept[position].peek()
    return (_resident() - before) / heaps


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


def _fill_and_drain(name: str, size: int) -> tuple[float, float]:
    """The mean nanoseconds of a call, and the milliseconds of the worst one in a second pass."""
    random.seed(0)
    values, clock = [random.random() for _ in range(size)], time.perf_counter
    repeats = max(1, 200_000 // size)
    start = clock()
    for _ in range(repeats):
        push, pop = _open(name, size)
        for item, value in enumerate(values):
            push(item, value)
        for _ in values:
            pop()
    mean = (clock() - start) / (2 * size * repeats)

    push, pop = _open(name, size)
    worst, last = 0.0, clock()
    for item in range(size + min(size, 100_000)):
        push(item, values[item]) if item < size else pop()
        if (now := clock()) - last > worst:
            worst = now - last
        last = now
    return mean * 1e9, worst * 1e3


def memory(scale: Callable[[int], int]) -> str:
    size = scale(10**6)
    limits = {"PadovanHeap": "110", "IndexHeap": "64", "PriorityDict": "", "heapq": ""}
    rows = [
        [f"{name}, bytes an entry at 10⁶", f"{_in_new_process(_bytes_an_entry, name, size):.0f}", limit]
        for name, limit in limits.items()
    ]
    tiny, meld = _in_new_process(_bytes_of_a_tiny_heap, size // 5), _in_new_process(_meld_over_build, size)
    rows.append(["PadovanHeap of one entry, bytes", f"{tiny:.0f}", "700"])
    rows.append(["Melding two heaps of 10⁶, over the time to build one", f"{meld:.5f}", "0.001"])
    return table(["Figure", "Measured", "At most"], rows)


def by_size(largest_power: int) -> str:
    rows = []
    for power in range(2, largest_power + 1):
        row = [f"10{'⁰¹²³⁴⁵⁶⁷'[power]}"]
        for name in CONTAINERS:
            mean, worst = _in_new_process(_fill_and_drain, name, 10**power)
            row.append(
                f"{mean:.0f} ns, {worst:.2f} ms, {_in_new_process(_bytes_an_entry, name, 10**power):.0f} B"
            )
        rows.append(row)
    return table(["Entries", *CONTAINERS], rows)
