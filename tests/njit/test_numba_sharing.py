"""Compiled calls skip the lock while one thread uses a heap, and `peek` skips the call. Neither may show."""

import threading

import numpy as np
import pytest

from padovan import EmptyError, IndexHeap

numba = pytest.importorskip("numba")
# It is more than a heap's probation, after which its thread skips the lock.
CALLS = 3000


@numba.njit(nogil=True)
def churn(heap, first, rounds):
    """Works on 40 indices of its own, and counts the answers that are wrong."""
    wrong = 0
    for turn in range(rounds):
        index = first + turn % 40
        if turn >= 40:
            wrong += heap.remove(index)[1] != turn - 40
        heap.push(index, turn)
    return wrong


@numba.njit(nogil=True)
def churn_until(heap, flags):
    wrong = churn(heap, 0, CALLS)
    flags.push(0, 0.0)
    while len(flags) < 2:
        index, priority = heap.remove(0)
        heap.push(index, priority)
    return wrong


@pytest.mark.parametrize("second_user", [churn, churn.py_func], ids=["compiled", "python"])
def test_a_second_thread_can_come_in_while_the_first_is_busy(second_user):
    churn(IndexHeap(80), 0, 1)
    for _ in range(150):
        heap, flags, results = IndexHeap(80), IndexHeap(2), []
        owner = threading.Thread(
            target=lambda *given: given[2].append(churn_until(*given[:2])), args=(heap, flags, results)
        )
        owner.start()
        while not flags:
            owner.join(0.0001)
        results.append(second_user(heap, 40, 400))
        flags.push(1, 0.0)
        owner.join()
        heap.check()
        assert results == [0, 0]
        assert sorted(priority for _, priority in heap) == [*range(360, 400), *range(CALLS - 40, CALLS)]


@numba.njit(nogil=True)
def peek(heap):
    return heap.peek()


@pytest.mark.parametrize("capacity", [9, None])
@pytest.mark.parametrize(
    "change",
    [
        lambda heap: heap.push(5, -1.0),
        lambda heap: heap.update(0, 9.0),
        lambda heap: heap.pop(),
        lambda heap: heap.remove(0),
        lambda heap: heap.replace(7, 8.0),
    ],
)
@pytest.mark.parametrize("wrap", [lambda change: change, numba.njit], ids=["python", "compiled"])
def test_a_peek_sees_each_change_since_the_last(capacity, change, wrap):
    heap = IndexHeap(capacity)
    heap.push_many([0, 1, 2], [1.0, 2.0, 3.0])
    assert peek(heap) == peek(heap) == (0, 1.0)
    wrap(change)(heap)
    assert peek(heap) == peek(heap) == heap.peek() != (0, 1.0)
    heap.clear()
    with pytest.raises(EmptyError):
        peek(heap)


def test_a_peek_never_mixes_two_fronts():
    @numba.njit(nogil=True)
    def count_mixed(heap, changes):
        mixed = 0
        for turn in range(300_000):
            if changes:
                heap.replace(turn % 1000, (turn % 1000, turn % 1000))
            index, (first, second) = heap.peek()
            mixed += index != first or index != second
        return mixed

    heap, results = IndexHeap(1000, dtype=(np.int64, np.int64)), []
    heap.push(0, (0, 0))
    count_mixed(heap, False)
    reader = threading.Thread(target=lambda: results.extend(count_mixed(heap, False) for _ in range(20)))
    reader.start()
    results.append(count_mixed(heap, True))
    reader.join()
    assert results == [0] * 21


def test_a_method_keeps_its_own_heap_alive():
    @numba.njit
    def rebind():
        heap, other = IndexHeap(2), IndexHeap(2)
        push = other.push
        heap.push(0, len(first := heap) + len(heap := other) + 1.0)
        push(priority=5.0, index=1)
        return first.pop(), heap.pop(), IndexHeap(1).get(0, default=7.0)

    assert rebind() == rebind.py_func() == ((0, 1.0), (1, 5.0), 7.0)
