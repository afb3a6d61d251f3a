"""What is due, changed keys, and the rules for ties."""

import copy
import inspect
import pickle
import pydoc
import re

import pytest

import padovan
from containers import Watched, both_directions, drained, every_container, filled, object_containers
from isolation import in_threads, isolated
from padovan import DoubleEndedHeap, IndexHeap, PadovanHeap, PriorityDict, Ranking, compat

with_a_tie_rule = pytest.mark.parametrize("name", ["PadovanHeap", "PriorityDict", "IndexHeap"])


@every_container
def test_pop_until_includes_the_bound(name):
    assert filled(name, [5, 1, 99]).pop_until(5) == [(1, 1), (0, 5)]
    assert filled(name, [5, 1, 99], reverse=True).pop_until(5) == [(2, 99), (0, 5)]
    assert filled(name, [5]).pop_until(4.5) == filled(name, []).pop_until(0) == []


def test_the_bound_is_a_priority_and_not_a_value():
    assert PriorityDict({"a": "xyz", "b": "x"}, key=len).pop_until(2) == [("b", "x")]
    assert PadovanHeap(["xyz", "x"], key=len).pop_until(2) == [("x", 1)]


@isolated
def test_pop_until_while_another_thread_cancels():
    queue = PriorityDict({"later": 99})

    def work(thread):
        seen = set()
        for _ in range(30_000):
            queue["due"] = 1
            queue.pop("due", None) if thread else seen.add(tuple(queue.pop_until(5)))
        return seen

    assert in_threads(work, 2)[0] - {()} == {(("due", 1),)}
    assert queue == {"later": 99}


@with_a_tie_rule
@both_directions
def test_ties_by_the_latest_change(name, reverse):
    for ties, expected in ("added", [0, 1, 2]), ("changed", [2, 1, 0]):
        queue = filled(name, [1, 1, 2], reverse, ties=ties)
        queue.update(1, 2)
        queue.update(0, 2)
        for twin in copy.deepcopy(queue), pickle.loads(pickle.dumps(queue)), queue:
            twin.become_copy()
            assert (twin.ties, drained(twin)) == (ties, expected)
        with pytest.raises(AttributeError):
            queue.raw.ties = "added"


@pytest.mark.parametrize("name", ["PriorityDict", "IndexHeap"])
def test_the_same_priority_again_is_a_change_but_a_refused_relax_is_not(name):
    queue = filled(name, [1, 1, 1], ties="changed")
    queue.update(0, 1)
    assert not queue.relax(1, 1)
    assert drained(queue) == [1, 2, 0]


def test_ties_leave_iteration_alone():
    queue = PriorityDict({"a": 1, "b": 1}, ties="changed")
    queue["b"] += 1
    queue["a"] += 1
    assert repr(queue) == "PriorityDict({'a': 2, 'b': 2}, ties='changed')"
    assert queue.popitem() == ("b", 2)


def test_a_handle_is_the_same_after_its_place_among_ties_moves():
    heap, donor = PadovanHeap(ties="changed"), PadovanHeap()
    names = {heap.push("a", 0): "a", donor.push("b", 0): "b", heap.push("c", 0): "c"}
    a, b, _ = names
    heap.update(a, 0)
    heap.meld(donor)
    heap.update(b, 0)
    for new_heap, new_names in pickle.loads(pickle.dumps((heap, names))), (heap, names):
        assert all(new_names[handle] == handle.item for handle in new_heap.handles())
        assert [item for item, _ in new_heap.drain()] == ["c", "a", "b"]


@pytest.mark.parametrize("how", ["refresh", "update"])
def test_a_key_that_has_drifted(how):
    score = {"a": 1, "b": 5}
    heap = PadovanHeap("ab", key=score.get)
    handle = heap.peek_handle()
    score["a"] = 9
    heap.refresh() if how == "refresh" else heap.update(handle)
    assert list(heap.drain()) == [("b", 5), ("a", 9)]


def test_a_value_that_has_drifted():
    queue = PriorityDict({"a": [1], "b": [5]}, key=sum)
    queue.peekitem()
    queue["a"].append(8)
    queue.refresh()
    assert queue.popitem() == ("b", [5])


