"""Priority-flood under Numba, where ties abound. Each answers with the levels, and the order of the cells."""

import heapq
from functools import partial
from typing import Any

import numpy as np
from numba import njit

from benchmarks.contenders.compiled import HEAPQ, timed
from benchmarks.runner import Contender
from padovan import IndexHeap


@njit
def neighbours(cell: int, columns: int) -> tuple[int, int, int, int]:
    """Cells are numbered row by row. Past a side of the map lies an edge cell, which is wet already."""
    return cell - columns, cell - 1, cell + 1, cell + columns


@njit
def edge(heights: Any) -> Any:
    is_edge = np.ones(heights.shape, np.bool_)
    is_edge[1:-1, 1:-1] = False
    return is_edge.ravel()


@njit
def fill(heights: Any) -> Any:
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
def fill_with_heapq(heights: Any) -> Any:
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


@njit
def flood_with_pairs(heights: Any) -> Any:
    """Of equal levels, the cells that were not raised go first."""
    level, is_wet, order = heights.flatten(), edge(heights), np.empty(heights.size, np.int64)
    shore = IndexHeap(heights.size, dtype=(heights.dtype, np.int64))
    for cell in np.flatnonzero(is_wet):
        shore.push(cell, (level[cell], 0))
    for step in range(heights.size):
        order[step], (water, _) = shore.pop()
        for cell in neighbours(order[step], heights.shape[1]):
            if 0 <= cell < heights.size and not is_wet[cell]:
                is_raised = int(level[cell] < water)
                is_wet[cell], level[cell] = True, max(level[cell], water)
                shore.push(cell, (level[cell], is_raised))
    return level, order


@njit
def flood_with_tuples(heights: Any) -> Any:
    level, is_wet, order = heights.flatten(), edge(heights), np.empty(heights.size, np.int64)
    shore = [(level[cell], 0, cell) for cell in np.flatnonzero(is_wet)]
    heapq.heapify(shore)
    for step in range(heights.size):
        water, _, order[step] = heapq.heappop(shore)
        for cell in neighbours(order[step], heights.shape[1]):
            if 0 <= cell < heights.size and not is_wet[cell]:
                is_raised = int(level[cell] < water)
                is_wet[cell], level[cell] = True, max(level[cell], water)
                heapq.heappush(shore, (level[cell], is_raised, cell))
    return level, order


FLOODS: dict[str, dict[str, Contender]] = {
    name: {HEAPQ: partial(timed, theirs), "IndexHeap": partial(timed, ours)}
    for name, ours, theirs in [
        ("pairs", flood_with_pairs, flood_with_tuples),
        ('ties="added"', fill, fill_with_heapq),
    ]
}
