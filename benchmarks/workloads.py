"""Which contenders meet on which input, and the speed that we hold ourselves to."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache, partial
from typing import Any

from benchmarks import inputs, kinds
from benchmarks.contenders import (
    astar,
    both_ends,
    compiled,
    dijkstra,
    objects,
    ordering,
    searches,
    steady,
    timers,
)
from benchmarks.runner import Contender, Contest
from examples import flood

IHEAP = "iheap.IndexedHeap"
Scale = Callable[[int], int]
"""Turns a full size into the one to run."""


def contests(scale: Scale) -> list[Contest]:
    groups = (
        _graphs,
        _compiled_graphs,
        _steady,
        _compiled,
        _fill_and_drain,
        _kinds,
        _bare,
        _objects,
        _both_ends,
        _others,
    )
    return [contest for group in groups for contest in group(scale)]


def _only(contenders: Mapping[str, Contender], *names: str) -> dict[str, Contender]:
    return {name: contenders[name] for name in names}


def _graphs(scale: Scale) -> Iterator[Contest]:
    group, beats_iheap = "Dijkstra in Python", ("PriorityDict", "iheap.PQDict", 1.15)
    if path := inputs.new_york_file():
        targets = [("PadovanHeap", "heapq", 1.0), ("IndexHeap", "heapq", 1.05), beats_iheap]
        targets += [("PriorityDict", peer, 3) for peer in ("pqdict", "heapdict")]
        targets += [(f"compat.{peer}", peer, 3) for peer in ("pqdict", "heapdict")]
        yield Contest(group, "New York", partial(inputs.road_network, path), dijkstra.ALL, targets)
    targets = [
        ("PadovanHeap", "heapq", 8),
        ("IndexHeap", "heapq", 8),
        ("PriorityDict", "pqdict", 6),
        beats_iheap,
    ]
    yield Contest(
        group, "decrease-heavy", partial(inputs.decrease_heavy_graph, scale(1000)), dijkstra.ALL, targets
    )


def _compiled_graphs(scale: Scale) -> Iterator[Contest]:
    def matrix(make_graph: Callable[[Any], inputs.Graph], argument: Any) -> Callable[[], Any]:
        return cache(lambda: searches.as_matrix(make_graph(argument)))

    path = inputs.new_york_file()
    sparse = {"New York": (matrix(inputs.road_network, path), 1.05)} if path else {}
    sparse["700 × 700 grid"] = matrix(inputs.weighted_grid, scale(700)), 1.0
    sparse["random sparse"] = matrix(inputs.sparse_graph, scale(300_000)), 1.4
    dense = {"decrease-heavy, by leaps": (matrix(inputs.leaping_graph, scale(1000)), 1.2)}
    group, beats_heapq = "Dijkstra, compiled", ("IndexHeap", compiled.HEAPQ, 1.0)
    for name, (graph, floor) in (sparse | dense).items():
        yield Contest(
            group, name, graph, searches.DIJKSTRA, [("IndexHeap", searches.FOUR_ARY, floor), beats_heapq]
        )
    heavy = matrix(inputs.decrease_heavy_graph, scale(1000))
    yield Contest(group, "decrease-heavy", heavy, searches.DIJKSTRA, [("IndexHeap", "SciPy", 7), beats_heapq])
    for name, (graph, _) in sparse.items():
        both_ways = partial(lambda graph: searches.undirected(graph()), graph)
        yield Contest(
            "Prim, compiled", name, both_ways, searches.PRIM, [("IndexHeap", searches.FOUR_ARY, 1.0)]
        )
    for wanted, floor in [(10, 1.0), (100, 1.2), (3000, 1.5)] if path else []:
        work = partial(lambda wanted: (sparse["New York"][0](), wanted), wanted)
        target = ("IndexHeap", compiled.HEAPQ, floor)
        yield Contest(
            "Short searches, compiled", f"{wanted:,} of New York", work, searches.SHORT_SEARCHES, [target]
        )


SIZES = {"10": 10, "100": 100, "10³": 10**3, "10⁵": 10**5, "10⁶": 10**6}


def _stream(scale: Scale, size: int, distribution: str = "floats", steps: int = 10**5) -> Callable[[], Any]:
    return partial(inputs.stream, distribution, scale(size), scale(max(size, steps)))


def _steady(scale: Scale) -> Iterator[Contest]:
    group = "Steady size"
    fast = _only(steady.ALL, "heapq", "PadovanHeap", "IndexHeap", IHEAP, "PriorityDict")
    floors = zip(SIZES.items(), (1.3, 1.8, 2.5, 5, 8), (1.15, 1.15, 1.25, 1.3, 1.6), strict=True)
    for (name, size), over_heapq, over_iheap in floors:
        targets = [("PadovanHeap", "heapq", over_heapq), ("IndexHeap", IHEAP, over_iheap)]
        yield Contest(group, name, _stream(scale, size), steady.ALL if size == 10**3 else fast, targets)
    yield Contest(group, "10⁵, tuples", _stream(scale, 10**5), steady.TUPLES, [("PadovanHeap", "heapq", 3)])
    yield Contest(group, "10⁵, by replace", _stream(scale, 10**5), steady.FUSED)
    native = _only(steady.ALL, IHEAP, "IndexHeap")
    for name in inputs.DISTRIBUTIONS:
        for label, size, floor in ("50", 50, 1.0), ("3·10⁵", 300_000, 1.2):
            targets = [("IndexHeap", IHEAP, floor)]
            yield Contest("Distributions", name, _stream(scale, size, name), native, targets, label)


def _compiled(scale: Scale) -> Iterator[Contest]:
    def contest(distribution: str, label: str, size: int, floor: float) -> Contest:
        stream = _stream(scale, size, distribution, steps=max(10**6, 3 * size))
        targets = [("IndexHeap", compiled.HEAPQ, floor)]
        return Contest("Steady size, compiled", distribution, stream, compiled.STEADY, targets, label)

    for distribution in "floats", "whole ticks":
        for (label, size), floor in zip(SIZES.items(), (2.4, 2.5, 3.4, 4.2, 4), strict=True):
            yield contest(distribution, label, size, floor)
    stream, target = _stream(scale, 10**4, "either sign", steps=10**6), ("IndexHeap", compiled.HEAPQ, 3.5)
    yield Contest(
        "Other compiled work", "steady 10⁴, steps of either sign", stream, compiled.STEADY, [target]
    )
    for (name, contenders), floor in zip(compiled.FLOODS.items(), (1.6, 2.0), strict=True):
        terrain, target = partial(flood.terrain, scale(800)), ("IndexHeap", compiled.HEAPQ, floor)
        yield Contest("Other compiled work", f"flood, {name}", terrain, contenders, [target])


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


def _bare(scale: Scale) -> Iterator[Contest]:
    group = "Floats with no item"
    for label in "10", "100", "10³", "10⁵":
        yield Contest(group, "steady size", _stream(scale, SIZES[label]), steady.BARE, size=label)
        batches = _filling(scale, SIZES[label], inputs.floats)
        yield Contest(group, "fill and drain", batches, ordering.BARE, size=label)


def _objects(scale: Scale) -> Iterator[Contest]:
    for position, (name, make) in enumerate(objects.CLASSES.items()):
        floors = {"10": 0.9, "10³": 1.0, "10⁵": 1.0} if position < 2 else {"10³": 0.9}
        for label, floor in floors.items():
            work = partial(lambda make, size: (make, inputs.stream("floats", size, scale(50_000))), make)
            target = ("PadovanHeap", "heapq", floor)
            sized = partial(work, scale(SIZES[label]))
            yield Contest("Objects with their own <", f"{name}, {label}", sized, objects.STEADY, [target])


def _both_ends(scale: Scale) -> Iterator[Contest]:
    floats, target = partial(inputs.floats, scale(10**6)), ("DoubleEndedHeap", "heapq.nlargest", 1.0)
    yield Contest("The best of a stream", "100 of 10⁶ floats", floats, both_ends.BEST, [target])
    for name in "10³", "10⁵":
        target = ("DoubleEndedHeap", "sortedcontainers", 3)
        yield Contest("Pops from both ends", name, _stream(scale, SIZES[name]), both_ends.ENDS, [target])
    floats = partial(inputs.floats, scale(10**5))
    yield Contest("Pops from both ends", "fill and drain 10⁵", floats, both_ends.DRAIN, [target])


def costly(size: int, count: int) -> ordering.First:
    return [ordering.Costly(value) for value in inputs.floats(size)], count


COMPARING = _only(ordering.FIRST, "heapq", "heapq.nsmallest", "PadovanHeap")


def _others(scale: Scale) -> Iterator[Contest]:
    group = "Other work"
    yield Contest(group, "A* on a grid, (f, h) priorities", partial(inputs.maze, scale(500)), astar.ALL)
    yield Contest(
        group, "reschedule and cancel", partial(inputs.schedule, scale(20_000), scale(200_000)), timers.ALL
    )
    target = ("PadovanHeap", "heapq", 40.0)
    yield Contest(
        group, "repeated meld", lambda: _batches(inputs.floats(scale(200_000)), 50), ordering.MELD, [target]
    )
    scores, target = partial(inputs.floats, scale(10**6)), ("PadovanHeap", "heapq", 1.2)
    yield Contest(group, "10⁶ scores through pushpop", scores, ordering.SIFT, [target])
    group, target = "First k of n", ("PadovanHeap", "heapq", 1.0)
    yield Contest(group, "100 of 10⁶ floats", lambda: (scores(), scale(100)), ordering.FIRST, [target])
    yield Contest(group, "100 of 10⁴, costly <", partial(costly, scale(10**4), scale(100)), COMPARING)
    everything, target = partial(costly, scale(10**4), scale(10**4)), ("PadovanHeap", "heapq", 0.9)
    yield Contest(group, "all of 10⁴, costly <", everything, COMPARING, [target])
    floats, target = partial(inputs.floats, scale(10**6)), ("IndexHeap", IHEAP, 1.0)
    yield Contest("Batch calls", "sort 10⁶ floats", floats, compiled.BATCH_SORT, [target])
