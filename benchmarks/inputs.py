"""Seeded inputs: graphs, grids and streams of priorities."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from examples import dimacs

Graph = list[list[tuple[int, float]]]
Draw = Callable[[np.random.Generator, int], NDArray[Any]]


def new_york_file() -> Path | None:
    folder = os.environ.get("PADOVAN_DATA")
    return Path(folder, "USA-road-d.NY.gr.gz") if folder else None


def road_network(path: Path) -> Graph:
    return [[(target, float(weight)) for target, weight in arcs] for arcs in dimacs.read(path)]


def sparse_graph(nodes: int, degree: int = 5) -> Graph:
    rng = np.random.default_rng(0)
    targets = rng.integers(nodes, size=(nodes, degree)).tolist()
    weights = rng.integers(1, 10_000, size=(nodes, degree)).astype(float).tolist()
    return [list(zip(*arcs, strict=True)) for arcs in zip(targets, weights, strict=True)]


def decrease_heavy_graph(nodes: int) -> Graph:
    """A complete DAG. Node i lies at distance i, and offers each later node a better path than i - 1 did."""
    return [
        [(j, 1.0 if j == i + 1 else float(2 * (nodes - i) + j)) for j in range(i + 1, nodes)]
        for i in range(nodes)
    ]


def leaping_graph(nodes: int) -> Graph:
    """The same, but that each offer is far better than the last, and by a random amount."""
    rng = np.random.default_rng(0)
    noise = rng.integers(nodes, size=(nodes, nodes)).tolist()
    return [
        [
            (j, 1.0 if j == i + 1 else float(2 * (nodes - i) * nodes + noise[i][j]))
            for j in range(i + 1, nodes)
        ]
        for i in range(nodes)
    ]


def weighted_grid(side: int) -> Graph:
    """Each cell has an arc to each of its four neighbours, with a random weight."""
    weights = iter(np.random.default_rng(0).random(4 * side * side).tolist())
    return [
        [(r * side + c, next(weights)) for r, c in _around(row, column, side)]
        for row in range(side)
        for column in range(side)
    ]


def _around(row: int, column: int, side: int) -> list[tuple[int, int]]:
    four = (row - 1, column), (row + 1, column), (row, column - 1), (row, column + 1)
    return [(r, c) for r, c in four if 0 <= r < side and 0 <= c < side]


class Grid(NamedTuple):
    """Cells are numbered row by row. The search goes from the first to the last."""

    neighbours: list[list[int]]
    remaining: list[int]


def maze(side: int) -> Grid:
    """Walls on a quarter of the cells, and across the middle but for one end, so that A* has to search."""
    free = np.random.default_rng(0).random((side, side)) > 0.25
    free[side // 2, :] = False
    free[:, 0] = free[-1, :] = True
    free[side // 4, 0] = False
    free[side // 4 - 1 : side // 4 + 2, 1] = True
    cells = [(row, column) for row in range(side) for column in range(side)]
    neighbours = [[r * side + c for r, c in _around(*cell, side) if free[r, c]] for cell in cells]
    return Grid(neighbours, [2 * (side - 1) - row - column for row, column in cells])


class Stream(NamedTuple):
    """A queue starts with these priorities. Each step pops one entry, and pushes it back that much later."""

    start: list[Any]
    steps: list[Any]


def _exponential(rng: np.random.Generator, size: int) -> NDArray[Any]:
    return rng.exponential(size=size)


def _ticks(rng: np.random.Generator, size: int) -> NDArray[Any]:
    return rng.integers(1, 10, size)


def _nanoseconds(rng: np.random.Generator, size: int) -> NDArray[Any]:
    # Multiples of 256 ns, which a peer that keeps floats can still tell apart.
    return rng.exponential(4e6, size).astype(np.int64) * 256


def _heavy_tail(rng: np.random.Generator, size: int) -> NDArray[Any]:
    return rng.pareto(0.5, size)


def _clusters(rng: np.random.Generator, size: int) -> NDArray[Any]:
    return np.asarray(_ticks(rng, size) + 1e-9 * rng.random(size))


DISTRIBUTIONS: dict[str, tuple[Draw, Draw]] = {
    "floats": (_exponential, _exponential),
    "small integers, many ties": (_ticks, _ticks),
    "nanosecond timestamps": (lambda rng, size: _nanoseconds(rng, size) + 256 * 7 * 10**15, _nanoseconds),
    "heavy tail": (_heavy_tail, _heavy_tail),
    "tight clusters": (_clusters, _clusters),
    "inf placeholders": (
        lambda rng, size: np.where(rng.random(size) < 0.5, np.inf, rng.random(size)),
        _exponential,
    ),
    "ascending runs": (lambda _, size: np.arange(size) / size, lambda _, size: np.ones(size)),
    "descending runs": (
        lambda _, size: 1 - np.arange(size) / size,
        lambda _, size: 1 - np.arange(size) % 1000 / 1000,
    ),
}


_ONLY_COMPILED: dict[str, tuple[Draw, Draw]] = {
    "whole ticks": (lambda rng, size: _ticks(rng, size) * 1.0,) * 2,
    "either sign": (_exponential, lambda rng, size: rng.normal(size=size)),
}


def stream(distribution: str, size: int, steps: int) -> Stream:
    rng = np.random.default_rng(0)
    start, step = (DISTRIBUTIONS | _ONLY_COMPILED)[distribution]
    return Stream(start(rng, size).tolist(), step(rng, steps).tolist())


def floats(size: int) -> list[float]:
    values: list[float] = np.random.default_rng(0).random(size).tolist()
    return values


FIRE, RESCHEDULE, TOGGLE = range(3)


class Schedule(NamedTuple):
    """Timers, and what happens to them: the first fires, or one is moved, cancelled or set again."""

    start: list[float]
    actions: list[tuple[int, int, float]]


def schedule(timers: int, actions: int) -> Schedule:
    rng = np.random.default_rng(0)
    kinds = rng.choice([FIRE, RESCHEDULE, TOGGLE], actions, p=[0.25, 0.6, 0.15]).tolist()
    # Timer 0 is never cancelled, so there is always one to fire.
    columns = kinds, rng.integers(1, timers, actions).tolist(), rng.exponential(size=actions).tolist()
    return Schedule(rng.exponential(size=timers).tolist(), list(zip(*columns, strict=True)))
