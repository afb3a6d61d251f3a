"""A lack of memory raises MemoryError, aborts nothing and loses nothing."""

import copy
import ctypes
import gc
import pickle
import sys
import types

import pytest

from containers import ADAPTERS, object_containers
from isolation import isolated
from long_calls import CONTAINERS, Work, attempt, calls, contents
from padovan import DoubleEndedHeap, IndexHeap, PadovanHeap, PriorityDict, Ranking, lab
from system import memory_cap, needs_a_cap


@pytest.mark.slow
@needs_a_cap
@object_containers
@pytest.mark.parametrize("megabytes", [9, 50])
@isolated
def test_memory_runs_out_while_pushing(name, megabytes):
    queue = ADAPTERS[name]().raw
    push, items = queue.relax if name == "PriorityDict" else queue.push, list(range(2_000_000))
    with pytest.raises(MemoryError), memory_cap(megabytes):  # noqa: PT012
        for refused in items:
            push(refused, refused)
    queue.check()
    assert refused > 0
    assert [item for item, _ in queue.drain()] == items[:refused]


@pytest.mark.slow
@needs_a_cap
@pytest.mark.parametrize("name", CONTAINERS)
@isolated
def test_each_long_call_under_several_caps(name):
    work, failures = Work(400_000 if name.startswith(("IndexHeap", "Ranking")) else 100_000), 0
    before = contents(CONTAINERS[name](work))
    for call in calls(CONTAINERS[name](work), work):
        container = CONTAINERS[name](work)
        prepared = calls(container, work)[call]
        # What the process has freed would hide a small cap.
        with memory_cap(0), pytest.raises(MemoryError):  # noqa: PT012
            ballast = []
            while True:
                ballast.append(bytearray(1 << 16))
        for megabytes in 0.2, 1, 2, 4, 8, 16, 32, 64:
            try:
                with memory_cap(megabytes):
                    attempt([], *prepared)
            except MemoryError:
                failures += 1
                assert contents(container) == before, (call, megabytes)
            else:
                break
    assert failures >= 4


SMALL = {
    "PadovanHeap": lambda: PadovanHeap(["some text", "more"]),
    "DoubleEndedHeap": lambda: DoubleEndedHeap([1, 2, 3], maxlen=2),
    "PriorityDict": lambda: PriorityDict({1: 2}),
    "IndexHeap": lambda: IndexHeap(3),
    "Ranking": lambda: Ranking("abc"),
    "lab": lambda: lab.Heap(),
}


@pytest.mark.slow
@needs_a_cap
@pytest.mark.parametrize("name", SMALL)
@isolated
def test_small_containers_are_made_until_memory_ends(name):
    for megabytes in 3, 10, 31:
        made, make = [None] * 10**6, SMALL[name]
        make()
        with pytest.raises(MemoryError), memory_cap(megabytes):  # noqa: PT012
            for position in range(len(made)):
                made[position] = make()
        assert position > 0
        del made


@needs_a_cap
@isolated
def test_a_capacity_beyond_memory():
    with pytest.raises(ValueError, match="4294967295"):
        IndexHeap(10**12)
    with pytest.raises(MemoryError, match="IndexHeap of this capacity"), memory_cap(200):
        IndexHeap(2**32 - 1)


def short_calls(container):
    """They take fresh floats and large integers, since CPython keeps no small ones to fail on."""
    if isinstance(container, Ranking):
        return {"repr": (repr, container)}
    found = {
        name: (getattr(type(container), name), container)
        for name in ("stats", "check", "__sizeof__", "drain")
    }
    found |= {
        "repr": (repr, container),
        "ties": (getattr, container, "ties"),
        "refused": (container.pop_until, float("nan")),
    }
    found |= {"deepcopy": (copy.deepcopy, container), "_view": (container._view, 9, 9)}
    if isinstance(container, PriorityDict):
        pair = {
            "popitem": (type(container).popitem, container),
            "peekitem": (type(container).peekitem, container),
        }
        return found | pair | {"missing": (container.__getitem__, 999), "relax": (container.relax, 999, 0.5)}
    found |= {name: (getattr(type(container), name), container) for name in ("pop", "peek")}
    priority = (0.7,) if isinstance(container, PadovanHeap) else 0.7
    found |= {name: (getattr(container, name), 599, priority) for name in ("push", "pushpop", "replace")}
    named = (
        299 if isinstance(container, IndexHeap) else min(container.handles(), key=lambda handle: handle.item)
    )
    found |= {
        "remove": (container.remove, named),
        "broken": (container.decrease_key, named, (9,) if priority != 0.7 else 9),
    }
    return found | {"pickle a part": (pickle.dumps, named), "show a part": (repr, named)}


def leak_references_to_inner_code():
    """CPython 3.12 and 3.13 release a code object twice when they cannot allocate a function for it."""
    functions = [each for each in gc.get_objects() if isinstance(each, types.FunctionType)]
    constants = [constant for function in functions for constant in function.__code__.co_consts]
    inner = [constant for constant in constants if isinstance(constant, types.CodeType)]
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(inner * 1000))


@pytest.mark.slow
@pytest.mark.parametrize("name", CONTAINERS)
@pytest.mark.parametrize("lasting", [False, True])
def test_each_allocation_of_pythons_fails_in_turn(name, lasting):
    pytest.importorskip("_testcapi", reason="needs CPython's _testcapi")
    fail_in_turn(name=name, lasting=lasting)


@isolated
def fail_in_turn(name, lasting):
    import _testcapi

    work, failures, sys.unraisablehook = Work(300), 0, lambda _: None
    before = contents(CONTAINERS[name](work))

    def prepare(call):
        container = CONTAINERS[name](work)
        return container, (calls(container, work) | short_calls(container))[call]

    def fail(turn, pending):
        # With the free lists of floats and tuples drained, those too must be allocated.
        _hoard = [(float(number), None) for number in range(2200)]
        try:
            _testcapi.set_nomemory(turn, 0 if lasting else turn + 1)
            try:
                next(pending)
            finally:
                _testcapi.remove_mem_hooks()
        except Exception as error:
            return error

    example = CONTAINERS[name](work)
    repr(example)  # imports the code that it needs
    leak_references_to_inner_code()
    for call in calls(example, work) | short_calls(example):
        container, (function, *arguments) = prepare(call)
        # Some calls are meant to be refused. This run, in which no allocation fails, shows how.
        usual = fail(10**6, map(function, *([each] for each in arguments)))
        container, (function, *arguments) = prepare(call)
        for turn in [*range(24), 50, 200, 500]:
            error = fail(turn, map(function, *([each] for each in arguments)))
            # pickle reports a MemoryError in its own lookup of a function as a PicklingError.
            assert isinstance(error, MemoryError | pickle.PicklingError | type(usual) | None), (call, error)
            failures += isinstance(error, MemoryError)
            if error is None:
                container, (function, *arguments) = prepare(call)
            else:
                assert contents(container) == before, (call, turn, error)
    assert failures > 20


@needs_a_cap
@pytest.mark.parametrize("megabytes", [400, 700, 850])
@isolated
def test_a_reserve_that_fails_keeps_nothing(megabytes):
    heap = IndexHeap(ties="added")
    before = sys.getsizeof(heap)
    with memory_cap(megabytes), pytest.raises(MemoryError, match=r"^there is no memory for so many entries$"):
        heap.reserve(2 * 10**7)
    assert sys.getsizeof(heap) == before
