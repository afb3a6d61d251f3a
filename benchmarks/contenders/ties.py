"""Compiled sorting of pairs whose first numbers are all equal, and whose second numbers have few values."""

import heapq
from typing import Any

import numpy as np
from numba import njit

from benchmarks.contenders.compiled import HEAPQ
from benchmarks.runner import Contender, Run
from padovan import IndexHeap


def seconds(dtype: str, count: int) -> Any:
    return np.random.default_rng(0).integers(1, 5, count).astype(dtype)


@njit
def order_with_index_heap(heap: Any, seconds: Any) -> Any:
    for index, second in enumerate(seconds):
        heap.push(index, (0.0, second))
    return np.array([heap.pop()[0] for _ in seconds])


@njit
def order_with_heapq(seconds: Any) -> Any:
    heap = [(0.0, seconds[0], 0)]
    for index in range(1, len(seconds)):
        heapq.heappush(heap, (0.0, seconds[index], index))
    return np.array([heapq.heappop(heap)[2] for _ in seconds])


def _with_index_heap(seconds: Any) -> Run:
    heap = IndexHeap(len(seconds), dtype=("float64", seconds.dtype))
    order_with_index_heap(heap, seconds[:1])
    yield
    yield order_with_index_heap(heap, seconds)


def _with_heapq(seconds: Any) -> Run:
    order_with_heapq(seconds[:1])
    yield
    yield order_with_heapq(seconds)


PAIRS: dict[str, Contender] = {HEAPQ: _with_heapq, "IndexHeap": _with_index_heap}
