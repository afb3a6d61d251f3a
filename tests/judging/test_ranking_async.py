"""top_async keeps every answer that arrived, and leaves no task running."""

import asyncio
import random
import signal

import pytest
from test_ranking import Judge, shuffled

from isolation import isolated
from padovan import Ranking


class AsyncJudge(Judge):
    """Answers take different numbers of turns of the loop, so they arrive in any order."""

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.random, self.under_way, self.most_at_once = random.Random(0), 0, 0

    async def ask(self, first, second):
        self.under_way += 1
        self.most_at_once = max(self.most_at_once, self.under_way)
        try:
            for _ in range(self.random.randrange(1, 9)):
                await asyncio.sleep(0)
            return self(first, second)
        finally:
            self.under_way -= 1


def assert_nothing_is_lost(ranking, judge):
    assert (judge.under_way, ranking.comparisons) == (0, len(judge.answered))
    assert asyncio.run(ranking.top_async(10, judge.ask)) == [*range(10)]


@pytest.mark.parametrize("limit", [1, 4, 16])
def test_the_limit_is_reached_and_not_passed(limit):
    ranking, judge = Ranking(shuffled(100)), AsyncJudge()
    assert asyncio.run(ranking.top_async(10, judge.ask, limit=limit)) == [*range(10)]
    assert judge.most_at_once == limit
    assert_nothing_is_lost(ranking, judge)


@pytest.mark.parametrize("answers", range(0, 100, 7))
def test_one_call_fails_and_the_others_finish(answers):
    ranking, judge = Ranking(shuffled(100)), AsyncJudge(answers, ConnectionError)

    async def main():
        with pytest.raises(ConnectionError):
            await ranking.top_async(10, judge.ask)
        assert len(asyncio.all_tasks()) == 1

    asyncio.run(main())
    assert ranking.comparisons >= max(answers, 15)
    assert_nothing_is_lost(ranking, judge)


@pytest.mark.parametrize("turns", range(1, 40, 3))
@pytest.mark.parametrize("cancels", [1, 3])
def test_cancellation_at_any_moment(turns, cancels):
    ranking, judge = Ranking(shuffled(100)), AsyncJudge()

    async def main():
        task = asyncio.create_task(ranking.top_async(10, judge.ask))
        for turn in range(turns + cancels):
            await asyncio.sleep(0)
            if turn >= turns:
                task.cancel()
        with pytest.raises(asyncio.CancelledError):
            await task
        assert len(asyncio.all_tasks()) == 1

    asyncio.run(main())
    assert_nothing_is_lost(ranking, judge)


def test_a_timeout_while_one_call_hangs():
    ranking, judge = Ranking(shuffled(100)), AsyncJudge()

    async def main():
        async def ask(first, second):
            if len(judge.answered) >= 30:
                timeout.reschedule(0)
                await asyncio.Event().wait()
            return await judge.ask(first, second)

        async with asyncio.timeout(None) as timeout:
            await ranking.top_async(10, ask)

    with pytest.raises(TimeoutError):
        asyncio.run(main())
    assert_nothing_is_lost(ranking, judge)


@isolated
def test_ctrl_c():
    ranking, judge = Ranking(shuffled(100)), AsyncJudge()

    async def ask(first, second):
        answer = await judge.ask(first, second)
        if len(judge.answered) == 40:
            signal.raise_signal(signal.SIGINT)
        return answer

    signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        asyncio.run(ranking.top_async(10, ask))
    assert_nothing_is_lost(ranking, judge)


def test_a_judge_of_the_wrong_sort():
    with pytest.raises(TypeError, match="must be async"):
        asyncio.run(Ranking("ab").top_async(1, str.__lt__))
