"""Runs the benchmarks. A full run also rewrites the figures in docs/."""

import argparse
import math
import shutil
import sys
import time
from collections.abc import Callable
from functools import partial


def main() -> None:
    # Imported here, so that the processes which measure memory do not load every peer.
    from benchmarks import (
        charts,
        claims,
        comparisons,
        growth,
        inputs,
        instructions,
        judges,
        ranking,
        report,
        runner,
        rust_core,
        tables,
        workloads,
    )

    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("words", nargs="*", help="run only the workloads whose titles hold all of these")
    parser.add_argument(
        "--tiny", action="store_true", help="check the answers at a tiny size, and write nothing"
    )
    parser.add_argument("--without-cargo", action="store_true", help="leave out the workloads in Rust")
    options = parser.parse_args()

    def scale(size: int) -> int:
        return max(20, math.isqrt(size)) if options.tiny else size

    contests = workloads.contests(scale)
    if options.tiny:
        contests = [contest for contest in contests if "York" not in contest.name]
    timed = {contest.title: partial(runner.measure, contest, options.tiny) for contest in contests}
    if not options.without_cargo:
        place, graph = workloads.roads(scale)
        timed[f"{rust_core.SEARCH_GROUP}: {place}"] = partial(
            rust_core.measure_search, place, graph, options.tiny
        )
    for name, size in {} if options.without_cargo else rust_core.SIZES.items():
        timed[f"{rust_core.GROUP}: {name}"] = partial(rust_core.measure, name, scale(size), options.tiny)
    counted: dict[str, Callable[[], str]] = {
        "comparisons": partial(comparisons.counts, scale),
        "ranking": partial(ranking.counts, scale),
        "ranking: judges": partial(judges.quality, scale),
        "lab: competition": partial(claims.competition, scale),
        "lab: other workloads": partial(claims.other_workloads, scale),
        "lab: width": partial(claims.width, scale),
    }
    if sys.platform == "linux":
        counted |= {
            "memory": partial(growth.memory, scale),
            "growth": partial(growth.by_size, 2 if options.tiny else 6),
        }
    if shutil.which("valgrind") and not options.tiny:
        counted["instructions"] = partial(instructions.table, scale)
    elif not options.tiny:
        print("The instruction counts are left out: valgrind is not installed.", file=sys.stderr)

    titles = [title for title in [*timed, *counted] if runner.has_words(title, options.words)]
    if not titles:
        parser.error("no workload matches; the titles are:\n  " + "\n  ".join([*timed, *counted]))
    if inputs.new_york_file() is None:
        print("New York is left out: PADOVAN_DATA is not set (see docs/contributing.md).", file=sys.stderr)
    results, figures, started = [], {}, time.monotonic()
    for number, title in enumerate(titles, start=1):
        print(f"[{number}/{len(titles)}, {time.monotonic() - started:.0f} s] {title}", file=sys.stderr)
        if title in timed:
            results.append(timed[title]())
        else:
            figures[title] = counted[title]()
    if options.tiny:
        print(f"All contenders agree on {len(results)} workloads.")
        return

    if results:
        figures |= {"machine": report.machine(), "speeds": report.speeds(results)}
    for name, text in figures.items():
        print(f"\n## {name}\n\n{text}")
    if results:
        print(f"\n## targets\n\n{report.targets(results)}")
    if not options.words:
        for name, text in figures.items():
            tables.publish(name, text)
        charts.draw(results, tables.DOCS / "images")


if __name__ == "__main__":
    main()
