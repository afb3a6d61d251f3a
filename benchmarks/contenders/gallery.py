"""The gallery's programs, whole, beside the libraries that people use today."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import skfmm
from scipy import ndimage
from scipy.sparse import csgraph
from skimage import graph, morphology, segmentation

from benchmarks.runner import Contender, Run
from examples import cost_distance, dijkstra, fast_marching, flood, watershed

LIBRARY, EXAMPLE = "the library", "the example"


@dataclass
class Nearly:
    """Sums that are taken in another order differ in their last digits."""

    values: Any

    def __eq__(self, other: Any) -> bool:
        return np.allclose(self.values, other.values, rtol=1e-6)


def _race(theirs: Callable[[Any], Any], ours: Callable[[Any], Any]) -> dict[str, Contender]:
    compiled_for: set[object] = set()

    def run(program: Callable[[Any], Any], data: Any) -> Run:
        """Ours compiles for each number of dimensions, off the clock."""
        if program is ours and (dimensions := getattr(data, "ndim", None)) not in compiled_for:
            compiled_for.add(dimensions)
            program(data)
        yield
        yield program(data)

    return {LIBRARY: partial(run, theirs), EXAMPLE: partial(run, ours)}


def smooth(*shape: int) -> Any:
    """A field with features some ten cells wide, from about 1 to 3."""
    field = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=shape), 4)
    return np.exp(0.3 * field / field.std() + 0.5)


def with_markers(*shape: int) -> tuple[Any, Any]:
    image = smooth(*shape)
    return image, ndimage.label(image == ndimage.minimum_filter(image, 3))[0]


def _centre(raster: Any) -> tuple[int, ...]:
    return tuple(side // 2 for side in raster.shape)


def _travel_time(speed: Any) -> Nearly:
    level = np.ones(speed.shape)
    level[_centre(speed)] = 0
    return Nearly(skfmm.travel_time(level, speed, order=1))


def _reconstruction(heights: Any) -> Any:
    seed = heights.copy()
    seed[1:-1, 1:-1] = heights.max()
    return morphology.reconstruction(seed, heights, "erosion")


DIJKSTRA = _race(
    lambda matrix: csgraph.dijkstra(matrix, indices=0, return_predecessors=True)[0],
    lambda matrix: dijkstra.dijkstra(matrix, 0)[0],
)
COST_DISTANCE = _race(
    lambda costs: Nearly(graph.MCP_Geometric(costs).find_costs([_centre(costs)])[0]),
    lambda costs: Nearly(cost_distance.cost_distance(costs, [_centre(costs)])),
)
FAST_MARCHING = _race(_travel_time, lambda speed: Nearly(fast_marching.travel_time(speed, _centre(speed))))
WATERSHED = _race(lambda data: segmentation.watershed(*data), lambda data: watershed.watershed(*data))
FILLING = _race(_reconstruction, flood.fill)
