"""A* on a grid with (f, h) priorities or with objects. Each answers with the length of the path."""

from heapq import heappop, heappush
from typing import Any

from benchmarks.contenders.mappings import for_each
from benchmarks.inputs import Grid
from benchmarks.runner import Contender, Run
from padovan import PadovanHeap


def _costs(grid: Grid) -> list[int]:
    return [0] + [len(grid.remaining)] * (len(grid.remaining) - 1)


def with_heapq(grid: Grid) -> Run:
    (neighbours, remaining), cost, heap = grid, _costs(grid), [(grid.remaining[0], grid.remaining[0], 0)]
    yield
    while True:
        f, h, cell = heappop(heap)
        if not h:
            break
        if (reached := f - h + 1) > cost[cell] + 1:
            continue
        for target in neighbours[cell]:
            if reached < cost[target]:
                cost[target], h = reached, remaining[target]
                heappush(heap, (reached + h, h, target))
    yield f


def with_padovan_heap(grid: Grid) -> Run:
    (neighbours, remaining), cost, heap = grid, _costs(grid), PadovanHeap({0: (grid.remaining[0],) * 2})
    handles: list[Any] = [None] * len(cost)
    yield
    while True:
        cell, (f, h) = heap.pop()
        if not h:
            break
        handles[cell], reached = None, f - h + 1
        for target in neighbours[cell]:
            if reached < cost[target]:
                cost[target], h = reached, remaining[target]
                if (handle := handles[target]) is None:
                    handles[target] = heap.push(target, (reached + h, h))
                else:
                    heap.decrease_key(handle, (reached + h, h))
    yield f


def with_mapping(mapping: Any, grid: Grid) -> Run:
    (neighbours, remaining), cost, queue = grid, _costs(grid), mapping({0: (grid.remaining[0],) * 2})
    yield
    while True:
        cell, (f, h) = queue.popitem()
        if not h:
            break
        reached = f - h + 1
        for target in neighbours[cell]:
            if reached < cost[target]:
                cost[target], h = reached, remaining[target]
                queue[target] = (reached + h, h)
    yield f


ALL: dict[str, Contender] = {"heapq": with_heapq, "PadovanHeap": with_padovan_heap, **for_each(with_mapping)}


class Node:
    """A step of the search, as textbooks write it."""

    def __init__(self, cell: int, cost: int, remaining: int) -> None:
        self.cell, self.cost, self.remaining, self.total = cell, cost, remaining, cost + remaining

    def __lt__(self, other: "Node") -> bool:
        return (self.total, self.remaining) < (other.total, other.remaining)


def nodes_with_heapq(grid: Grid) -> Run:
    (neighbours, remaining), cost, heap = grid, _costs(grid), [Node(0, 0, grid.remaining[0])]
    yield
    while (node := heappop(heap)).remaining:
        if node.cost > cost[node.cell]:
            continue
        reached = node.cost + 1
        for target in neighbours[node.cell]:
            if reached < cost[target]:
                cost[target] = reached
                heappush(heap, Node(target, reached, remaining[target]))
    yield node.cost


def nodes_with_padovan_heap(grid: Grid) -> Run:
    """The same program, with only its two calls changed."""
    (neighbours, remaining), cost = grid, _costs(grid)
    heap: PadovanHeap[Node, Any] = PadovanHeap([Node(0, 0, remaining[0])])
    yield
    while (node := heap.pop()[0]).remaining:
        if node.cost > cost[node.cell]:
            continue
        reached = node.cost + 1
        for target in neighbours[node.cell]:
            if reached < cost[target]:
                cost[target] = reached
                heap.push(Node(target, reached, remaining[target]))
    yield node.cost


WITH_NODES: dict[str, Contender] = {"heapq": nodes_with_heapq, "PadovanHeap": nodes_with_padovan_heap}
