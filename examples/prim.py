"""
Prim's minimum spanning tree
============================

The shortest network that joins the nodes of a dense matrix. It agrees with
``scipy.sparse.csgraph.minimum_spanning_tree``, which also takes sparse graphs.

It needs no Numba: one ``relax_many`` offers an ``IndexHeap`` a whole row. Ties go by index, and any rule
would give a tree of the same length.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from padovan import IndexHeap


def prim(matrix: ArrayLike) -> NDArray[np.int64]:
    """The parent of each node in a minimum spanning tree. Node 0 is the root, with parent -1.

    As in SciPy, an element that is 0, inf or masked is no edge, and either triangle may hold an edge.
    A sparse matrix is made dense.
    """
    dense = matrix.toarray() if hasattr(matrix, "toarray") else matrix
    weights: NDArray[np.float64] = np.ma.asarray(dense, float).filled(0)
    if weights.ndim != 2 or weights.shape[0] != weights.shape[1]:
        raise ValueError("the matrix must be square")
    weights = np.where(weights == 0, np.inf, weights)
    weights = np.minimum(weights, weights.T)
    parent = np.full(len(weights), -1)
    outside = np.ones(len(weights), dtype=bool)
    heap = IndexHeap(len(weights))
    heap.push(0, 0.0)
    while heap:
        node, weight = heap.pop()
        if weight == np.inf:
            raise ValueError("the graph is not connected")
        outside[node] = False
        others = np.flatnonzero(outside)
        improved = heap.relax_many(others, weights[node, others])
        parent[others[improved]] = node
    return parent


def main() -> None:
    import matplotlib.pyplot as plt

    points = np.random.default_rng(0).random((1000, 2))
    weights = np.linalg.norm(points[:, None] - points, axis=-1)
    parent = prim(weights)
    length = weights[np.arange(1, len(points)), parent[1:]].sum()
    print(f"the shortest network joining {len(points):,} random points has length {length:.3f}")

    plt.plot(*np.stack([points[1:], points[parent[1:]]]).transpose(2, 0, 1), color="teal", linewidth=1)
    plt.axis("equal")
    plt.show()


if __name__ == "__main__":
    main()
