"""Folding what does not fit in a drawing into stubs that count it."""

from padovan._display.layout import place
from padovan._display.view import Node


def fit(nodes: list[Node], size: int, columns: int, levels: int) -> list[Node]:
    """The part of a forest of `size` nodes that fits, with stubs for all the rest."""
    forest = _Forest(nodes)
    # Subtrees tuck under each other, so more leaves than columns may fit. As many always do.
    for leaves in 4 * columns, 2 * columns, 3 * columns // 2, columns:
        folded = [node for root in forest.roots for node in forest.fold(root, leaves, levels)]
        trees = _renumbered(folded)
        places = place(trees, columns)
        if all(column <= columns - 1 for column, _ in places):
            break
    # Trees wrap into rows, and those that start too low are left out.
    too_low = (at for at, node in enumerate(trees) if node.parent is None and places[at][1] >= levels // 2)
    kept = trees[: next(too_low, len(trees))]
    rest = size - sum(node.hidden if node.entry is None else 1 for node in kept)
    return [*kept, Node(None, None, hidden=rest)] if rest else kept


class _Forest:
    def __init__(self, nodes: list[Node]) -> None:
        self.nodes = nodes
        self.roots = [position for position, node in enumerate(nodes) if node.parent is None]
        self.children: list[list[int]] = [[] for _ in nodes]
        self.sizes = [1 + node.hidden for node in nodes]
        self.leaves = [int(node.hidden > 0) for node in nodes]
        for position in reversed(range(len(nodes))):
            self.leaves[position] = max(self.leaves[position], 1)
            if (parent := nodes[position].parent) is not None:
                self.children[parent].insert(0, position)
                self.sizes[parent] += self.sizes[position]
                self.leaves[parent] += self.leaves[position]

    def fold(self, root: int, leaves: int, levels: int) -> list[tuple[int | None, Node]]:
        """One tree with at most so many leaves, each node beside its old position."""
        folded: list[tuple[int | None, Node]] = []
        pending = [(root, leaves, levels - 1)]
        for position, budget, depth in pending:
            node, children = self.nodes[position], self.children[position]
            if depth <= 1 and self.sizes[position] > 1 + len(children):
                children = []
            elif len(children) + (node.hidden > 0) > budget:
                children = children[: budget - 1]
            hidden = self.sizes[position] - 1 - sum(self.sizes[child] for child in children)
            folded.append((position, node))
            shares = self._share(children, budget - (hidden > 0))
            pending += [(child, share, depth - 1) for child, share in shares.items()]
            if hidden:
                folded.append((None, Node(None, position, hidden=hidden)))
        return folded

    def _share(self, children: list[int], leaves: int) -> dict[int, int]:
        """The modest get all they need, and the others split the rest."""
        shares = dict.fromkeys(children, 0)
        for served, child in enumerate(sorted(children, key=self.leaves.__getitem__)):
            shares[child] = min(self.leaves[child], leaves // (len(children) - served))
            leaves -= shares[child]
        return shares


def _renumbered(folded: list[tuple[int | None, Node]]) -> list[Node]:
    new = {old: position for position, (old, _) in enumerate(folded)}
    return [node._replace(parent=None if node.parent is None else new[node.parent]) for _, node in folded]
