"""Races the installed build against another, such as the last release.

One process cannot hold two builds, so each has a worker. They take turns, and only one runs at a time.
"""

import argparse
import gc
import multiprocessing
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from benchmarks.runner import OURS, Contest, Result, has_words, rounds, run_once

THIS, OTHER = "this", "other"
MIN_ROUNDS, MAX_ROUNDS = 5, 41


def _prefer(folder: Path) -> None:
    sys.path.insert(0, str(folder))


@cache
def _contests() -> dict[str, Contest]:
    # Imported here, once the worker knows which build it is to take.
    from benchmarks import workloads

    return {contest.title: contest for contest in workloads.contests(lambda size: size)}


@lru_cache(maxsize=1)
def _input(title: str) -> Any:
    gc.unfreeze()
    data = _contests()[title].make_input()
    gc.collect()
    gc.freeze()
    return data


def _rows() -> list[tuple[str, str]]:
    return [(title, name) for title in _contests() for name in _contests()[title].contenders if name in OURS]


def _seconds(title: str, name: str) -> float:
    return run_once(_contests()[title].contenders[name], _input(title))[0]


def race(workers: dict[str, ProcessPoolExecutor], contest: Contest, name: str, patience: float) -> str:
    def seconds_with(build: str) -> float:
        return workers[build].submit(_seconds, contest.title, name).result()

    try:
        seconds_with(OTHER)
    except Exception as error:
        return f"the other build fails with {type(error).__name__}"
    seconds_with(THIS)
    seconds: dict[str, list[float]] = {THIS: [], OTHER: []}
    for order in rounds([THIS, OTHER], patience, MIN_ROUNDS, MAX_ROUNDS):
        for build in order:
            seconds[build].append(seconds_with(build))
    return str(Result(contest, seconds).speed(THIS, over=OTHER))


def _keep_to_one_core() -> None:
    """The workers inherit it. On a shared machine, one core may be half as fast as another for a while."""
    if sys.platform == "linux":
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.against", description=__doc__)
    parser.add_argument("folder", type=Path, help="where `pip install --target` put the other build")
    parser.add_argument("words", nargs="*", help="run only the rows that hold all of these")
    parser.add_argument("--seconds", type=float, default=2, help="how long to go on with each row")
    options = parser.parse_args()
    _keep_to_one_core()
    if not (options.folder / "padovan").is_dir():
        parser.error(f"{options.folder} holds no build of padovan")

    spawn = multiprocessing.get_context("spawn")
    with (
        ProcessPoolExecutor(1, spawn) as this,
        ProcessPoolExecutor(1, spawn, _prefer, (options.folder,)) as other,
    ):
        print("Speed over the other build: median (lowest–highest)")
        for title, name in other.submit(_rows).result():
            if has_words(row := f"{title}; {name}", options.words):
                speed = race({THIS: this, OTHER: other}, _contests()[title], name, options.seconds)
                print(f"{row}: {speed}", flush=True)


if __name__ == "__main__":
    main()
