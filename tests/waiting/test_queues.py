"""The queues for threads and for asyncio."""

import asyncio
import gc
import math
import queue
import random
import sys
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime

import pytest
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from isolation import isolated, python
from padovan import InvalidHandleError
from padovan.queues import AsyncPriorityQueue, PriorityQueue

both = pytest.mark.parametrize("cls", [PriorityQueue, AsyncPriorityQueue])
STANDARD = {PriorityQueue: queue.PriorityQueue, AsyncPriorityQueue: asyncio.PriorityQueue}
ERRORS = {
    PriorityQueue: (queue.Empty, queue.Full),
    AsyncPriorityQueue: (asyncio.QueueEmpty, asyncio.QueueFull),
}
PATIENCE = 60


def outcome(function, *arguments, **keywords):
    try:
        return function(*arguments, **keywords)
    except Exception as error:
        return type(error)


def unfinished(jobs):
    return jobs.unfinished_tasks if isinstance(jobs, queue.Queue) else jobs._unfinished_tasks


def served(jobs):
    return [jobs.get_nowait() for _ in range(jobs.qsize())]


class BesideTheStandardClass(RuleBasedStateMachine):
    @initialize(cls=st.sampled_from(list(STANDARD)), maxsize=st.integers(-1, 4))
    def start(self, cls, maxsize):
        self.ours, self.theirs = cls(maxsize), STANDARD[cls](maxsize)

    @rule(item=st.tuples(st.integers(0, 5), st.text(max_size=1)))
    def put(self, item):
        ours, theirs = outcome(self.ours.put_nowait, item), outcome(self.theirs.put_nowait, item)
        assert ours.item == item if theirs is None else ours is theirs

    @rule(name=st.sampled_from(["get_nowait", "task_done", "qsize", "empty", "full"]))
    def call(self, name):
        assert outcome(getattr(self.ours, name)) == outcome(getattr(self.theirs, name))

    @precondition(lambda self: sys.version_info >= (3, 13) and self.ours.qsize() > 1)
    @rule(immediate=st.booleans())
    def shutdown(self, immediate):
        assert self.ours.shutdown(immediate) == self.theirs.shutdown(immediate)

    @invariant()
    def counts_agree(self):
        assert (self.ours.qsize(), unfinished(self.ours)) == (self.theirs.qsize(), unfinished(self.theirs))


class BesideAReference(RuleBasedStateMachine):
    @initialize(cls=st.sampled_from(list(STANDARD)), maxsize=st.sampled_from([0, 3]), reverse=st.booleans())
    def start(self, cls, maxsize, reverse):
        self.jobs, (self.empty, self.full) = cls(maxsize, reverse=reverse), ERRORS[cls]
        self.sign, self.handles, self.waiting = -1 if reverse else 1, [], {}

    def front(self):
        return min(self.waiting, key=lambda job: (self.sign * self.waiting[job], job), default=self.empty)

    @rule(priority=st.integers(0, 3))
    def put(self, priority):
        handle = outcome(self.jobs.put_nowait, len(self.handles), priority=priority)
        assert (handle is self.full) == (0 < self.jobs.maxsize == len(self.waiting))
        if handle is not self.full:
            self.waiting[len(self.handles)] = priority
            self.handles.append(handle)

    @rule()
    def get(self):
        assert outcome(self.jobs.get_nowait) == self.front()
        if self.waiting:
            del self.waiting[self.front()]
            self.jobs.task_done()

    @precondition(lambda self: self.handles)
    @rule(choice=st.integers(0, 99), priority=st.none() | st.integers(0, 3))
    def update_or_cancel(self, choice, priority):
        job = choice % len(self.handles)
        if priority is None:
            assert self.jobs.cancel(self.handles[job]) is (self.waiting.pop(job, None) is not None)
        else:
            assert self.jobs.update(self.handles[job], priority) is (job in self.waiting)
            if job in self.waiting:
                self.waiting[job] = priority

    @invariant()
    def agrees(self):
        assert outcome(self.jobs.peek) == self.front()
        assert self.jobs.qsize() == unfinished(self.jobs) == len(self.waiting)


TestBesideTheStandardClass = BesideTheStandardClass.TestCase
TestBesideAReference = BesideAReference.TestCase


@both
@pytest.mark.parametrize("priorities", [[-math.inf, 5], [(1, "a"), (2, "b")], [datetime.min, datetime.max]])
def test_exactly_the_cancelled_job_goes(cls, priorities):
    jobs = cls()
    _, second = (jobs.put_nowait({"job": job}, priority=each) for job, each in enumerate(priorities))
    assert (jobs.cancel(second), jobs.cancel(second)) == (True, False)
    assert served(jobs) == [{"job": 0}]


@both
def test_a_handle_of_another_queue_is_refused(cls):
    jobs, others = cls(), cls()
    jobs.put_nowait(1)
    foreign = others.put_nowait(2)
    assert outcome(jobs.cancel, foreign) is outcome(jobs.update, foreign, 0) is InvalidHandleError
    assert (served(jobs), served(others)) == ([1], [2])


@both
def test_key_and_ties_and_reading_a_priority_again(cls):
    scores = {"a": 1, "b": 1, "c": 5}
    jobs = cls(key=scores.get, ties="newest")
    *_, last = map(jobs.put_nowait, scores)
    scores["c"] = 0
    assert jobs.update(last)
    assert served(jobs) == ["c", "b", "a"]


