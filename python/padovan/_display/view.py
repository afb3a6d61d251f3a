"""What a container shows of itself, as the Rust side describes it."""

from typing import Any, NamedTuple, Self

Entry = tuple[Any, Any]


class Node(NamedTuple):
    """Parents come before their children. With no entry, it is a stub for `hidden` nodes."""

    entry: Entry | None
    parent: int | None
    rank: int = 0
    state: str = "stub"
    active: bool = False
    dangerous: bool = False
    hidden: int = 0


class View(NamedTuple):
    title: str
    size: int
    waiting: int
    leaders: list[Entry]
    ordered: int
    """So many of the leaders are known to leave first, in that order."""
    nodes: list[Node]
    in_tree: int
    winners: list[Entry | None]
    """The top of the winner tree, level by level."""
    buckets: list[int]
    values: list[Any] | None
    """The leaders' values, in a mapping whose values are not its priorities."""

    @classmethod
    def of(cls, container: Any, max_nodes: int, rows: int) -> Self:
        size, leaders, ordered, nodes, values, ladder = container._view(max_nodes, rows)
        waiting, in_tree, winners, buckets = ladder or (0, 0, [], [])
        name = type(container).__name__ if ladder else f"{container.kind} heap"
        title = "".join(char for char in name[:40] if char.isprintable())
        return cls(
            title,
            size,
            waiting,
            leaders,
            ordered,
            [Node(*node) for node in nodes],
            in_tree,
            winners,
            buckets,
            values,
        )

    @property
    def heading(self) -> str:
        return f"{self.title}: {counted(self.size, 'entry', 'entries') if self.size else 'empty'}"


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"
