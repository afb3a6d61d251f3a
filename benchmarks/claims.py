"""The paper's claims about its heaps. They are counts, alike on any machine."""

import random
import statistics
from collections.abc import Callable, Iterator
from typing import Any

from benchmarks.tables import table
from padovan.lab import KINDS, Heap

Scale = Callable[[int], int]
Workload = Callable[[Heap, int], Iterator[None]]
"""It yields just before each pop, when the front is known."""

# The links of each kind's design. The lab keeps all six in one layout.
_LINKS = {
    "padovan": 3,
    "fibonacci": 4,
    "binomial": 3,
    "classic-fibonacci": 4,
    "rank-pairing": 3,
    "violation": 3,
}


def papers_sequence(heap: Heap, rounds: int) -> Iterator[None]:
    for i in range(rounds):
        heap.push(-i)
        heap.push(-(i + 1))
        heap.peek()
        yield
        heap.pop()


def _drain(heap: Heap) -> Iterator[None]:
    while heap:
        heap.peek()
        yield
        heap.pop()


def sort_random(heap: Heap, size: int) -> Iterator[None]:
    rng = random.Random(0)
    for _ in range(size):
        heap.push(rng.random())
    return _drain(heap)


def sort_ascending(heap: Heap, size: int) -> Iterator[None]:
    for value in range(size):
        heap.push(value)
    return _drain(heap)


def steady(heap: Heap, size: int) -> Iterator[None]:
    rng = random.Random(0)
    for _ in range(size):
        heap.push(rng.expovariate(1))
    for _ in range(size):
        heap.peek()
        yield
        heap.push(heap.pop()[1] + rng.expovariate(1))


def _decreasing(heap: Heap, size: int, by: float) -> Iterator[None]:
    """Eight decreases to a pop, each of up to `by`."""
    rng = random.Random(0)
    priorities = [rng.random() for _ in range(size)]
    present = {heap.push(priority) for priority in priorities}
    while heap:
        for entry in (rng.randrange(size) for _ in range(8)):
            if entry in present:
                priorities[entry] -= by * rng.random()
                heap.decrease_key(entry, priorities[entry])
        present.remove(heap.peek()[0])
        yield
        heap.pop()


_WORKLOADS: dict[str, Workload] = {
    "sort, random": sort_random,
    "sort, ascending": sort_ascending,
    "steady size": steady,
    "large decreases": lambda heap, size: _decreasing(heap, size, 0.5),
    "tiny decreases": lambda heap, size: _decreasing(heap, size, 1e-9),
}


def _play(kind: Any, workload: Workload, size: int) -> Heap:
    heap = Heap(kind)
    for _ in workload(heap, size):
        pass
    return heap


def competition(scale: Scale) -> str:
    sizes = [scale(10**power) for power in (2, 4, 6)]
    rows = []
    for kind in KINDS:
        heaps = [(_play(kind, papers_sequence, size), size) for size in sizes]
        rows.append(
            [kind, *(f"{heap.comparisons / size:.2f}, {heap.steps / size:.1f}" for heap, size in heaps)]
        )
    return table(["Kind", *(f"{size:,} rounds" for size in sizes)], rows)


def other_workloads(scale: Scale) -> str:
    sizes = [scale(10**power) for power in (3, 4, 5)]
    rows = []
    for name, workload in _WORKLOADS.items():
        cells = []
        for size in sizes:
            ours, classic = (_play(kind, workload, size) for kind in ("padovan", "classic-fibonacci"))
            cells.append(f"{ours.comparisons / classic.comparisons:.2f}, {ours.steps / classic.steps:.2f}")
        rows.append([name, *cells])
    return table(["Work", *(f"n = {size:,}" for size in sizes)], rows)


def width(scale: Scale) -> str:
    size = scale(3000)
    chosen = {"the paper's sequence": papers_sequence} | {
        name: _WORKLOADS[name] for name in ("sort, random", "large decreases")
    }
    rows = []
    for kind in KINDS:
        cells = []
        for name, workload in chosen.items():
            if kind == "binomial" and "decreases" in name:
                cells.append("")
                continue
            heap = Heap(kind)
            shapes = [(heap.stats().trees, heap.front_degree) for _ in workload(heap, size)]
            trees, children = (statistics.fmean(column) for column in zip(*shapes, strict=True))
            cells.append(f"{trees:.1f} + {children:.1f}")
        rows.append([kind, str(_LINKS[kind]), *cells])
    return table(["Kind", "Links a node", *chosen], rows)
