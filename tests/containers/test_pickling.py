"""Pickles and deep copies: handles follow their heap, ties keep their order, and damage is refused."""

import copy
import multiprocessing
import pickle
import random
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pytest

import checkpoint
from containers import both_directions, drained, every_container, filled, stable_order
from isolation import isolated
from padovan import DoubleEndedHeap, IndexHeap, InvalidHandleError, PadovanHeap, PriorityDict

CLONES = {"deepcopy": copy.deepcopy} | {
    f"protocol {protocol}": lambda value, protocol=protocol: pickle.loads(pickle.dumps(value, protocol))
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1)
}
every_way = pytest.mark.parametrize("clone", CLONES.values(), ids=CLONES)


def assert_is_the_checkpoint(saved):
    heap, handles = saved["heap"], saved["handles"]
    assert saved["early handle"] == handles[0]
    assert [handle in heap for handle in handles] == [True, True, True, False]
    heap.push("z")
    assert heap.pop() == ("ccc", 3)
    timer, _ = heap.peek()
    assert heap.remove(timer["handle"]) == (timer, 2.5)
    assert list(heap.drain()) == [("b", 1), ("a", 1), ("z", 1)]
    assert list(saved["dict"]) == ["x", "y", "z"]
    saved["dict"]["w"] = -3
    assert list(saved["dict"].drain()) == [("y", 1), ("x", -2), ("z", 2), ("w", -3)]
    assert saved["floats"].capacity == 10
    assert [saved["floats"].pop() for _ in range(3)] == [(4, float("inf")), (2, 0.5), (7, 0.5)]
    assert [saved["ints"].pop() for _ in range(3)] == [(1, -(2**63)), (2, 0), (0, 2**63 - 1)]
    assert saved["pqdict"].pop() == "y"
    saved["heapdict"]["x"] = 0
    assert list(saved["heapdict"]) == ["y", "x"]


def stored(name):
    return pickle.loads((Path(__file__).parents[1] / f"fixtures/{name}.pickle").read_bytes())


def test_format_1_still_opens():
    assert_is_the_checkpoint(stored("format_1"))


@pytest.mark.parametrize(
    "load", [lambda: stored("format_3"), lambda: pickle.loads(pickle.dumps(checkpoint.build_format_3()))]
)
def test_format_3_opens(load):
    saved = load()
    heap, handles = saved["heap"]
    assert heap.peek_handle() == handles[1]
    assert [item for item, _ in heap.drain()] == ["b", "a", "old"]
    assert saved["ended"].offer("d", 0) == ("a", 0)
    saved["dict"]["c"] = 0
    assert [key for key, _ in saved["dict"].drain()] == [*"cba"]
    assert saved["sparse"].capacity is None
    assert list(saved["sparse"].drain()) == [(0, 1), (-(2**63), 2**64 - 1), (2**63 - 1, 2**64 - 1)]
    saved["pairs"][4] = 0, 0.5
    assert [index for index, _ in saved["pairs"].drain()] == [4, 1, 3, 2]
    with pytest.raises(InvalidHandleError, match="without its heap"):
        heap.discard(saved["orphan"])


@pytest.mark.parametrize(
    "load", [lambda: stored("format_4"), lambda: pickle.loads(pickle.dumps(checkpoint.build_format_4()))]
)
def test_format_4_opens(load):
    saved = load()
    assert saved["heap"].peek_handle() in saved["handles"]
    assert [timer.name for timer, _ in saved["heap"].drain()] == [*"abc"]
    assert list(saved["dict"].drain()) == [("second", [0, "x"]), ("first", [0, "x"])]
    assert saved["indices"].pop() == (1, 1)


def test_the_rest_of_format_1_still_opens():
    saved = stored("format_1_rest")
    assert [saved["networkx"].pop() for _ in range(3)] == [("b", 1), ("a", 2), ("c", 2)]
    assert (saved["precedes"].top(), saved["precedes and key"].top()) == ("y", "x")
    assert (type(saved["subclass"]), saved["subclass"].tag) == (checkpoint.Tagged, "kept")
    assert set(saved["twin handles"]) == set(saved["twins"].handles())
    assert [item for item, _ in saved["twins"].drain()] == [*"aabb"]
    assert saved["large"].remove(saved["melded"]) == ("melded", 74.5)
    assert [item for item, _ in saved["large"].drain()] == [*range(1, 150)]
    assert not saved["orphan"].alive
    assert [len(queue) for queue in saved["empty"]] == [0, 0, 0]
    for queue in saved["mixed datetimes"]:
        assert len(copy.deepcopy(queue)) == 2
        with pytest.raises(TypeError, match="naive"):
            queue.peek_many(1)


