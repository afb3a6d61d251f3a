"""
Dijkstra on a CSR graph
=======================

Shortest paths from one node, as ``scipy.sparse.csgraph.dijkstra`` finds them. SciPy does more: many sources,
a limit, undirected graphs. Here the loop is yours to change.

The nodes are numbered, so the heap is an ``IndexHeap`` with a capacity. Ties change no distance, so they go
by index, which costs least. ``prefetch_rows`` fetches the arcs of the nodes that leave next.
"""

from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

from padovan import IndexHeap

Array = NDArray[Any]


@njit
def _search(starts: Array, heads: Array, weights: Array, source: int) -> tuple[Array, Array]:
    count = len(starts) - 1
    distance, previous = np.full(count, np.inf), np.full(count, -1, heads.dtype)
    heap = IndexHeap(count)
    heap.push(source, 0.0)
    distance[source] = 0.0
    while heap:
        node, reached = heap.pop()
        heap.prefetch_rows(starts, heads, weights)
        # Indices that are unsigned spare Numba a test for negative ones.
        for arc in range(np.uint64(starts[node]), np.uint64(starts[node + 1])):
            head, candidate = np.uint64(heads[arc]), reached + weights[arc]
            if candidate < distance[head]:
                distance[head], previous[head] = candidate, node
                heap.relax(head, candidate)
    return distance, previous


def dijkstra(graph: Any, source: int) -> tuple[Array, Array]:
    """For a SciPy sparse array: each node's distance, or inf, and the node before it on its path, or -1.

    Of parallel arcs, the shortest counts.
    """
    if not hasattr(graph, "tocoo"):
        raise TypeError("the graph must be a SciPy sparse array; csgraph_from_dense converts a dense one")
    if graph.shape[0] != graph.shape[1]:
        raise ValueError("the graph's matrix must be square")
    starts, heads, weights = _arcs_by_tail(graph)
    if not weights.min(initial=0) >= 0:
        raise ValueError("a weight is negative or NaN")
    found: tuple[Array, Array] = _search(starts, heads, weights, source)
    return found


def _arcs_by_tail(graph: Any) -> tuple[Array, Array, Array]:
    """The graph in CSR form. SciPy's own `tocsr` would add up the weights of parallel arcs."""
    if graph.format == "csr":
        return graph.indptr, graph.indices, graph.data
    arcs = graph.tocoo()
    order = np.argsort(arcs.row)
    starts = np.searchsorted(arcs.row[order], np.arange(graph.shape[0] + 1))
    return starts, arcs.col[order], arcs.data[order]


def path_to(goal: int, distance: Array, previous: Array) -> list[int]:
    """From the source to the goal. It is empty if there is no way."""
    path = [goal] if distance[goal] < np.inf else []
    while path and previous[path[-1]] >= 0:
        path.append(int(previous[path[-1]]))
    return path[::-1]


def main() -> None:
    import matplotlib.pyplot as plt
    from scipy.spatial import KDTree

    points = np.random.default_rng(0).random((5000, 2))
    roads = KDTree(points).sparse_distance_matrix(KDTree(points), 0.022)
    source, goal = int(points.sum(axis=1).argmin()), int(points.sum(axis=1).argmax())
    distance, previous = dijkstra(roads, source)
    path = path_to(goal, distance, previous)
    print(f"The way across has {len(path)} stops, and a length of {distance[goal]:.3f}.")

    plt.scatter(points[:, 0], points[:, 1], c=distance, s=6)
    plt.colorbar(label="distance")
    plt.plot(*points[path].T, color="crimson")
    plt.show()


if __name__ == "__main__":
    main()
