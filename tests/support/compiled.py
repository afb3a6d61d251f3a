"""Each [njit] method of IndexHeap, called from compiled code."""

from numba import njit

from containers import Indexed


@njit
def assign(heap, index, priority):
    heap[index] = priority


@njit
def delete(heap, index):
    del heap[index]


CALLS = {
    "__setitem__": assign,
    "__delitem__": delete,
    "reserve": njit(lambda heap, capacity: heap.reserve(capacity)),
    "push": njit(lambda heap, index, priority: heap.push(index, priority)),
    "relax": njit(lambda heap, index, priority: heap.relax(index, priority)),
    "update": njit(lambda heap, index, priority: heap.update(index, priority)),
    "decrease_key": njit(lambda heap, index, priority: heap.decrease_key(index, priority)),
    "increase_key": njit(lambda heap, index, priority: heap.increase_key(index, priority)),
    "remove": njit(lambda heap, index: heap.remove(index)),
    "discard": njit(lambda heap, index: heap.discard(index)),
    "get": njit(lambda heap, index, default: heap.get(index, default)),
    "pushpop": njit(lambda heap, index, priority: heap.pushpop(index, priority)),
    "replace": njit(lambda heap, index, priority: heap.replace(index, priority)),
    "peek": njit(lambda heap: heap.peek()),
    "pop": njit(lambda heap: heap.pop()),
    "clear": njit(lambda heap: heap.clear()),
    "__len__": njit(lambda heap: len(heap)),
    "__contains__": njit(lambda heap, index: index in heap),
    "__getitem__": njit(lambda heap, index: heap[index]),
}


class Compiled(Indexed):
    def call(self, name, *arguments):
        """Numba takes a Python int for an int64, so a user passes a uint64 as NumPy's."""
        if len(arguments) == 2:
            arguments = arguments[0], _typed(arguments[1], self.raw.dtype)
        return CALLS[name](self.raw, *arguments)


def _typed(priority, dtype):
    if isinstance(dtype, tuple):
        return tuple(map(_typed, priority, dtype))
    return dtype.type(priority) if dtype == "uint64" else priority


for _name in CALLS:
    setattr(Compiled, _name, lambda self, *arguments, name=_name: self.call(name, *arguments))
