"""Fills the depressions of a terrain by priority-flood, in one compiled function that makes its own heap.

Water spreads inward from the edge, always from the lowest shore. A cell below the water that reaches it
lies in a depression, and is raised to that level. Run: python examples/flood.py
"""

import heapq
from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

from padovan import IndexHeap

Raster = NDArray[Any]


def terrain(side: int, seed: int = 0) -> Raster:
    """Hills of every size, in whole metres, so that ties abound."""
    frequency = np.hypot(*np.meshgrid(np.fft.rfftfreq(side), np.fft.fftfreq(side)))
    noise = np.fft.rfft2(np.random.default_rng(seed).normal(size=(side, side)))
    hills = np.fft.irfft2(noise / (frequency + 4 / side) ** 1.8, (side, side))
    return np.asarray(np.round(60 * hills / hills.std()) + 300, np.float32)


@njit
def neighbours(cell: int, columns: int) -> tuple[int, int, int, int]:
    """Cells are numbered row by row. Past a side of the map lies an edge cell, which is wet already."""
    return cell - columns, cell - 1, cell + 1, cell + columns


@njit
def edge(heights: Raster) -> Raster:
    is_edge = np.ones(heights.shape, np.bool_)
    is_edge[1:-1, 1:-1] = False
    return is_edge.ravel()


@njit
def fill(heights: Raster) -> tuple[Raster, Raster]:
    """The filled terrain, and the cells in the order that they were reached."""
    level, is_wet, order = heights.flatten(), edge(heights), np.empty(heights.size, np.int64)
    shore = IndexHeap(heights.size, dtype=heights.dtype, ties="added")
    for cell in np.flatnonzero(is_wet):
        shore.push(cell, level[cell])
    for step in range(heights.size):
        order[step], water = shore.pop()
        for cell in neighbours(order[step], heights.shape[1]):
            if 0 <= cell < heights.size and not is_wet[cell]:
                is_wet[cell], level[cell] = True, max(level[cell], water)
                shore.push(cell, level[cell])
    return level.reshape(heights.shape), order


@njit
def fill_with_heapq(heights: Raster) -> tuple[Raster, Raster]:
    """The same flood, with a counter in each entry to keep ties in order of arrival."""
    level, is_wet, order = heights.flatten(), edge(heights), np.empty(heights.size, np.int64)
    shore = [(level[cell], added, cell) for added, cell in enumerate(np.flatnonzero(is_wet))]
    added = len(shore)
    heapq.heapify(shore)
    for step in range(heights.size):
        water, _, order[step] = heapq.heappop(shore)
        for cell in neighbours(order[step], heights.shape[1]):
            if 0 <= cell < heights.size and not is_wet[cell]:
                is_wet[cell], level[cell], added = True, max(level[cell], water), added + 1
                heapq.heappush(shore, (level[cell], added, cell))
    return level.reshape(heights.shape), order


def main() -> None:
    heights = terrain(400)
    (filled, order), (expected, expected_order) = fill(heights), fill_with_heapq(heights)
    if not (np.array_equal(filled, expected) and np.array_equal(order, expected_order)):
        raise SystemExit("the two floods disagree")
    depth = filled - heights
    print(
        f"{np.count_nonzero(depth):,} of {depth.size:,} cells lie in lakes, up to {depth.max():.0f} m deep."
    )
    print("heapq reaches every cell in the same order.")


if __name__ == "__main__":
    main()
