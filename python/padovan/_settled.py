"""The view that `Search.settled` returns."""

from collections.abc import Hashable, Iterator, Mapping
from typing import TypeVar

from padovan._core import Search

Node = TypeVar("Node", bound=Hashable)
Cost = TypeVar("Cost")


class Settled(Mapping[Node, Cost]):
    """The settled nodes of a search with their costs, in order. It is live, and never advances the search."""

    __slots__ = ("_search",)

    def __init__(self, search: Search[Node, Cost]) -> None:
        self._search = search

    def __getitem__(self, node: Node) -> Cost:
        return self._search._settled_cost(node)

    def __iter__(self) -> Iterator[Node]:
        return iter(self._search._settled_nodes())

    def __len__(self) -> int:
        return self._search._settled_count()

    def __repr__(self) -> str:
        return f"<the settled nodes of {self._search!r}>"
