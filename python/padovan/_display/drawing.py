"""A heap as SVG. It brings its own background, so it reads the same on light and dark themes."""

import math
from collections.abc import Iterator
from html import escape
from typing import Any
from unicodedata import east_asian_width

from padovan._display import shapes
from padovan._display.folding import fit
from padovan._display.layout import place
from padovan._display.shapes import FAINT, FILLS, INK, PAPER, text
from padovan._display.text import brief
from padovan._display.view import Entry, Node, View, counted

_LABEL_CHARS, _TOOLTIP_CHARS = 12, 80
_CHAR_WIDTH, _NODE_HEIGHT, _LEVEL_HEIGHT, _GAP = 6.7, 32, 58, 14
_MARGIN, _MIN_WIDTH, _MAX_WIDTH = 18, 610, 880
_LEVELS, _TREE_LEVEL_HEIGHT, _BAR_HEIGHT, _MOST_BARS = 8, 46, 30, 70
_LEFT = 'text-anchor="start"'


def draw(view: View, max_nodes: int) -> str:
    canvas = _Canvas(view, max_nodes)
    if view.in_tree:
        canvas.add_tree()
    if view.waiting > view.in_tree:
        canvas.add_buckets()
    if view.size > view.waiting:
        canvas.add_forest()
    return canvas.finish()


