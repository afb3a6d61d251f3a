"""The class. Rust chooses the questions, by the items' positions."""

import os
from collections.abc import Awaitable, Callable, Iterable
from functools import partial
from typing import Any, Generic, SupportsIndex

from padovan._core import Tournament
from padovan._display.view import counted
from padovan._ranking import judging
from padovan._ranking.progress import Progress
from padovan._ranking.question import Question, T


class Ranking(Generic[T]):
    """The best items first, by a judge whose answers cost seconds or money.

    Items are never compared, hashed or tested for equality, and need not be distinct. No pair is asked
    twice. An answer is True if the first item ranks ahead of the second, or False; anything but a bool
    raises TypeError. A count above the number of items means all of them.

    If a judge raises or is cancelled, every answer already received is kept, and the same call goes on
    from there. A ranking can be pickled or copied at any point, with its open questions.
    """

    __module__ = "padovan"
    __slots__ = ("__weakref__", "_items", "_name", "_tournament")

    def __init__(self, items: Iterable[T]) -> None:
        self._items = list(items)
        self._name = os.urandom(16)
        self._tournament = Tournament(len(self._items))

    def top(self, count: SupportsIndex, judge: Callable[[T, T], bool], *, progress: bool = False) -> list[T]:
        """Return the first `count` items, asking `judge(first, second)` one question at a time.

        This asks the fewest questions. `progress=True` shows a tqdm bar.

        >>> Ranking([2, 9, 4]).top(2, lambda first, second: first > second)
        [9, 4]
        """
        with Progress(self._tournament, len(self), count, progress) as bar:
            while questions := self.questions(count, limit=1):
                self._keep(bar, questions[0], judge(*questions[0]))
        return self._leaders(count)

    def top_in_batches(
        self,
        count: SupportsIndex,
        judge: Callable[[list[tuple[T, T]]], Iterable[bool]],
        *,
        limit: SupportsIndex | None = None,
        progress: bool = False,
    ) -> list[T]:
        """Return the first `count` items, with a few more questions than `top` in far fewer rounds.

        The judge gets a list of at most `limit` pairs, and returns or yields an answer for each, in order.
        If it gives too few or too many, none can be matched to its pair, and ValueError is raised.

        >>> Ranking([2, 9, 4]).top_in_batches(2, lambda pairs: [a > b for a, b in pairs])
        [9, 4]
        """
        with Progress(self._tournament, len(self), count, progress) as bar:
            while questions := self.questions(count, limit=limit):
                judging.ask_batch(questions, judge, partial(self._keep, bar))
        return self._leaders(count)

    async def top_async(
        self,
        count: SupportsIndex,
        judge: Callable[[T, T], Awaitable[bool]],
        *,
        limit: SupportsIndex = 16,
        progress: bool = False,
    ) -> list[T]:
        """Return the first `count` items, with at most `limit` calls of the judge under way at once.

        If one call raises, the others are left to finish before its error is raised. If this call is
        cancelled, so are they. Either way every answer that arrived is kept, and no task is left running.

        >>> import asyncio
        >>> async def judge(first, second):
        ...     return first > second
        >>> asyncio.run(Ranking([2, 9, 4]).top_async(2, judge))
        [9, 4]
        """
        with Progress(self._tournament, len(self), count, progress) as bar:
            questions = partial(self.questions, count, limit=limit)
            await judging.ask_concurrently(questions, judge, partial(self._keep, bar))
        return self._leaders(count)

    def questions(self, count: SupportsIndex, *, limit: SupportsIndex | None = None) -> list[Question[T]]:
        """Return up to `limit` questions that lead toward the first `count` items; none once they are known.

        A question stays open, and is offered again, until it is answered.
        """
        items, name = self._items, self._name
        pairs = self._tournament.questions(count, limit)
        return [Question(items[pair[0]], items[pair[1]], name, pair) for pair in pairs]

    def answer(self, question: Question[T], first_is_ahead: bool) -> None:
        """Record an answer, in any order and from any thread.

        Raises ValueError if the question was answered before, or is another ranking's.

        >>> ranking = Ranking([2, 9])
        >>> (question,) = ranking.questions(1)
        >>> ranking.answer(question, question.first > question.second)
        >>> ranking.ranked
        [9, 2]
        """
        if not isinstance(question, Question):
            raise TypeError(f"expected a Question from questions(), not '{type(question).__name__}'")
        if question._ranking != self._name:
            raise ValueError("the question belongs to another ranking")
        if not self._tournament.answer(question._positions, first_is_ahead):
            raise ValueError("the question was answered before, or is open only in a copy of this ranking")

    def best_guess(self, count: SupportsIndex) -> list[T]:
        """Return the settled items, and then the likeliest others by the answers so far. It asks nothing.

        No item stands before one that beat it. Once `count` are settled, it is what `top` gives.

        >>> ranking = Ranking([2, 9, 4, 7])
        >>> for question in ranking.questions(1):
        ...     ranking.answer(question, question.first > question.second)
        >>> ranking.ranked, sorted(ranking.best_guess(2))
        ([], [7, 9])
        """
        return [self._items[position] for position in self._tournament.best_guess(count)]

    @property
    def ranked(self) -> list[T]:
        """The leading items whose order is settled."""
        return self._leaders(len(self))

    @property
    def comparisons(self) -> int:
        """The number of answers received so far."""
        return self._tournament.comparisons

    def __len__(self) -> int:
        return len(self._items)

    def __sizeof__(self) -> int:
        return object.__sizeof__(self) + self._items.__sizeof__() + self._tournament.__sizeof__()

    def __repr__(self) -> str:
        return f"<Ranking: {self._summary()}>"

    def _repr_html_(self) -> str:
        from padovan._display.notebook import ROWS, panel, table

        rows, settled = list(enumerate(self._leaders(ROWS), start=1)), self._tournament.settled
        remark = f"{settled - ROWS:,} more settled." if settled > ROWS else ""
        return panel(f"Ranking: {self._summary()}", table(["", "item"], rows) if rows else "", remark)

    def __getstate__(self) -> tuple[Any, ...]:
        return (1, self._name, self._items, *self._tournament.save())

    def __setstate__(self, state: Any) -> None:
        self._tournament = Tournament.load(state)
        self._name, self._items = state[1], list(state[2])

    def _keep(self, bar: Progress, question: Question[T], first_is_ahead: bool) -> None:
        """Someone else may have answered meanwhile, which is no reason to stop."""
        if self._tournament.answer(question._positions, first_is_ahead):
            bar.advance()

    def _leaders(self, count: SupportsIndex) -> list[T]:
        return [self._items[position] for position in self._tournament.leaders(count)]

    def _summary(self) -> str:
        settled, answers = self._tournament.settled, counted(self.comparisons, "answer")
        return f"{settled:,} of {counted(len(self), 'item')} settled, by {answers}"
