"""Ctrl-C stops a call, and leaves the container whole."""

import _thread
import contextlib
import datetime
import functools
import gc
import itertools
import operator
import signal
import time
from fractions import Fraction

import numpy as np
import pytest

from containers import ADAPTERS, every_container, filled, object_containers
from isolation import isolated
from long_calls import CONTAINERS, Work, attempt, calls, contents
from padovan import IndexHeap, PadovanHeap, PriorityDict
from system import ctrl_c, signals


def randoms(size):
    return np.random.default_rng(0).random(size)


def is_interrupted(after, results, call):
    try:
        with ctrl_c(after):
            attempt(results, *call)
    except KeyboardInterrupt:
        return True
    return False


def duration(call):
    """It only says where to aim the interrupts."""
    started = time.perf_counter()
    attempt(_kept := [], *call)
    return time.perf_counter() - started


@pytest.mark.slow
@pytest.mark.parametrize("name", CONTAINERS)
@isolated
def test_each_long_call_happens_whole_or_not_at_all_at_ten_points(name):
    work = Work(300_000 if name.startswith("IndexHeap") else 60_000)
    container = CONTAINERS[name](work)
    before, undone, stopped_reading = contents(container), 0, 0
    for call in calls(container, work):
        finished = CONTAINERS[name](work)
        seconds, after = duration(calls(finished, work)[call]), contents(finished)
        prepared = calls(container, work)[call]
        for point in range(10):
            was_interrupted = is_interrupted(seconds * (point + 0.5) / 10, results := [], prepared)
            if after == before:
                stopped_reading += was_interrupted and not results
                continue
            now = contents(container)
            assert now == after if results else now in (before, after), call
            undone += was_interrupted and now == before
            if now != before:
                container = CONTAINERS[name](work)
                prepared = calls(container, work)[call]
        assert contents(container) == before, call
    assert undone > 0 or name == "Ranking"
    assert stopped_reading > 0


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", [name for name in CONTAINERS if name not in ("Ranking", "PriorityDict, key=")]
)
@isolated
def test_only_the_last_moment_of_a_pop_of_many_is_deaf(name):
    """An interrupt that lands after the call costs a user the list. Twenty are aimed at its second half."""
    work = Work(1_000_000 if name.startswith("IndexHeap") else 300_000)
    full = CONTAINERS[name](work)
    seconds, lost = min(duration((full.copy().pop_many, work.size)) for _ in range(3)), 0
    for point in range(20):
        container, popped = full.copy(), None
        with contextlib.suppress(KeyboardInterrupt), ctrl_c(seconds * (0.5 + point / 40)):
            popped = container.pop_many(work.size)
        assert len(container) in (0, work.size)
        lost += popped is None and not container
    assert lost <= 2


def with_ctrl_c_pending(results, function, *arguments, number=signal.SIGINT):
    """No Python code runs between the signal and the call, so the call is the first to see it."""
    steps = [functools.partial(_thread.interrupt_main, number), functools.partial(function, *arguments)]
    results.extend(map(operator.call, steps))


CHANGING_CALLS = (
    "pop_many",
    "pop_until",
    "push_many",
    "relax_many",
    "set_many",
    "remove_many",
    "extend",
    "refresh",
)


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in CONTAINERS if name != "Ranking"])
@pytest.mark.parametrize("size", [3, 3000])
@isolated
def test_a_handler_that_raises_undoes_a_short_batch_call(name, size):
    work = Work(size)
    container = CONTAINERS[name](work)
    before = contents(container)

    def look_and_raise(*_):
        assert contents(container) == before
        raise KeyboardInterrupt

    handlers = signal.default_int_handler, look_and_raise
    for number, handler in itertools.product([signal.SIGINT, signal.SIGTERM], handlers):
        signal.signal(number, handler)
        for call, prepared in calls(container, work).items():
            # `str` runs handlers itself, and as a key it is called under the lock.
            is_under_the_lock = (name, call, handler) == ("PriorityDict, key=", "refresh", look_and_raise)
            if call in CHANGING_CALLS and not is_under_the_lock:
                with pytest.raises(KeyboardInterrupt):
                    with_ctrl_c_pending(results := [], *prepared, number=number)
                assert (results, contents(container)) == ([None], before), call


