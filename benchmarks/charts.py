"""The charts of the performance page. Each answers one question, and marks where we lose."""

from collections.abc import Iterable
from pathlib import Path

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from benchmarks.contenders.compiled import HEAPQ
from benchmarks.contenders.searches import FOUR_ARY, HINTED
from benchmarks.runner import Result
from benchmarks.workloads import IHEAP, SIZES

_STYLES = {
    "PadovanHeap": ("o", "#0072b2"),
    "IndexHeap": ("s", "#009e73"),
    "PriorityDict": ("D", "#e69f00"),
    "Search": ("*", "#cc3311"),
    IHEAP: ("x", "0.35"),
    "pqdict": ("+", "0.35"),
}
_OTHER_STYLES = [("o", "#0072b2"), ("s", "#009e73"), ("D", "#e69f00"), ("*", "#cc3311")]
_LOSS = "#fbe3dd"
_TICKS = [0.125, 0.25, 0.5, 1, 2, 4, 8, 16, 32]
_WIDTH = 7.5

Dots = dict[str, dict[str, float]]
"""For each row of a chart, the speed in each series."""


def draw(results: list[Result], folder: Path) -> None:
    figures = {
        "by-size": _by_size(results),
        "by-priority": _dots(_by_priority(results), "speed of PadovanHeap over heapq"),
        "programs": _dots(_programs(results), "speed over heapq"),
        "compiled": _dots(_compiled(results), "speed of IndexHeap"),
    }
    with mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": "padovan"}):
        for name, figure in figures.items():
            figure.savefig(folder / f"{name}.svg", metadata={"Date": None, "Creator": None})


def _within(results: list[Result], *groups: str) -> list[Result]:
    return [result for group in groups for result in results if result.contest.group == group]


def _by_size(results: list[Result]) -> Figure:
    figure = Figure(figsize=(_WIDTH, 3.4), layout="constrained")
    groups = "Steady size", "Fill and drain"
    for axes, group in zip(figure.subplots(1, 2, sharey=True), groups, strict=True):
        sized = [result for result in _within(results, group) if result.contest.name in SIZES]
        for name in "PadovanHeap", "IndexHeap", "PriorityDict", IHEAP:
            marker, colour = _STYLES[name]
            speeds = [result.speed(name, "heapq").median for result in sized]
            axes.semilogx(list(SIZES.values()), speeds, marker=marker, color=colour, label=name)
        axes.set(title=group, xlabel="entries", yscale="log")
        axes.set_yticks(_TICKS, [f"{tick:g}×" for tick in _TICKS])
        axes.axhspan(0.5, 1, color=_LOSS, zorder=0)
        axes.set_ylim(0.5, 64)
        _tidy(axes)
    figure.axes[0].set_ylabel("speed over heapq")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    return figure


def _by_priority(results: list[Result]) -> Dots:
    series = {"10": "10 entries", "1,000": "1,000", "10³": "1,000", "50,000": "50,000 or 10⁵"}
    series["10⁵"] = series["50,000"]
    dots: Dots = {}
    for result in _within(results, "Kinds of priority", "Objects with their own <", "Floats with no item"):
        contest = result.contest
        name, size = (contest.name, contest.size) if contest.size else contest.name.rsplit(", ", 1)
        prefix = {"Kinds": "", "Objects": "own <: ", "Floats": "no item: "}[contest.group.split()[0]]
        if size in series:
            row = dots.setdefault(prefix + name.replace("`", ""), {})
            row[series[size]] = result.speed("PadovanHeap", "heapq").median
    return dots


def _programs(results: list[Result]) -> Dots:
    searches = {
        result.contest.title.replace("`", ""): {"Search": result.speed("Search", "heapq").median}
        for result in _within(results, "Search")
        if "heapq" in result.seconds
    }
    return searches | {
        result.contest.title.removeprefix("Other work: "): {
            name: result.speed(name, "heapq").median for name in _STYLES if name in result.seconds
        }
        for result in _within(results, "Dijkstra in Python", "Other work", "First k of n")
    }


def _compiled(results: list[Result]) -> Dots:
    groups = "Dijkstra, compiled", "Prim, compiled", "Short searches, compiled", "Other compiled work"
    pairs = {f"over {peer}": ("IndexHeap", peer) for peer in (FOUR_ARY, HEAPQ, "SciPy")}
    pairs[f"hinted, over {FOUR_ARY}"] = HINTED, FOUR_ARY
    return {
        result.contest.title.replace(", compiled", "").removeprefix("Other compiled work: "): {
            name: result.speed(*pair).median
            for name, pair in pairs.items()
            if set(pair) <= set(result.seconds)
        }
        for result in _within(results, *groups)
    }


def _dots(dots: Dots, label: str) -> Figure:
    figure = Figure(figsize=(_WIDTH, 1.1 + 0.25 * len(dots)), layout="constrained")
    axes = figure.subplots()
    spare_styles = iter(_OTHER_STYLES)
    for name in _distinct(name for row in dots.values() for name in row):
        marker, colour = _STYLES.get(name) or next(spare_styles)
        points = [(row[name], at) for at, row in enumerate(dots.values()) if name in row]
        axes.plot(*zip(*points, strict=True), marker, color=colour, label=name, alpha=0.85)
    speeds = [speed for row in dots.values() for speed in row.values()]
    lowest = min(0.6, min(speeds) / 1.2)
    axes.set(xscale="log", xlabel=label)
    axes.set_xticks(_TICKS, [f"{tick:g}×" for tick in _TICKS])
    axes.set_yticks(range(len(dots)), list(dots))
    axes.axvspan(lowest, 1, color=_LOSS, zorder=0)
    axes.set(xlim=(lowest, max(speeds) * 1.2), ylim=(len(dots) - 0.4, -0.6))
    _tidy(axes)
    figure.legend(
        loc="outside upper center",
        ncols=2 if "IndexHeap" in label else len(_STYLES),
        columnspacing=1,
        handletextpad=0.2,
    )
    return figure


def _distinct(names: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(names))


def _tidy(axes: Axes) -> None:
    axes.minorticks_off()
    axes.grid(color="0.88")
