"""What only a DoubleEndedHeap does. The shared suites cover the rest."""

import copy
import heapq
import pickle
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from containers import Watched
from padovan import DoubleEndedHeap, EmptyError


def test_the_best_two():
    scores = {"first": 5, "second": 5, "third": 5, "best": 9}
    heap = DoubleEndedHeap(scores, maxlen=2, reverse=True)
    assert (
        [item for item, _ in heap.drain()] == heapq.nlargest(2, scores, key=scores.get) == ["best", "first"]
    )


@given(
    st.lists(st.integers(-5, 5) | st.integers(-5, 5).map(float) | st.floats(allow_nan=False)),
    st.integers(0, 12),
    st.booleans(),
    st.integers(0, 20),
)
def test_a_size_limit_keeps_what_heapq_would(values, maxlen, reverse, split):
    best = (heapq.nlargest if reverse else heapq.nsmallest)(
        maxlen, range(len(values)), key=values.__getitem__
    )
    heap = DoubleEndedHeap(range(len(values))[:split], key=values.__getitem__, maxlen=maxlen, reverse=reverse)
    heap.extend(range(split, len(values)))
    assert [item for item, _ in heap.drain()] == best


def test_a_push_past_the_limit_drops_the_back():
    heap = DoubleEndedHeap(maxlen=2)
    handles = [heap.push(item, priority) for item, priority in zip("abcd", [1, 2, 2, 0], strict=True)]
    assert [handle.alive for handle in handles] == [True, False, False, True]
    assert len(set(handles)) == 4
    assert not DoubleEndedHeap(maxlen=0).push(1).alive


def test_the_back_is_the_newest_of_the_worst():
    heap = DoubleEndedHeap("abc", [2, 2, 1])
    assert [heap.peek_back(), heap.pop_back(), heap.pop_back(), heap.pop_back()] == [
        ("b", 2),
        ("b", 2),
        ("a", 2),
        ("c", 1),
    ]
    for call in heap.peek_back, heap.pop_back:
        with pytest.raises(EmptyError):
            call()


@pytest.mark.parametrize("size", [1, 2, 100, 1000])
def test_an_end_costs_comparisons_only_when_asked_for(size):
    compared, rng = [], random.Random(0)
    heap = DoubleEndedHeap(Watched(rng.random(), lambda: compared.append(1)) for _ in range(size))
    counts = [len(compared)]
    for call in heap.peek_back, heap.peek_back, heap.peek, heap.peek:
        call()
        counts.append(len(compared))
    assert counts == [0, size - 1, size - 1, 2 * (size - 1), 2 * (size - 1)]


@pytest.mark.parametrize("clone", [copy.copy, copy.deepcopy, lambda heap: pickle.loads(pickle.dumps(heap))])
def test_the_limit_survives_a_copy(clone):
    twin = clone(DoubleEndedHeap([3, 1, 2], maxlen=3))
    twin.push(0)
    assert (twin.maxlen, twin.peek_back(), DoubleEndedHeap().maxlen) == (3, (2, 2), None)


def test_a_state_with_more_than_the_limit_is_refused():
    with pytest.raises(ValueError, match="damaged pickle state"):
        DoubleEndedHeap(maxlen=2).__setstate__(DoubleEndedHeap([1, 2, 3]).__getstate__())


@pytest.mark.parametrize(("maxlen", "error"), [(-1, ValueError), (1.5, TypeError)])
def test_a_bad_limit(maxlen, error):
    with pytest.raises(error, match=r"maxlen cannot be negative|float"):
        DoubleEndedHeap(maxlen=maxlen)