@every_container
@isolated
def test_a_handler_of_ctrl_c_may_use_the_container_and_let_the_call_go_on(name):
    queue = filled(name, [1.0, 2.0])
    queue.peek_many(1)
    signal.signal(signal.SIGINT, lambda *_: queue.push(2, 0.0))
    with_ctrl_c_pending(results := [], queue.raw.pop_many, 2)
    popped = results[1][0] if name == "IndexHeap" else [item for item, _ in results[1]]
    assert (list(popped), queue.pop()[0], len(queue)) == ([2, 0], 1, 0)


@isolated
def test_ctrl_c_while_numpy_is_first_reached_is_no_panic():
    import padovan._arrays  # noqa: F401

    heap = IndexHeap(1)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        with_ctrl_c_pending([], heap.pop_many, 1)
    assert len(heap.pop_many(1)[0]) == 0


@pytest.mark.slow
@object_containers
@pytest.mark.parametrize("stage", ["waiting", "trees"])
@isolated
def test_ctrl_c_during_a_first_peek(name, stage):
    """The tuples wait in the ladder, with equal keys. Times of day have no such key, so they are roots."""
    priorities = [
        (0.1, value) if stage == "waiting" else datetime.time(microsecond=int(value * 999_999))
        for value in randoms(1_000_000).tolist()
    ]
    queue = ADAPTERS[name]()
    queue.push_many(range(len(priorities)), priorities)
    with pytest.raises(KeyboardInterrupt), ctrl_c(0.002):
        queue.peek()
    assert queue.stats().trees + queue.stats().waiting > 1000
    assert queue.peek()[1] == min(priorities)


@every_container
@isolated
def test_a_signal_handler_may_use_the_container_amid_short_calls(name):
    queue, handled = filled(name, randoms(1000).tolist()), []

    def handler(*_):
        queue.update(999, 2.0 + len(handled))
        handled.append(True)

    with signals(handler, 0.0003, 0.0003):
        while len(handled) < 300:
            queue.pop_until(-1.0)
            queue.copy() if name == "IndexHeap" else queue.peek_many(3)
            queue.push_many([2000, 2001], [-1.0, -2.0])
            assert [item for item, _ in queue.pop_many(2)] == [2001, 2000]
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
    with signals(handler, 0.001, 0.001):
        while not refusals:
            heap.extend(values)
            assert [value for value, _ in heap.pop_many(50)] == sorted(values)
    assert "signal handler" in refusals[0]


@isolated
def test_a_handler_that_turns_the_collector_off_has_its_way():
    heap, priorities = PadovanHeap(), randoms(1_000_000).tolist()
    for call in lambda: heap.extend(priorities), lambda: heap.pop_many(10**6):
        gc.enable()
        with signals(lambda *_: gc.disable(), 0.015):
            call()
        assert not gc.isenabled()


class Interrupting:
    """Ctrl-C lands in whichever method of it is called."""

    def _interrupt(self, *_):
        raise KeyboardInterrupt

    __repr__ = __index__ = _interrupt

    def __lt__(self, other):
        raise ArithmeticError


class InterruptedSource:
    __class__ = property(Interrupting._interrupt)

    def __iter__(self):
        return iter([1, 2])


class Stubborn(float):
    __repr__ = Interrupting._interrupt


class Shapeless:
    ndim, __len__ = 1, Interrupting._interrupt


PAIRS = "float64", "int64"
SWALLOWED = {
    "a mapping's class": lambda: PadovanHeap(InterruptedSource()),
    "a handle's repr": lambda: repr((heap := PadovanHeap()).push(Interrupting())) and heap,
    "a broken promise": lambda: (heap := PadovanHeap()).decrease_key(heap.push(0), Stubborn(1)),
    "a note": lambda: PadovanHeap([Interrupting(), Interrupting()]).pop(),
    "a tie rule": lambda: PriorityDict(ties=Interrupting()),
    "a refused priority": lambda: IndexHeap(1, dtype=int).push(0, Stubborn(0.5)),
    "a pair's length": lambda: IndexHeap(1, dtype=PAIRS).push(0, Shapeless()),
    "a bound's length": lambda: IndexHeap(1, dtype=PAIRS).pop_until(Shapeless()),
    "a state's version": lambda: PadovanHeap().__setstate__((Interrupting(),)),
}


@pytest.mark.parametrize("place", SWALLOWED)
def test_an_interrupt_is_never_taken_for_an_answer(place):
    with pytest.raises(KeyboardInterrupt):
        SWALLOWED[place]()