class _Canvas:
    """Sections go one below the other."""

    def __init__(self, view: View, max_nodes: int) -> None:
        self.view, self.max_nodes, self.drawn = view, max_nodes, 0
        self.parts: list[str] = []
        self.width, self.bottom = float(_MIN_WIDTH), 34.0
        entries = [*filter(None, view.winners), *(node.entry for node in view.nodes if node.entry)]
        widest = max([4, *(_columns(_label(value)) for entry in entries for value in entry)])
        self.node_width = 18 + _CHAR_WIDTH * widest
        self.step = self.node_width + _GAP
        self.columns = int((_MAX_WIDTH - 2 * _MARGIN) / self.step)

    def add_tree(self) -> None:
        levels = min(len(self.view.winners), 2 * self.columns - 1, self.max_nodes) + 1
        levels = levels.bit_length() - 1
        winners, width = self.view.winners[: 2**levels - 1], 2**levels // 2
        is_whole = sum(entry is not None for entry in winners[width - 1 :]) == self.view.in_tree
        entries = counted(self.view.in_tree, "entry", "entries")
        self._caption(
            f"Winner tree: {entries}, front at the root{'' if is_whole else '; only its top is shown'}"
        )
        top, half = self.bottom + _NODE_HEIGHT / 2, _NODE_HEIGHT / 2

        def point(position: int) -> tuple[float, float]:
            level = position.bit_length() - 1
            column = (position - 2**level + 0.5) * (width >> level) - 0.5
            return self._x(column), top + level * _TREE_LEVEL_HEIGHT

        for position, entry in enumerate(winners, 1):
            if entry is None:
                continue
            x, y = point(position)
            if position > 1:
                parent_x, parent_y = point(position // 2)
                self.parts.append(shapes.edge(parent_x, parent_y + half, x, y - half, active=False))
            cell = shapes.box(x, y, self.node_width, _NODE_HEIGHT, f'fill="#fff6d6" stroke="{INK}"')
            self.parts.append(
                f'<g class="winner">{_tooltip(entry, "in the winner tree")}{cell}{_labels(entry, x, y)}</g>'
            )
        self.bottom += levels * _TREE_LEVEL_HEIGHT

    def add_buckets(self) -> None:
        sizes, waiting = self.view.buckets, self.view.waiting - self.view.in_tree
        entries, ranges = counted(waiting, "entry", "entries"), counted(len(sizes), "range")
        self._caption(f"Buckets: {entries}, unsorted, in {ranges} of priority, nearest first")
        group = math.ceil(len(sizes) / _MOST_BARS)
        bars = [sum(sizes[start : start + group]) for start in range(0, len(sizes), group)]
        step = min(24.0, (_MIN_WIDTH - 2 * _MARGIN) / len(bars))
        for position, size in enumerate(bars):
            height = 2 + (_BAR_HEIGHT - 2) * size / max(bars)
            x, y = _MARGIN + (position + 0.5) * step, self.bottom + _BAR_HEIGHT - height / 2
            self.parts.append(shapes.box(x, y, step - 2, height, f'fill="{FAINT}"'))
        self.bottom += _BAR_HEIGHT + 10

    def add_forest(self) -> None:
        size = self.view.size - self.view.waiting
        if self.view.waiting:
            self._caption(f"Forest: {counted(size, 'entry', 'entries')}")
        nodes = fit(self.view.nodes, size, self.columns, max(_LEVELS, self.max_nodes // 25))
        top = self.bottom + 10 + _NODE_HEIGHT / 2
        points = [
            (self._x(column), top + level * _LEVEL_HEIGHT) for column, level in place(nodes, self.columns)
        ]
        for node, (x, y) in zip(nodes, points, strict=True):
            if node.parent is not None:
                parent_x, parent_y = points[node.parent]
                self.parts.append(
                    shapes.edge(parent_x, parent_y + _NODE_HEIGHT / 2, x, y - _NODE_HEIGHT / 2, node.active)
                )
        for node, (x, y) in zip(nodes, points, strict=True):
            if node.entry is None:
                self._stub(x, y, node.hidden)
            else:
                self.parts.extend(_node(node, node.entry, x, y, self.node_width))
                self.drawn += 1
        self.bottom = max(y for _, y in points) + _NODE_HEIGHT + 4
        self.parts.extend(_legend(self.bottom + 8))
        self.bottom += 50

    def finish(self) -> str:
        view, summary = self.view, self.view.heading
        if view.waiting:
            summary += f"; {view.waiting:,} waiting"
        if self.drawn < view.size - view.waiting:
            summary += f"; cut short at {self.drawn:,} of {view.size - view.waiting:,} nodes"
        width, height = (
            min(max(self.width, 2 * _MARGIN + _columns(summary) * 7.3), _MAX_WIDTH),
            self.bottom + 2,
        )
        opening = [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}" '
            f'viewBox="0 0 {width:.0f} {height:.0f}" role="img" aria-label="{escape(summary)}" fill="{INK}" '
            'font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="11" text-anchor="middle">',
            shapes.box(
                width / 2, height / 2, width - 2, height - 2, f'rx="6" fill="{PAPER}" stroke="#c5ccd3"'
            ),
            text(_MARGIN, 22, summary, f'{_LEFT} font-size="12" font-weight="bold"'),
        ]
        return "\n".join([*opening, *self.parts, "</svg>"])

    def _x(self, column: float) -> float:
        self.width = max(self.width, 2 * _MARGIN + (column + 1) * self.step)
        return _MARGIN + (column + 0.5) * self.step

    def _caption(self, words: str) -> None:
        self.parts.append(text(_MARGIN, self.bottom + 12, words, _LEFT))
        self.bottom += 20

    def _stub(self, x: float, y: float, count: int) -> None:
        style = f'rx="4" fill="none" stroke="{FAINT}" stroke-dasharray="2 2"'
        label = f"+{count:,}"
        size = min(11, (self.node_width - 4) / len(label) / _CHAR_WIDTH * 11)
        self.parts.append(shapes.box(x, y, self.node_width, _NODE_HEIGHT, style))
        self.parts.append(text(x, y + 4, label, f'font-size="{size:.1f}"'))


def _label(value: Any) -> str:
    return f"{value:.4g}" if type(value) is float and abs(value) < 1000 else brief(value, _LABEL_CHARS)


def _columns(words: str) -> int:
    return sum(2 if east_asian_width(char) in "WF" else 1 for char in words)


def _labels(entry: Entry, x: float, y: float) -> str:
    return text(x, y - 2, _label(entry[1]), 'font-weight="bold"') + text(x, y + 11, _label(entry[0]))


def _tooltip(entry: Entry, remark: str) -> str:
    item, priority = (brief(value, _TOOLTIP_CHARS) for value in entry)
    return f"<title>{escape(f'{item} at {priority}: {remark}')}</title>"


def _node(node: Node, entry: Entry, x: float, y: float, width: float) -> Iterator[str]:
    state = f"{node.state}, dangerous" if node.dangerous else node.state
    top = y - _NODE_HEIGHT / 2
    yield f'<g class="node">{_tooltip(entry, f"rank {node.rank}, {state}")}'
    yield shapes.shape(node.state, x, y, width, _NODE_HEIGHT)
    yield _labels(entry, x, y)
    yield shapes.rank(x + width / 2 - 2, top, str(node.rank))
    if node.dangerous:
        yield shapes.warning(x - width / 2 + 2, top)
    yield "</g>"


def _legend(y: float) -> Iterator[str]:
    columns = [_MARGIN + 12 + 112 * column for column in range(5)]
    below = y + 26
    for x, state in zip(columns, FILLS, strict=True):
        yield shapes.shape(state, x, y, 24, 14) + text(x + 17, y + 4, state, _LEFT)
    marks = {
        "active edge": shapes.edge(columns[0] - 12, below, columns[0] + 12, below, active=True),
        "other edge": shapes.edge(columns[1] - 12, below, columns[1] + 12, below, active=False),
        "rank": shapes.rank(columns[2], below, "r"),
        "dangerous": shapes.warning(columns[3], below + 1),
        "over item": text(columns[4] + 15, below + 4, "priority", 'font-weight="bold"'),
    }
    for x, (name, mark) in zip(columns, marks.items(), strict=True):
        yield mark + text(x + (47 if name == "over item" else 17), below + 4, name, _LEFT)
