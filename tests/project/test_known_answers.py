"""Published shortest paths."""

import functools
import gzip
import itertools
import math

import pytest

pytest.importorskip("numba")
pytest.importorskip("heapdict")
pytest.importorskip("iheap")
pytest.importorskip("pqdict")
pytest.importorskip("scipy")
pytest.importorskip("sortedcontainers")

import numpy as np

import dimacs
import shortest_paths
from a_star import a_star
from benchmarks.contenders import dijkstra as contenders
from benchmarks.contenders import searches
from padovan import Search


def under_numba(graph, source):
    matrix = searches.as_matrix(graph)
    return searches.search_with_index_heap(matrix.indptr, matrix.indices, matrix.data, source).tolist()


def by_contender(name):
    def search(graph, source):
        """The contenders start from node 0, so a new node 0 leads to the source."""
        shifted = [[(source + 1, 0)], *([(target + 1, weight) for target, weight in arcs] for arcs in graph)]
        return list(contenders.ALL[name](shifted))[-1][1:]

    return search


SEARCHES = {"PadovanHeap": shortest_paths.dijkstra, "Search": shortest_paths.search, "Numba": under_numba}
SEARCHES |= {name: by_contender(name) for name in ("IndexHeap", "PriorityDict")}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "answer"),
    [
        ("USA-road-d.NY.gr.gz", (264_346, 1_440_081, 186_686_642_878)),
        ("rome99.gr", (3_353, 69_102, 116_006_476)),
    ],
)
def test_road_networks(data, file, answer):
    graph = dimacs.read(data / file)
    for name, search in SEARCHES.items():
        reached = [distance for distance in search(graph, 0) if distance < math.inf]
        assert (len(reached), max(reached), sum(reached)) == answer, name


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "answer"), [("wrong_dijkstra_killer_00.in.gz", 249_998), ("max_dense_zero_00.in.gz", 0)]
)
def test_judge_cases(data, file, answer):
    numbers = np.array(gzip.decompress((data / file).read_bytes()).split(), dtype=np.int64)
    nodes, _, source, target = numbers[:4].tolist()
    graph = [[] for _ in range(nodes)]
    for start, end, weight in numbers[4:].reshape(-1, 3).tolist():
        graph[start].append((end, weight))
    for name, search in SEARCHES.items():
        assert search(graph, source)[target] == answer, name


@pytest.mark.parametrize(("file", "stride"), [("arena.map", 1), ("16room_000.map", 10)])
def test_grid_maps(data, file, stride):
    rows = (data / file).read_text().splitlines()[4:]
    is_free = np.array([list(row) for row in rows]) == "."
    scenarios = [
        line.split() for line in (data / f"{file}.scen").read_text().splitlines()[1:] if line.strip()
    ]
    assert len(scenarios) > 100
    for *_, x0, y0, x1, y1, length in scenarios[::-stride]:
        found, path = a_star(is_free, (int(y0), int(x0)), (int(y1), int(x1)))
        assert found == pytest.approx(float(length), rel=1e-5)
        assert found == pytest.approx(sum(map(math.dist, path, path[1:])))


@pytest.mark.parametrize(("file", "stride"), [("arena.map", 1), ("16room_000.map", 150)])
def test_grid_maps_by_search(data, file, stride):
    rows = (data / file).read_text().splitlines()[4:]
    free = {(y, x) for y, row in enumerate(rows) for x, cell in enumerate(row) if cell == "."}

    def arcs(cell):
        y, x = cell
        for dy, dx in itertools.product((-1, 0, 1), repeat=2):
            if (y + dy, x + dx) in free and (y + dy, x) in free and (y, x + dx) in free:
                yield (y + dy, x + dx), math.hypot(dy, dx)

    scenarios = [
        line.split() for line in (data / f"{file}.scen").read_text().splitlines()[1:] if line.strip()
    ]
    for *_, x0, y0, x1, y1, length in scenarios[::-stride]:
        goal = int(y1), int(x1)
        search = Search(arcs, (int(y0), int(x0)), heuristic=functools.partial(math.dist, goal))
        assert search.cost(goal) == pytest.approx(float(length), rel=1e-5)
