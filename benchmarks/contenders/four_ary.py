"""An indexed 4-ary heap as one would write it in Numba: three arrays, and no checks."""

from typing import Any

import numpy as np
from numba import njit, types
from numba.extending import intrinsic

from padovan._numba.hints import fetch
from padovan._numba.native import POINTER


@njit
def _rise(keys: Any, nodes: Any, places: Any, place: int, key: float, node: int) -> None:
    while place > 0:
        parent = (place - 1) >> 2
        if keys[parent] <= key:
            break
        keys[place], nodes[place], places[nodes[parent]] = keys[parent], nodes[parent], place
        place = parent
    keys[place], nodes[place], places[node] = key, node, place


@njit
def _sink_last(keys: Any, nodes: Any, places: Any, size: int) -> None:
    """Puts the entry at `size`, just past the end, in place of the front."""
    key, node, place = keys[size], nodes[size], 0
    while 4 * place + 1 < size:
        first = 4 * place + 1
        best, best_key = first, keys[first]
        for child in range(first + 1, min(first + 4, size)):
            if keys[child] < best_key:
                best, best_key = child, keys[child]
        if best_key >= key:
            break
        keys[place], nodes[place], places[nodes[best]] = best_key, nodes[best], place
        place = best
    keys[place], nodes[place], places[node] = key, node, place


@njit
def search(starts: Any, targets: Any, weights: Any, source: int) -> Any:
    count = len(starts) - 1
    distance, keys = np.full(count, np.inf), np.empty(count)
    nodes, places = np.empty(count, np.uint32), np.empty(count, np.uint32)
    distance[source], keys[0], nodes[0], size = 0.0, 0.0, source, 1
    while size:
        reached, node, size = keys[0], nodes[0], size - 1
        _sink_last(keys, nodes, places, size)
        for arc in range(starts[node], starts[node + 1]):
            target, candidate = targets[arc], reached + weights[arc]
            if candidate < distance[target]:
                is_new = distance[target] == np.inf
                place = size if is_new else np.int64(places[target])
                distance[target], size = candidate, size + is_new
                _rise(keys, nodes, places, place, candidate, target)
    return distance


@intrinsic
def _prefetch(_: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        fetch(builder, builder.bitcast(builder.gep(data, [arguments[1]]), POINTER))
        return context.get_dummy_value()

    return types.none(array, types.int64), generate


@njit
def search_ahead(starts: Any, targets: Any, weights: Any, source: int) -> Any:
    """It fetches the row of its next entry, which is the only one that it knows."""
    count = len(starts) - 1
    distance, keys = np.full(count, np.inf), np.empty(count)
    nodes, places = np.empty(count, np.uint32), np.empty(count, np.uint32)
    distance[source], keys[0], nodes[0], size = 0.0, 0.0, source, 1
    while size:
        reached, node, size = keys[0], nodes[0], size - 1
        _sink_last(keys, nodes, places, size)
        _prefetch(targets, starts[nodes[0]])
        _prefetch(weights, starts[nodes[0]])
        for arc in range(starts[node], starts[node + 1]):
            target, candidate = targets[arc], reached + weights[arc]
            if candidate < distance[target]:
                is_new = distance[target] == np.inf
                place = size if is_new else np.int64(places[target])
                distance[target], size = candidate, size + is_new
                _rise(keys, nodes, places, place, candidate, target)
    return distance


@njit
def spanning_tree(starts: Any, targets: Any, weights: Any) -> float:
    """Prim's algorithm. A node that is in the tree has a cost of minus infinity."""
    count = len(starts) - 1
    cost, keys = np.full(count, np.inf), np.empty(count)
    nodes, places = np.empty(count, np.uint32), np.empty(count, np.uint32)
    keys[0], nodes[0], size, total = 0.0, 0, 1, 0.0
    while size:
        total, node, size = total + keys[0], nodes[0], size - 1
        cost[node] = -np.inf
        _sink_last(keys, nodes, places, size)
        for arc in range(starts[node], starts[node + 1]):
            target, weight = targets[arc], weights[arc]
            if weight < cost[target]:
                is_new = cost[target] == np.inf
                place = size if is_new else np.int64(places[target])
                cost[target], size = weight, size + is_new
                _rise(keys, nodes, places, place, weight, target)
    return total
