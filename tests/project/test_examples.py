"""The demo, its reader of graphs, the tour and the benchmarks run, and give right answers."""

import gzip
import re
import shutil
from pathlib import Path

import pytest

import dimacs
import padovan
from isolation import ROOT, python

EXAMPLES = ROOT / "examples"
SMALL = "c café\np sp 4 4\na 1 2 7\na 1 2 5\na 2 3 2000\na 4 1 1\n"


def figures(output):
    return [int(number.replace(",", "")) for number in re.findall(r": +([\d,]+)$", output, re.MULTILINE)]


def test_shortest_paths_on_its_own_graph():
    output = python(EXAMPLES / "shortest_paths.py").stdout
    assert figures(output)[0] > 90_000
    assert re.search("Search .* PadovanHeap .* heapq", output)


def test_shortest_paths_on_a_file(tmp_path):
    (tmp_path / "small.gr").write_text(SMALL, "utf-8")
    assert figures(python(EXAMPLES / "shortest_paths.py", tmp_path / "small.gr").stdout) == [3, 2005, 2010]
    (tmp_path / "bad.gr").write_text("p sp 1 1\na 1 1 x")
    for file, cause in ("bad.gr", "line 2: 'x'"), ("absent.gr", "No such file"):
        finished = python(EXAMPLES / "shortest_paths.py", tmp_path / file, check=False)
        assert (finished.returncode, cause in finished.stderr, "Traceback" in finished.stderr) == (
            1,
            True,
            False,
        )


@pytest.mark.parametrize(
    "content",
    [
        *(SMALL.encode(encoding) for encoding in ("utf-8-sig", "cp1252")),
        *(
            SMALL.replace(*change).encode()
            for change in [("\n", "\r\n"), ("\n", "\r"), ("\n", " \n\n"), (" ", "\t")]
        ),
    ],
    ids=range(6),
)
def test_a_graph_file_as_people_save_it(tmp_path, content):
    (tmp_path / "graph").write_bytes(content)
    assert dimacs.read(str(tmp_path / "graph")) == [[(1, 7), (1, 5)], [(2, 2000)], [], [(0, 1)]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "line 1: the file ends without"),
        (b"a 1 2 3", "line 1: an arc comes before"),
        (b"p max 2 1", "line 1: expected 'p sp NODES ARCS'"),
        (b"p sp 0 0", "line 1: the number of nodes"),
        (b"p sp 2 0\np sp 2 0", "line 2: a second"),
        (b"p sp 2 1\na 1 2", "line 2: expected 'a FROM TO WEIGHT'"),
        (b"p sp 2 1\nc\na 0 2 1", "line 3: the nodes are 1 to 2"),
        (b"p sp 2 1\na 1 2 -4", "line 2: '-4' is not a whole number"),
        (b"p sp 2 1\na 1 2 " + b"9" * 400, "line 2: .* too large"),
        (b"p sp 2 1\ne 1 2", "line 2: a line starts with"),
        (b"p sp 2 2\na 1 2 1\n", "line 2: the file ends after 1 arcs, but promised 2"),
        (SMALL.encode("utf-16"), "line 1: .* must be UTF-8"),
        (gzip.compress(SMALL.encode(), mtime=0), "line 1: .* named .gz"),
    ],
    ids=range(13),
)
def test_a_malformed_graph_file(tmp_path, content, message):
    (tmp_path / "graph").write_bytes(content)
    with pytest.raises(dimacs.MalformedError, match=message):
        dimacs.read(tmp_path / "graph")


def test_a_compressed_graph_file(tmp_path):
    file, content = tmp_path / "graph.gz", gzip.compress(SMALL.encode())
    file.write_bytes(content)
    assert dimacs.read(file) == [[(1, 7), (1, 5)], [(2, 2000)], [], [(0, 1)]]
    file.write_bytes(content[:-5])
    with pytest.raises(dimacs.MalformedError, match="damaged gzip"):
        dimacs.read(file)


def test_the_simulation_resumes_from_its_checkpoint():
    pytest.importorskip("matplotlib")
    unbroken, resumed = (
        line.split(":", 1)[1] for line in python(EXAMPLES / "event_simulation.py").stdout.splitlines()
    )
    assert unbroken == resumed
    assert all(event in resumed for event in ("hang up", "finish", "reassured"))


def test_the_ranking_resumes_and_pays_for_nothing_twice():
    pytest.importorskip("matplotlib")
    output = python(EXAMPLES / "ranking.py").stdout
    (stopped, paid_by_then), (in_all, paid) = re.findall(r"Saved (\d+) answers; (\d+) were paid", output)
    assert re.findall(r"Starting with (\d+)", output) == ["0", stopped]
    assert 50 <= int(stopped) == int(paid_by_then) < int(in_all) == int(paid)
    assert re.findall(r"merit (\d+)", output) == ["99", "98", "97", "96", "95"]


def test_the_tour_runs_and_its_saved_outputs_are_fresh():
    for library in "matplotlib", "nbclient", "numba":
        pytest.importorskip(library)
    import tour

    shown = tour.outputs(tour.executed())
    assert shown == tour.outputs(tour.saved()), "run `make tour`"
    assert sum("text/html" in output for output in shown) >= 3
    assert sum("image/png" in output for output in shown) == 3


@pytest.fixture
def peers():
    for library in "heapdict iheap networkx numba pqdict rustworkx skfmm skimage sortedcontainers".split():  # noqa: SIM905
        pytest.importorskip(library)


@pytest.mark.usefixtures("peers")
def test_the_benchmarks_agree_at_a_tiny_size():
    assert "All contenders agree" in python("-m", "benchmarks", "--tiny", "--without-cargo").stdout


@pytest.mark.usefixtures("peers")
def test_a_race_between_builds_takes_the_other_from_its_folder(tmp_path):
    other = shutil.copytree(Path(padovan.__file__).parent, tmp_path / "padovan")
    with (other / "__init__.py").open("a") as source:
        source.write("\nPriorityDict = None\n")
    race = python("-m", "benchmarks.against", tmp_path, "Fill and drain: 10;", "--seconds=0").stdout
    assert re.search(r"IndexHeap: \d", race)
    assert "PriorityDict: the other build fails with TypeError" in race
