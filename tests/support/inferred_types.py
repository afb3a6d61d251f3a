"""What a type checker should infer for the common calls. test_types.py gives this file to mypy."""

from typing import Any, assert_type

import numpy as np
from numpy.typing import NDArray

from padovan import DoubleEndedHeap, Handle, IndexHeap, PadovanHeap, PriorityDict, Question, Ranking, Search
from padovan.compat import NetworkXHeap, heapdict, maxpq, minpq, nsmallest, pqdict
from padovan.queues import AsyncPriorityQueue, PriorityQueue

assert_type(pqdict({"a": 1.0}).pop(), str)
assert_type(pqdict({"a": 1.0}).pop("a"), float)
assert_type(pqdict([("a", 1.0)]).popitem(), tuple[str, float])
assert_type(pqdict({"a": "xyz"}, key=len).top(None), str | None)
assert_type(minpq(a=1).topvalue(), int)
assert_type(maxpq({"a": 1}).topitem(), tuple[str, int])
assert_type(nsmallest(1, {"a": 1}), list[str])

by_mapping, by_pairs, by_keywords = heapdict({"a": 1}), heapdict([(1, 2.0)]), heapdict(a=1)
assert_type(by_mapping.popitem(), tuple[str, int])
assert_type(by_pairs.peekitem(), tuple[int, float])
assert_type(by_keywords["a"], int)
assert_type(NetworkXHeap[str, int]().pop(), tuple[str, int])

queue = PriorityDict({"a": 1.0}, ties="changed")
assert_type(queue.pop_until(5), list[tuple[str, float]])
assert_type(PriorityDict([("a", 1)]).popitem(), tuple[str, int])

assert_type(PadovanHeap({"a": 1.0}).push("b", 2.0), Handle[str, float])
assert_type(PadovanHeap(["a"], key=len).pop(), tuple[str, int])
assert_type(DoubleEndedHeap([1.0], maxlen=3).pop_back(), tuple[float, float])

assert_type(IndexHeap(3).pop(), tuple[int, float])
assert_type(IndexHeap(3, dtype=np.int32)[0], int)
assert_type(IndexHeap(3, dtype=("float64", "int64")).pop(), tuple[int, tuple[float, int]])
assert_type(IndexHeap(3).pop_many(1)[1], NDArray[Any])
assert_type(IndexHeap(3, dtype=(int, int)).to_arrays()[1], tuple[NDArray[Any], NDArray[Any]])

assert_type(Ranking(["a"]).top(1, lambda first, second: first < second), list[str])
assert_type(Ranking(["a"]).questions(1), list[Question[str]])

assert_type(PriorityDict({(0, 0): 0.0}), PriorityDict[tuple[int, int], float])

assert_type(Search({"a": {"b": 1}}, "a").path("b"), list[str])
assert_type(Search(lambda cell: [], [(0, 0)]).parent((0, 1)), tuple[int, int] | None)
assert_type(next(Search[int, float]([[(0, 1.0)]], {0: 1.0})), tuple[int, float])

jobs: PriorityQueue[str] = PriorityQueue(key=len)
assert_type(jobs.put("a", priority=1).item, str)
assert_type(jobs.get(), str)
assert_type(AsyncPriorityQueue[bytes]().get_nowait(), bytes)
