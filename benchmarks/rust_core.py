"""Runs `core.rs`, which interleaves and checks its own contenders."""

import os
import subprocess
from collections import defaultdict
from pathlib import Path

from benchmarks.runner import MAX_ROUNDS, MIN_ROUNDS, Contest, Result

GROUP = "Steady size in Rust"
SIZES = {"10³": 10**3, "10⁶": 10**6}
_FLOORS: dict[str, dict[str, float]] = {
    "10³": {"quickheap": 1.0},
    "10⁶": {"quickheap": 1.2, "BinaryHeap": 2.0},
}


def measure(name: str, size: int, once: bool) -> Result:
    rounds = 1 if once else MIN_ROUNDS if size >= 10**6 else MAX_ROUNDS
    # quickheap picks its vector code when it is compiled. Another folder keeps those flags from other builds.
    options = "--profile test" if once else "--target-dir target/native"
    lines = subprocess.check_output(
        f"cargo bench --quiet {options} --bench core -- {size} {rounds}".split(),
        cwd=Path(__file__).parent.parent,
        env=os.environ | ({} if once else {"RUSTFLAGS": "-C target-cpu=native"}),
        text=True,
    )
    seconds = defaultdict(list)
    for contender, time in (line.split("\t") for line in lines.splitlines()):
        seconds[contender].append(float(time))
    targets = [("Rust core", peer, floor) for peer, floor in _FLOORS.get(name, {}).items() if peer in seconds]
    return Result(Contest(GROUP, name, list, {}, targets), seconds)
