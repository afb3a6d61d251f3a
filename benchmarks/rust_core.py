"""Runs `core.rs`, which interleaves and checks its own contenders."""

import subprocess
from collections import defaultdict
from pathlib import Path

from benchmarks.runner import MAX_ROUNDS, MIN_ROUNDS, Contest, Result

GROUP = "Steady size in Rust"
SIZES = {"10³": 10**3, "10⁵": 10**5, "10⁶": 10**6}


def measure(name: str, size: int, once: bool) -> Result:
    profile = "test" if once else "bench"
    rounds = 1 if once else MIN_ROUNDS if size >= 10**6 else MAX_ROUNDS
    command = f"cargo bench --quiet --profile {profile} --bench core -- {size} {rounds}"
    lines = subprocess.check_output(command.split(), cwd=Path(__file__).parent, text=True).splitlines()
    seconds = defaultdict(list)
    for contender, time in (line.split("\t") for line in lines):
        seconds[contender].append(float(time))
    targets = [("Rust core", "BinaryHeap", 2.0)] if name == "10⁶" else []
    return Result(Contest(GROUP, name, list, {}, targets), seconds)
