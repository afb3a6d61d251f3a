"""Results as tables."""

import os
import platform
import re
import statistics
import subprocess
from importlib.metadata import version
from pathlib import Path

from benchmarks.runner import OURS, Result
from benchmarks.tables import table

_PEERS = (
    "iheap",
    "pqdict",
    "heapdict",
    "sortedcontainers",
    "scipy",
    "numba",
    "scikit-image",
    "scikit-fmm",
    "cython",
)


def machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    rust = subprocess.check_output(["rustc", "--version"], text=True).split()[1]
    return (
        f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, {platform.system()}; "
        f"CPython {platform.python_version()}, Rust {rust}; "
        f"{', '.join(f'{peer} {version(peer)}' for peer in _PEERS)}."
    )


def speeds(results: list[Result]) -> str:
    """A table for each group: the baseline's time, and each other contender's speed over it."""
    sections = []
    for group in dict.fromkeys(result.contest.group for result in results):
        members = [result for result in results if result.contest.group == group]
        baseline, *others = dict.fromkeys(name for result in members for name in result.seconds)
        if members[0].contest.size:
            sections.append(f"### {group}\n\n{_by_size(members, others[0], baseline)}")
            continue
        rows = [
            [
                baseline,
                *(f"{statistics.median(result.seconds[baseline]) * 1e3:,.1f} ms" for result in members),
            ]
        ]
        for name in sorted(others, key=lambda name: name not in OURS):
            cells = (
                result.speed(name, baseline).rounded if name in result.seconds else "" for result in members
            )
            rows.append([f"**{name}**" if name in OURS else name, *cells])
        grid = [["", *(result.contest.name for result in members)], *rows]
        if len(members) > len(rows):
            grid = [list(row) for row in zip(*grid, strict=True)]
        sections.append(f"### {group}\n\n{table(grid[0], grid[1:])}")
    return "\n\n".join([_spread(results), *sections])


def _spread(results: list[Result]) -> str:
    ratios = [
        result.speed(name, next(iter(result.seconds)))
        for result in results
        for name in list(result.seconds)[1:]
    ]
    widths = [max(ratio.high / ratio.median, ratio.median / ratio.low) - 1 for ratio in ratios]
    return f"For half of these figures, every round lay within {statistics.median(widths):.0%} of the median."


def _by_size(results: list[Result], ours: str, peer: str) -> str:
    cells: dict[str, dict[str, str]] = {}
    for result in results:
        cells.setdefault(result.contest.name, {})[result.contest.size] = result.speed(ours, peer).rounded
    sizes = dict.fromkeys(result.contest.size for result in results)
    rows = ([name, *(by_size.get(size, "") for size in sizes)] for name, by_size in cells.items())
    return table([f"**{ours}** over {peer}", *sizes], rows)


def targets(results: list[Result]) -> str:
    """Only the misses are listed, since the other tables have the rest."""
    wanted = [(result, *target) for result in results for target in result.contest.targets]
    missed = [
        [result.contest.title, ours, peer, str(speed), f"{floor:g}"]
        for result, ours, peer, floor in wanted
        if (speed := result.speed(ours, peer)).median < floor
    ]
    summary = f"{len(wanted) - len(missed)} of {len(wanted)} speed targets were met."
    return (
        f"{summary}\n\n{table(['Missed', 'Ours', 'Peer', 'Speed', 'Target'], missed)}" if missed else summary
    )
