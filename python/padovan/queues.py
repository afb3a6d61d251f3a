"""Priority queues for threads and for asyncio, in which a waiting job can be moved or cancelled.

Each takes the place of the standard library's `PriorityQueue`, and does its waiting and counting with that
library's own code. A job can be anything, and equal priorities are served in order of arrival.
"""

import asyncio
import queue
from collections.abc import Callable
from typing import Any, Literal, TypeVar

from padovan._core import Handle, PadovanHeap
from padovan._omitted import OMITTED

__all__ = ["AsyncPriorityQueue", "PriorityQueue"]

T = TypeVar("T")
_Ties = Literal["added", "changed", "newest"]


def _is_waiting(heap: PadovanHeap[T, Any], handle: Handle[T, Any]) -> bool:
    # `discard` changes nothing here. It raises if the handle's job waits in another queue.
    return handle in heap or heap.discard(handle)


def _update(heap: PadovanHeap[T, Any], handle: Handle[T, Any], priority: Any) -> bool:
    if not _is_waiting(heap, handle):
        return False
    if priority is OMITTED:
        heap.update(handle)
    else:
        heap.update(handle, priority)
    return True


class PriorityQueue(queue.Queue[T]):
    """Replaces `queue.PriorityQueue`. It serves the lowest priority first, or with `reverse` the highest.

    >>> jobs = PriorityQueue()
    >>> report, backup = jobs.put("report", priority=5), jobs.put("backup", priority=9)
    >>> jobs.update(backup, 1), jobs.cancel(report)
    (True, True)
    >>> jobs.get()
    'backup'
    """

    def __init__(
        self,
        maxsize: int = 0,
        *,
        key: Callable[[T], Any] | None = None,
        reverse: bool = False,
        ties: _Ties = "added",
    ) -> None:
        self._heap: PadovanHeap[T, Any] = PadovanHeap(key=key, reverse=reverse, ties=ties)
        super().__init__(maxsize)

    def put(  # type: ignore[override]
        self, item: T, block: bool = True, timeout: float | None = None, *, priority: Any = OMITTED
    ) -> Handle[T, Any]:
        """Add a job as `queue.Queue.put` does, and return its handle.

        With no `priority`, that is `key(item)` or else the item itself.
        """
        # The base class passes this list on to `_put`, which appends the handle.
        arguments: Any = [item] if priority is OMITTED else [item, priority]
        queue.Queue.put(self, arguments, block, timeout)
        handle: Handle[T, Any] = arguments[-1]
        return handle

    def put_nowait(self, item: T, *, priority: Any = OMITTED) -> Handle[T, Any]:  # type: ignore[override]
        """The same as `put` with `block=False`."""
        return self.put(item, block=False, priority=priority)

    def peek(self) -> T:
        """Return the next job without removing it. If none waits, raise `queue.Empty` at once."""
        with self.mutex:
            if not self._heap:
                raise queue.Empty
            return self._heap.peek()[0]

    def update(self, handle: Handle[T, Any], priority: Any = OMITTED) -> bool:
        """Give a job a new priority, or read its priority again. Return False if it no longer waits."""
        with self.mutex:
            return _update(self._heap, handle, priority)

    def cancel(self, handle: Handle[T, Any]) -> bool:
        """Remove a job, free its slot and count it as done. Return False if it no longer waits."""
        with self.mutex:
            if not _is_waiting(self._heap, handle):
                return False
            # The job is released after the lock, since its finalizer may use this queue.
            _job = self._heap.remove(handle)
            self.not_full.notify()
        self.task_done()
        return True

    def _init(self, maxsize: int) -> None:
        """The heap takes the place of the base class's storage."""

    def _qsize(self) -> int:
        return len(self._heap)

    def _put(self, item: Any) -> None:
        try:
            # `push(*item)` would make the whole queue 5% slower.
            item.append(self._heap.push(item[0]) if len(item) == 1 else self._heap.push(item[0], item[1]))
        except BaseException:
            # This thread may have been woken for a free slot, which another can have now.
            self.not_full.notify()
            raise

    def _get(self) -> T:
        try:
            return self._heap.pop()[0]
        except BaseException:
            # The job for which this thread may have been woken is still there.
            self.not_empty.notify()
            raise


class _Arguments(list[Any]):
    """The arguments of a push, on their way through `asyncio.Queue`. `_put` appends the handle."""


class AsyncPriorityQueue(asyncio.Queue[T]):
    """Takes the place of `asyncio.PriorityQueue`. Like that, it must be used from one thread only.

    >>> jobs = AsyncPriorityQueue()
    >>> report, backup = jobs.put_nowait("report", priority=5), jobs.put_nowait("backup", priority=9)
    >>> jobs.cancel(report)
    True
    >>> asyncio.run(jobs.get())
    'backup'
    """

    # These belong to the base class, which has no public way to wake a waiting task.
    _putters: Any
    _getters: Any
    _wakeup_next: Any

    def __init__(
        self,
        maxsize: int = 0,
        *,
        key: Callable[[T], Any] | None = None,
        reverse: bool = False,
        ties: _Ties = "added",
    ) -> None:
        self._queue: PadovanHeap[T, Any] = PadovanHeap(key=key, reverse=reverse, ties=ties)
        super().__init__(maxsize)

    async def put(self, item: T, *, priority: Any = OMITTED) -> Handle[T, Any]:  # type: ignore[override]
        """Add a job as `asyncio.Queue.put` does, and return its handle.

        With no `priority`, that is `key(item)` or else the item itself.
        """
        arguments = self._arguments(item, priority)
        await super().put(arguments)
        handle: Handle[T, Any] = arguments[-1]
        return handle

    def put_nowait(self, item: T, *, priority: Any = OMITTED) -> Handle[T, Any]:  # type: ignore[override]
        """The same as `put`, but it raises `asyncio.QueueFull` and never waits."""
        arguments = self._arguments(item, priority)
        super().put_nowait(arguments)
        handle: Handle[T, Any] = arguments[-1]
        return handle

    def peek(self) -> T:
        """Return the next job without removing it. If none waits, raise `asyncio.QueueEmpty`."""
        if not self._queue:
            raise asyncio.QueueEmpty
        return self._queue.peek()[0]

    def update(self, handle: Handle[T, Any], priority: Any = OMITTED) -> bool:
        """Give a job a new priority, or read its priority again. Return False if it no longer waits."""
        return _update(self._queue, handle, priority)

    def cancel(self, handle: Handle[T, Any]) -> bool:
        """Remove a job, free its slot and count it as done. Return False if it no longer waits."""
        if not self._queue.discard(handle):
            return False
        self._wakeup_next(self._putters)
        self.task_done()
        return True

    @staticmethod
    def _arguments(item: object, priority: object) -> Any:
        # The base class's `put` ends by calling `put_nowait`, with the arguments that it was given.
        if type(item) is _Arguments:
            return item
        return _Arguments([item] if priority is OMITTED else [item, priority])

    def _init(self, maxsize: int) -> None:
        """The heap takes the place of the base class's storage."""

    def _put(self, item: Any) -> None:
        try:
            item.append(self._queue.push(*item))
        except BaseException:
            # This task may have been woken for a free slot, which another can have now.
            self._wakeup_next(self._putters)
            raise

    def _get(self) -> T:
        try:
            return self._queue.pop()[0]
        except BaseException:
            # The job for which this task may have been woken is still there.
            self._wakeup_next(self._getters)
            raise
