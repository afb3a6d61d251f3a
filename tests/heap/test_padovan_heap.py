"""What is particular to PadovanHeap and its handles."""

import copy
import datetime
import inspect
import itertools
import pickle
from importlib.metadata import version

import pytest

import padovan
from containers import Watched
from isolation import python
from padovan import (
    DoubleEndedHeap,
    Handle,
    IndexHeap,
    InvalidHandleError,
    PadovanHeap,
    PriorityDict,
    Stats,
    lab,
)


def test_where_priorities_come_from():
    assert PadovanHeap([3, 1]).pop() == (1, 1)
    assert PadovanHeap("ab", [2, 1]).pop() == ("b", 1)
    assert PadovanHeap({"a": 2, "b": 1}).pop() == ("b", 1)
    assert PadovanHeap({"aa": 1, "b": 2}, key=len).pop() == ("b", 1)
    assert PadovanHeap({"a": 1, "b": 2}, [5, 4]).pop() == ("b", 4)
    assert PadovanHeap(["aa", "b"], [1, 2], key=len).pop() == ("aa", 1)


def test_key_is_called_once_for_each_entry():
    seen = []
    heap = PadovanHeap([3, 1], key=lambda item: seen.append(item) or -item)
    heap.push(2)
    heap.extend([5])
    assert heap.pushpop(0) == (5, -5)
    assert heap.replace(4) == (3, -3)
    assert [item for item, _ in heap.copy().drain()] == [4, 2, 1, 0]
    assert seen == [3, 1, 2, 5, 0, 4]


def test_options_survive_clear_meld_and_copy():
    heap = PadovanHeap(["a"], key=len, reverse=True)
    PadovanHeap(reverse=True).meld(heap)
    heap.clear()
    for same in heap, heap.copy(), copy.deepcopy(heap):
        same.extend(["a", "ccc", "bb"])
        assert (same.reverse, same.pop()) == (True, ("ccc", 3))


def test_another_heap_contributes_its_entries_in_order_of_arrival():
    source = PadovanHeap(range(300), [0] * 300)
    source.peek()
    heap = PadovanHeap(source)
    heap.extend(heap)
    assert [item for item, _ in heap.drain()] == [*range(300)] * 2
    assert len(source) == 300


def test_drain_is_lazy_and_sees_new_entries():
    heap = PadovanHeap([1, 5])
    entries = heap.drain()
    assert len(heap) == 2
    assert next(entries) == (1, 1)
    heap.push(3)
    assert list(entries) == [(3, 3), (5, 5)]
    heap.push(9)
    assert list(entries) == []


def test_iteration_is_a_snapshot():
    heap = PadovanHeap([1, 2])
    entries = iter(heap)
    heap.clear()
    assert sorted(entries) == [(1, 1), (2, 2)]


def test_handles_to_one_entry_are_equal_for_good():
    heap, other = PadovanHeap(), PadovanHeap(range(1, 9))
    first = heap.push(0)
    names = {first: "first"}
    assert first != heap.copy().peek_handle()
    other.meld(heap)
    second = other.peek_handle()
    other.pop()
    assert first == second == copy.copy(first)
    assert names[second] == "first"
    assert first != other.push(0)
    assert first != 0


def test_handles_follow_many_melds():
    heaps = [PadovanHeap() for _ in range(2000)]
    handles = [heap.push(item) for item, heap in enumerate(heaps)]
    for donor, receiver in itertools.pairwise(heaps):
        receiver.meld(donor)
    assert [heaps[-1].remove(handle)[0] for handle in handles] == list(range(2000))


def test_repr_is_short_and_compares_nothing():
    heap = PadovanHeap([Watched(value, pytest.fail) for value in range(1000)], reverse=True)
    assert repr(heap) == "<PadovanHeap: 1000 entries, highest first>"
    handle = heap.push("a", Watched(1, pytest.fail))
    assert repr(handle) == "<Handle: priority Watched(1)>"
    heap.remove(handle)
    assert repr(handle) == "<Handle: gone>"


def test_stats_of_a_binomial_tree():
    heap = PadovanHeap(datetime.time(hour) for hour in range(8))
    assert heap.stats().potentials == (8, 0, 8, 0, 0, 0, 0)
    heap.peek()
    stats = heap.stats()
    assert (stats.size, stats.trees, stats.waiting, stats.max_rank, stats.max_degree) == (8, 1, 0, 3, 3)
    numbers = PadovanHeap(range(1000)).stats()
    assert (numbers.trees, numbers.waiting, numbers.front_row) == (0, 1000, 1000)
    with pytest.raises(AttributeError):
        stats.size = 0


def test_check_names_a_broken_invariant():
    priorities = [([value],) for value in range(4)]
    heap = PadovanHeap(priorities)
    heap.peek()
    priorities[0][0][0] = 9
    with pytest.raises(AssertionError, match="no child is ahead of its parent"):
        heap.check()


@pytest.mark.parametrize(("cls", "other"), [(PadovanHeap, DoubleEndedHeap), (DoubleEndedHeap, PadovanHeap)])
def test_a_shared_method_belongs_to_each_class(cls, other):
    """The interpreter's fast path needs that."""
    assert cls.pop.__objclass__ is cls
    with pytest.raises(TypeError, match=cls.__name__):
        cls.pop(other([1]))


def test_classes_are_generic_at_run_time():
    assert PadovanHeap[str, float]({"a": 1.5}).pop() == ("a", 1.5)
    assert Handle[str, float].__args__ == PriorityDict[str, float].__args__ == (str, float)


@pytest.mark.parametrize("cls", [PadovanHeap, Handle, Stats, IndexHeap, PriorityDict, lab.Heap])
def test_everything_public_has_help(cls):
    public = [cls, *(member for name, member in inspect.getmembers(cls) if not name.startswith("_"))]
    assert [member for member in public if not inspect.getdoc(member)] == []


def test_importing_needs_no_numpy():
    program = "import sys, padovan, padovan.compat, padovan.lab, fractions"
    program += (
        "; padovan.PadovanHeap([True, fractions.Fraction(1, 2)]).to_svg(); print('numpy' in sys.modules)"
    )
    assert python("-c", program).stdout == "False\n"


def test_version():
    assert padovan.__version__ == version("padovan")


@pytest.mark.parametrize("cls", [PadovanHeap, DoubleEndedHeap])
@pytest.mark.parametrize("trips", [1, 2])
def test_a_handle_that_travels_without_its_heap_says_so(cls, trips):
    """Through a manager's proxy it is pickled twice, out and back."""
    heap = cls()
    live, dead = heap.push("a", 1), heap.push("b", 2)
    heap.remove(dead)
    for _ in range(trips):
        live, dead = pickle.loads(pickle.dumps((live, dead)))
    for call in heap.discard, heap.remove, heap.update:
        with pytest.raises(InvalidHandleError, match="pickled without its heap"):
            call(live)
    assert (heap.discard(dead), live.alive, len(heap)) == (False, False, 1)


def test_reading_a_priority_again_is_one_step():
    """Were the heap unlocked between the reading and the change, another thread's update could be lost."""
    heap, was_locked = PadovanHeap(), []

    class Spy(float):
        __lt__ = lambda self, other: float(self) < other  # noqa: E731

        def __ne__(self, other):
            was_locked.append("priority" not in repr(handle) if handle else None)
            return False

    handle = None
    handle = heap.push("a", Spy(1))
    heap.update(handle)
    assert was_locked == [None, True]
