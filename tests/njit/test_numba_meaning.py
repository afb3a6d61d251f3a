"""Compiled code means what the same code means in Python: each function here runs both ways."""

import collections

import pytest

pytest.importorskip("numba")

import numba
import numpy as np
from numba import njit
from numba.experimental import jitclass
from numba.extending import register_jitable

from isolation import python
from padovan import IndexHeap

Search = collections.namedtuple("Search", "distance parent")


class Plain:
    total: float
    values: numba.float64[:]

    def __init__(self):
        self.total = 0.0
        self.values = np.zeros(4)


Compiled = jitclass(Plain)


@register_jitable
def same(array):
    return array


# Each leaves an index in `i` and a priority in `p`, for a heap that holds 2 at 5.0 and 3 at 7.0.
CALLS = {
    "pop": "i, p = heap.pop()",
    "peek": "i, p = heap.peek()",
    "remove": "i, p = heap.remove(3)",
    "pushpop": "i, p = heap.pushpop(1, 6.0)",
    "replace": "i, p = heap.replace(2, 8.0)",
    "discard": "i, p = int(heap.discard(3)), 1.0 + heap.discard(9)",
    "get": "i, p = 1, heap.get(2, -1) + heap.get(0, default=0.5) + (heap.get(9, None) is None)",
    "push": "heap.push(1, 2.0); i, p = 1, 2.0",
    "relax": "i, p = int(heap.relax(3, 1.0)), 1.0",
    "update": "heap.update(3, 1.0); i, p = 3, 1.0",
    "decrease_key": "heap.decrease_key(priority=1.0, index=3); i, p = 3, 1.0",
    "increase_key": "heap.increase_key(*(2, 9.0)); i, p = 2, 9.0",
    "clear": "heap.clear(); i, p = 1, 1.0",
    "reserve": "heap.reserve(9); i, p = 1, 1.0",
    "capacity": "i, p = 1, float(heap.capacity)",
    "getitem": "i, p = 2, heap[2]",
    "setitem": "heap[1] = 4.0; i, p = 1, 4.0",
    "delitem": "del heap[2]; i, p = 1, 4.0",
    "in": "i, p = int(2 in heap), 1.0 + (1 not in heap)",
    "len": "i, p = len(heap), 1.0",
    "truth": "i, p = (1 if heap else 2), 1.0 + (not heap) + bool(heap)",
}

# Every write goes through an alias that is never read again.
PROGRAM = """
def run():
    heap = IndexHeap(4)
    heap.push(2, 5.0)
    heap.push(3, 7.0)
    search, state = Search(np.zeros(4), np.zeros(4)), State()
    table, out, viewed, helped = np.zeros((2, 4)), np.zeros(4), np.zeros(8), np.zeros(4)
    pair, listed, named = (np.zeros(4), np.zeros(4)), List([np.zeros(4)]), Dict()
    named[0] = np.zeros(4)
    both = IndexHeap(4), IndexHeap(4)
    {call}
    search.distance[i] = p
    state.values[i] = p
    state.total += p
    for row in table:
        row[i] = p
    np.asarray(out)[i] = p
    viewed.reshape(2, 4)[1][i] = p
    same(helped)[i] = p
    _, second = pair
    second[i] = p
    for array in listed:
        array[i] = p
    named.get(0, out)[i] = p
    _, target = both
    target[i] = p
    arrays = search.distance, state.values, table, out, viewed, helped, pair[1], listed[0], named[0]
    return arrays, state.total, heap, both[1]
"""


def shown(result):
    if isinstance(result, tuple):
        return [shown(part) for part in result]
    if isinstance(result, IndexHeap):
        return result.capacity, list(result)
    return np.asarray(result).tolist()


@pytest.mark.parametrize("call", CALLS)
def test_no_call_costs_the_function_a_write(call):
    def build(**names):
        names |= {"IndexHeap": IndexHeap, "Search": Search, "np": np, "same": same}
        exec(PROGRAM.format(call=CALLS[call]), names)
        return names["run"]

    plain = build(State=Plain, List=list, Dict=dict)
    compiled = njit(build(State=Compiled, List=numba.typed.List, Dict=numba.typed.Dict))
    assert shown(compiled()) == shown(plain())


def test_every_compiled_call_is_covered():
    from padovan._numba.methods import _METHODS, _OPERATORS

    offered = {name.strip("_") for name in _METHODS} | {function.__name__ for function in _OPERATORS}
    assert offered - {"contains"} <= CALLS.keys()


def move_by_unpacking():
    both = IndexHeap(4), IndexHeap(4)
    source, target = both
    source.push(2, 5.0)
    source.push(1, 6.0)
    target.push(*source.pop())
    return both


def assign_beside_a_parallel_loop():
    both, total = (IndexHeap(4), IndexHeap(4)), 0
    for turn in numba.prange(3):
        total += turn
    first, second = both
    first[total] = 1.5
    second[2] = 2.5
    return both


def keep_a_method_and_a_maybe():
    heap, found = IndexHeap(4, dtype=("int64", "float64")), None
    push = heap.push
    for index in range(3):
        push(index, (-index, 0.5))
        found = index
    return heap.remove(found), heap


@pytest.mark.parametrize(
    ("function", "parallel"),
    [(move_by_unpacking, False), (keep_a_method_and_a_maybe, False), (assign_beside_a_parallel_loop, True)],
)
def test_whole_functions(function, parallel):
    program = f"import test_numba_meaning as m; m.compare(m.{function.__name__}, {parallel})"
    # Numba's threads must not be left in a process that other tests fork.
    python("-c", program, folders=["tests/njit"]) if parallel else compare(function, parallel)


def compare(function, parallel):
    assert shown(njit(function, parallel=parallel)()) == shown(function())
