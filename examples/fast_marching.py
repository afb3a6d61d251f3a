"""
Fast marching
=============

The time at which a front from one cell reaches every other, in two or three dimensions. It is the first-order
method, and agrees with ``skfmm.travel_time(order=1)``. scikit-fmm does more: second order, a front of any
shape, unequal spacing.

A cell's time falls as its neighbours become final, which is what ``relax`` is for. The heap is an
``IndexHeap`` of flat indices, with ties by index, since they change no time.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numba import njit
from numpy.typing import ArrayLike, NDArray

from padovan import IndexHeap

Array = NDArray[Any]


@njit
def _upwind(time: Array, cell: int, strides: tuple[int, ...], slowness: float, now: float) -> float:
    """Solves |∇T| = slowness from the final neighbours. Times are taken from `now`, to keep digits."""
    axes, total, squares = 0, 0.0, 0.0
    for stride in strides:
        earlier = min(time[cell - stride], time[cell + stride]) - now
        if earlier < np.inf:
            axes, total, squares = axes + 1, total + earlier, squares + earlier**2
    return now + (total + math.sqrt(max(total**2 - axes * (squares - slowness**2), 0.0))) / axes


@njit
def _march(speeds: Array, source: int, strides: tuple[int, ...]) -> Array:
    times, front = np.full(speeds.shape, np.inf), IndexHeap(speeds.size)
    speed, time = speeds.ravel(), times.ravel()
    front.push(source, 0.0)
    while front:
        cell, now = front.pop()
        front.prefetch(speeds, times)
        time[cell] = now
        for stride in strides:
            for neighbour in cell - stride, cell + stride:
                if time[neighbour] == np.inf and speed[neighbour] > 0:
                    front.relax(neighbour, _upwind(time, neighbour, strides, 1 / speed[neighbour], now))
    return times


def travel_time(speed: ArrayLike, source: Sequence[int]) -> Array:
    """A speed that is 0, NaN or masked is a wall. Walls, and the cells that they cut off, get inf."""
    speed = np.ma.asarray(speed, float, order="C").filled(np.nan)
    if (speed < 0).any():
        raise ValueError("a speed is negative")
    indices = np.asarray(source).astype(np.intp, casting="same_kind")
    np.ravel_multi_index(tuple(indices), speed.shape)  # refuses a source outside the raster
    if not speed[tuple(indices)] > 0:
        raise ValueError("the source lies in a wall")
    # A wall all around spares the loop every test for the edge.
    walled: Array = np.pad(speed, 1)
    strides = tuple(stride // walled.itemsize for stride in walled.strides)
    time: Array = _march(walled, int((indices + 1) @ strides), strides)
    return time[(slice(1, -1),) * speed.ndim]


def main() -> None:
    import matplotlib.pyplot as plt

    rows, columns = np.indices((300, 400))
    speed = np.where(np.hypot(rows - 150, columns - 200) < 70, 0.5, 1.0)
    time = travel_time(speed, (150, 0))
    print(f"Around the slow disc, the front crosses in {time[150, -1]:.1f}.")

    plt.imshow(speed, cmap="Blues_r", vmin=-1)
    plt.contour(time, 40, linewidths=0.8)
    plt.show()


if __name__ == "__main__":
    main()