@both
@pytest.mark.parametrize("is_served", [False, True])
def test_a_handle_keeps_no_finished_job_alive(cls, is_served):
    jobs, job = cls(), threading.Event()
    handle, reference = jobs.put_nowait(job, priority=1), weakref.ref(job)
    del job
    assert jobs.get_nowait() if is_served else jobs.cancel(handle)
    gc.collect()
    assert reference() is None


@both
def test_a_comparison_that_raises_in_get_loses_nothing(cls):
    jobs = cls()
    _, bad = jobs.put_nowait((1, "a")), jobs.put_nowait((1, None))
    assert outcome(jobs.get_nowait) is TypeError
    assert jobs.qsize() == unfinished(jobs) == 2
    assert jobs.cancel(bad)
    assert served(jobs) == [(1, "a")]


def wait_until_blocked(condition, count):
    while len(condition._waiters) < count:
        threading.Event().wait(0.001)


@isolated
def test_cancel_frees_a_slot_and_counts_as_done():
    jobs = PriorityQueue(1)
    first = jobs.put(1)
    with ThreadPoolExecutor() as pool:
        putting, joining = pool.submit(jobs.put, 2), pool.submit(jobs.join)
        wait_until_blocked(jobs.not_full, 1)
        jobs.cancel(first)
        jobs.cancel(putting.result(PATIENCE))
        assert joining.result(PATIENCE) is None


@isolated
def test_a_refused_priority_passes_its_wake_up_on():
    jobs = PriorityQueue(1)
    jobs.put(1.0)
    with ThreadPoolExecutor() as pool:
        refused = pool.submit(jobs.put, math.nan)
        wait_until_blocked(jobs.not_full, 1)
        accepted = pool.submit(jobs.put, 2.0, timeout=PATIENCE)
        wait_until_blocked(jobs.not_full, 2)
        jobs.get()
        assert isinstance(refused.exception(PATIENCE), ValueError)
        assert accepted.result(PATIENCE / 2).item == 2.0
    assert (jobs.qsize(), jobs.unfinished_tasks) == (1, 2)


@isolated
def test_the_finalizer_of_a_cancelled_job_may_use_the_queue():
    jobs, job = PriorityQueue(), threading.Event()
    weakref.finalize(job, jobs.put, "next", priority=2)
    handle = jobs.put(job, priority=1)
    del job
    jobs.cancel(handle)
    assert served(jobs) == ["next"]


def test_timeouts():
    jobs = PriorityQueue(1)
    assert outcome(jobs.get, timeout=0.001) is queue.Empty
    jobs.put(1)
    assert outcome(jobs.put, 2, timeout=0.001) is outcome(jobs.put, 2, False) is queue.Full
    assert outcome(jobs.put, 2, timeout=-1) is ValueError


async def started(coroutine):
    task = asyncio.create_task(coroutine)
    await asyncio.sleep(0)
    return task


def test_tasks_that_wait_in_put():
    async def main():
        jobs = AsyncPriorityQueue(1)
        first = await jobs.put(1.0)
        abandoned, refused, accepted = [await started(jobs.put(each)) for each in (2.0, math.nan, 3.0)]
        jobs.cancel(first)
        abandoned.cancel()
        with pytest.raises(ValueError, match="NaN"):
            await refused
        joining = await started(jobs.join())
        assert jobs.cancel(await accepted)
        await joining
        assert abandoned.cancelled()
        assert jobs.empty()

    asyncio.run(asyncio.wait_for(main(), PATIENCE))


def test_a_task_that_is_cancelled_in_get_leaves_the_job_to_the_next():
    async def main():
        jobs = AsyncPriorityQueue()
        abandoned, waiting = await started(jobs.get()), await started(jobs.get())
        await jobs.put("job", priority=1)
        abandoned.cancel()
        assert await waiting == "job"

    asyncio.run(asyncio.wait_for(main(), PATIENCE))


@isolated
def test_each_job_is_served_or_cancelled_exactly_once():
    sys.setswitchinterval(1e-5)
    jobs, handles, finished, each = PriorityQueue(5), queue.SimpleQueue(), [], 2000

    def produce(start):
        rng = random.Random(start)
        for job in range(start, start + each):
            handles.put((job, jobs.put(job, priority=rng.random())))

    def consume():
        while (job := jobs.get()) is not None:
            finished.append(job)
            jobs.task_done()

    def cancel():
        for job, handle in iter(handles.get, None):
            if job % 2:
                jobs.update(handle, -job)
            elif jobs.cancel(handle):
                finished.append(job)

    with ThreadPoolExecutor(8) as pool:
        workers = [pool.submit(work) for work in (consume, consume, consume, cancel, cancel)]
        list(pool.map(produce, range(0, 3 * each, each)))
        jobs.join()
        for _ in range(3):
            handles.put(None)
            jobs.put(None, priority=0)
        for worker in workers:
            worker.result(PATIENCE)
    assert sorted(finished) == list(range(3 * each))


def test_importing_padovan_imports_neither_asyncio_nor_queue():
    assert (
        python("-c", "import sys, padovan; print({'asyncio', 'queue'} & set(sys.modules))").stdout
        == "set()\n"
    )
