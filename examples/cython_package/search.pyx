# cython: language_level=3, wraparound=False, freethreading_compatible=True
"""Dijkstra's algorithm in Cython, on padovan's heap, without the GIL."""

import numpy as np

from libc.stdint cimport int64_t
from padovan cimport capi

from padovan import IndexHeap

capi.load()


def dijkstra(const int[::1] starts, const int[::1] heads, const double[::1] weights, int64_t source):
    """The distance to each node of a graph in CSR form."""
    result = np.full(len(starts) - 1, np.inf)
    owner = IndexHeap(len(result))
    cdef capi.Heap *heap = capi.borrow(owner)  # good for as long as `owner` lives
    cdef double[::1] distance = result
    cdef int64_t node, arc
    cdef double reached, candidate
    with nogil:
        capi.push(heap, source, 0.0)
        distance[source] = 0.0
        while capi.length(heap):
            capi.pop(heap, &node, &reached)
            if heads.shape[0]:
                capi.prefetch_rows(heap, &starts[0], starts.shape[0], &heads[0], &weights[0])
            for arc in range(starts[node], starts[node + 1]):
                candidate = reached + weights[arc]
                if not candidate >= distance[heads[arc]]:  # lets a NaN reach the heap, which refuses it
                    capi.relax(heap, heads[arc], candidate)
                    distance[heads[arc]] = candidate
    return result
