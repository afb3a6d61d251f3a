"""
A* on a grid map
================

The shortest way between two cells, by A* (A star). A step goes to any of eight neighbours, and cuts no
corner.

The cells are numbered, so the heap is an ``IndexHeap``. On open ground many cells have the same estimate.
With ``ties="newest"`` the search follows one of those ways to the goal, where another rule would widen them
all.
"""

import math
from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

from padovan import IndexHeap

Array = NDArray[Any]
Cell = tuple[int, int]
# Whole numbers add up exactly, so ways of equal length do tie. Their ratio is √2 to eleven digits.
STRAIGHT, DIAGONAL, FAR = 470_832, 665_857, 2**62


@njit
def _estimate(row: int, column: int, goal: Cell) -> int:
    down, across = abs(row - goal[0]), abs(column - goal[1])
    return STRAIGHT * abs(down - across) + DIAGONAL * min(down, across)


@njit
def _search(is_free: Array, start: Cell, goal: Cell) -> tuple[Array, Array]:
    rows, columns = is_free.shape
    cost, previous = np.full(is_free.shape, FAR), np.full(is_free.shape, -1)
    heap = IndexHeap(is_free.size, dtype="int64", ties="newest")
    heap.push(start[0] * columns + start[1], 0)
    cost[start] = 0
    while heap:
        cell, _ = heap.pop()
        row, column = divmod(cell, columns)
        if (row, column) == goal:
            break
        for r in range(max(row - 1, 0), min(row + 2, rows)):
            for c in range(max(column - 1, 0), min(column + 2, columns)):
                reached = cost[row, column] + (STRAIGHT if r == row or c == column else DIAGONAL)
                if reached < cost[r, c] and is_free[r, c] and is_free[r, column] and is_free[row, c]:
                    cost[r, c], previous[r, c] = reached, cell
                    heap.relax(r * columns + c, reached + _estimate(r, c, goal))
    return cost, previous


def a_star(is_free: Array, start: Cell, goal: Cell) -> tuple[float, list[Cell]]:
    """The length of a shortest way, and its cells. With no way, they are inf and an empty list."""
    if is_free.dtype != bool or is_free.ndim != 2:
        raise TypeError("the map must be a two-dimensional array of booleans")
    for cell in start, goal:
        if not (0 <= cell[0] < is_free.shape[0] and 0 <= cell[1] < is_free.shape[1] and is_free[cell]):
            raise ValueError(f"{cell} is not a free cell of the map")
    cost, previous = _search(is_free, start, goal)
    if cost[goal] == FAR:
        return math.inf, []
    path = [goal]
    while path[-1] != start:
        path.append(divmod(int(previous[path[-1]]), is_free.shape[1]))
    return int(cost[goal]) / STRAIGHT, path[::-1]


def main() -> None:
    import matplotlib.pyplot as plt

    is_free = np.kron(np.random.default_rng(3).random((20, 30)) > 0.3, np.ones((5, 5), bool))
    is_free[:5, :15] = is_free[-5:, -15:] = True
    length, path = a_star(is_free, (0, 0), (99, 149))
    print(f"The way has {len(path)} cells, and a length of {length:.2f}.")

    plt.imshow(is_free, cmap="gray")
    plt.plot(*np.transpose(path)[::-1], color="crimson")
    plt.show()


if __name__ == "__main__":
    main()
