"""Priority queues for threads and for asyncio, in which a waiting job can be moved or cancelled.

Each takes the place of the standard library's `PriorityQueue`, and does its waiting and counting with that
library's own code. A job can be anything. Equal priorities are served in the order in which they entered the
queue, which a blocked `put` has not done yet.

Each can be subclassed as the standard library's can. An override of `put`, `put_nowait` or `_put` receives
the item, and need not know of `priority`.
"""

import asyncio
from collections.abc import Callable
from queue import Empty, Queue
from typing import Any, Literal, TypeVar

from padovan import _waiting
from padovan._core import Handle, PadovanHeap
from padovan._omitted import OMITTED

__all__ = ["AsyncPriorityQueue", "PriorityQueue"]

T = TypeVar("T")
_Ties = Literal["added", "changed", "newest"]


class PriorityQueue(Queue[T]):
    """Replaces `queue.PriorityQueue`. It serves the lowest priority first, or with `reverse` the highest.

    >>> jobs = PriorityQueue()
    >>> report, backup = jobs.put("report", priority=5), jobs.put("backup", priority=9)
    >>> jobs.update(backup, 1), jobs.cancel(report)
    (True, True)
    >>> jobs.queue, jobs.get()
    (('backup',), 'backup')
    """

    queue = _waiting.InOrder()

    def __init__(
        self,
        maxsize: int = 0,
        *,
        key: Callable[[T], Any] | None = None,
        reverse: bool = False,
        ties: _Ties = "added",
    ) -> None:
        self._heap: PadovanHeap[T, Any] = PadovanHeap(key=key, reverse=reverse, ties=ties)
        self._this_thread = _waiting.PutOfEachThread()
        super().__init__(maxsize)

    def __repr__(self) -> str:
        return _waiting.describe(self, self._qsize())

    def put(  # type: ignore[override]
        self, item: T, block: bool = True, timeout: float | None = None, *, priority: Any = OMITTED
    ) -> Handle[T, Any]:
        """Add a job as `queue.Queue.put` does, and return its handle.

        With no `priority`, that is `key(item)` or else the item itself.
        """
        if block is not True and block is not None and (hasattr(block, "__len__") or block not in (0, 1)):
            raise TypeError(f"block must be True or False, not {block!r}; give a priority as priority=")
        put = self._this_thread.put
        put.handle, outer = None, put.priority
        try:
            if priority is not OMITTED:
                put.priority = priority
            Queue.put(self, item, block, timeout)
        finally:
            put.priority = outer
        return put.handle  # type: ignore[no-any-return]

    def put_nowait(self, item: T, *, priority: Any = OMITTED) -> Handle[T, Any]:  # type: ignore[override]
        """The same as `put` with `block=False`."""
        return self._this_thread.put.through(self.put, item, priority, block=False)  # type: ignore[no-any-return]

    def peek(self) -> T:
        """Return the next job without removing it. If none waits, raise `queue.Empty` at once."""
        with self.mutex, _waiting.advice_for_queues():
            if not self._heap:
                raise Empty
            return self._heap.peek()[0]

    def handles(self) -> list[Handle[T, Any]]:
        """Return the handles of the waiting jobs, in no order. It compares nothing."""
        return self._heap.handles()

    def refresh(self) -> None:
        """Read the priority of every waiting job again, as `update(handle)` does, for jobs that age."""
        with self.mutex:
            self._heap.refresh()

    def update(self, handle: Handle[T, Any], priority: Any = OMITTED) -> bool:
        """Give a job a new priority, or read its priority again. Return False if it no longer waits."""
        with self.mutex:
            return _waiting.update(self._heap, handle, priority)

    def cancel(self, handle: Handle[T, Any]) -> bool:
        """Remove a job, free its slot and count it as done. Return False if it no longer waits."""
        with self.mutex:
            if not _waiting.is_waiting(self._heap, handle):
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

    def _put(self, item: T) -> None:
        put = self._this_thread.put
        try:
            put.handle = (
                self._heap.push(item) if put.priority is OMITTED else self._heap.push(item, put.priority)
            )
        except BaseException:
            # This thread may have been woken for a free slot, which another can have now.
            self.not_full.notify()
            raise

    def _get(self) -> T:
        try:
            return self._heap.pop()[0]
        except BaseException as error:
            _waiting.reword(error)
            # The job for which this thread may have been woken is still there.
            self.not_empty.notify()
            raise