def assert_is_format_2(saved):
    heap, handles = saved["heap"]
    assert (heap.ties, heap.peek_handle()) == ("changed", handles[1])
    assert (list(saved["dict"]), saved["dict"].ties, saved["dict"].popitem()) == (
        ["a", "b"],
        "changed",
        ("b", 0),
    )
    saved["timed"].push(0, 0.5)
    assert saved["timed"].pop_many(9)[0].tolist() == [3, 1, 2, 0]
    assert [saved["pairs"].pop() for _ in range(3)] == [(1, (0.5, 2**63 - 1)), (3, (0.5, -1)), (2, (0.25, 7))]
    bounded, handle = saved["bounded"]
    bounded.push(1)
    assert (bounded.remove(handle), bounded.pop_back()) == ((3, 3), (2, 2))
    ranking, question = saved["ranking"]
    ranking.answer(question, question.first < question.second)
    assert (ranking.top(1, int.__lt__), ranking.comparisons) == ([0], 3)


def test_format_2_still_opens():
    assert_is_format_2(stored("format_2"))


def test_the_rest_of_format_2_still_opens():
    saved = stored("format_2_rest")
    melded, moved, gone = saved["melded"]
    assert (moved.item, gone.alive, melded.ties) == ("x", False, "added")
    assert [item for item, _ in melded.drain()] == ["z", "y", "x"]
    handles, twins = saved["handles first"]
    assert sorted(twins.remove(handle)[0] for handle in handles) == list("aabb")
    assert saved["networkx"].pop() == ("b", 2)
    assert saved["changed"].pop_many(300)[0].tolist() == [*range(1, 300), 0]
    saved["longest"].push("dddd")
    assert saved["longest"].pop_many(9) == [("dddd", 4), ("ccc", 3)]
    assert saved["ranking"].top(3, pytest.fail) == [0, 1, 2]
    assert list(saved["view"]) == [("a", 1)]


@every_way
def test_what_needs_format_2_comes_back_whole(clone):
    assert_is_format_2(clone(checkpoint.build_format_2()))


def test_a_networkx_heap_of_format_1_takes_the_new_rule():
    assert stored("format_1_rest")["networkx"].ties == "changed"


@every_way
@pytest.mark.parametrize("place", ["before the heap", "after the heap", "in an item", "with no heap"])
@pytest.mark.parametrize("fate", ["alive", "popped", "cleared"])
def test_handles_stay_as_equal_as_they_were(clone, place, fate):
    """Twins share a serial number, and a handle from before a meld has another owner."""
    heap, donor = PadovanHeap("ab", [1, 1]), PadovanHeap()
    from_before = donor.push("c", 2)
    heap.meld(heap.copy())
    heap.meld(donor)
    handles = [from_before, *heap.handles(), *heap.handles()]
    {"alive": len, "popped": lambda heap: heap.pop_many(3), "cleared": PadovanHeap.clear}[fate](heap)
    saved = set(handles), handles
    if place == "in an item":
        heap.push(saved, 9)
        new_heap = clone(heap)
        (new_set, new_handles), _ = max(new_heap, key=lambda entry: entry[1])
    elif place == "with no heap":
        new_heap, (new_set, new_handles) = PadovanHeap(), clone(saved)
    else:
        step = 1 if place == "after the heap" else -1
        new_heap, (new_set, new_handles) = clone((heap, saved)[::step])[::step]
    assert (len(new_set), new_set) == (5, set(new_handles))
    assert list(map(new_handles.index, new_handles)) == list(map(handles.index, handles))
    assert list(map(hash, new_handles)) == list(map(hash, handles))
    assert [new in new_heap for new in new_handles] == [
        place != "with no heap" and old.alive for old in handles
    ]


@every_way
def test_a_checkpoint_comes_back_whole(clone):
    saved = checkpoint.build()
    assert_is_the_checkpoint(clone(clone(saved)))
    assert_is_the_checkpoint(saved)


@every_way
@pytest.mark.parametrize("handles_first", [False, True])
def test_handles_from_before_a_meld_work_on_the_new_heap_only(clone, handles_first):
    heap, donor = PadovanHeap(range(200)), PadovanHeap()
    names = {donor.push(item, -item): item for item in range(200, 400)}
    heap.meld(donor)
    new_names, new_heap = clone((names, heap)) if handles_first else reversed(clone((heap, names)))
    assert not any(handle in heap for handle in new_names)
    assert not any(handle in new_heap for handle in names)
    assert new_names[new_heap.peek_handle()] == 399
    assert [new_heap.remove(handle)[0] for handle in new_names] == list(range(200, 400))


@every_way
def test_a_handle_without_its_heap_comes_back_dead(clone):
    heap = PadovanHeap()
    handle = clone(heap.push(1))
    assert not handle.alive
    with pytest.raises(InvalidHandleError):
        heap.remove(handle)


@every_way
def test_a_heap_that_holds_itself(clone):
    heap = PadovanHeap()
    heap.push(heap, 0)
    twin = clone(heap)
    assert twin.pop()[0] is twin


def test_twins_can_be_melded_and_pickled_again():
    heap = PadovanHeap("ab", [0, 0])
    heap.meld(heap.copy())
    heap.meld(copy.deepcopy(heap))
    twin, handles = pickle.loads(pickle.dumps((heap, heap.handles())))
    assert len(set(handles)) == 8
    assert all(handle in twin for handle in handles)
    assert "".join(item for item, _ in twin.drain()) == "aaaabbbb"


