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
import operator
from collections.abc import Sequence
from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

from padovan import IndexHeap

Array = NDArray[Any]
Cell = tuple[int, int]
# Whole numbers add up exactly, so ways of equal length do tie. Their ratio is √2 to eleven digits.
STRAIGHT, DIAGONAL = 470_832, 665_857


@njit
def _estimate(row: int, column: int, goal: Cell) -> int:
    down, across = abs(row - goal[0]), abs(column - goal[1])
    return STRAIGHT * abs(down - across) + DIAGONAL * min(down, across)


@njit
def _search(is_open: Array, is_masked: Array, cost: Array, previous: Array, start: Cell, goal: Cell) -> None:
    def is_free(row: int, column: int) -> bool:
        return is_open[row, column] and not is_masked[row, column]

    rows, columns = cost.shape
    heap = IndexHeap(cost.size, dtype="int64", ties="newest")
    heap.push(start[0] * columns + start[1], 0)
    cost[start] = 1  # All costs are one too high, so that 0 can mean "not reached".
    while heap:
        cell, _ = heap.pop()
        row, column = divmod(cell, columns)
        if (row, column) == goal:
            break
        for r in range(max(row - 1, 0), min(row + 2, rows)):
            for c in range(max(column - 1, 0), min(column + 2, columns)):
                reached = cost[row, column] + (STRAIGHT if r == row or c == column else DIAGONAL)
                is_better = cost[r, c] == 0 or reached < cost[r, c]
                if is_better and is_free(r, c) and is_free(r, column) and is_free(row, c):
                    cost[r, c], previous[r, c] = reached, cell
                    heap.relax(r * columns + c, reached + _estimate(r, c, goal))


def a_star(is_free: Array, start: Sequence[int], goal: Sequence[int]) -> tuple[float, list[Cell]]:
    """The length of a shortest way and its cells, or inf and an empty list. A masked cell is a wall."""
    if is_free.dtype != bool or is_free.ndim != 2:
        raise TypeError("the map must be a two-dimensional array of booleans")
    rows, columns = is_free.shape
    first, last = ((operator.index(row), operator.index(column)) for row, column in (start, goal))
    for cell in first, last:
        if not (0 <= cell[0] < rows and 0 <= cell[1] < columns and is_free[cell]):
            raise ValueError(f"{cell} is not a free cell of the map")
    # NumPy's zeros cost nothing until they are used, so a short search of a large map is quick.
    cost, previous = np.zeros((2, rows, columns), np.int64)
    _search(np.ma.getdata(is_free), np.ma.getmaskarray(is_free), cost, previous, first, last)
    if cost[last] == 0:
        return math.inf, []
    path = [last]
    while path[-1] != first:
        path.append(divmod(int(previous[path[-1]]), columns))
    return int(cost[last] - 1) / STRAIGHT, path[::-1]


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
