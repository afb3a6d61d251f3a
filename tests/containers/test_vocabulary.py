"""The calls that the containers share, and the table of them in the manual."""

import numpy as np
import pytest

import padovan
from containers import ADAPTERS, WITH_HANDLES, both_directions, filled, handle_containers, rows
from isolation import in_threads, isolated
from padovan import DoubleEndedHeap, EmptyError, IndexHeap, InvalidHandleError, PadovanHeap, PriorityDict

CLASSES = [PadovanHeap, DoubleEndedHeap, IndexHeap, PriorityDict]
either_heap = pytest.mark.parametrize("cls", [PadovanHeap, DoubleEndedHeap])


def test_the_containers_share_their_calls():
    ours, ended, indexed, keyed = (
        {name for name in dir(cls()) if not name.startswith("_")} for cls in CLASSES
    )
    assert ours - ended == {"meld"}
    assert ended - ours == {"peek_back", "pop_back", "maxlen", "offer"}
    assert ours - indexed == {"from_entries", "extend", "handles", "peek_handle", "refresh", "meld"}
    assert keyed >= {
        "peek_many",
        "pop_many",
        "pop_until",
        "drain",
        "in_order",
        "remove_if",
        "relax",
        "refresh",
    }


@either_heap
def test_errors_and_help_name_the_class_that_was_used(cls):
    other = "PadovanHeap" if cls is DoubleEndedHeap else "DoubleEndedHeap"
    with pytest.raises(TypeError, match=rf"{cls.__name__}\.push\(\) missing"):
        cls().push()
    assert cls.__mro__ == (cls, object)
    assert f">>> heap = {cls.__name__}(key=len)" in cls.push.__doc__
    assert [name for name, call in vars(cls).items() if f">>> {other}" in (call.__doc__ or "")] == []


@either_heap
@both_directions
def test_what_drain_gives_goes_back_into_a_heap(cls, reverse):
    other = cls("abc", [2, 1, 2], reverse=reverse)
    expected = other.peek_many(3)
    for entries in other, list(map(list, expected)), dict(expected), other.drain():
        assert cls.from_entries(entries, reverse=reverse, key=len).pop_many(9) == expected
    assert cls.from_entries([("a", 3)]).pop() == ("a", 3)
    assert cls([("a", 3)]).pop() == (("a", 3), ("a", 3))


@either_heap
@pytest.mark.parametrize(
    ("entry", "error"), [(("a", 1, 2), ValueError), (3, TypeError), (("a", None), TypeError)]
)
def test_an_entry_that_is_no_pair(cls, entry, error):
    with pytest.raises(error):
        cls.from_entries([("fine", 1), entry])


@handle_containers
def test_discard_raises_only_for_a_live_handle_of_another_heap(name):
    heap, other = filled(name, [1, 2, 3]), filled(name, [1, 2])
    assert (heap.discard(1), heap.discard(1), heap.pop(), heap.discard(0)) == (True, False, (0, 1), False)
    with pytest.raises(InvalidHandleError, match="another heap"):
        heap.raw.discard(other.named[0])
    other.pop()
    heap.clear()
    assert (heap.discard(2), heap.raw.discard(other.named[0]), len(other)) == (False, False, 1)


@pytest.mark.parametrize("name", [*WITH_HANDLES, "IndexHeap"])
@isolated
def test_each_timer_is_either_cancelled_or_fired(name):
    queue = ADAPTERS[name]()
    queue.push_many(range(5000), range(5000))

    def work(thread):
        return [item for item in range(5000) if queue.discard(item)] if thread % 2 else [*dict(queue.drain())]

    assert sorted(item for items in in_threads(work) for item in items) == list(range(5000))


@pytest.mark.parametrize("name", [*WITH_HANDLES, "IndexHeap"])
@isolated
def test_threads_that_exchange_entries_never_change_the_length(name):
    queue = filled(name, range(100, 200))

    def work(thread):
        item = 100 + thread
        for step in range(3000):
            item, _ = (queue.replace if step % 2 else queue.pushpop)(item, step)
            assert len(queue) == len(queue.peek_many(101)) == 100
        return item

    assert sorted([*in_threads(work), *queue.entries()]) == list(range(104))


def test_a_full_heap_keeps_its_back_through_an_exchange():
    heap = DoubleEndedHeap([1, 2, 3], maxlen=3)
    assert (heap.pushpop(9), heap.replace(8), heap.peek_many(9)) == ((1, 1), (2, 2), [(3, 3), (8, 8), (9, 9)])
    assert [handle.alive for handle in heap.push_many([10, 4, 0])] == [False, True, True]


@pytest.mark.parametrize("method", ["pushpop", "replace"])
@pytest.mark.parametrize(
    ("index", "priority", "error"), [(1, 0, ValueError), (5, 0, IndexError), (2, np.nan, ValueError)]
)
def test_an_exchange_that_would_raise_changes_nothing(method, index, priority, error):
    heap = IndexHeap(3)
    heap.push_many([0, 1], [1, 2])
    with pytest.raises(error):
        getattr(heap, method)(index, priority)
    assert list(heap) == [(0, 1), (1, 2)]


def test_an_empty_index_heap():
    heap = IndexHeap(1)
    with pytest.raises(EmptyError):
        heap.replace(0, 1)
    assert (heap.pushpop(0, 1), heap.get(0), heap.get(-1, "none"), heap.discard(7)) == (
        (0, 1),
        None,
        "none",
        False,
    )


def test_from_array_with_a_dtype():
    f, h = np.array([[2.0, 1.0], [1.0, 3.0]]), [[0, 5], [4, 1]]
    heap = IndexHeap.from_array((f, h), dtype=("float64", "int64"))
    assert rows(heap.peek_many(3)) == [(2, (1.0, 4)), (1, (1.0, 5)), (0, (2.0, 0))]
    assert (len(IndexHeap.from_array((f, h))), IndexHeap.from_array(h, dtype="float32").dtype) == (
        8,
        "float64",
    )
    with pytest.raises(ValueError, match="differ in size"):
        IndexHeap.from_array((f, [1]), dtype=("float64", "int64"))
    with pytest.raises(ValueError, match=r"\(1.5, 2.5\) at position 0"):
        IndexHeap.from_array(([1.5], [2.5]), dtype=("float64", "int64"))


def test_the_errors_keep_their_bases():
    assert {IndexError, KeyError} <= set(padovan.EmptyError.__mro__)
    assert issubclass(padovan.InvalidHandleError, ValueError)
