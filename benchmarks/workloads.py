"""Which contenders meet on which input, and the speed that we hold ourselves to."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache, partial
from typing import Any

from benchmarks import inputs
from benchmarks.contenders import astar, compiled, dijkstra, ranking, steady, timers
from benchmarks.runner import Contender, Contest

IHEAP = "iheap.IndexedHeap"
Scale = Callable[[int], int]
"""Turns a full size into the one to run."""


def contests(scale: Scale) -> list[Contest]:
    return [*_graphs(scale), *_steady(scale), *_fill_and_drain(scale), *_others(scale)]


def _only(contenders: Mapping[str, Contender], *names: str) -> dict[str, Contender]:
    return {name: contenders[name] for name in names}


def _graphs(scale: Scale) -> Iterator[Contest]:
    sparse = partial(inputs.sparse_graph, scale(50_000))
    heavy = partial(inputs.decrease_heavy_graph, scale(1000))
    python, native = "Dijkstra in Python", "Dijkstra, compiled"
    beats_numba = ("IndexHeap", "heapq under Numba", 1.0)
    beats_iheap = ("PriorityDict", "iheap.PQDict", 1.15)

    def matrix(make_graph: Callable[[], inputs.Graph]) -> Callable[[], Any]:
        return lambda: compiled.as_matrix(make_graph())

    if path := inputs.new_york_file():
        roads = cache(partial(inputs.road_network, path))
        targets = [("PadovanHeap", "heapq", 1.0), ("IndexHeap", "heapq", 1.05), beats_iheap]
        targets += [("PriorityDict", peer, 3) for peer in ("pqdict", "heapdict")]
        targets += [(f"compat.{peer}", peer, 3) for peer in ("pqdict", "heapdict")]
        yield Contest(python, "New York", roads, dijkstra.ALL, targets)
        targets = [("IndexHeap", "SciPy", 0.7), beats_numba]
        yield Contest(native, "New York", matrix(roads), compiled.DIJKSTRA, targets)
    yield Contest(python, "random sparse", sparse, dijkstra.ALL)
    targets = [
        ("PadovanHeap", "heapq", 8),
        ("IndexHeap", "heapq", 8),
        beats_iheap,
        ("PriorityDict", "pqdict", 6),
    ]
    yield Contest(python, "decrease-heavy", heavy, dijkstra.ALL, targets)
    yield Contest(
        native, "random sparse", matrix(partial(inputs.sparse_graph, scale(300_000))), compiled.DIJKSTRA
    )
    targets = [("IndexHeap", "SciPy", 4), beats_numba]
    yield Contest(native, "decrease-heavy", matrix(heavy), compiled.DIJKSTRA, targets)


def _steady(scale: Scale) -> Iterator[Contest]:
    def stream(size: int, distribution: str = "floats") -> Callable[[], inputs.Stream]:
        return partial(inputs.stream, distribution, scale(size), scale(max(size, 100_000)))

    group = "Steady size"
    fast = _only(steady.ALL, "heapq", "PadovanHeap", "IndexHeap", IHEAP, "PriorityDict")
    for name, size, over_heapq, over_iheap in [
        ("10³", 10**3, 1.5, 1.0),
        ("10⁵", 10**5, 5, 1.0),
        ("10⁶", 10**6, 8, 1.3),
    ]:
        targets = [("PadovanHeap", "heapq", over_heapq), ("IndexHeap", IHEAP, over_iheap)]
        yield Contest(group, name, stream(size), steady.ALL if size < 10**6 else fast, targets)
    yield Contest(group, "10⁵, tuples", stream(10**5), steady.TUPLES, [("PadovanHeap", "heapq", 3)])
    yield Contest(group, "10⁵, by replace", stream(10**5), steady.FUSED)
    native = _only(steady.ALL, IHEAP, "IndexHeap", "PadovanHeap")
    for name in inputs.DISTRIBUTIONS:
        yield Contest(
            "Distributions at 3·10⁵", name, stream(300_000, name), native, [("IndexHeap", IHEAP, 0.7)]
        )


def _batches(values: list[Any], size: int) -> list[list[Any]]:
    return [values[start : start + size] for start in range(0, len(values), size)]


def _fill_and_drain(scale: Scale) -> Iterator[Contest]:
    def filling(size: int, make: Callable[[int], list[Any]] = inputs.floats) -> Callable[[], Any]:
        return lambda: _batches(make(scale(max(size, 100_000))), scale(size))

    group, everyone = "Fill and drain", ranking.FILL_AND_DRAIN
    fast = _only(everyone, "heapq", "PadovanHeap", "IndexHeap", IHEAP, "PriorityDict")
    yield Contest(group, "10²", filling(10**2), fast)
    for name, size, over_iheap in [("10³", 10**3, 1.0), ("10⁵", 10**5, 1.0), ("10⁶", 10**6, 1.3)]:
        yield Contest(
            group, name, filling(size), everyone if size < 10**6 else fast, [("IndexHeap", IHEAP, over_iheap)]
        )
    yield Contest(group, "10⁵, ascending", filling(10**5, lambda size: sorted(inputs.floats(size))), fast)
    yield Contest(
        group, "10⁵, descending", filling(10**5, lambda size: sorted(inputs.floats(size))[::-1]), fast
    )
    any_priority = _only(everyone, "heapq", "PadovanHeap", "PriorityDict", "sortedcontainers")
    yield Contest(group, "10⁵, strings", filling(10**5, inputs.words), any_priority)


def costly(size: int, count: int) -> ranking.First:
    return [ranking.Costly(value) for value in inputs.floats(size)], count


COMPARING = _only(ranking.FIRST, "heapq", "heapq.nsmallest", "PadovanHeap")


def _others(scale: Scale) -> Iterator[Contest]:
    group = "Other work"
    yield Contest(group, "A* on a grid, (f, h) priorities", partial(inputs.maze, scale(500)), astar.ALL)
    yield Contest(
        group, "reschedule and cancel", partial(inputs.schedule, scale(20_000), scale(200_000)), timers.ALL
    )
    yield Contest(group, "repeated meld", lambda: _batches(inputs.floats(scale(200_000)), 50), ranking.MELD)
    group = "First k of n"
    yield Contest(
        group, "100 of 10⁶ floats", lambda: (inputs.floats(scale(10**6)), scale(100)), ranking.FIRST
    )
    yield Contest(group, "100 of 10⁴, costly <", partial(costly, scale(10**4), scale(100)), COMPARING)
    yield Contest(group, "all of 10⁴, costly <", partial(costly, scale(10**4), scale(10**4)), COMPARING)
    floats, target = partial(inputs.floats, scale(10**6)), ("IndexHeap", IHEAP, 1.0)
    yield Contest("Batch calls", "sort 10⁶ floats", floats, compiled.BATCH_SORT, [target])
