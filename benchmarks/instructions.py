"""Counts the instructions and mispredicted branches of a few programs, with valgrind's callgrind.

A busy machine does not change these counts, so they show a gain of 1% where a clock cannot. They cover
padovan and the C library under it, and leave out the program's own loop and the interpreter. `python -m
benchmarks.instructions` also lists the costliest functions.
"""

import argparse
import array
import pickle
import re
import subprocess
import sys
import sysconfig
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import padovan
from benchmarks import inputs, tables
from benchmarks.contenders import searches, updates
from benchmarks.runner import has_words
from examples import flood

HERE = Path(__file__).parent
Job = tuple[str, list[Any]]
"""The name of a program of under_valgrind.py, and its arguments."""
Counts = dict[str, tuple[float, float]]
"""For each function, its instructions and mispredictions for one unit of work."""


def _ints(values: Any) -> "array.array[int]":
    return array.array("q", np.asarray(values, np.int64).tobytes())


def _floats(values: Any) -> "array.array[float]":
    return array.array("d", np.asarray(values, np.float64).tobytes())


def _dijkstra(make_graph: Callable[[], inputs.Graph]) -> Job:
    graph = searches.as_matrix(make_graph())
    distance = _floats(np.full(graph.shape[0], np.inf))
    return "dijkstra", [
        len(distance),
        _ints(graph.indptr),
        _ints(graph.indices),
        _floats(graph.data),
        distance,
    ]


def _epidemic(people: int, events: int) -> Job:
    waits = np.random.default_rng(0).exponential(size=people + events)
    return "epidemic", [people, events, *map(_ints, updates.population(people)), _floats(waits)]


def _flood(side: int) -> Job:
    is_edge = np.pad(np.zeros((side - 2, side - 2)), 1, constant_values=1)
    return "flood", [side, _floats(flood.terrain(side)), _ints(is_edge)]


def _steady(program: str, size: int, steps: int) -> Job:
    return program, list(inputs.stream("floats", size, steps))


def jobs(scale: Callable[[int], int]) -> Iterator[tuple[str, Callable[[], Job]]]:
    if (path := inputs.new_york_file()) and scale(1000) == 1000:
        yield "Dijkstra on New York, a node", partial(_dijkstra, partial(inputs.road_network, path))
    yield (
        "Dijkstra on a 700 × 700 grid, a node",
        partial(_dijkstra, partial(inputs.weighted_grid, scale(700))),
    )
    for people in 100, 10_000:
        yield f"Epidemic of {people:,}, an event", partial(_epidemic, scale(people), scale(50_000))
    yield 'Flood with `ties="added"`, a cell', partial(_flood, scale(500))
    for priorities, size in ("floats", 10), ("floats", 1000), ("tuples", 1000), ("dataclasses", 1000):
        title = f"`PadovanHeap` of {size:,} {priorities}, a pop and a push"
        yield title, partial(_steady, priorities, size, scale(50_000))
    for name in "PriorityDict", "IndexHeap":
        yield (
            f"`{name}` of 1,000 from Python, a pop, an assignment and a `relax`",
            partial(_steady, name, 1000, scale(50_000)),
        )


def count(job: Job) -> Counts:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "job").write_bytes(pickle.dumps(job))
        headers = [f"-I{path}" for path in (padovan.get_include(), sysconfig.get_path("include"))]
        build = ["cc", "-O2", "-shared", "-fPIC", *headers, str(HERE / "counted.c"), "-o", "counted.so"]
        subprocess.run(build, cwd=folder, check=True)
        options = [
            "--tool=callgrind",
            "--branch-sim=yes",
            "--instr-atstart=no",
            "--callgrind-out-file=report",
        ]
        # -P keeps this folder's modules from hiding those of the standard library.
        command = ["valgrind", "-q", *options, sys.executable, "-P", str(HERE / "under_valgrind.py")]
        units = int(subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE).stdout)
        totals = _totals_by_function(Path(folder, "report").read_text("utf-8"))
    return {name: (total[0] / units, total[1] / units) for name, total in totals.items()}


def _totals_by_function(report: str) -> dict[str, list[int]]:
    """Reads callgrind's format, in which a name is given once and is then referred to by its number."""
    names: dict[tuple[str, str], str] = {}
    current = {"ob": "", "fn": ""}
    totals: dict[str, list[int]] = defaultdict(lambda: [0, 0])
    follows_a_call = False
    for line in report.splitlines():
        if match := re.match(r"(c?)(ob|fn)=\((\d+)\) ?(.*)", line):
            is_callee, field, number, name = match.groups()
            name = names.setdefault((field, number), name)
            if not is_callee:
                current[field] = name
        # The line after `calls=` has the callee's costs, which are listed under the callee as well.
        elif (
            re.match(r"[\d+*-]", line)
            and not follows_a_call
            and re.search(r"/_core\.|/libc\.", current["ob"])
        ):
            # The columns start with instructions, conditional branches, and mispredictions of those.
            costs = [*map(int, line.split()[1:]), 0, 0, 0]
            totals[current["fn"]][0] += costs[0]
            totals[current["fn"]][1] += costs[2]
        follows_a_call = line.startswith("calls=")
    return totals


def _in_all(counts: Counts) -> list[str]:
    instructions, mispredictions = np.sum(list(counts.values()), axis=0)
    return [f"{instructions:.0f}", f"{mispredictions:.2f}"]


def table(scale: Callable[[int], int]) -> str:
    rows = [[title, *_in_all(count(make_job()))] for title, make_job in jobs(scale)]
    return tables.table(["Program, and unit of work", "Instructions", "Mispredicted branches"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.instructions", description=__doc__)
    parser.add_argument("words", nargs="*", help="run only the programs whose titles hold all of these")
    words = parser.parse_args().words
    for title, make_job in jobs(lambda size: size):
        if has_words(title, words):
            counts = count(make_job())
            print(f"{title}: {' instructions, '.join(_in_all(counts))} mispredictions")
            for name in sorted(counts, key=lambda name: -counts[name][0])[:12]:
                print(f"  {counts[name][0]:7.1f} {counts[name][1]:5.2f}  {name[-90:]}")


if __name__ == "__main__":
    main()
