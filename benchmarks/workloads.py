"""Which contenders meet on which input, and the speed that we hold ourselves to."""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import cache, partial
from typing import Any

import numpy as np

from benchmarks import inputs, kinds
from benchmarks.contenders import (
    astar,
    backlog,
    best_first,
    both_ends,
    compiled,
    dijkstra,
    floods,
    gallery,
    in_cython,
    no_capacity,
    objects,
    ordering,
    searches,
    selecting,
    small,
    steady,
    ties,
    timers,
    updates,
    waiting,
)
from benchmarks.contenders.no_capacity import NO_CAPACITY
from benchmarks.contenders.searches import FOUR_ARY, FOUR_ARY_AHEAD, HINTED
from benchmarks.runner import Contender, Contest
from examples import flood

IHEAP = "iheap.IndexedHeap"
Scale = Callable[[int], int]
"""Turns a full size into the one to run."""


def contests(scale: Scale) -> list[Contest]:
    groups = (
        _gallery,
        _searches,
        _graphs,
        _compiled_graphs,
        _no_capacity,
        _steady,
        _compiled,
        _backlog,
        _updates,
        _small,
        _selecting,
        _fill_and_drain,
        _kinds,
        _bare,
        _objects,
        _waiting,
        _both_ends,
        _others,
    )
    return [contest for group in groups for contest in group(scale)]


def _only(contenders: Mapping[str, Contender], *names: str) -> dict[str, Contender]:
    return {name: contenders[name] for name in names}


def _searches(scale: Scale) -> Iterator[Contest]:
    def contest(
        name: str, make: Callable[[], Any], contenders: Mapping[str, Contender], floor: float
    ) -> Contest:
        peer = next(iter(contenders))
        group = "Search" if peer == "heapq" else f"Search, over {peer}"
        return Contest(group, name, make, contenders, [("Search", peer, floor)])

    path = inputs.new_york_file() if scale(1000) == 1000 else None
    place = "New York" if path else "a grid"
    graph = partial(inputs.road_network, path) if path else partial(inputs.weighted_grid, scale(500))
    yield contest(
        f"{place}, a dict of dicts", lambda: best_first.as_dicts(graph()), best_first.LIBRARIES, 2.2
    )
    yield contest(f"{place}, a list of lists", lambda: (graph(), [0]), best_first.LISTS, 1.9)
    yield contest(
        f"{place}, a NetworkX graph", lambda: best_first.as_networkx(graph()), best_first.NETWORKX, 2.2
    )
    for nodes, degree, floor in (30, 4, 3.5), (1000, 4, 4), (1000, 50, 4), (100_000, 8, 4):
        named = partial(best_first.named, scale(nodes), degree, scale(200_000))
        yield contest(f"{nodes:,} names of degree {degree}", named, best_first.DICTS, floor)
    yield contest("A* by a generator, 300²", partial(best_first.tolls, scale(300)), best_first.A_STAR, 1.9)
    exact = partial(
        best_first.named, scale(1000), 8, scale(20_000), lambda value: Fraction(int(99 * value), 7)
    )
    yield contest("`Fraction` costs", exact, best_first.DICTS, 1.0)
    huge = partial(best_first.named, scale(300_000), 4, scale(10_000) * 4 * scale(300_000))
    yield contest("the nearest 10 of 300,000", huge, best_first.NEAREST, 1.0)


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


@cache
def _matrix(make_graph: Callable[[Any], inputs.Graph], argument: Any) -> Any:
    return searches.as_matrix(make_graph(argument))


def roads(scale: Scale) -> tuple[str, Callable[[], Any]]:
    """New York, or a grid in its stead."""
    if (path := inputs.new_york_file()) and scale(1000) == 1000:
        return "New York", partial(_matrix, inputs.road_network, path)
    return "a grid", partial(_matrix, inputs.weighted_grid, scale(500))


def _gallery(scale: Scale) -> Iterator[Contest]:
    plane, volume = (scale(1000),) * 2, (scale(100),) * 3
    place, graph = roads(scale)
    races: list[tuple[str, Callable[[], Any], Mapping[str, Contender], float]] = [
        (f"Dijkstra on {place}; SciPy", graph, gallery.DIJKSTRA, 1.5),
        ("cost distance, 1000²; scikit-image", partial(gallery.smooth, *plane), gallery.COST_DISTANCE, 3),
        ("cost distance, 100³; scikit-image", partial(gallery.smooth, *volume), gallery.COST_DISTANCE, 2.5),
        ("fast marching, 1000²; scikit-fmm", partial(gallery.smooth, *plane), gallery.FAST_MARCHING, 1.6),
        ("fast marching, 100³; scikit-fmm", partial(gallery.smooth, *volume), gallery.FAST_MARCHING, 1.3),
        ("watershed, 1000²; scikit-image", partial(gallery.with_markers, *plane), gallery.WATERSHED, 1.4),
        ("filling depressions, 1000²; scikit-image", partial(flood.terrain, plane[0]), gallery.FILLING, 0),
    ]
    for name, make, contenders, floor in races:
        targets = [(gallery.EXAMPLE, gallery.LIBRARY, float(floor))] if floor else []
        yield Contest("The gallery", name, make, contenders, targets)


