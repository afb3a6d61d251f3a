"""Priorities that have changed in place, or that cannot be compared, can always be put right."""

import dataclasses
import functools
import random

import pytest

from containers import Watched, both_directions, drained, filled, object_containers
from machine import Job
from padovan import DoubleEndedHeap, PadovanHeap, PriorityDict, compat

KEYS = {
    "cmp_to_key": functools.cmp_to_key(lambda a, b: a.due - b.due),
    "a tuple": lambda job: (0, job),
    "a tuple that seems to improve": lambda job: (job, -job.due),
    "a list": lambda job: [job],
}
every_key = pytest.mark.parametrize("key", KEYS.values(), ids=KEYS)


def shuffle_dues(jobs, peek, tell):
    rng = random.Random(0)
    for position in rng.choices(range(len(jobs)), k=300):
        peek()
        jobs[position].due = rng.random()
        tell(position)


@every_key
@both_directions
@pytest.mark.parametrize("cls", [PadovanHeap, DoubleEndedHeap])
def test_update_after_a_change_inside_the_key(cls, key, reverse):
    jobs, heap = [Job(due) for due in range(60)], cls(key=key, reverse=reverse)
    handles = [heap.push(job) for job in jobs]
    shuffle_dues(jobs, heap.peek, lambda position: heap.update(handles[position]))
    assert [job for job, _ in heap.drain()] == sorted(jobs, reverse=reverse)


@every_key
@pytest.mark.parametrize("cls", [PriorityDict, compat.pqdict, compat.heapdict])
def test_assignment_after_a_change_inside_the_value(cls, key):
    jobs = [Job(due) for due in range(60)]
    queue = cls(enumerate(map(key, jobs)))
    shuffle_dues(jobs, queue.peekitem, lambda position: queue.__setitem__(position, key(jobs[position])))
    assert [jobs[position] for position, _ in queue.drain()] == sorted(jobs)


@dataclasses.dataclass(order=True)
class Task:
    level: int
    name: object


@object_containers
@pytest.mark.parametrize(
    "make",
    [Task, lambda *fields: [*fields], lambda *fields: (0, Task(*fields))],
    ids=["bare", "list", "tuple"],
)
def test_a_priority_that_cannot_be_compared_is_replaced(name, make):
    queue = filled(name, [make(1, "c"), make(1, None)])
    with pytest.raises(TypeError):
        queue.pop()
    queue.update(1, make(1, "b"))
    assert drained(queue) == [1, 0]


@object_containers
def test_update_calls_no_comparison_of_the_users(name):
    queue = filled(name, [Watched(value, pytest.fail) for value in range(3)])
    queue.update(1, Watched(-1, pytest.fail))
    assert queue.remove(1)[1].value == -1


@pytest.mark.parametrize("make", [lambda n: f"{n // 10}-a long string-{n % 10}", lambda n: (0.1, 0.1, n + 1)])
def test_a_lasting_priority_moves_forward_with_its_subtree(make):
    """Their bits all but agree. A removal would leave the front's children as roots."""
    heap = PadovanHeap([make(n) for n in (11, 12, 13, 14)] + [make(99)])
    heap.update(heap.peek_handle(), make(10))
    assert heap.stats().trees == 1
