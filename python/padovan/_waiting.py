"""What the queues for threads and for asyncio share."""

import contextlib
import threading
from collections.abc import Callable, Iterator
from typing import Any, Generic, TypeVar

from padovan._core import Handle, PadovanHeap
from padovan._omitted import OMITTED

T = TypeVar("T")


class Put:
    """The `put` in progress. The base class and any overrides pass on only the item, so `_put` finds the
    priority here, and leaves the handle here.
    """

    __slots__ = "handle", "priority"

    def __init__(self) -> None:
        self.priority: Any = OMITTED
        self.handle: Any = None

    def through(self, method: Callable[..., Any], item: object, priority: object, **more: object) -> Any:
        """Calls a method that may be an override, which gets `priority` only if it has such a parameter."""
        self.handle, outer = None, self.priority
        try:
            if priority is not OMITTED and _has_a_priority_parameter(method):
                more["priority"] = priority
            elif priority is not OMITTED:
                self.priority = priority
            result = method(item, **more)
        finally:
            self.priority = outer
        return self.handle if result is None else result


def _has_a_priority_parameter(method: Any) -> bool:
    code = getattr(method, "__code__", None)
    return code is not None and "priority" in code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]


class PutOfEachThread(threading.local):
    def __init__(self) -> None:
        self.put = Put()


class Items(Generic[T]):
    """A view of a heap's items, for the code of `asyncio.Queue` and of its subclasses that reads `_queue`."""

    __slots__ = ("heap",)

    def __init__(self, heap: PadovanHeap[T, Any]) -> None:
        self.heap = heap

    def __len__(self) -> int:
        return len(self.heap)

    def __iter__(self) -> Iterator[T]:
        return (item for item, _ in self.heap)


class InOrder:
    """The waiting items as a tuple, front first."""

    # This is no property, so that a subclass with storage of its own can assign the attribute.
    def __get__(self, jobs: Any, _: type) -> tuple[Any, ...]:
        if jobs is None:
            return self  # type: ignore[return-value]
        # Programs read this attribute while they hold the queue's mutex, so it takes only the heap's lock.
        with advice_for_queues():
            return tuple(item for item, _ in jobs._heap.peek_many(2**63))


@contextlib.contextmanager
def advice_for_queues() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        reword(error)
        raise


def reword(error: BaseException) -> None:
    """The note of a comparison that has failed advises a call that only a heap has."""
    notes = getattr(error, "__notes__", [])
    notes[-1:] = [note.replace("then remove() or", "then cancel() or") for note in notes[-1:]]


def is_waiting(heap: PadovanHeap[T, Any], handle: Handle[T, Any]) -> bool:
    # `discard` changes nothing here. It raises if the handle's job waits in another queue.
    return handle in heap or heap.discard(handle)


def update(heap: PadovanHeap[T, Any], handle: Handle[T, Any], priority: Any) -> bool:
    if not is_waiting(heap, handle):
        return False
    if priority is OMITTED:
        heap.update(handle)
    else:
        heap.update(handle, priority)
    return True


def describe(jobs: Any, count: int) -> str:
    limit = f", maxsize {jobs.maxsize}" if jobs.maxsize > 0 else ""
    return f"<{type(jobs).__name__}: {count} waiting{limit}>"
