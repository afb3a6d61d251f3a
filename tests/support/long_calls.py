"""Every call whose time or memory grows with the entries, each with a container to try it on."""

import copy
import pickle

import numpy as np

from padovan import DoubleEndedHeap, IndexHeap, PadovanHeap, PriorityDict, Ranking


class Work:
    """Inputs of one size. The containers hold `0` to `size - 1`, and `new` are as many others."""

    def __init__(self, size):
        self.size, self.old, self.new = size, list(range(size)), list(range(size, 2 * size))
        self.array, self.indices = np.random.default_rng(0).random(size), np.arange(size)
        self.floats, self.later = self.array.tolist(), (1 + self.array[::-1]).tolist()
        self.mixed = dict(zip(self.old[::2] + self.new[::2], self.later, strict=False))


def _index_heap(work, capacity):
    heap = IndexHeap(capacity, ties="added")
    heap.push_many(work.indices, work.array)
    return heap


def _ended(work):
    heap = DoubleEndedHeap(work.old, work.floats, maxlen=work.size * 3 // 2, ties="changed")
    heap.peek_back()
    return heap


CONTAINERS = {
    "PadovanHeap": lambda work: PadovanHeap(work.old, [(value,) for value in work.floats]),
    "DoubleEndedHeap": _ended,
    "PriorityDict": lambda work: PriorityDict(zip(work.old, work.floats, strict=True), ties="changed"),
    "PriorityDict, key=": lambda work: PriorityDict(zip(work.old, work.floats, strict=True), key=str),
    "IndexHeap": lambda work: _index_heap(work, 2 * work.size),
    "IndexHeap, no capacity": lambda work: _index_heap(work, None),
    "Ranking": lambda work: Ranking(work.old),
}


def calls(container, work):
    """By name, a function and its arguments."""
    if isinstance(container, Ranking):
        return {
            "questions": (container.questions, 1),
            "best_guess": (container.best_guess, work.size),
            "pickle": (pickle.dumps, container),
            "unpickle": (pickle.loads, pickle.dumps(container)),
        }
    holds_tuples = isinstance(container, PadovanHeap)
    later = [(value,) for value in work.later] if holds_tuples else work.later
    found = {
        "pop_many": (container.pop_many, work.size),
        "pop_until": (container.pop_until, (9,) if holds_tuples else "a" if _key_of(container) else 9),
        "peek_many": (container.peek_many, work.size),
        "copy": (copy.copy, container),
        "list": (list, container),
        "pickle": (pickle.dumps, container),
        "unpickle": (pickle.loads, pickle.dumps(container)),
    }
    if isinstance(container, IndexHeap):
        return found | {
            "push_many": (container.push_many, work.indices + work.size, work.array),
            "relax_many": (container.relax_many, work.indices * 2, work.array / 2),
            "update_many": (container.update_many, work.old, later),
            "set_many": (container.set_many, work.indices * 2, work.array + 1),
            "remove_many": (container.remove_many, work.indices),
            "to_arrays": (IndexHeap.to_arrays, container),
            "from_array": (IndexHeap.from_array, work.array),
        }
    found["refresh"] = type(container).refresh, container
    if isinstance(container, PriorityDict):
        return found | {"update": (container.update, work.mixed)}
    return found | {
        "extend": (container.extend, work.new, later),
        "push_many": (container.push_many, work.new, later),
        "handles": (type(container).handles, container),
        "new": (type(container), work.new, later),
    }


def _key_of(container):
    return getattr(container, "_key_function", None)


def contents(container):
    """All that a user can tell of it. It is read from a copy, which leaves the container's own shape."""
    if isinstance(container, Ranking):
        return container.comparisons, container.ranked
    container.check()
    order = container.copy().pop_many(len(container))
    listed = list(container.items()) if isinstance(container, PriorityDict) else None
    return [np.asarray(column).tobytes() for column in order] if isinstance(
        container, IndexHeap
    ) else order, listed


def attempt(results, function, *arguments):
    """The result is stored by C code, so an interrupt that comes after the call cannot lose it."""
    results.extend(map(function, *([argument] for argument in arguments)))
