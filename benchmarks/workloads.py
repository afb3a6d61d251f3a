"""Which contenders meet on which input, and the speed that we hold ourselves to."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache, partial
from typing import Any

from benchmarks import inputs, kinds
from benchmarks.contenders import astar, both_ends, compiled, dijkstra, ordering, steady, timers
from benchmarks.runner import Contender, Contest
from examples import flood

IHEAP = "iheap.IndexedHeap"
Scale = Callable[[int], int]
"""Turns a full size into the one to run."""


def contests(scale: Scale) -> list[Contest]:
    groups = _graphs, _steady, _compiled, _fill_and_drain, _kinds, _both_ends, _others
    return [contest for group in groups for contest in group(scale)]


def _only(contenders: Mapping[str, Contender], *names: str) -> dict[str, Contender]:
    return {name: contenders[name] for name in names}


def _graphs(scale: Scale) -> Iterator[Contest]:
    heavy = partial(inputs.decrease_heavy_graph, scale(1000))
    python, native = "Dijkstra in Python", "Dijkstra, compiled"
    beats_numba = ("IndexHeap", compiled.HEAPQ, 1.0)
    beats_iheap = ("PriorityDict", "iheap.PQDict", 1.15)

    def matrix(make_graph: Callable[[], inputs.Graph]) -> Callable[[], Any]:
        return lambda: compiled.as_matrix(make_graph())

    if path := inputs.new_york_file():
        roads = cache(partial(inputs.road_network, path))
        targets = [("PadovanHeap", "heapq", 1.0), ("IndexHeap", "heapq", 1.05), beats_iheap]
        targets += [("PriorityDict", peer, 3) for peer in ("pqdict", "heapdict")]
        targets += [(f"compat.{peer}", peer, 3) for peer in ("pqdict", "heapdict")]
        yield Contest(python, "New York", roads, dijkstra.ALL, targets)
        targets = [("IndexHeap", "SciPy", 1.15), beats_numba]
        yield Contest(native, "New York", matrix(roads), compiled.DIJKSTRA, targets)
    targets = [
        ("PadovanHeap", "heapq", 8),
        ("IndexHeap", "heapq", 8),
        beats_iheap,
        ("PriorityDict", "pqdict", 6),
    ]
    yield Contest(python, "decrease-heavy", heavy, dijkstra.ALL, targets)
    grid = matrix(partial(inputs.weighted_grid, scale(700)))
    yield Contest(native, "700 × 700 grid", grid, compiled.DIJKSTRA, [("IndexHeap", "SciPy", 1.15)])
    yield Contest(
        native, "random sparse", matrix(partial(inputs.sparse_graph, scale(300_000))), compiled.DIJKSTRA
    )
    targets = [("IndexHeap", "SciPy", 7), beats_numba]
    yield Contest(native, "decrease-heavy", matrix(heavy), compiled.DIJKSTRA, targets)


SIZES = {"10": 10, "100": 100, "10³": 10**3, "10⁵": 10**5, "10⁶": 10**6}


def _stream(scale: Scale, size: int, distribution: str = "floats", steps: int = 10**5) -> Callable[[], Any]:
    return partial(inputs.stream, distribution, scale(size), scale(max(size, steps)))


def _steady(scale: Scale) -> Iterator[Contest]:
    group = "Steady size"
    fast = _only(steady.ALL, "heapq", "PadovanHeap", "IndexHeap", IHEAP, "PriorityDict")
    floors = zip(SIZES.items(), (1.3, 1.8, 2.5, 5, 8), (1.1, 1.1, 1.1, 1.1, 1.5), strict=True)
    for (name, size), over_heapq, over_iheap in floors:
        targets = [("PadovanHeap", "heapq", over_heapq), ("IndexHeap", IHEAP, over_iheap)]
        yield Contest(group, name, _stream(scale, size), steady.ALL if size == 10**3 else fast, targets)
    yield Contest(group, "10⁵, tuples", _stream(scale, 10**5), steady.TUPLES, [("PadovanHeap", "heapq", 3)])
    yield Contest(group, "10⁵, by replace", _stream(scale, 10**5), steady.FUSED)
    native, targets = _only(steady.ALL, IHEAP, "IndexHeap"), [("IndexHeap", IHEAP, 1.0)]
    for name in inputs.DISTRIBUTIONS:
        for label, size in ("50", 50), ("3·10⁵", 300_000):
            yield Contest("Distributions", name, _stream(scale, size, name), native, targets, label)


def _compiled(scale: Scale) -> Iterator[Contest]:
    for (name, size), floor in zip(SIZES.items(), (1.8, 2, 2.8, 3, 4), strict=True):
        stream = _stream(scale, size, steps=max(10**6, 3 * size))
        yield Contest(
            "Steady size, compiled", name, stream, compiled.STEADY, [("IndexHeap", compiled.HEAPQ, floor)]
        )
    for name, contenders in compiled.FLOODS.items():
        terrain, target = partial(flood.terrain, scale(800)), ("IndexHeap", compiled.HEAPQ, 1.2)
        yield Contest("Flood of 800 × 800, compiled", name, terrain, contenders, [target])


def _batches(values: list[Any], size: int) -> list[list[Any]]:
    return [values[start : start + size] for start in range(0, len(values), size)]


def _filling(
    scale: Scale, size: int, make: Callable[[int], list[Any]], least: int = 10**5
) -> Callable[[], Any]:
    return lambda: _batches(make(scale(max(size, least))), scale(size))


def _fill_and_drain(scale: Scale) -> Iterator[Contest]:
    group, everyone = "Fill and drain", ordering.FILL_AND_DRAIN
    fast = _only(everyone, "heapq", "PadovanHeap", "IndexHeap", IHEAP, "PriorityDict")
    for name, size in SIZES.items():
        contenders, floor = everyone if size == 10**3 else fast, 1.3 if size == 10**6 else 1.0
        yield Contest(
            group, name, _filling(scale, size, inputs.floats), contenders, [("IndexHeap", IHEAP, floor)]
        )
    yield Contest(group, "10⁵, ascending", _filling(scale, 10**5, lambda n: sorted(inputs.floats(n))), fast)
    yield Contest(
        group, "10⁵, descending", _filling(scale, 10**5, lambda n: sorted(inputs.floats(n))[::-1]), fast
    )


def _kinds(scale: Scale) -> Iterator[Contest]:
    for kind, (_, floors) in kinds.KINDS.items():
        for position, (label, size) in enumerate(kinds.SIZES.items()):
            batches = _filling(scale, size, partial(kinds.values, kind), least=30_000)
            targets = [("PadovanHeap", "heapq", floors[position])] if floors else []
            yield Contest("Kinds of priority", kind, batches, ordering.STABLE, targets, label)


def _both_ends(scale: Scale) -> Iterator[Contest]:
    floats, target = partial(inputs.floats, scale(10**6)), ("DoubleEndedHeap", "heapq.nlargest", 1.0)
    yield Contest("The best of a stream", "100 of 10⁶ floats", floats, both_ends.BEST, [target])
    for name in "10³", "10⁵":
        target = ("DoubleEndedHeap", "sortedcontainers", 3)
        yield Contest("Pops from both ends", name, _stream(scale, SIZES[name]), both_ends.ENDS, [target])


def costly(size: int, count: int) -> ordering.First:
    return [ordering.Costly(value) for value in inputs.floats(size)], count


COMPARING = _only(ordering.FIRST, "heapq", "heapq.nsmallest", "PadovanHeap")


def _others(scale: Scale) -> Iterator[Contest]:
    group = "Other work"
    yield Contest(group, "A* on a grid, (f, h) priorities", partial(inputs.maze, scale(500)), astar.ALL)
    yield Contest(
        group, "reschedule and cancel", partial(inputs.schedule, scale(20_000), scale(200_000)), timers.ALL
    )
    yield Contest(group, "repeated meld", lambda: _batches(inputs.floats(scale(200_000)), 50), ordering.MELD)
    group = "First k of n"
    yield Contest(
        group, "100 of 10⁶ floats", lambda: (inputs.floats(scale(10**6)), scale(100)), ordering.FIRST
    )
    yield Contest(group, "100 of 10⁴, costly <", partial(costly, scale(10**4), scale(100)), COMPARING)
    yield Contest(group, "all of 10⁴, costly <", partial(costly, scale(10**4), scale(10**4)), COMPARING)
    floats, target = partial(inputs.floats, scale(10**6)), ("IndexHeap", IHEAP, 1.0)
    yield Contest("Batch calls", "sort 10⁶ floats", floats, compiled.BATCH_SORT, [target])
