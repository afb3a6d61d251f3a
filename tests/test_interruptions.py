"""Ctrl-C and a lack of memory stop a call and leave the container whole."""

import contextlib
import signal
import sys
from fractions import Fraction
from functools import partial

import numpy as np
import pytest

from containers import ADAPTERS, every_container, filled, object_containers
from isolation import isolated
from padovan import IndexHeap, PadovanHeap, PriorityDict

pytestmark = pytest.mark.skipif(
    sys.platform != "linux", reason="needs interval timers and an address-space limit"
)


@contextlib.contextmanager
def ctrl_c(after=0.002):
    """Were the call to finish first, the interrupt would still be raised; the callers check its effects."""
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):  # noqa: PT012
        signal.setitimer(signal.ITIMER_REAL, after)
        yield


def batch_call(queue):
    return getattr(queue, {PadovanHeap: "push_many", PriorityDict: "update"}.get(type(queue), "extend"))


def randoms(size):
    return np.random.default_rng(0).random(size)


@every_container
@isolated
def test_ctrl_c_during_a_batch(name):
    size = 6_000_000 if name == "IndexHeap" else 1_000_000
    items, priorities = np.arange(size), randoms(size)
    if name == "IndexHeap":
        queue = IndexHeap(size)
        add = queue.push_many
    else:
        queue, items, priorities = ADAPTERS[name]().raw, items.tolist(), priorities.tolist()
        add_all = batch_call(queue)
        add = (lambda *columns: add_all(zip(*columns, strict=True))) if name == "PriorityDict" else add_all
    with ctrl_c():
        add(items, priorities)
    assert len(queue) == 0
    add(items, priorities)
    with ctrl_c():
        queue.pop_many(size)
    assert len(queue) == size
    queue.check()
    assert next(iter(queue.pop_many(1)))[0] == np.argmin(priorities)


@object_containers
@isolated
def test_ctrl_c_at_every_stage_of_a_batch(name):
    """The delay grows until the call finishes, so each of its loops is interrupted on the way."""
    pairs = dict(enumerate(randoms(200_000).tolist()))
    queue = ADAPTERS[name]().raw
    add = batch_call(queue)
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    for call, before, after in (
        (lambda: add(pairs), 0, len(pairs)),
        (lambda: queue.pop_many(10**9), len(pairs), 0),
    ):
        delay = 0.001
        while len(queue) == before:
            with contextlib.suppress(KeyboardInterrupt):
                signal.setitimer(signal.ITIMER_REAL, delay)
                call()
                signal.setitimer(signal.ITIMER_REAL, 0)
            queue.check()
            delay *= 1.3
        assert len(queue) == after


@object_containers
@pytest.mark.parametrize("stage", ["waiting", "trees"])
@isolated
def test_ctrl_c_during_a_first_peek(name, stage):
    """These tuples wait, with equal bits. Lists have no abbreviation, so they are roots at once."""
    priorities = [(0.1, value) if stage == "waiting" else [value] for value in randoms(1_000_000).tolist()]
    queue = ADAPTERS[name]()
    queue.push_many(range(len(priorities)), priorities)
    with ctrl_c():
        queue.peek()
    assert queue.stats().trees + queue.stats().waiting > 1000
    assert queue.peek()[1] == min(priorities)


@contextlib.contextmanager
def address_space(megabytes):
    import resource

    with open("/proc/self/statm") as statm:
        used = int(statm.read().split()[0]) * resource.getpagesize()
    limits = resource.getrlimit(resource.RLIMIT_AS)
    resource.setrlimit(resource.RLIMIT_AS, (used + (megabytes << 20), limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_AS, limits)


@object_containers
@pytest.mark.parametrize("megabytes", [9, 50])
@isolated
def test_memory_runs_out_while_pushing(name, megabytes):
    queue = ADAPTERS[name]().raw
    push, items = queue.relax if name == "PriorityDict" else queue.push, list(range(2_000_000))
    with pytest.raises(MemoryError), address_space(megabytes):  # noqa: PT012
        for refused in items:
            push(refused, refused)
    queue.check()
    assert refused > 0
    assert [item for item, _ in queue.drain()] == items[:refused]


@every_container
@isolated
def test_memory_runs_out_in_a_batch(name):
    size = 300_000
    items, priorities = list(range(size)), randoms(size).tolist()
    pairs = dict(zip(items, priorities, strict=True))
    queue = IndexHeap(size) if name == "IndexHeap" else ADAPTERS[name]().raw
    add = (
        partial(queue.push_many, items, priorities)
        if name == "IndexHeap"
        else partial(batch_call(queue), pairs)
    )
    queue.pop_many(0)
    calls = [add, queue.copy, queue.__reduce__, lambda: iter(queue), lambda: queue.pop_many(size)]
    failures = 0
    for call in calls:
        for megabytes in range(1, 200, 3):
            before = len(queue)
            try:
                with address_space(megabytes):
                    call()
            except MemoryError:
                failures += 1
                assert len(queue) == before
            else:
                break
        queue.check()
    assert failures > 0
    assert len(queue) == 0


@isolated
def test_a_capacity_beyond_memory():
    with pytest.raises(ValueError, match="4294967295"):
        IndexHeap(10**12)
    with pytest.raises(MemoryError), address_space(200):
        IndexHeap(2**32 - 1)


@every_container
@isolated
def test_a_signal_handler_may_use_the_container_amid_short_calls(name):
    queue, handled = filled(name, randoms(1000).tolist()), []

    def handler(*_):
        queue.update(999, 2.0 + len(handled))
        handled.append(True)

    signal.signal(signal.SIGALRM, handler)
    signal.setitimer(signal.ITIMER_REAL, 0.0003, 0.0003)
    while len(handled) < 1000:
        queue.pop_until(-1.0)
        queue.copy() if name == "IndexHeap" else queue.peek_many(3)
        queue.push_many([2000, 2001], [-1.0, -2.0])
        assert [item for item, _ in queue.pop_many(2)] == [2001, 2000]
    signal.setitimer(signal.ITIMER_REAL, 0)
    queue.check()


@isolated
def test_a_signal_handler_that_runs_inside_a_comparison_of_fractions_is_refused():
    """Fractions that round to one float are compared in Python, which is where handlers run."""
    heap, refusals = PadovanHeap(), []

    def handler(*_):
        try:
            heap.remove(heap.push(0))
        except RuntimeError as error:
            refusals.append(str(error))

    values = [1 + Fraction(1, 10**30 + number) for number in range(50)]
    signal.signal(signal.SIGALRM, handler)
    signal.setitimer(signal.ITIMER_REAL, 0.001, 0.001)
    while not refusals:
        heap.extend(values)
        assert [value for value, _ in heap.pop_many(50)] == sorted(values)
    signal.setitimer(signal.ITIMER_REAL, 0)
    assert "signal handler" in refusals[0]


@isolated
def test_ctrl_c_rolls_back_a_batch_of_updates():
    priorities = randoms(3_000_000)
    heap, indices, changed = IndexHeap.from_array(priorities), np.arange(len(priorities)), 1 - priorities
    heap.peek()
    with ctrl_c():
        heap.update_many(indices, changed)
    heap.check()
    assert np.array_equal(heap.to_arrays()[1], priorities)