@every_container
def test_the_state_does_not_depend_on_the_forest(name):
    queue = filled(name, random.Random(0).choices(range(50), k=500))
    before = pickle.dumps(queue.raw)
    queue.peek()
    assert pickle.dumps(queue.raw) == before


def add_a_tie_and_drain(queue):
    queue.push(len(queue), 1)
    return drained(queue)


def build_part(part):
    return PadovanHeap({(part, step): step for step in range(300)})


@pytest.fixture(scope="module")
def pool():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        yield pool


@every_container
@both_directions
def test_ties_keep_their_order_in_another_process(pool, name, reverse):
    priorities = random.Random(0).choices(range(3), k=400)
    order = pool.submit(add_a_tie_and_drain, filled(name, priorities, reverse)).result()
    assert order == stable_order([*priorities, 1], reverse)


def test_heaps_from_worker_processes_meld(pool):
    heap = PadovanHeap()
    for part in pool.map(build_part, range(4)):
        heap.meld(part)
    heap.check()
    assert [priority for _, priority in heap.drain()] == sorted([*range(300)] * 4)


def reduced(name, **options):
    """A container's state, and a function that loads one."""
    make, arguments, *state = filled(name, [2, 1, 3], **options).raw.__reduce__()
    if name == "IndexHeap":
        return arguments[0], make

    def load(state):
        queue = make(*arguments)
        queue.__setstate__(state)
        return queue

    return state[0], load


@every_container
def test_a_newer_format_is_named(name):
    state, load = reduced(name)
    assert (state[0], len(load(state))) == (4, 3)
    with pytest.raises(ValueError, match="format version 5"):
        load((5, *state[1:]))


@every_container
def test_a_truncated_or_altered_state_is_refused(name):
    state, load = reduced(name)
    damaged = [None, 1, list(state), (*state, 5), *(state[:length] for length in range(len(state)))]
    for position, field in enumerate(state):
        changes = ["junk", -1, 2**70, [None] * 4]
        if isinstance(field, list | bytes):
            changes += [field[:-1], field + field[-1:]]
        if isinstance(field, bytes):
            changes += [field[:12] * 3, b"\xff" * len(field)]
        damaged += [
            (*state[:position], change, *state[position + 1 :]) for change in changes if change != field
        ]
    for bad in damaged:
        with pytest.raises(ValueError, match="pickle"):
            load(bad)


@pytest.mark.parametrize("name", ["PadovanHeap", "PriorityDict", "IndexHeap"])
def test_damage_to_the_order_of_ties_is_refused(name):
    state, load = reduced(name, ties="changed")
    assert (state[0], load(state).ties) == (4, "changed")
    damaged = [(1, *state[1:]), *(state[:length] for length in range(len(state)))]
    for position in range(state.index("changed"), len(state)):
        damaged += [(*state[:position], change, *state[position + 1 :]) for change in ("junk", 1, bytes(9))]
    for bad in damaged:
        with pytest.raises(ValueError, match="pickle"):
            load(bad)


@pytest.mark.parametrize("priorities", [[1, float("nan"), 3], [1, "a", 3], [1, None, 3]])
@pytest.mark.parametrize("cls", [PadovanHeap, PriorityDict, DoubleEndedHeap])
def test_a_bad_priority_in_a_state_is_refused_and_changes_nothing(cls, priorities):
    queue = cls({0: 2, 1: 1, 2: 3})
    state = [priorities if field == [2, 1, 3] else field for field in queue.__getstate__()]
    with pytest.raises(ValueError, match="damaged pickle state"):
        queue.__setstate__(tuple(state))
    assert queue.pop_many(9) == [(1, 1), (0, 2), (2, 3)]


def test_attributes_that_cannot_be_restored_leave_the_entries():
    queue = PriorityDict({"kept": 0})
    with pytest.raises(ValueError, match="damaged pickle state"):
        queue.__setstate__((*PriorityDict({"new": 1}).__getstate__()[:-1], {"no": "place for it"}))
    assert queue == {"kept": 0}


@isolated
def test_the_highest_serial_number_does_not_spoil_later_copies():
    heap = PadovanHeap("a", [0])
    heap.__setstate__((1, *heap.__getstate__()[1:6], (2**62 - 1).to_bytes(12, "little")))
    heap.push("b", 0)
    assert copy.deepcopy(heap).pop_many(2) == [("a", 0), ("b", 0)]


def test_a_repeated_key_is_refused():
    state = [
        ["a", "a"] if field == ["a", "b"] else field
        for field in PriorityDict({"a": 1, "b": 2}).__getstate__()
    ]
    with pytest.raises(ValueError, match="twice"):
        PriorityDict().__setstate__(tuple(state))


def test_the_packed_records_are_little_endian():
    _, (state,) = IndexHeap.from_array([258]).__reduce__()
    assert state == (4, 1, "int64", False, b"\x02\x01" + bytes(10), "index", None, b"", b"")


def test_aware_datetimes_from_a_release_that_ordered_them_by_wall_time():
    saved = stored("format_3_aware")
    assert saved["handle"].item == "before"
    for name in "heap", "dict", "tuples":
        assert [item for item, _ in saved[name].drain()] == ["before", "first", "later"]
