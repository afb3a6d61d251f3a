"""A comparison that raises, lies or re-enters loses nothing."""

import gc
import itertools
import random
import sys

import pytest

from containers import (
    ADAPTERS,
    OF_OBJECTS,
    Watched,
    both_directions,
    drained,
    filled,
    object_containers,
    stable_order,
)
from isolation import isolated
from padovan import PadovanHeap, PriorityDict


class Fuse:
    """Raises at its k-th call after being lit."""

    def __init__(self, error):
        self.error, self.left = error, None

    def __call__(self):
        if self.left is not None:
            self.left -= 1
            if self.left < 0:
                self.left = None
                raise self.error("blown")


SHARED = {
    "peek": lambda queue, new: queue.peek(),
    "pop": lambda queue, new: queue.pop(),
    "pop_many": lambda queue, new: queue.pop_many(12),
    "peek_many": lambda queue, new: queue.peek_many(12),
    "in_order": lambda queue, new: list(itertools.islice(queue.in_order(), 12)),
    "pop_until": lambda queue, new: queue.pop_until(new),
    "drain": lambda queue, new: next(queue.drain()),
    "check": lambda queue, new: queue.check(),
}
WITH_HANDLES = SHARED | {
    "peek_handle": lambda queue, new: queue.peek_handle().item,
    "pushpop": lambda queue, new: queue.pushpop(99, new),
    "replace": lambda queue, new: queue.replace(99, new),
    "decrease_key": lambda queue, new: queue.decrease_key(7, new),
    "increase_key": lambda queue, new: queue.increase_key(8, new),
}
OPERATIONS = {
    "PadovanHeap": WITH_HANDLES,
    "PriorityDict": SHARED | {"relax": lambda queue, new: queue.relax(7, new)},
    "DoubleEndedHeap": WITH_HANDLES
    | {"peek_back": lambda queue, new: queue.peek_back(), "pop_back": lambda queue, new: queue.pop_back()},
}


def half_linked(name, reverse, fuse, wrap):
    """Trees of every kind of child, and loose roots. Item 7 lies above the new priority, and 8 below."""
    rng = random.Random(0)
    priorities = [wrap(Watched(rng.randrange(12), fuse)) for _ in range(45)]
    priorities[7], priorities[8], new = (wrap(Watched(value, fuse)) for value in (9, 2, 5))
    queue = filled(name, priorities[:32], reverse)
    queue.peek()
    if name == "DoubleEndedHeap":
        queue.peek_back()
    for item in range(20, 30):
        queue.remove(item)
    queue.push_many(range(32, 45), priorities[32:])
    return queue, [*priorities, new]


@both_directions
@pytest.mark.parametrize("error", [ArithmeticError, TypeError, KeyboardInterrupt])
@pytest.mark.parametrize(
    "wrap", [lambda priority: priority, lambda priority: (0, priority)], ids=["bare", "in a tuple"]
)
@pytest.mark.parametrize(
    ("name", "operation"), [(name, key) for name in OF_OBJECTS for key in OPERATIONS[name]]
)
def test_each_comparison_fails_in_turn(name, operation, reverse, error, wrap):
    act, fuse = OPERATIONS[name][operation], Fuse(error)
    untroubled, priorities = half_linked(name, reverse, fuse, wrap)
    expected = repr(act(untroubled, priorities[-1])), drained(untroubled)
    for k in itertools.count():
        queue, priorities = half_linked(name, reverse, fuse, wrap)
        before = queue.entries()
        references = list(map(sys.getrefcount, priorities))
        fuse.left = k
        try:
            act(queue, priorities[-1])
        except error:
            pass
        else:
            fuse.left = None
            break
        assert list(map(sys.getrefcount, priorities)) == references
        assert queue.entries() == before == {item: queue[item] for item in before}
        queue.check()
        assert (repr(act(queue, priorities[-1])), drained(queue)) == expected
    assert k > 0


@pytest.mark.parametrize(("method", "count"), [("push", 1), ("extend", 30), ("push_many", 30)])
def test_each_comparison_of_a_full_heap_fails_in_turn(method, count):
    fuse, rng = Fuse(ArithmeticError), random.Random(0)
    values = [rng.randrange(20) for _ in range(10 + count)]
    priorities = [Watched(value, fuse) for value in values]
    for k in itertools.count():
        queue = filled("DoubleEndedHeap", priorities[:10], maxlen=10)
        before, fuse.left = queue.entries(), k
        try:
            getattr(queue, method)(
                *((10, priorities[10]) if count == 1 else (range(10, 40), priorities[10:]))
            )
        except ArithmeticError:
            assert queue.entries() == before == {item: queue[item] for item in before}
            queue.check()
        else:
            break
    fuse.left = None
    assert k > 0
    assert drained(queue) == stable_order(values)[:10]


