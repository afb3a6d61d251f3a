"""Compiled work on about a hundred entries, in front of many that never come due."""

import numpy as np
from numba import njit

from benchmarks.contenders.compiled import timed
from benchmarks.runner import Contender
from padovan import IndexHeap

ALONE = "IndexHeap, no backlog"


@njit
def take_turns(backlog: int, timers: int, steps: int) -> float:
    """Timers of one period, in front of entries that never come due."""
    heap = IndexHeap(timers + backlog)
    for entry in np.roll(np.arange(timers + backlog), backlog):
        heap.push(entry, entry / timers if entry < timers else 1e12 + entry)
    for _ in range(steps):
        index, now = heap.pop()
        heap.push(index, now + 1)
    return float(now)


TIMERS: dict[str, Contender] = {
    ALONE: lambda work: timed(take_turns, 0, *work),
    "IndexHeap": lambda work: timed(take_turns, 1000, *work),
}
