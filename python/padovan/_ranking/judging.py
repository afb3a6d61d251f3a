"""Putting several questions to a judge at once, without losing an answer when it fails."""

from collections.abc import Awaitable, Callable, Iterable
from contextlib import suppress
from itertools import islice

from padovan._ranking.question import Question, T

Keep = Callable[[Question[T], bool], None]


def ask_batch(
    questions: list[Question[T]], judge: Callable[[list[tuple[T, T]]], Iterable[bool]], keep: Keep[T]
) -> None:
    reply = judge([(question.first, question.second) for question in questions])
    if not isinstance(reply, Iterable):
        raise TypeError(
            f"a batch judge must return an answer for each pair, not one '{type(reply).__name__}'"
        )
    answers: list[bool] = []
    try:
        answers.extend(islice(reply, len(questions) + 1))
        if len(answers) != len(questions):
            given = len(answers) if len(answers) < len(questions) else f"more than {len(questions)}"
            answers.clear()
            raise ValueError(
                f"the judge gave {given} answers for {len(questions)} pairs, so none can be matched to a pair"
            )
    finally:
        _keep_all(list(zip(questions, answers, strict=False)), keep)


def _keep_all(answered: list[tuple[Question[T], bool]], keep: Keep[T]) -> None:
    """Neither one bad answer nor Ctrl-C may cost the others. Keeping an answer twice does no harm."""
    try:
        for question, answer in answered:
            keep(question, answer)
    except BaseException:
        for question, answer in answered:
            with suppress(TypeError):
                keep(question, answer)
        raise


async def ask_concurrently(
    questions: Callable[[], list[Question[T]]], judge: Callable[[T, T], Awaitable[bool]], keep: Keep[T]
) -> None:
    """`questions` gives the open ones first, so those under way count toward its limit."""
    import asyncio  # here, since it takes longer to import than all of this package

    async def ask(question: Question[T]) -> None:
        reply = judge(*question)
        if not isinstance(reply, Awaitable):
            raise TypeError(
                f"the judge must be async, but it returned '{type(reply).__name__}'; top() takes a plain one"
            )
        keep(question, await reply)

    under_way: dict[Question[T], asyncio.Task[None]] = {}
    failed: list[asyncio.Task[None]] = []

    async def wait_for_one() -> None:
        await asyncio.wait(under_way.values(), return_when=asyncio.FIRST_COMPLETED)
        ended = [under_way.pop(question) for question, task in list(under_way.items()) if task.done()]
        failed.extend(task for task in ended if task.cancelled() or task.exception())

    try:
        while (wanted := [] if failed else questions()) or under_way:
            for question in wanted:
                if question not in under_way:
                    under_way[question] = asyncio.create_task(ask(question))
            await wait_for_one()
    finally:
        while under_way:
            for task in under_way.values():
                task.cancel()
            with suppress(asyncio.CancelledError):
                await asyncio.gather(*under_way.values(), return_exceptions=True)
            under_way = {question: task for question, task in under_way.items() if not task.done()}
    if failed:
        failed[0].result()