@object_containers
def test_a_failure_amid_the_waiting_room(name):
    fuse, rng = Fuse(KeyboardInterrupt), random.Random(0)
    values = [(rng.randrange(40), rng.randrange(9)) for _ in range(2000)]
    queue = filled(name, [(first, Watched(second, fuse)) for first, second in values])
    popped, failures = [], 0
    while len(queue):
        fuse.left = rng.randrange(150)
        try:
            popped += [item for item, _ in queue.pop_many(10)]
        except KeyboardInterrupt:
            failures += 1
    assert failures > 20
    assert popped == sorted(range(2000), key=values.__getitem__)


@object_containers
@pytest.mark.parametrize("way_out", ["remove", "update"])
def test_priorities_that_fail_only_when_compared(name, way_out):
    queue = filled(name, [(1, "a"), (1, None), (2, "b")])
    with pytest.raises(TypeError) as caught:
        queue.pop()
    (note,) = caught.value.__notes__
    assert "(1, 'a')" in note
    assert "(1, None)" in note
    assert ("Delete the key" if name == "PriorityDict" else "handles()") in note
    if way_out == "remove":
        queue.remove(1)
    else:
        queue.update(1, (1, "z"))
    assert drained(queue) == ([0, 2] if way_out == "remove" else [0, 1, 2])


@object_containers
def test_a_comparison_that_answers_at_random(name):
    rng = random.Random(0)

    class Fickle:
        def __lt__(self, other):
            return rng.random() < 0.5

    queue, left = filled(name, [Fickle() for _ in range(500)]), []
    for _ in range(200):
        left.append(queue.pop()[0])
        queue.update(rng.choice(list(queue.entries())), Fickle())
    assert sorted(left + drained(queue)) == list(range(500))


INTRUSIONS = {
    "push": lambda queue: queue.push(99, queue.spare),
    "pop": lambda queue: queue.pop(),
    "clear": lambda queue: queue.clear(),
    "remove": lambda queue: queue.remove(3),
    "discard": lambda queue: getattr(queue, "discard", queue.remove)(3),
    "copy": lambda queue: queue.copy(),
    "meld": lambda queue: queue.meld(PadovanHeap()),
    "be melded": lambda queue: PadovanHeap().meld(queue.raw),
}


@object_containers
@isolated
def test_a_comparison_that_re_enters(name):
    for intrusion, intrude in INTRUSIONS.items():
        if "meld" in intrusion and name != "PadovanHeap":
            continue
        queue, pending = ADAPTERS[name](), []
        priorities = [
            Watched(-item, lambda pending=pending: pending and pending.pop()()) for item in range(10)
        ]
        queue.push_many(range(10), priorities)
        queue.spare = priorities[0]
        pending.append(lambda intrude=intrude, queue=queue: intrude(queue))
        with pytest.raises(RuntimeError, match="re-entrant"):
            queue.pop()
        assert drained(queue) == list(reversed(range(10)))


@object_containers
@isolated
def test_a_comparison_may_count_collect_and_use_other_containers(name):
    def look_around():
        gc.collect(0)
        assert len(queue) == 10
        assert PadovanHeap([2, 1]).pop() == (1, 1)

    queue = filled(name, [Watched(-item, look_around) for item in range(10)])
    assert queue.pop()[0] == 9


class Key:
    """All keys collide, so that a lookup calls both `hash` and `==`."""

    def __init__(self, name, on_hash=bool, on_equal=bool):
        self.name, self.on_hash, self.on_equal = name, on_hash, on_equal

    def __hash__(self):
        self.on_hash()
        return 1

    def __eq__(self, other):
        self.on_equal()
        other.on_equal()
        return self.name == other.name


LOOKUPS = [
    lambda queue, key: queue[key],
    lambda queue, key: key in queue,
    lambda queue, key: queue.get(key),
    lambda queue, key: queue.pop(key),
    lambda queue, key: queue.relax(key, -1),
    lambda queue, key: queue.setdefault(key, -1),
    lambda queue, key: queue.__setitem__(key, -1),
    lambda queue, key: queue.__delitem__(key),
    lambda queue, key: queue.update([(Key(0), 50), (Key("new"), 60), (key, -1)]),
]


@pytest.mark.parametrize("hook", ["on_hash", "on_equal"])
@isolated
def test_a_key_that_raises_or_re_enters(hook):
    queue = PriorityDict((Key(number), number) for number in range(5))
    troubles = [
        (lambda: 1 / 0, ZeroDivisionError),
        (queue.clear, RuntimeError),
        (queue.popitem, RuntimeError),
    ]
    troubles.append((lambda: queue.relax("x", 0), RuntimeError))
    for lookup, (trouble, error) in itertools.product(LOOKUPS, troubles):
        with pytest.raises(error):
            lookup(queue, Key(3, **{hook: trouble}))
        queue.check()
        assert [(key.name, value) for key, value in queue.items()] == [
            (number, number) for number in range(5)
        ]
