"""Fast marching under Numba: the time at which a front from one pixel reaches every other."""

import math

import numpy as np
from numba import njit
from numpy.typing import NDArray

from padovan import IndexHeap

Image = NDArray[np.float64]


@njit
def _upwind(time: Image, row: int, column: int, slowness: float) -> float:
    """The first-order solution of |∇T| = slowness, from the neighbours whose times are final."""
    rows, columns = time.shape
    a = min(time[max(row - 1, 0), column], time[min(row + 1, rows - 1), column])
    b = min(time[row, max(column - 1, 0)], time[row, min(column + 1, columns - 1)])
    if abs(a - b) >= slowness:
        return float(min(a, b) + slowness)
    return float(a + b + math.sqrt(2 * slowness**2 - (a - b) ** 2)) / 2


@njit
def _march(front: IndexHeap, speed: Image) -> Image:
    rows, columns = speed.shape
    time = np.full((rows, columns), np.inf)
    while front:
        pixel, arrival = front.pop()
        row, column = divmod(pixel, columns)
        time[row, column] = arrival
        for r, c in ((row - 1, column), (row + 1, column), (row, column - 1), (row, column + 1)):
            if 0 <= r < rows and 0 <= c < columns and time[r, c] == np.inf and speed[r, c] > 0:
                front.relax(r * columns + c, _upwind(time, r, c, 1 / speed[r, c]))
    return time


def travel_time(speed: Image, source: tuple[int, int]) -> Image:
    """Pixels of speed 0 are walls. They, and whatever they enclose, are never reached."""
    front = IndexHeap(speed.size)
    front.push(int(np.ravel_multi_index(source, speed.shape)), 0.0)
    time: Image = _march(front, speed)
    return time


def main() -> None:
    size, centre = 501, 250
    time = travel_time(np.ones((size, size)), (centre, centre))
    exact = np.hypot(*(np.indices((size, size)) - centre))
    print(f"largest error at constant speed: {np.abs(time - exact).max():.2f} pixels in {exact.max():.0f}")


if __name__ == "__main__":
    main()
