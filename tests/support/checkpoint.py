"""The objects behind the pickles in fixtures. Those are never rewritten: every release must open them."""

from dataclasses import dataclass
from datetime import UTC, datetime

from padovan import DoubleEndedHeap, IndexHeap, PadovanHeap, PriorityDict, Ranking, compat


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


class Tagged(PriorityDict):
    pass


def by_magnitude(a, b):
    return abs(a) < abs(b)


def build_the_rest():
    """The objects behind fixtures/format_1_rest.pickle, which only 0.1.0 can build."""
    networkx = compat.NetworkXHeap()
    for key, value in ("a", 2), ("b", 1), ("c", 2):
        networkx.insert(key, value)
    tagged = Tagged({"x": 1})
    tagged.tag = "kept"
    twins = PadovanHeap("ab", [0, 0])
    twins.meld(twins.copy())
    donor, large = PadovanHeap(), PadovanHeap(range(150))
    melded = donor.push("melded", 74.5)
    large.meld(donor)
    large.pop()
    moments = {"aware": datetime(2026, 1, 1, tzinfo=UTC), "naive": datetime(2026, 1, 2)}
    return {
        "networkx": networkx,
        "precedes": compat.pqdict({"x": -3, "y": 2}, precedes=by_magnitude),
        "precedes and key": compat.pqdict({"x": "-1", "y": "2"}, key=int, precedes=by_magnitude),
        "subclass": tagged,
        "twin handles": twins.handles()[::-1],
        "twins": twins,
        "large": large,
        "melded": melded,
        "orphan": PadovanHeap().push("a", 1),
        "empty": [PadovanHeap(), PriorityDict(), IndexHeap(0)],
        "mixed datetimes": [PadovanHeap(moments), PriorityDict(moments)],
    }


def build_format_2():
    """What format 1 cannot hold, and the classes that came with format 2."""
    heap, queue = PadovanHeap(ties="changed"), PriorityDict({"a": 0, "b": 0}, ties="changed")
    handles = heap.push_many("ab", [0, 0])
    heap.update(handles[0], 0)
    queue["a"] = 0
    timed, pairs = IndexHeap(5, ties="added"), IndexHeap(5, dtype=("float64", "int64"), reverse=True)
    timed.push_many([3, 1, 2], 0.5)
    pairs.push_many([3, 1, 2], ([0.5, 0.5, 0.25], [-1, 2**63 - 1, 7]))
    bounded, ranking = DoubleEndedHeap([4, 2], maxlen=3), Ranking([3, 1, 2, 0])
    answered, still_open = ranking.questions(1)
    ranking.answer(answered, answered.first < answered.second)
    return {
        "heap": (heap, handles),
        "dict": queue,
        "timed": timed,
        "pairs": pairs,
        "bounded": (bounded, bounded.push(3)),
        "ranking": (ranking, still_open),
    }


def build_the_rest_of_format_2():
    """The objects behind fixtures/format_2_rest.pickle, as 0.2.0 stored them."""
    donor, melded = PadovanHeap(ties="changed"), PadovanHeap(["z"], [0])
    moved, _ = donor.push_many("xy", [1, 1])
    donor.update(moved, 1)
    melded.meld(donor)
    gone = melded.push("gone", 9)
    melded.remove(gone)
    twins = PadovanHeap("ab", [0, 0])
    twins.meld(twins.copy())
    networkx = compat.NetworkXHeap()
    for key, value in ("a", 3), ("b", 2), ("a", 2):
        networkx.insert(key, value)
    changed = IndexHeap(300, dtype="int64", ties="changed")
    changed.push_many(range(300), -(2**63))
    changed.update(0, -(2**63))
    ranking = Ranking([2, 0, 1])
    ranking.top(3, int.__lt__)
    return {
        "handles first": (set(twins.handles()), twins),
        "melded": (melded, moved, gone),
        "networkx": networkx,
        "changed": changed,
        "longest": DoubleEndedHeap(["bb", "a", "ccc"], key=len, reverse=True, maxlen=2),
        "ranking": ranking,
        "view": PriorityDict({"a": 1}, ties="changed").items(),
    }


def build_format_3():
    """The objects behind fixtures/format_3.pickle."""
    heap, donor = PadovanHeap(["old"], [0]), PadovanHeap(ties="newest")
    handles = donor.push_many("ab", [0, 0])
    heap.meld(donor)
    sparse, pairs = IndexHeap(dtype="uint64"), IndexHeap(5, dtype=("int64", "float64"), ties="newest")
    sparse.push_many([2**63 - 1, -(2**63), 0], [2**64 - 1, 2**64 - 1, 1])
    pairs.push_many([3, 1, 2], ([0, 0, 0], [0.5, 0.5, 1.0]))
    return {
        "heap": (heap, handles),
        "ended": DoubleEndedHeap("abc", [0, 0, 0], ties="newest", maxlen=3),
        "dict": PriorityDict({"a": 0, "b": 0}, ties="newest"),
        "sparse": sparse,
        "pairs": pairs,
        "orphan": donor.push("left behind", 0),
        "kept alive": Unpickled(donor),
    }


@dataclass(order=True)
class Timer:
    time: float
    name: str


def build_format_4():
    """The objects behind fixtures/format_4.pickle. Their priorities have changed since they were pushed."""
    timers, entry = [Timer(2.5, "b"), Timer(2.5, "a"), Timer(3.0, "c")], [2, "x"]
    heap, mapping = PadovanHeap(timers), PriorityDict({"first": entry})
    entry[0] = 1
    mapping["second"] = entry
    timers[2].time = entry[0] = 0
    return {"heap": heap, "handles": heap.handles(), "dict": mapping, "indices": IndexHeap.from_array([2, 1])}


class Unpickled:
    """Keeps an object alive, and out of the pickle."""

    def __init__(self, kept):
        self.kept = kept

    def __reduce__(self):
        return tuple, ()
