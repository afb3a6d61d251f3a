# cython: language_level=3, boundscheck=False, wraparound=False, freethreading_compatible=True
# distutils: language = c++
"""The same Dijkstra on our heap and on libcpp's. Each starts from node 0, and `distance` comes full of inf."""

from libc.stdint cimport int64_t
from libcpp.queue cimport priority_queue
from libcpp.utility cimport pair
from padovan cimport capi

from padovan import IndexHeap

capi.load()


def with_index_heap(const int[::1] starts, const int[::1] heads, const double[::1] weights, double[::1] distance, bint hints):
    owner = IndexHeap(len(distance))
    cdef capi.Heap *heap = capi.borrow(owner)
    cdef int64_t node, arc
    cdef double reached, candidate
    with nogil:
        distance[0] = 0.0
        capi.push(heap, 0, 0.0)
        while capi.length(heap):
            capi.pop(heap, &node, &reached)
            if hints:
                capi.prefetch_rows(heap, &starts[0], starts.shape[0], &heads[0], &weights[0])
            for arc in range(starts[node], starts[node + 1]):
                candidate = reached + weights[arc]
                if candidate < distance[heads[arc]]:
                    distance[heads[arc]] = candidate
                    capi.relax(heap, heads[arc], candidate)


def with_libcpp(const int[::1] starts, const int[::1] heads, const double[::1] weights, double[::1] distance):
    cdef priority_queue[pair[double, int]] heap
    cdef int64_t node, arc
    cdef double reached, candidate
    with nogil:
        distance[0] = 0.0
        heap.push(pair[double, int](0.0, 0))
        while not heap.empty():
            reached, node = -heap.top().first, heap.top().second
            heap.pop()
            if reached > distance[node]:
                continue
            for arc in range(starts[node], starts[node + 1]):
                candidate = reached + weights[arc]
                if candidate < distance[heads[arc]]:
                    distance[heads[arc]] = candidate
                    heap.push(pair[double, int](-candidate, heads[arc]))
