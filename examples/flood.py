"""
Filling depressions
===================

Priority-flood: water spreads inward from the edge of a terrain, always from the lowest shore, to any of
eight neighbours. A cell below the water that reaches it is raised to that level. The result is that of
``skimage.morphology.reconstruction`` by erosion, which does more: any seed, any footprint, dilation.

The heap is an ``IndexHeap`` of flat indices, in the terrain's own dtype. Ties change no level, but with
``ties="added"`` a lake floods outward from its outlet, which is the order that flow directions need.
"""

import itertools
from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

from padovan import IndexHeap

Raster = NDArray[Any]


@njit
def _flood(level: Raster, is_wet: Raster, outlets: Raster, columns: int) -> None:
    shore = IndexHeap(len(level), dtype=level.dtype, ties="added")
    for cell in outlets:
        is_wet[cell] = True
        shore.push(cell, level[cell])
    while shore:
        cell, water = shore.pop()
        for row in cell - columns, cell, cell + columns:
            for neighbour in row - 1, row, row + 1:
                if not is_wet[neighbour]:
                    is_wet[neighbour], level[neighbour] = True, max(level[neighbour], water)
                    shore.push(neighbour, level[neighbour])


def fill(heights: Raster) -> Raster:
    """The terrain with its lakes full. Water leaves over the edge, and into cells that are NaN or masked."""
    if heights.ndim != 2:
        raise ValueError("the terrain must have two dimensions")
    if heights.dtype.kind not in "biuf" or heights.dtype.itemsize > 8:
        raise TypeError(f"the heights must be real numbers of up to 64 bits, not {heights.dtype}")
    # Numba has neither float16 nor foreign byte orders.
    dtype = heights.dtype.newbyteorder("native")
    level = np.pad(np.ascontiguousarray(heights, np.float32 if dtype == np.float16 else dtype), 1)
    is_sea = np.pad(np.isnan(level[1:-1, 1:-1]) | np.ma.getmask(heights), 1, constant_values=True)
    shifts = itertools.product((-1, 0, 1), repeat=2)
    is_by_the_sea = np.any([np.roll(is_sea, shift, (0, 1)) for shift in shifts], axis=0)
    _flood(level.ravel(), is_sea.ravel(), np.flatnonzero(is_by_the_sea & ~is_sea), level.shape[1])
    filled = heights.copy()  # This keeps a mask, and the value that stands for no data.
    np.ma.getdata(filled)[...] = level[1:-1, 1:-1]
    return filled


def terrain(side: int, seed: int = 0) -> Raster:
    """Hills of every size, in whole metres, so that ties abound."""
    frequency = np.hypot(*np.meshgrid(np.fft.rfftfreq(side), np.fft.fftfreq(side)))
    noise = np.fft.rfft2(np.random.default_rng(seed).normal(size=(side, side)))
    hills = np.fft.irfft2(noise / (frequency + 4 / side) ** 1.8, (side, side))
    return np.asarray(np.round(60 * hills / hills.std()) + 300, np.float32)


def main() -> None:
    import matplotlib.pyplot as plt

    heights = terrain(400)
    depth = fill(heights) - heights
    print(
        f"{np.count_nonzero(depth):,} of {depth.size:,} cells lie in lakes, up to {depth.max():.0f} m deep."
    )

    plt.imshow(heights, cmap="copper")
    plt.imshow(np.where(depth > 0, depth, np.nan), cmap="Blues", vmin=-40)
    plt.colorbar(label="depth of lakes, m")
    plt.show()


if __name__ == "__main__":
    main()
