"""A program may end, or fork, while another thread is inside a call."""

import itertools
import os
import signal
import sys
import threading
import time
import warnings

import numpy as np
import pytest

from containers import OF_OBJECTS, Watched, drained, filled, object_containers
from isolation import isolated
from padovan import IndexHeap, PadovanHeap, PriorityDict, Ranking
from system import needs_fork

inside = threading.Event()


def linger(*_):
    """It keeps asking for the GIL, which is where a daemon thread is ended."""
    inside.set()
    # On Windows, `time.sleep` fails once the shutdown has begun.
    never_released = threading.Lock()
    while True:
        never_released.acquire(timeout=0.0001)


def lingering(method, *bases):
    return type("Lingering", bases, {"__hash__": lambda self: 1, method: linger})


def repeat(call):
    call()
    inside.set()
    while True:
        call()


def wait_for_the_lock(name):
    queue = filled(name, [Watched(0, linger), Watched(1, linger)])
    threading.Thread(target=queue.pop, daemon=True).start()
    queue.pop()


def use_batches(_):
    heap, indices = IndexHeap(50_000), np.arange(50_000)
    repeat(lambda: (heap.push_many(indices, indices), heap.pop_many(50_000)))


IN_EVERY_CONTAINER = {
    "<": lambda name: filled(name, [Watched(0, linger), Watched(1, linger)]).pop(),
    "< in a tuple": lambda name: filled(name, [(0, Watched(0, linger)), (0, Watched(1, linger))]).pop(),
    "== in a tuple": lambda name: filled(name, [(0, lingering("__eq__")()) for _ in "ab"]).pop(),
    "key": lambda name: type(filled(name, []).raw)({0: 0}, key=linger),
    "iterator": lambda name: filled(name, []).push_many([0], map(linger, [0])),
    "finalizer": lambda name: filled(name, [lingering("__del__", float)()]).clear(),
    "dropping": lambda name: filled(name, [lingering("__del__", float)()]) and None,
    "repr": lambda name: filled(name, [lingering("__repr__", float)()]).to_svg(),
    "count": lambda name: filled(name, []).pop_many(lingering("__index__")()),
    "waiting": wait_for_the_lock,
}
IN_ONE = {
    "hash": lambda _: PriorityDict().relax(lingering("__hash__")(), 0),
    "==": lambda _: PriorityDict((key, 0) for key in [lingering("__eq__")() for _ in "ab"]),
    "refresh": lambda _: PadovanHeap([0], [0], key=linger).refresh(),
    "index": lambda _: IndexHeap(1).push(lingering("__index__")(), 0),
    "array": lambda _: IndexHeap.from_array(lingering("__array__")()),
    "batches": use_batches,
    "ranking": lambda _: Ranking("ab").questions(lingering("__index__")()),
}


class Slow:
    """It keeps the interpreter in its shutdown until the daemon thread has woken."""

    # By then `time.sleep` fails on Windows, and waiting for a lock fails from CPython 3.15 on.
    def __del__(self, clock=time.monotonic):
        end = clock() + 0.05
        while clock() < end:
            pass


@pytest.mark.slow
@pytest.mark.parametrize(
    ("way", "name"),
    [*itertools.product(IN_EVERY_CONTAINER, OF_OBJECTS[:2]), *((way, None) for way in IN_ONE)],
)
@isolated
def test_the_program_ends_while_a_daemon_thread_is_inside(way, name):
    threading.Thread(target=(IN_EVERY_CONTAINER | IN_ONE)[way], args=[name], daemon=True).start()
    assert inside.wait(30)
    sys.modules["__main__"].slow = Slow()


def linger_after_a_longjmp():
    from scipy.integrate import quad

    queue = filled("PadovanHeap", [Watched(0, linger), Watched(1, linger)])
    with pytest.raises(ZeroDivisionError):
        quad(lambda x: 1 / 0, 0, 1)
    queue.pop()


def test_the_program_ends_after_scipy_has_jumped_over_our_guard():
    pytest.importorskip("scipy")
    end_after_a_longjmp()


@isolated
def end_after_a_longjmp():
    threading.Thread(target=linger_after_a_longjmp, daemon=True).start()
    assert inside.wait(60)
    sys.modules["__main__"].slow = Slow()


def in_a_fork(work):
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        child = os.fork()
    if not child:
        signal.alarm(10)
        try:
            work()
            os._exit(0)
        finally:
            os._exit(1)
    return os.waitpid(child, 0)[1]


@needs_fork
@object_containers
@isolated
def test_a_fork_while_another_thread_holds_the_lock(name):
    may_go_on = threading.Event()

    def stall():
        inside.set()
        may_go_on.wait()

    def in_the_child():
        with pytest.raises(RuntimeError, match="fork"):
            locked.pop()
        assert drained(free) == [1, 0]

    locked, free = filled(name, [Watched(2, stall), Watched(1, stall)]), filled(name, [2, 1])
    threading.Thread(target=locked.peek).start()
    inside.wait()
    status = in_a_fork(in_the_child)
    may_go_on.set()
    assert (status, drained(locked)) == (0, [1, 0])


@needs_fork
@isolated
def test_a_fork_during_a_batch_that_has_released_the_gil():
    def in_the_child():
        with pytest.raises(RuntimeError, match="fork"):
            heap.peek()

    heap = IndexHeap.from_array(np.random.default_rng(0).random(3_000_000))
    heap.pop_many(1)
    # With no forced switches, start() returns only once the batch has let go of the GIL.
    sys.setswitchinterval(1000)
    threading.Thread(target=heap.pop_many, args=[3_000_000]).start()
    assert in_a_fork(in_the_child) == 0
