"""Compiled programs that move priorities in both directions, where a plain binary heap is at its best."""

from typing import Any

import numpy as np
from numba import njit

from benchmarks.contenders.compiled import timed
from benchmarks.runner import Contender, Run
from padovan import IndexHeap

BINARY = "binary heap in Numba"


@njit(inline="always")
def settle(keys: Any, ids: Any, places: Any, size: int, hole: int, index: int, key: float) -> None:
    """Puts an entry into a binary heap that has a hole, moving the hole up or down as needed."""
    while hole > 0:
        parent = (hole - 1) >> 1
        if keys[parent] <= key:
            break
        keys[hole], ids[hole], places[ids[parent]] = keys[parent], ids[parent], hole
        hole = parent
    while 2 * hole + 1 < size:
        child = 2 * hole + 1
        if child + 1 < size:
            child += keys[child + 1] < keys[child]
        if key <= keys[child]:
            break
        keys[hole], ids[hole], places[ids[child]] = keys[child], ids[child], hole
        hole = child
    keys[hole], ids[hole], places[index] = key, index, hole


# An epidemic on a network, by Gibson and Bruck's next-reaction method. Each person has one pending event: to
# recover if sick, and otherwise to fall sick.


def population(people: int) -> tuple[Any, Any, Any, Any]:
    """The contacts (eight each on average) as CSR rows, who is sick, and each one's sick contacts."""
    rng = np.random.default_rng(1)
    one = rng.integers(people, size=4 * people)
    other = (one + rng.integers(1, people, size=len(one))) % people
    owners, contacts = np.concatenate([one, other]), np.concatenate([other, one])
    starts = np.concatenate([[0], np.bincount(owners, minlength=people).cumsum()])
    is_sick = np.arange(people) % 5 == 0
    sick_contacts = np.bincount(owners[is_sick[contacts]], minlength=people)
    return starts, contacts[np.argsort(owners, kind="stable")], is_sick, sick_contacts


@njit
def rate(is_sick: bool, sick_contacts: int) -> float:
    return 1.0 if is_sick else 0.25 * sick_contacts + 1e-3


@njit
def epidemic_with_index_heap(
    starts: Any, contacts: Any, is_sick: Any, sick_contacts: Any, events: int
) -> float:
    np.random.seed(1)
    is_sick, sick_contacts = is_sick.copy(), sick_contacts.copy()
    due = IndexHeap(len(is_sick))
    for person in range(len(is_sick)):
        due.push(person, np.random.exponential() / rate(is_sick[person], sick_contacts[person]))
    for _ in range(events):
        person, now = due.peek()
        is_sick[person] = not is_sick[person]
        due.update(person, now + np.random.exponential() / rate(is_sick[person], sick_contacts[person]))
        for arc in range(starts[person], starts[person + 1]):
            other = contacts[arc]
            old_rate = rate(False, sick_contacts[other])
            sick_contacts[other] += 1 if is_sick[person] else -1
            if not is_sick[other]:
                due.update(other, now + (due[other] - now) * old_rate / rate(False, sick_contacts[other]))
    return float(now)


@njit
def epidemic_with_binary_heap(
    starts: Any, contacts: Any, is_sick: Any, sick_contacts: Any, events: int
) -> float:
    np.random.seed(1)
    is_sick, sick_contacts, size = is_sick.copy(), sick_contacts.copy(), len(is_sick)
    keys, ids, places = np.empty(size), np.empty(size, np.int32), np.empty(size, np.int32)
    for person in range(size):
        time = np.random.exponential() / rate(is_sick[person], sick_contacts[person])
        settle(keys, ids, places, person + 1, person, person, time)
    for _ in range(events):
        person, now = ids[0], keys[0]
        is_sick[person] = not is_sick[person]
        time = now + np.random.exponential() / rate(is_sick[person], sick_contacts[person])
        settle(keys, ids, places, size, 0, person, time)
        for arc in range(starts[person], starts[person + 1]):
            other = contacts[arc]
            old_rate = rate(False, sick_contacts[other])
            sick_contacts[other] += 1 if is_sick[person] else -1
            if not is_sick[other]:
                time = now + (keys[places[other]] - now) * old_rate / rate(False, sick_contacts[other])
                settle(keys, ids, places, size, places[other], other, time)
    return float(now)


EPIDEMIC: dict[str, Contender] = {
    BINARY: lambda work: timed(epidemic_with_binary_heap, *work),
    "IndexHeap": lambda work: timed(epidemic_with_index_heap, *work),
}


# Visvalingam's simplification of a line: remove the point that spans the least area with its two neighbours,
# and repeat. The result is the area at which each point goes.


def random_walks(points: int, in_all: int) -> Any:
    return np.random.default_rng(1).normal(size=(max(1, in_all // points), 2, points)).cumsum(axis=2)


@njit
def area(x: Any, y: Any, left: int, point: int, right: int) -> Any:
    return abs((x[point] - x[left]) * (y[right] - y[left]) - (x[right] - x[left]) * (y[point] - y[left]))


@njit
def simplify_with_index_heap(x: Any, y: Any) -> Any:
    last = len(x) - 1
    lefts, rights, removed_at = np.arange(-1, last), np.arange(1, last + 2), np.zeros(last + 1)
    heap = IndexHeap(last + 1)
    for point in range(1, last):
        heap.push(point, area(x, y, point - 1, point, point + 1))
    for _ in range(last - 1):
        point, removed_at[point] = heap.pop()
        left, right = lefts[point], rights[point]
        rights[left], lefts[right] = right, left
        if left > 0:
            heap.update(left, area(x, y, lefts[left], left, right))
        if right < last:
            heap.update(right, area(x, y, left, right, rights[right]))
    return removed_at


@njit
def simplify_with_binary_heap(x: Any, y: Any) -> Any:
    last = len(x) - 1
    lefts, rights, removed_at = np.arange(-1, last), np.arange(1, last + 2), np.zeros(last + 1)
    keys, ids, places = np.empty(last), np.empty(last, np.int32), np.empty(last, np.int32)
    for point in range(1, last):
        settle(keys, ids, places, point, point - 1, point, area(x, y, point - 1, point, point + 1))
    for size in range(last - 2, -1, -1):
        point = ids[0]
        removed_at[point] = keys[0]
        settle(keys, ids, places, size, 0, ids[size], keys[size])
        left, right = lefts[point], rights[point]
        rights[left], lefts[right] = right, left
        if left > 0:
            settle(keys, ids, places, size, places[left], left, area(x, y, lefts[left], left, right))
        if right < last:
            settle(keys, ids, places, size, places[right], right, area(x, y, left, right, rights[right]))
    return removed_at


def _simplifying(simplify: Any, lines: Any) -> Run:
    simplify(*lines[0])
    pairs = [tuple(line) for line in lines]
    yield
    yield np.array([simplify(x, y) for x, y in pairs])


LINES: dict[str, Contender] = {
    BINARY: lambda lines: _simplifying(simplify_with_binary_heap, lines),
    "IndexHeap": lambda lines: _simplifying(simplify_with_index_heap, lines),
}