class _WaitOnly:
    """Stands for a queue in `asyncio.Queue.put`, which then waits for a free slot and adds nothing."""

    def __init__(self, jobs: object) -> None:
        self._jobs = jobs

    def __getattr__(self, name: str) -> Any:
        return getattr(self._jobs, name)

    def put_nowait(self, item: object) -> None:
        pass


class AsyncPriorityQueue(asyncio.Queue[T]):
    """Takes the place of `asyncio.PriorityQueue`. Like that, it must be used from one thread only.

    >>> jobs = AsyncPriorityQueue()
    >>> report, backup = jobs.put_nowait("report", priority=5), jobs.put_nowait("backup", priority=9)
    >>> jobs.cancel(report)
    True
    >>> asyncio.run(jobs.get())
    'backup'
    """

    queue = _waiting.InOrder()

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
        self._hold(PadovanHeap(key=key, reverse=reverse, ties=ties))
        super().__init__(maxsize)

    def __repr__(self) -> str:
        return _waiting.describe(self, self.qsize())

    __str__ = __repr__

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        # Release 0.5.0 pickled the heap under this name.
        if "_heap" not in state:
            self._hold(state["_queue"])

    async def put(self, item: T, *, priority: Any = OMITTED) -> Handle[T, Any]:  # type: ignore[override]
        """Add a job as `asyncio.Queue.put` does, and return its handle.

        With no `priority`, that is `key(item)` or else the item itself.
        """
        if self.full():
            await asyncio.Queue.put(_WaitOnly(self), item)  # type: ignore[arg-type]
        return self._current.through(self.put_nowait, item, priority)  # type: ignore[no-any-return]

    def put_nowait(self, item: T, *, priority: Any = OMITTED) -> Handle[T, Any]:  # type: ignore[override]
        """The same as `put`, but it raises `asyncio.QueueFull` and never waits."""
        put = self._current
        put.handle, outer = None, put.priority
        try:
            if priority is not OMITTED:
                put.priority = priority
            super().put_nowait(item)
        finally:
            put.priority = outer
        return put.handle  # type: ignore[no-any-return]

    def peek(self) -> T:
        """Return the next job without removing it. If none waits, raise `asyncio.QueueEmpty`."""
        if not self._heap:
            raise asyncio.QueueEmpty
        with _waiting.advice_for_queues():
            return self._heap.peek()[0]

    def handles(self) -> list[Handle[T, Any]]:
        """Return the handles of the waiting jobs, in no order. It compares nothing."""
        return self._heap.handles()

    def refresh(self) -> None:
        """Read the priority of every waiting job again, as `update(handle)` does, for jobs that age."""
        self._heap.refresh()

    def update(self, handle: Handle[T, Any], priority: Any = OMITTED) -> bool:
        """Give a job a new priority, or read its priority again. Return False if it no longer waits."""
        return _waiting.update(self._heap, handle, priority)

    def cancel(self, handle: Handle[T, Any]) -> bool:
        """Remove a job, free its slot and count it as done. Return False if it no longer waits."""
        if not self._heap.discard(handle):
            return False
        self._wakeup_next(self._putters)
        self.task_done()
        return True

    def _hold(self, heap: PadovanHeap[T, Any]) -> None:
        self._heap, self._queue, self._current = heap, _waiting.Items(heap), _waiting.Put()

    def _init(self, maxsize: int) -> None:
        """The heap takes the place of the base class's storage."""

    def _put(self, item: T) -> None:
        put = self._current
        try:
            put.handle = (
                self._heap.push(item) if put.priority is OMITTED else self._heap.push(item, put.priority)
            )
        except BaseException:
            # This task may have been woken for a free slot, which another can have now.
            self._wakeup_next(self._putters)
            raise

    def _get(self) -> T:
        try:
            return self._heap.pop()[0]
        except BaseException as error:
            _waiting.reword(error)
            # The job for which this task may have been woken is still there.
            self._wakeup_next(self._getters)
            raise
