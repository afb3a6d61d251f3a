"""Dijkstra's algorithm in Python. Each answers with the list of distances from node 0."""

from heapq import heappop, heappush
from math import inf
from typing import Any

import iheap
from sortedcontainers import SortedList

from benchmarks.contenders.mappings import MAPPINGS, REPLACEMENTS, for_each
from benchmarks.inputs import Graph
from benchmarks.runner import Contender, Run
from padovan import IndexHeap, PadovanHeap


def _from_zero(graph: Graph) -> list[float]:
    return [0.0] + [inf] * (len(graph) - 1)


def with_heapq(graph: Graph) -> Run:
    distance, heap = _from_zero(graph), [(0.0, 0)]
    yield
    while heap:
        reached, node = heappop(heap)
        if reached > distance[node]:
            continue
        for target, weight in graph[node]:
            if (candidate := reached + weight) < distance[target]:
                distance[target] = candidate
                heappush(heap, (candidate, target))
    yield distance


def with_padovan_heap(graph: Graph) -> Run:
    distance, heap = _from_zero(graph), PadovanHeap([0], [0.0])
    handles: list[Any] = [None] * len(graph)
    yield
    while heap:
        node, reached = heap.pop()
        handles[node] = None
        for target, weight in graph[node]:
            if (candidate := reached + weight) < distance[target]:
                distance[target] = candidate
                if (handle := handles[target]) is None:
                    handles[target] = heap.push(target, candidate)
                else:
                    heap.decrease_key(handle, candidate)
    yield distance


def with_index_heap(graph: Graph) -> Run:
    distance, heap = _from_zero(graph), IndexHeap(len(graph))
    heap.push(0, 0.0)
    yield
    while heap:
        node, reached = heap.pop()
        for target, weight in graph[node]:
            if (candidate := reached + weight) < distance[target]:
                distance[target] = candidate
                heap.relax(target, candidate)
    yield distance


def with_iheap(graph: Graph) -> Run:
    distance, heap = _from_zero(graph), iheap.IndexedHeap()
    handles: list[Any] = [None] * len(graph)
    nodes = [0] * (len(graph) + 1)
    heap.push(0.0)
    yield
    while heap:
        handle, reached = heap.pop()
        for target, weight in graph[nodes[handle]]:
            if (candidate := reached + weight) < distance[target]:
                distance[target] = candidate
                if (handle := handles[target]) is None:
                    handles[target] = handle = heap.push(candidate)
                    nodes[handle] = target
                else:
                    heap.update(handle, candidate)
    yield distance


def with_sorted_list(graph: Graph) -> Run:
    distance, queue = _from_zero(graph), SortedList([(0.0, 0)])
    yield
    while queue:
        reached, node = queue.pop(0)
        for target, weight in graph[node]:
            if (candidate := reached + weight) < (known := distance[target]):
                if known != inf:
                    queue.remove((known, target))
                distance[target] = candidate
                queue.add((candidate, target))
    yield distance


def with_mapping(mapping: Any, graph: Graph) -> Run:
    distance, queue = _from_zero(graph), mapping({0: 0.0})
    yield
    while queue:
        node, reached = queue.popitem()
        for target, weight in graph[node]:
            if (candidate := reached + weight) < distance[target]:
                distance[target] = queue[target] = candidate
    yield distance


ALL: dict[str, Contender] = {
    "heapq": with_heapq,
    "PadovanHeap": with_padovan_heap,
    "IndexHeap": with_index_heap,
    "iheap.IndexedHeap": with_iheap,
    "sortedcontainers": with_sorted_list,
    **for_each(with_mapping, MAPPINGS | REPLACEMENTS),
}