def _compiled_graphs(scale: Scale) -> Iterator[Contest]:
    place, graph = roads(scale)
    # Over the 4-ary heap with no hint; and with one, over no hint, the 4-ary heap, and that prefetching.
    sparse: dict[str, tuple[Callable[[], Any], float, tuple[float, float, float]]] = {
        place: (graph, 1.05, (1.15, 1.3, 1.0)),
        "700 × 700 grid": (partial(_matrix, inputs.weighted_grid, scale(700)), 1.0, (1.1, 1.1, 1.0)),
        "random sparse": (partial(_matrix, inputs.sparse_graph, scale(300_000)), 1.2, (1.3, 1.6, 1.1)),
    }
    group, beats_heapq = "Dijkstra, compiled", ("IndexHeap", compiled.HEAPQ, 1.0)
    for name, (make, floor, floors) in sparse.items():
        hinted = zip([HINTED] * 3, ("IndexHeap", FOUR_ARY, FOUR_ARY_AHEAD), floors, strict=True)
        yield Contest(
            group, name, make, searches.DIJKSTRA, [("IndexHeap", FOUR_ARY, floor), beats_heapq, *hinted]
        )
    leaping, targets = (
        partial(_matrix, inputs.leaping_graph, scale(1000)),
        [("IndexHeap", FOUR_ARY, 1.05), beats_heapq],
    )
    yield Contest(group, "decrease-heavy, by leaps", leaping, searches.DIJKSTRA, targets)
    heavy = partial(_matrix, inputs.decrease_heavy_graph, scale(1000))
    targets = [
        ("IndexHeap", FOUR_ARY, 0.45),
        ("IndexHeap", "SciPy", 7),
        beats_heapq,
        (HINTED, "IndexHeap", 0.95),
    ]
    yield Contest(group, "decrease-heavy", heavy, searches.DIJKSTRA, targets)
    for name, make, floor in [
        ("2000 × 2000 grid", partial(searches.large_grid, scale(2000)), 1.6),
        ("2·10⁶ random nodes", partial(searches.large_random_graph, scale(2 * 10**6)), 1.9),
    ]:
        contenders = _only(searches.DIJKSTRA, FOUR_ARY, "IndexHeap", HINTED)
        yield Contest(
            "Dijkstra, compiled, on large graphs", name, make, contenders, [(HINTED, FOUR_ARY, floor)]
        )
    yield Contest(
        "Dijkstra in Cython", place, graph, in_cython.DIJKSTRA, [("IndexHeap", in_cython.LIBCPP, 1.2)]
    )
    for name, (make, *_) in sparse.items():
        both_ways = partial(lambda make: searches.undirected(make()), make)
        yield Contest("Prim, compiled", name, both_ways, searches.PRIM, [("IndexHeap", FOUR_ARY, 1.0)])
    for wanted, ours, floor in (
        (10, "IndexHeap", 1.0),
        (50, NO_CAPACITY, 0.8),
        (100, "IndexHeap", 1.2),
        (3000, "IndexHeap", 1.5),
    ):
        work, target = partial(lambda wanted: (graph(), wanted), wanted), (ours, compiled.HEAPQ, floor)
        yield Contest(
            "Short searches, compiled", f"{wanted:,} of {place}", work, no_capacity.SHORT_SEARCHES, [target]
        )


def _no_capacity(scale: Scale) -> Iterator[Contest]:
    group, targets = (
        "With no capacity, compiled",
        [(NO_CAPACITY, "IndexHeap", 0.8), (NO_CAPACITY, compiled.HEAPQ, 1.6)],
    )
    for name, side, axes in ("700²", 700, 2), ("3000²", 3000, 2), ("200³", 200, 3):
        costs = partial(lambda shape: 1 + np.random.default_rng(0).random(shape), (scale(side),) * axes)
        yield Contest(group, f"cost distance, {name}", costs, no_capacity.COST_DISTANCE, targets)
    puzzles, target = partial(no_capacity.puzzles, scale(300)), (NO_CAPACITY, compiled.HEAPQ, 1.1)
    yield Contest(group, "A* on 8-puzzles", puzzles, no_capacity.PUZZLES, [target])


def _backlog(scale: Scale) -> Iterator[Contest]:
    for count in 60, 90, 120:
        work, target = partial(tuple, (count, scale(10**6))), ("IndexHeap", backlog.ALONE, 0.67)
        yield Contest("Timers before a backlog, compiled", f"{count} timers", work, backlog.TIMERS, [target])


