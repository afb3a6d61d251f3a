"""Tidy placement of a forest: parents centred over their children, and subtrees as close as they fit."""

from dataclasses import dataclass

from padovan._display.view import Node


@dataclass
class _Side:
    """One side of a subtree's outline, from its deepest level up, to which `shift` is still to be added."""

    edges: list[float]
    shift: float = 0

    def at(self, depth: int) -> float:
        return self.edges[-1 - depth] + self.shift

    def over(self, other: "_Side") -> "_Side":
        """This side, continued by the other where that goes deeper. It costs the shorter of the two."""
        if len(self.edges) >= len(other.edges):
            return self
        other.edges[-len(self.edges) :] = [edge + self.shift - other.shift for edge in self.edges]
        return other


def place(nodes: list[Node], row_width: float) -> list[tuple[float, int]]:
    """The column and level of each node. Trees that do not fit in a row start a new one below."""
    children: list[list[int]] = [[] for _ in nodes]
    for position, node in enumerate(nodes):
        if node.parent is not None:
            children[node.parent].append(position)
    for siblings in children:
        siblings.sort(key=lambda child: nodes[child].entry is None)  # a stub goes last

    from_parent = [0.0] * len(nodes)
    outlines: dict[int, tuple[_Side, _Side]] = {}
    for position in reversed(range(len(nodes))):
        outlines[position] = _join(
            [outlines.pop(child) for child in children[position]], children[position], from_parent
        )

    places: list[tuple[float, int]] = []
    row_start, row_level, next_level = 0.0, 0, 0
    for position, node in enumerate(nodes):
        if node.parent is not None:
            column, level = places[node.parent]
            places.append((column + from_parent[position], level + 1))
            continue
        left, right = outlines[position]
        reach = -min(left.edges) - left.shift
        width = reach + max(right.edges) + right.shift + 1
        if row_start and row_start + width > row_width:
            row_start, row_level = 0.0, next_level
        places.append((row_start + reach, row_level))
        row_start, next_level = row_start + width, max(next_level, row_level + len(left.edges))
    return places


def _join(
    outlines: list[tuple[_Side, _Side]], children: list[int], from_parent: list[float]
) -> tuple[_Side, _Side]:
    """Sets the children side by side, and returns the outline of their parent's subtree."""
    if not outlines:
        return _Side([0]), _Side([0])
    left, right = outlines[0]
    for child, (next_left, next_right) in zip(children[1:], outlines[1:], strict=True):
        shared = range(min(len(right.edges), len(next_left.edges)))
        from_parent[child] = max(right.at(depth) - next_left.at(depth) for depth in shared) + 1
        next_left.shift += from_parent[child]
        next_right.shift += from_parent[child]
        left, right = left.over(next_left), next_right.over(right)
    centre = from_parent[children[-1]] / 2
    for child in children:
        from_parent[child] -= centre
    for side in left, right:
        side.shift -= centre
        side.edges.append(-side.shift)
    return left, right
