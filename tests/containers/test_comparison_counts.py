"""Comparisons are made as late as possible and never forgotten. They are counted from outside."""

import copy
import math
import pickle
import random

import pytest

from padovan import PadovanHeap, PriorityDict


class Counted:
    calls = 0

    def __init__(self, value):
        self.value = value

    def __lt__(self, other):
        Counted.calls += 1
        return self.value < other.value


def calls(action):
    before = Counted.calls
    action()
    return Counted.calls - before


def shuffled(size):
    return [Counted(value) for value in random.Random(0).sample(range(size), size)]


@pytest.mark.parametrize("size", [1, 2, 3, 100, 1000, 1025])
def test_a_first_peek_takes_the_fewest_possible_and_a_second_none(size):
    heap = PadovanHeap(shuffled(size))
    assert calls(heap.peek) == size - 1
    assert calls(heap.peek) == calls(heap.copy().peek) == calls(heap.pop) == 0


def test_most_calls_compare_nothing():
    heap, other = PadovanHeap(shuffled(500)), PadovanHeap(shuffled(500))
    heap.peek()
    other.peek()

    def work():
        heap.push(Counted(1))
        heap.push_many(shuffled(50))
        heap.meld(other)
        for handle in heap.handles()[::3]:
            heap.remove(handle)
        for look in list, repr, copy.copy, copy.deepcopy, PadovanHeap.stats, PadovanHeap.to_svg:
            look(heap)
        pickle.loads(pickle.dumps(heap)).clear()

    assert calls(work) == 0


@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize(
    ("method", "value", "count"),
    [("decrease_key", -1, 1), ("increase_key", 999, 1), ("update", -1, 0), ("update", 999, 0)],
)
def test_a_change_of_priority_takes_one_only_to_check_a_promise(reverse, method, value, count):
    heap = PadovanHeap(shuffled(100), reverse=reverse)
    heap.peek()
    for handle in heap.handles():
        assert calls(lambda handle=handle: getattr(heap, method)(handle, Counted(value))) == count


def test_the_dict_takes_as_few():
    queue = PriorityDict(enumerate(shuffled(100)))
    assert calls(queue.peekitem) == 99
    assert calls(lambda: queue.relax(5, Counted(-1))) == 1
    assert calls(lambda: queue.__setitem__(6, Counted(999))) == 0
    assert (
        calls(lambda: queue.relax(500, Counted(0))) == calls(lambda: queue.pop(7)) == calls(queue.copy) == 0
    )


def test_the_first_100_of_10_000():
    assert calls(lambda: PadovanHeap(shuffled(10_000)).pop_many(100)) <= 11_700


def test_what_peek_many_found_is_remembered():
    heap = PadovanHeap(shuffled(1000))
    heap.peek_many(50)
    assert calls(lambda: heap.peek_many(50)) == calls(lambda: heap.pop_many(50)) == 0


@pytest.mark.parametrize(("order", "factor"), [("random", 1.23), ("ascending", 0.25), ("descending", 0.25)])
def test_sorting(order, factor):
    size = 50_000
    values = shuffled(size)
    if order != "random":
        values.sort(key=lambda counted: counted.value, reverse=order == "descending")
    assert calls(lambda: list(PadovanHeap(values).drain())) <= factor * math.lgamma(size + 1) / math.log(2)


def test_the_papers_sequence_takes_constant_work():
    heap, rounds = PadovanHeap(), 100_000

    def play():
        for i in range(rounds):
            heap.push(Counted(-i))
            heap.push(Counted(-(i + 1)))
            heap.peek()
            if i < 200 or i % 9973 == 0:
                assert heap.stats().max_rank <= 3
            heap.pop()

    assert calls(play) <= 3.3 * rounds
    assert heap.stats().max_rank <= 3