def _updates(scale: Scale) -> Iterator[Contest]:
    group = "Updates in both directions, compiled"
    for people, floor in (30, 1.05), (100, 1.1), (1000, 1.1), (10_000, 1.0):
        work = partial(lambda people: (*updates.population(people), scale(200_000)), scale(people))
        yield Contest(
            group,
            f"an epidemic of {people:,}",
            work,
            updates.EPIDEMIC,
            [("IndexHeap", updates.BINARY, floor)],
        )
    for points, floor in (20, 1.0), (100, 1.4), (1000, 1.7):
        lines, target = (
            partial(updates.random_walks, scale(points), scale(300_000)),
            ("IndexHeap", updates.BINARY, floor),
        )
        yield Contest(group, f"simplifying lines of {points:,} points", lines, updates.LINES, [target])


def _small(scale: Scale) -> Iterator[Contest]:
    group = "Small heaps, compiled"
    for side, floor in (8, 0.85), (30, 0.85), (100, 1.0):
        grids, target = partial(small.grids, scale(side), scale(200_000)), ("IndexHeap", FOUR_ARY, floor)
        yield Contest("Dijkstra, compiled, on small grids", f"{side} by {side}", grids, small.GRIDS, [target])
    points, target = partial(small.points, scale(2000)), ("IndexHeap", updates.BINARY, 0.7)
    yield Contest(group, "the 10 nearest neighbours", points, small.NEAREST, [target])
    yield Contest(
        group, "10⁴ heaps of 4 entries", partial(small.turns, scale(10**4), scale(10**6)), small.TINY
    )
    yield Contest(
        "Dijkstra with whole weights up to 9",
        "700 × 700 grid",
        partial(small.terrain, scale(700)),
        small.DIAL,
    )


def _selecting(scale: Scale) -> Iterator[Contest]:
    for label in "10³", "10⁵":
        jobs, target = (
            partial(selecting.jobs, scale(SIZES[label]), scale(30_000)),
            ("PadovanHeap", "SortedList", 1.0),
        )
        yield Contest("The first job that fits", label, jobs, selecting.FIRST_FIT, [target])
    floats, target = partial(inputs.floats, scale(300_000)), ("PadovanHeap", "heapq", 1.0)
    yield Contest("Pruning", "half of 300,000", floats, selecting.PRUNING, [target])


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
        for (label, size), floor in zip(SIZES.items(), (5, 5, 6.5, 6.5, 8), strict=True):
            yield contest(distribution, label, size, floor)
    stream, target = _stream(scale, 10**4, "either sign", steps=10**6), ("IndexHeap", compiled.HEAPQ, 3.5)
    yield Contest(
        "Other compiled work", "steady 10⁴, steps of either sign", stream, compiled.STEADY, [target]
    )
    for (name, contenders), floor in zip(floods.FLOODS.items(), (1.6, 2.0), strict=True):
        terrain, target = partial(flood.terrain, scale(800)), ("IndexHeap", compiled.HEAPQ, floor)
        yield Contest("Other compiled work", f"flood, {name}", terrain, contenders, [target])
    for dtype in "int64", "uint64", "float64":
        seconds = partial(ties.seconds, dtype, scale(300_000))
        yield Contest("Other compiled work", f"3·10⁵ tied pairs with a second {dtype}", seconds, ties.PAIRS)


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
    group, labels = "Objects with their own <", ("10", "10³", "10⁵")
    floors = {
        "a plain class": (1.3, 2.3, 3.5),
        "a time and then a serial number": (1.2, 2.1, 3),
        "an ordered dataclass": (1.9, 3.5, 5),
        "a `<` that is not recognised": (0.85, 0.85, 0.85),
    }
    for name, make in objects.CLASSES.items():
        usual = "10³", 2.0 if "g + h" in name else 0.85
        for label, floor in zip(labels, floors[name], strict=True) if name in floors else [usual]:
            work = partial(
                lambda make, size: (make, inputs.stream("floats", size, scale(50_000))),
                make,
                scale(SIZES[label]),
            )
            yield Contest(group, name, work, objects.STEADY, [("PadovanHeap", "heapq", floor)], label)
    for label, floor in zip(labels, (0.9, 1.3, 2), strict=True):
        stream = partial(inputs.stream, "floats", scale(SIZES[label]), scale(50_000))
        yield Contest(
            group, "`[time, count, task]`", stream, objects.LISTS, [("PadovanHeap", "heapq", floor)], label
        )


def _waiting(scale: Scale) -> Iterator[Contest]:
    group = "Queues for threads"
    for label, floor in ("100", 0.9), ("10⁵", 1.1):
        batches = _filling(scale, SIZES[label], waiting.jobs, least=30_000)
        yield Contest(
            group, f"fill and empty {label}", batches, waiting.FILL, [(waiting.OURS, waiting.STANDARD, floor)]
        )
    yield Contest(group, "10⁴ jobs, moved and cancelled", partial(waiting.jobs, scale(10**4)), waiting.CHANGE)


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
    yield Contest(group, "A* with Node objects", partial(inputs.maze, scale(500)), astar.WITH_NODES)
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
