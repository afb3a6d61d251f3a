"""Prim's minimum spanning tree of a dense matrix, with one relax_many for each node."""

import numpy as np
from numpy.typing import NDArray

from padovan import IndexHeap


def prim(weights: NDArray[np.float64]) -> NDArray[np.int64]:
    """The parent of each node in a minimum spanning tree. Node 0 is the root, with parent -1."""
    parent = np.full(len(weights), -1)
    outside = np.ones(len(weights), dtype=bool)
    heap = IndexHeap(len(weights))
    heap.push(0, 0.0)
    while heap:
        node, _ = heap.pop()
        outside[node] = False
        others = np.flatnonzero(outside)
        improved = heap.relax_many(others, weights[node, others])
        parent[others[improved]] = node
    return parent


def main() -> None:
    points = np.random.default_rng(0).random((1000, 2))
    weights = np.linalg.norm(points[:, None] - points, axis=-1)
    parent = prim(weights)
    length = weights[np.arange(1, len(points)), parent[1:]].sum()
    print(f"the shortest network joining {len(points):,} random points has length {length:.3f}")


if __name__ == "__main__":
    main()