@pytest.mark.parametrize("name", ["PadovanHeap", "PriorityDict"])
def test_refresh_reads_priorities_again_with_no_comparison(name):
    compared = []
    priorities = [Watched(value, lambda: compared.append(1)) for value in range(50)]
    queue = filled(name, priorities, ties="changed")
    queue.peek()
    for priority in priorities:
        priority.value = -(priority.value // 2)
    compared.clear()
    queue.refresh()
    assert not compared
    assert drained(queue)[:4] == [48, 49, 46, 47]


@pytest.mark.parametrize("cls", [PadovanHeap, PriorityDict])
@pytest.mark.parametrize(
    ("last", "error"), [(float("nan"), ValueError), ("text", TypeError), (None, TypeError)]
)
def test_refresh_is_all_or_nothing(cls, last, error):
    score = {0: 0, 1: 1, 2: 2}
    queue = cls({0: 0, 1: 1, 2: 2}, key=score.get)
    score.update({0: 9, 2: last})
    with pytest.raises(error):
        queue.refresh()
    assert queue.pop_many(3) == [(0, 0), (1, 1), (2, 2)]


@object_containers
def test_len_works_inside_a_comparison_and_other_calls_do_not(name):
    def look():
        sizes.append(len(queue))
        with pytest.raises(RuntimeError, match="re-entrant"):
            queue.stats()

    sizes, queue = [], filled(name, [])
    queue.push_many([0, 1], [Watched(0, look), Watched(1, look)])
    queue.peek()
    assert sizes == [2]


INTERNAL = re.compile(
    r"KeyedHeap|PriorityMapping|Overridable|Tournament|Ellipsis|OMITTED|\b_[A-Z][a-z]|padovan\._"
)
EXAMPLES = [
    PadovanHeap([1]),
    DoubleEndedHeap([1]),
    IndexHeap.from_array([1]),
    PriorityDict({1: 1}),
    Ranking("ab"),
    compat.pqdict({1: 1}),
    compat.heapdict({1: 1}),
    compat.NetworkXHeap(),
]


def what_a_user_sees(example):
    yield repr(example)
    yield str(inspect.signature(type(example)))
    for name in dir(example):
        if name.startswith("_") or not inspect.isroutine(getattr(example, name)):
            continue
        yield re.sub(r": [^=)]+|->.*", "", str(inspect.signature(getattr(example, name))))
        yield pydoc.getdoc(getattr(example, name))
        for arguments, keywords in [([None] * count, {}) for count in (0, 1, 2, 9)] + [([], {"wrong": 1})]:
            try:
                result = getattr(copy.deepcopy(example), name)(*arguments, **keywords)
                yield repr(result) if not inspect.iscoroutine(result) else result.close() or ""
            except Exception as error:
                yield str(error)


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: type(example).__name__)
def test_no_internal_name_shows(example):
    assert [text for text in what_a_user_sees(example) if INTERNAL.search(text)] == []


@pytest.mark.parametrize("name", [name for name in padovan.__all__ if name[0].isupper()])
def test_no_internal_name_shows_in_help(name):
    text = pydoc.render_doc(getattr(padovan, name), renderer=pydoc.plaintext)
    assert re.findall(r"Tournament|Ellipsis|OMITTED|_Keys|_Redirection", text) == []


def test_a_meld_keeps_each_place_among_ties_and_the_receivers_rule_holds_from_then_on():
    receiver, donor = PadovanHeap(ties="added"), PadovanHeap(ties="changed")
    x, y = donor.push_many("xy", [1, 1])
    donor.update(x, 1)
    receiver.meld(donor)
    assert receiver.peek_many(2) == [("y", 1), ("x", 1)]
    receiver.update(y, 1)
    assert receiver.peek_many(2) == [("y", 1), ("x", 1)]


def test_the_package_lists_only_its_own_names():
    import padovan

    public = {name for name in dir(padovan) if not name.startswith("_")}
    assert public - set(padovan.__all__) <= {"compat", "lab", "queues"}
