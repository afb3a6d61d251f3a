"""Runs the benchmarks in Rust, which interleave and check their own contenders."""

import os
import subprocess
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any

from benchmarks.runner import MAX_ROUNDS, MIN_ROUNDS, Contest, Result

GROUP, SEARCH_GROUP = "Steady size in Rust", "Dijkstra in Rust"
SIZES = {"10³": 10**3, "10⁶": 10**6}
_FLOORS: dict[str, dict[str, float]] = {
    "10³": {"quickheap": 1.0},
    "10⁶": {"quickheap": 1.2, "BinaryHeap": 2.0},
}


def _seconds(arguments: str, once: bool, given: str = "") -> dict[str, list[float]]:
    # quickheap picks its vector code when it is compiled. Another folder keeps those flags from other builds.
    options = "--profile test" if once else "--target-dir target/native"
    lines = subprocess.check_output(
        f"cargo bench --quiet {options} --bench {arguments}".split(),
        cwd=Path(__file__).parent.parent,
        env=os.environ | ({} if once else {"RUSTFLAGS": "-C target-cpu=native"}),
        input=given,
        text=True,
    )
    seconds = defaultdict(list)
    for contender, time in (line.split("\t") for line in lines.splitlines()):
        seconds[contender].append(float(time))
    return seconds


def measure(name: str, size: int, once: bool) -> Result:
    rounds = 1 if once else MIN_ROUNDS if size >= 10**6 else MAX_ROUNDS
    seconds = _seconds(f"core -- {size} {rounds}", once)
    targets = [("Rust core", peer, floor) for peer, floor in _FLOORS.get(name, {}).items() if peer in seconds]
    return Result(Contest(GROUP, name, list, {}, targets), seconds)


def measure_search(name: str, make_matrix: Callable[[], Any], once: bool) -> Result:
    matrix = make_matrix()
    lines = "\n".join(
        " ".join(map(str, row.tolist())) for row in (matrix.indptr, matrix.indices, matrix.data)
    )
    seconds = _seconds(f"dijkstra -- {1 if once else MAX_ROUNDS}", once, lines)
    return Result(Contest(SEARCH_GROUP, name, list, {}, [("IndexHeap", "BinaryHeap", 1.2)]), seconds)
