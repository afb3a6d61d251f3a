"""
Cost distance
=============

The cheapest way from some sources to every cell of a raster, in any number of dimensions. A step to any
neighbour, diagonals too, costs its length times the mean cost of its two cells. The results are those of
``skimage.graph.MCP_Geometric``, which does more: paths, unequal spacing, other neighbourhoods.

The heap is an ``IndexHeap`` of flat indices, with ties by index, since they change no cost. For a vast volume
of which you will visit little, write ``IndexHeap()``, whose memory follows the front.
"""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
from numba import njit
from numpy.typing import ArrayLike, NDArray

from padovan import IndexHeap

Array = NDArray[Any]


@njit
def _spread(costs: Array, sources: Array, offsets: Array, half_lengths: Array) -> Array:
    totals, heap = np.full(costs.shape, np.inf), IndexHeap(costs.size)
    cost, total = costs.ravel(), totals.ravel()
    for source in sources:
        total[source] = heap[source] = 0.0
    while heap:
        cell, reached = heap.pop()
        heap.prefetch(costs, totals)
        for step in range(len(offsets)):
            neighbour = np.uint64(cell + offsets[step])  # unsigned, so that Numba need not test its sign
            candidate = reached + half_lengths[step] * (cost[cell] + cost[neighbour])
            if candidate < total[neighbour]:
                total[neighbour] = candidate
                heap.relax(neighbour, candidate)
    return totals


def cost_distance(costs: ArrayLike, sources: Sequence[Sequence[int]]) -> Array:
    """A cost that is inf, NaN or masked is a wall. Walls, and the cells that they cut off, get inf."""
    costs = np.ma.asarray(costs, float, order="C").filled(np.nan)
    if (costs < 0).any():
        raise ValueError("a cost is negative")
    indices = np.transpose(sources).astype(np.intp, casting="same_kind")
    np.ravel_multi_index(tuple(indices), costs.shape)  # refuses a source outside the raster
    if not np.isfinite(costs[tuple(indices)]).all():
        raise ValueError("a source lies in a wall")
    # A wall all around spares the loop every test for the edge.
    walled: Array = np.pad(costs, 1, constant_values=np.inf)
    steps = np.array([step for step in itertools.product((-1, 0, 1), repeat=costs.ndim) if any(step)])
    offsets = steps @ walled.strides // walled.itemsize
    cells = np.ravel_multi_index(tuple(indices + 1), walled.shape)
    total: Array = _spread(walled, cells, offsets, np.linalg.norm(steps, axis=1) / 2)
    return total[(slice(1, -1),) * costs.ndim]


def main() -> None:
    import matplotlib.pyplot as plt

    rows, columns = np.indices((300, 400))
    costs = 1.2 + np.sin(rows / 25) * np.cos(columns / 35)
    costs[60:240, 200:205] = np.inf
    total = cost_distance(costs, [(150, 80)])
    print(f"The far corner costs {total[-1, -1]:.1f}.")

    plt.imshow(total)
    plt.colorbar(label="cost from the source")
    plt.contour(total, 20, colors="white", linewidths=0.5)
    plt.show()


if __name__ == "__main__":
    main()
