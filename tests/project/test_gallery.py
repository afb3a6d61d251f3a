"""Each search of the gallery against the library that people use today, on inputs as people have them."""

import math
import random

import pytest

pytest.importorskip("numba")

import numpy as np

import a_star as a_star_module
import flood
import next_reaction
import sliding_puzzle
from a_star import a_star
from cost_distance import cost_distance
from dijkstra import dijkstra, path_to
from fast_marching import travel_time
from isolation import ROOT, isolated, python
from padovan import IndexHeap
from prim import prim
from system import MB, resident
from watershed import watershed

FORMS = {
    "float64": lambda raster: raster,
    "float32": lambda raster: raster.astype("float32"),
    "uint8": lambda raster: raster.astype("uint8"),
    "int64": lambda raster: raster.astype("int64"),
    "big-endian": lambda raster: raster.astype(">i2"),
    "Fortran order": np.asfortranarray,
    "a reversed view": lambda raster: raster[::-1],
}
every_form = pytest.mark.parametrize("form", FORMS)
every_shape = pytest.mark.parametrize("shape", [(40, 31), (1, 9), (9, 12, 7)])


def raster(shape, form="float64"):
    return FORMS[form](1 + 9 * np.random.default_rng(0).random(shape))


def edge_of(shape):
    return (0, *(side // 2 for side in shape[1:]))


@pytest.mark.parametrize("dtype", ["float64", "float32", "int32"])
def test_dijkstra_agrees_with_scipy(dtype):
    csgraph = pytest.importorskip("scipy.sparse.csgraph")
    csr_array = pytest.importorskip("scipy.sparse").csr_array
    rng = np.random.default_rng(0)
    graph = csr_array(((rng.random((400, 400)) < 0.006) * raster((400, 400))).astype(dtype))
    distance, previous = dijkstra(graph.tocoo(), 3)
    assert np.array_equal(distance, csgraph.dijkstra(graph, indices=3))
    assert 10 < np.isinf(distance).sum() < 300
    for goal in range(400):
        path = path_to(goal, distance, previous)
        length = sum(float(graph[arc]) for arc in zip(path, path[1:], strict=False))  # noqa: RUF007
        assert (length if path else math.inf) == pytest.approx(distance[goal])
    for bad in -1.0, np.nan:
        with pytest.raises(ValueError, match="negative or NaN"):
            dijkstra(csr_array([[0, bad], [0, 0]]), 0)
    with pytest.raises(IndexError, match="range"):
        dijkstra(graph, -1)


def test_dijkstra_takes_the_shorter_of_parallel_arcs():
    coo_array = pytest.importorskip("scipy.sparse").coo_array
    graph = coo_array(([1.0, 4.0, 3.0], ([1, 0, 0], [2, 1, 1])), shape=(3, 3))
    assert dijkstra(graph, 0)[0].tolist() == [0, 3, 4]
    with pytest.raises(TypeError, match="csgraph_from_dense"):
        dijkstra(graph.toarray(), 0)


def test_a_star_takes_a_masked_cell_for_a_wall_and_any_pair_for_a_cell():
    is_free = np.ones((2, 256), bool)
    assert a_star(is_free, [0, 0], np.argwhere(is_free)[2]) == (2, [(0, 0), (0, 1), (0, 2)])
    assert a_star(is_free, np.array([1, 255], np.uint8), (1, 254))[0] == 1
    masked = np.ma.array(is_free, mask=np.indices(is_free.shape)[1] == 1)
    assert a_star(masked, (0, 0), (0, 2)) == (math.inf, [])
    with pytest.raises(ValueError, match="not a free cell"):
        a_star(masked, (0, 1), (0, 2))


@isolated
def test_a_short_search_touches_little_of_a_large_map():
    a_star(np.ones((2, 2), bool), (0, 0), (1, 1))
    is_free, search, grown = np.ones((4096, 4096), bool), a_star_module._search, []
    before = resident()
    a_star_module._search = lambda *arguments: (search(*arguments), grown.append(resident() - before))[0]
    assert a_star(is_free, (9, 0), (9, 20))[0] == 20
    assert grown[0] < 32 * MB


def test_a_source_of_a_narrow_dtype():
    ones, source = np.ones((2, 256)), np.array([1, 255], np.uint8)
    assert np.array_equal(cost_distance(ones, [source]), cost_distance(ones, [(1, 255)]))
    assert np.array_equal(travel_time(ones, source), travel_time(ones, (1, 255)))


def test_a_star_at_walls_and_edges():
    is_free = np.asfortranarray([[True, False, True], [True, True, False]])
    assert a_star(is_free, (0, 0), (1, 1)) == (2, [(0, 0), (1, 0), (1, 1)])
    assert a_star(is_free, (0, 0), (0, 0)) == (0, [(0, 0)])
    assert a_star(is_free, (0, 0), (0, 2)) == (math.inf, [])
    for goal in (0, 1), (-1, 0), (2, 0):
        with pytest.raises(ValueError, match="not a free cell"):
            a_star(is_free, (0, 0), goal)
    with pytest.raises(TypeError, match="booleans"):
        a_star(is_free * np.nan, (0, 0), (1, 1))


@pytest.mark.parametrize(("ties", "popped"), [("newest", 101), ("added", 2601)])
def test_the_newest_of_equal_estimates_leads_straight_to_the_goal(ties, popped):
    heap, seen, order = IndexHeap(51 * 51, ties=ties), {0}, []
    heap.push(0, 100)
    while 51 * 51 - 1 not in order[-1:]:
        order.append(cell := heap.pop()[0])
        for step, is_inside in (1, cell % 51 < 50), (51, cell < 50 * 51):
            if is_inside and cell + step not in seen:
                seen.add(cell + step)
                heap.push(cell + step, 100)
    assert len(order) == popped


def test_the_puzzle_agrees_with_breadth_first_search():
    depth = {(1, 2, 3, 4, 5, 6, 7, 8, 0): 0}
    for tiles in (queue := list(depth)):
        gap = tiles.index(0)
        for place in range(9):
            if abs(place // 3 - gap // 3) + abs(place % 3 - gap % 3) == 1:
                moved = list(tiles)
                moved[gap], moved[place] = tiles[place], 0
                if (moved := tuple(moved)) not in depth:
                    depth[moved] = depth[tiles] + 1
                    queue.append(moved)
    for tiles in [queue[0], queue[-1], *random.Random(0).sample(queue, 100)]:
        assert sliding_puzzle.fewest_moves(tiles) == depth[tiles]
    assert sliding_puzzle.fewest_moves([2, 1, 3, 4, 5, 6, 7, 8, 0]) is None
    with pytest.raises(ValueError, match="once"):
        sliding_puzzle.fewest_moves([1] * 9)


@every_form
@every_shape
def test_cost_distance_agrees_with_scikit_image(shape, form):
    graph = pytest.importorskip("skimage.graph")
    costs, sources = raster(shape, form), [edge_of(shape), tuple(side - 1 for side in shape)]
    assert np.allclose(cost_distance(costs, sources), graph.MCP_Geometric(costs).find_costs(sources)[0])


@pytest.mark.parametrize("wall", [np.inf, np.nan])
def test_cost_distance_stops_at_walls(wall):
    assert cost_distance([1, 3, wall, 1], [(0,)]).tolist() == [0, 2, np.inf, np.inf]
    for costs, source, cause in ([wall], 0, "in a wall"), ([-1], 0, "negative"), ([1], -1, "invalid entry"):
        with pytest.raises(ValueError, match=cause):
            cost_distance(costs, [(source,)])


@every_form
@every_shape
def test_fast_marching_agrees_with_scikit_fmm(shape, form):
    skfmm = pytest.importorskip("skfmm")
    speed, level = raster(shape, form), np.ones(shape)
    level[edge_of(shape)] = 0
    expected = skfmm.travel_time(level, np.ascontiguousarray(speed, float), order=1)
    assert np.allclose(travel_time(speed, edge_of(shape)), expected)


def test_fast_marching_converges_to_the_exact_distance():
    errors = []
    for radius in 20, 80:
        time = travel_time(np.full((2 * radius + 1, 2 * radius + 1), 2.0), (radius, radius))
        exact = np.hypot(*(np.indices(time.shape) - radius)) / 2
        assert np.array_equal(time[radius], exact[radius])
        errors.append(np.abs(time - exact).max() / exact.max())
    assert errors[1] < errors[0] / 2 < 0.03


@pytest.mark.parametrize("wall", [0, np.nan])
def test_fast_marching_stops_at_walls(wall):
    assert travel_time([[1, 1, np.inf, wall, 1]], (0, 0)).tolist() == [[0, 1, 1, np.inf, np.inf]]
    for speed, source, cause in ([wall], 0, "in a wall"), ([-1], 0, "negative"), ([1], 1, "invalid entry"):
        with pytest.raises(ValueError, match=cause):
            travel_time(speed, (source,))


@every_form
@every_shape
def test_watershed_agrees_with_scikit_image(shape, form):
    segmentation = pytest.importorskip("skimage.segmentation")
    image, markers = raster(shape, form), np.zeros(shape, "uint8", order="F")
    _, cells = np.unique(image.astype(int), return_index=True)
    markers.flat[cells] = range(1, len(cells) + 1)
    assert np.array_equal(watershed(image, markers), segmentation.watershed(image.astype(float), markers))


def test_watershed_leaves_out_no_data():
    assert watershed([0, np.inf, 1, np.nan, 2], [7, 0, 0, 3, 0]).tolist() == [7, 7, 7, 0, 0]
    for markers, cause in ([1], "shape"), ([0.5, 0], "integers"), ([-1, 1], "negative"):
        with pytest.raises(ValueError, match=cause):
            watershed([1, 2], markers)


@every_form
def test_filling_agrees_with_scikit_image(form):
    reconstruction = pytest.importorskip("skimage.morphology").reconstruction
    heights = raster((40, 31), form)
    seed = heights.copy()
    seed[1:-1, 1:-1] = heights.max()
    filled = flood.fill(heights)
    assert np.array_equal(filled, reconstruction(seed, heights, "erosion"))
    assert (filled.dtype, (filled > heights).any()) == (heights.dtype, True)


def test_lakes_drain_into_no_data():
    assert flood.fill(np.array([[5, 5, 5], [5, 1, 5], [5, 5, 0]]))[1, 1] == 1
    with_a_void = np.ma.masked_equal(np.array([[5, 5, 5], [5, 1, 5], [5, 5, -9999]], np.int16), -9999)
    assert flood.fill(with_a_void).filled().tolist() == with_a_void.data.tolist()
    heights = np.pad([[1, np.inf, 2, np.nan]], 1, constant_values=5)
    assert np.array_equal(flood.fill(heights)[1, 1:-1], [5, np.inf, 2, np.nan], equal_nan=True)


@pytest.mark.parametrize("form", ["float32", "int64", "Fortran order"])
def test_a_masked_cell_is_no_data_whatever_lies_beneath(form):
    masked = np.ma.masked_less(raster((20, 17), form), 2)
    with_nan, markers = masked.astype(float).filled(np.nan), np.zeros(masked.shape, int)
    source = np.unravel_index(masked.argmax(), masked.shape)
    markers[source], markers[masked == masked.min()] = 1, 2
    for search, start in (cost_distance, [source]), (travel_time, source), (watershed, markers):
        assert np.array_equal(search(masked, start), search(with_nan, start))
    filled = flood.fill(masked).astype(float).filled(np.nan)
    assert np.array_equal(filled, flood.fill(with_nan), equal_nan=True)


@pytest.mark.parametrize("form", [np.asarray, np.triu, np.tril, lambda matrix: matrix * (matrix > 0.8)])
def test_prim_agrees_with_scipy(form):
    minimum_spanning_tree = pytest.importorskip("scipy.sparse.csgraph").minimum_spanning_tree
    weights = np.random.default_rng(0).random((200, 200))
    weights = form(weights + weights.T)
    edges = {frozenset(edge) for edge in enumerate(prim(weights).tolist()) if edge[0]}
    assert edges == {frozenset(edge) for edge in zip(*minimum_spanning_tree(weights).nonzero(), strict=True)}
    for bad, cause in (np.inf, "not connected"), (np.nan, "NaN"):
        with pytest.raises(ValueError, match=cause):
            prim(np.full((2, 2), bad))


def test_a_chain_of_decays_has_its_exact_distribution():
    """Molecules decay independently, so each count is binomial."""
    takes, gives, runs = [[1, 0, 0], [0, 1, 0]], [[0, 1, 0], [0, 0, 1]], 4000
    ends = [
        next_reaction.simulate(takes, gives, [1, 0.5], [20, 0, 0], [1.5], seed)[0] for seed in range(runs)
    ]
    a, b = math.exp(-1.5), 2 * (math.exp(-0.75) - math.exp(-1.5))
    chances = np.array([a, b, 1 - a - b])
    variances = 20 * chances * (1 - chances)
    assert (abs(np.mean(ends, axis=0) - 20 * chances) < 4 * np.sqrt(variances / runs)).all()
    assert np.var(ends, axis=0) == pytest.approx(variances, rel=0.1)


def test_a_reaction_of_two_molecules_of_one_species_is_refused():
    with pytest.raises(ValueError, match="at most one"):
        next_reaction.simulate([[2]], [[0]], [1], [10], [1])


@pytest.mark.parametrize(
    ("example", "words"), [("prim", "has length 20."), ("sliding_puzzle", "takes 31 moves")]
)
def test_they_run_as_programs(example, words):
    """Building the site runs them all."""
    pytest.importorskip("matplotlib")
    assert words in python(ROOT / f"examples/{example}.py").stdout


def test_fill_takes_float16():
    heights = flood.terrain(30).astype(np.float16)
    filled = flood.fill(heights)
    assert filled.dtype == np.float16
    assert np.array_equal(filled, flood.fill(heights.astype(float)))


def test_prim_takes_a_sparse_matrix():
    sparse = pytest.importorskip("scipy.sparse")
    weights = np.array([[0, 1, 5], [0, 0, 2], [0, 0, 0]])
    for form in sparse.csr_matrix, sparse.coo_array:
        assert prim(form(weights)).tolist() == [-1, 0, 1]
