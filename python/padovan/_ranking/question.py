"""One question for a judge."""

from collections.abc import Iterator
from typing import Any, Generic, TypeVar

from padovan._display.text import brief

T = TypeVar("T")


class Question(Generic[T]):
    """Does `first` rank ahead of `second`? It unpacks as (first, second).

    `Ranking.questions` makes these. A question is hashable whatever its items, and equals itself when it
    is offered again. A pickled one can be answered on its ranking, or on a copy in which it is open.
    """

    __module__ = "padovan"
    __slots__ = ("_positions", "_ranking", "first", "second")

    first: T
    """The item that an answer of True puts ahead."""
    second: T
    """The item that an answer of False puts ahead."""

    def __init__(self, first: T, second: T, ranking: bytes, positions: tuple[int, int], /) -> None:
        self.first, self.second, self._ranking, self._positions = first, second, ranking, positions

    def __iter__(self) -> Iterator[T]:
        return iter((self.first, self.second))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Question):
            return NotImplemented
        return (self._ranking, self._positions) == (other._ranking, other._positions)

    def __hash__(self) -> int:
        return hash(self._positions)

    def __repr__(self) -> str:
        return f"<Question: is {brief(self.first, 60)} ahead of {brief(self.second, 60)}?>"

    def __reduce__(self) -> tuple[Any, ...]:
        # The items come last, since they may lead back to a set that holds this question.
        items = {"first": self.first, "second": self.second}
        return Question, (None, None, self._ranking, self._positions), (None, items)
