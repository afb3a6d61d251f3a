"""Reads a graph in the DIMACS shortest-path format: `p sp NODES ARCS`, then `a FROM TO WEIGHT` lines."""

import gzip
import zlib
from pathlib import Path

Graph = list[list[tuple[int, int]]]
"""For each node, numbered from 0, its (neighbour, weight) pairs."""

MAX_NODES = 100_000_000
MAX_DIGITS = 30


class MalformedError(ValueError):
    """The message gives the file, the line and the cause."""


def read(path: str | Path) -> Graph:
    graph: Graph | None = None
    promised, found, number = 0, 0, 1
    for number, line in enumerate(_lines(Path(path)), start=1):
        try:
            match line.split():
                case ["a", *fields] if graph is not None:
                    source, target, weight = _numbers(fields, "a FROM TO WEIGHT")
                    if not (1 <= source <= len(graph) and 1 <= target <= len(graph)):
                        raise ValueError(
                            f"the nodes are 1 to {len(graph)}, but the arc joins {source} and {target}"
                        )
                    graph[source - 1].append((target - 1, weight))
                    found += 1
                case ["a", *_]:
                    raise ValueError("an arc comes before the line 'p sp NODES ARCS'")
                case ["p", "sp", *fields] if graph is None:
                    nodes, promised = _numbers(fields, "p sp NODES ARCS")
                    if not 1 <= nodes <= MAX_NODES:
                        raise ValueError(f"the number of nodes must be 1 to {MAX_NODES:,}, not {nodes}")
                    graph = [[] for _ in range(nodes)]
                case ["p", *_]:
                    raise ValueError("expected 'p sp NODES ARCS'" if graph is None else "a second 'p' line")
                case [first, *_] if not first.startswith("c"):
                    raise ValueError(
                        f"a line starts with c, p or a, not {first[:20]!r}; "
                        "the file must be UTF-8 text, and named .gz if it is compressed"
                    )
        except ValueError as error:
            raise MalformedError(f"{path}, line {number}: {error}") from None
    if graph is None:
        raise MalformedError(f"{path}, line {number}: the file ends without a line 'p sp NODES ARCS'")
    if found != promised:
        raise MalformedError(
            f"{path}, line {number}: the file ends after {found} arcs, but promised {promised}"
        )
    return graph


def _lines(path: Path) -> list[str]:
    opener = gzip.open if path.suffix == ".gz" else open
    try:
        # Only a comment can hold more than ASCII, so bytes that are not UTF-8 do not matter.
        with opener(path, "rt", encoding="utf-8-sig", errors="replace") as file:
            return list(file)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise MalformedError(f"{path}: damaged gzip data: {error}") from None


def _numbers(fields: list[str], form: str) -> list[int]:
    if len(fields) != sum(word.isupper() for word in form.split()):
        raise ValueError(f"expected '{form}'")
    for field in fields:
        if not field.isdecimal():
            raise ValueError(f"{field[:20]!r} is not a whole number of zero or more, in '{form}'")
        if len(field) > MAX_DIGITS:
            raise ValueError(f"a number of {len(field)} digits is too large")
    return [int(field) for field in fields]
