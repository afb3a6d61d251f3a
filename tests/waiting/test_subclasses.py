"""The queues can be subclassed as the standard library's can, and a stuck one has a way out."""

import asyncio
import copy
import heapq
import queue

import pytest

from padovan import PadovanHeap
from padovan.queues import AsyncPriorityQueue, PriorityQueue

both = pytest.mark.parametrize("cls", [PriorityQueue, AsyncPriorityQueue])
STANDARD = {PriorityQueue: queue.PriorityQueue, AsyncPriorityQueue: asyncio.PriorityQueue}


def served(jobs):
    return [jobs.get_nowait() for _ in range(jobs.qsize())]


def put(jobs, *arguments, **keywords):
    result = jobs.put(*arguments, **keywords)
    return asyncio.run(result) if isinstance(jobs, asyncio.Queue) else result


def put_nowait(jobs, *arguments, **keywords):
    return jobs.put_nowait(*arguments, **keywords)


def wrapping_put(base):
    class Jobs(base):
        def put(self, item, block=True, timeout=None):
            super().put((len(item), item), block, timeout)

    class AsyncJobs(base):
        def put_nowait(self, item):
            super().put_nowait((len(item), item))

    return AsyncJobs if issubclass(base, asyncio.Queue) else Jobs


def dropping_duplicates(base):
    class Jobs(base):
        def _init(self, maxsize):
            super()._init(maxsize)
            self.seen = set()

        def _put(self, item):
            if item not in self.seen:
                self.seen.add(item)
                super()._put((len(item), item))

        def _get(self):
            return super()._get()[1]

    return Jobs


def with_its_own_storage(base):
    class Jobs(base):
        def _init(self, maxsize):
            self.queue = self._queue = []

        def _qsize(self):
            return len(self.queue)

        def _put(self, item):
            heapq.heappush(self.queue, item)

        def _get(self):
            return heapq.heappop(self.queue)

    return Jobs


@both
@pytest.mark.parametrize("add", [put, put_nowait])
@pytest.mark.parametrize("derive", [wrapping_put, dropping_duplicates, with_its_own_storage])
def test_a_subclass_does_what_it_does_on_the_standard_class(cls, add, derive):
    ours, theirs = derive(cls)(), derive(STANDARD[cls])()
    for item in "ccc", "a", "ccc", "zz":
        add(ours, item)
        add(theirs, item)
    assert served(ours) == served(theirs)


@both
@pytest.mark.parametrize("derive", [wrapping_put, dropping_duplicates])
def test_the_priority_and_the_handle_pass_an_override_that_knows_of_neither(cls, derive):
    jobs, add = derive(cls)(), put if cls is AsyncPriorityQueue else put_nowait
    handles = [add(jobs, item, priority=priority) for item, priority in [("a", 3), ("bb", 2), ("ccc", 1)]]
    assert [handle.priority for handle in handles] == [3, 2, 1]
    assert jobs.queue == ((3, "ccc"), (2, "bb"), (1, "a"))


def test_an_override_that_has_a_priority_gets_it():
    class Jobs(PriorityQueue):
        def put(self, item, block=True, timeout=None, *, priority=0):
            return super().put(item, block, timeout, priority=priority + 1)

    jobs = Jobs()
    assert [jobs.put_nowait("a", **given).priority for given in ({}, {"priority": 5})] == [1, 6]


def test_tasks_that_wait_keep_their_own_priorities():
    async def main():
        jobs = wrapping_put(AsyncPriorityQueue)(1)
        puts = asyncio.gather(*(jobs.put("a", priority=priority) for priority in range(4)))
        seen = []
        while len(seen) < 4:
            await asyncio.sleep(0)
            seen += [handle.priority for handle in jobs.handles()]
            served(jobs)
        await puts
        return seen

    assert asyncio.run(main()) == [0, 1, 2, 3]


@both
def test_payloads_do_not_stop_the_queue(cls):
    jobs = cls()
    for job in (5, {"a": 1}), (5, {"a": 2}), (0, "stop"):
        jobs.put_nowait(job)
    assert served(jobs) == [(0, "stop"), (5, {"a": 1}), (5, {"a": 2})]


@both
@pytest.mark.parametrize(
    "ask", [lambda jobs: jobs.get_nowait(), lambda jobs: jobs.peek(), lambda jobs: jobs.queue]
)
def test_a_stuck_queue_names_its_way_out(cls, ask):
    jobs = cls()
    jobs.put_nowait((1, "a"))
    jobs.put_nowait((1, None))
    with pytest.raises(TypeError) as caught:
        ask(jobs)
    assert "handles(), then cancel() or update()" in caught.value.__notes__[-1]
    assert [jobs.cancel(handle) for handle in jobs.handles() if handle.item[1] is None] == [True]
    assert served(jobs) == [(1, "a")]


@pytest.mark.parametrize("block", [9, -1, 0.5, (1, 2), "high"])
def test_a_priority_is_not_taken_for_block(block):
    jobs = PriorityQueue()
    with pytest.raises(TypeError, match="priority="):
        jobs.put("backup", block)
    assert [jobs.put("a", fine).item for fine in (0, 1, False, None)] == ["a"] * jobs.qsize()


def test_the_private_list_of_asyncio_has_the_items():
    jobs = AsyncPriorityQueue()
    jobs.put_nowait("b", priority=1)
    jobs.put_nowait("a", priority=2)
    assert sorted(jobs._queue) == ["a", "b"]


@both
def test_listing_and_ageing(cls):
    ages = {"a": 3, "b": 1, "c": 2}
    jobs = cls(5, key=ages.get)
    for job in ages:
        jobs.put_nowait(job)
    assert (jobs.queue, repr(jobs)) == (("b", "c", "a"), f"<{cls.__name__}: 3 waiting, maxsize 5>")
    ages["a"] = 0
    jobs.refresh()
    assert served(jobs) == ["a", "b", "c"]


def test_an_asyncio_queue_that_was_stored_opens():
    state = vars(AsyncPriorityQueue()) | {"_queue": PadovanHeap([2, 1])}
    old = AsyncPriorityQueue.__new__(AsyncPriorityQueue)
    old.__setstate__({name: value for name, value in state.items() if name not in ("_heap", "_current")})
    old.put_nowait(0)
    assert served(copy.deepcopy(old)) == served(old) == [0, 1, 2]
