"""The objects behind fixtures/format_1.pickle. That file is never rewritten: every release must open it."""

from padovan import IndexHeap, PadovanHeap, PriorityDict, compat


def build():
    heap = PadovanHeap(key=len, reverse=True)
    handles = heap.push_many(["b", "ccc", "a", "gone"])
    heap.remove(handles[-1])
    timer = {}
    timer["handle"] = heap.push(timer, 2.5)
    floats = IndexHeap(10, reverse=True)
    floats.push_many([7, 2, 4], [0.5, 0.5, float("inf")])
    return {
        "early handle": handles[0],
        "heap": heap,
        "handles": handles,
        "dict": PriorityDict({"x": -2, "y": 1, "z": 2}, key=abs),
        "floats": floats,
        "ints": IndexHeap.from_array([2**63 - 1, -(2**63), 0]),
        "pqdict": compat.pqdict({"x": 1, "y": 2}, reverse=True),
        "heapdict": compat.heapdict(x=1, y=0),
    }
