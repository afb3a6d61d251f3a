"""A forest as SVG. It brings its own background, so it reads the same on light and dark themes."""

from collections.abc import Iterator
from html import escape
from typing import Any
from unicodedata import east_asian_width

from padovan._display.layout import Node, place
from padovan._display.text import brief

_INK, _FAINT, _PAPER, _ALARM = "#1f2933", "#66727f", "#fbfcfd", "#b42318"
_LABEL_CHARS, _TOOLTIP_CHARS = 12, 80
_CHAR_WIDTH, _NODE_HEIGHT, _LEVEL_HEIGHT, _GAP = 6.7, 32, 62, 16
_MARGIN, _HEADER, _LEGEND, _MIN_WIDTH, _ROW_WIDTH = 18, 50, 66, 610, 900
_FILLS = {
    "root": "#ffffff",
    "noncritical": "#d6e8fb",
    "critical": "#fbdcae",
    "placed": "#dcf1dc",
    "misplaced": "#eadcf7",
}


def draw(title: str, size: int, waiting: int, described: list[Any]) -> str:
    nodes = [Node(*fields) for fields in described]
    labels = [[_label(value) for value in node.entry] for node in nodes]
    node_width = 20 + _CHAR_WIDTH * max([3, *(_columns(text) for pair in labels for text in pair)])
    step = node_width + _GAP
    points = [
        (_MARGIN + (column + 0.5) * step, _HEADER + _NODE_HEIGHT / 2 + level * _LEVEL_HEIGHT)
        for column, level in place(nodes, _ROW_WIDTH / step)
    ]
    summary = _summary(title, size, waiting, len(nodes))
    width = max([_MIN_WIDTH, 2 * _MARGIN + len(summary) * 7.3, *(x + step / 2 + _MARGIN for x, _ in points)])
    bottom = max([_HEADER - 14, *(y + _NODE_HEIGHT + 4 for _, y in points)])
    height = bottom + (_LEGEND if nodes else 0)

    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}" '
        f'viewBox="0 0 {width:.0f} {height:.0f}" role="img" aria-label="{escape(summary)}" fill="{_INK}" '
        'font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="11" text-anchor="middle">',
        f'<rect x=".5" y=".5" width="{width - 1.5:.0f}" height="{height - 1.5:.0f}" rx="6" fill="{_PAPER}" '
        'stroke="#c5ccd3"/>',
        _text(_MARGIN, 22, summary, 'text-anchor="start" font-size="12" font-weight="bold"'),
    ]
    for node, (x, y) in zip(nodes, points, strict=True):
        if node.parent is not None:
            parent_x, parent_y = points[node.parent]
            parts.append(_edge(parent_x, parent_y + _NODE_HEIGHT / 2, x, y - _NODE_HEIGHT / 2, node.active))
    for node, label, (x, y) in zip(nodes, labels, points, strict=True):
        parts.extend(_node(node, label, x, y, node_width))
    if nodes:
        parts.extend(_legend(bottom + 18))
    return "\n".join([*parts, "</svg>"])


def scrollable(svg: str) -> str:
    """For notebooks, which would otherwise shrink a wide drawing until it cannot be read."""
    unshrunk = svg.replace("<svg ", '<svg style="max-width:none" ', 1)
    return f'<div style="overflow:auto;max-height:640px">{unshrunk}</div>'


def _summary(title: str, size: int, waiting: int, drawn: int) -> str:
    name = "".join(char for char in title[:40] if char.isprintable())
    parts = [f"{name}: {size:,} {'entry' if size == 1 else 'entries'}" if size else f"{name}: empty"]
    if waiting:
        parts.append(f"{waiting:,} waiting outside the forest")
    if drawn < size - waiting:
        parts.append(f"cut short at {drawn:,} of {size - waiting:,} nodes")
    return "; ".join(parts)


def _label(value: Any) -> str:
    return f"{value:.6g}" if type(value) is float else brief(value, _LABEL_CHARS)


def _columns(text: str) -> int:
    return sum(2 if east_asian_width(char) in "WF" else 1 for char in text)


def _node(node: Node, label: list[str], x: float, y: float, width: float) -> Iterator[str]:
    item, priority = (brief(value, _TOOLTIP_CHARS) for value in node.entry)
    state = f"{node.state}, dangerous" if node.dangerous else node.state
    top = y - _NODE_HEIGHT / 2
    yield f'<g class="node"><title>{escape(f"{item} at {priority}: rank {node.rank}, {state}")}</title>'
    yield _shape(node.state, x, y, width, _NODE_HEIGHT)
    yield _text(x, y - 2, label[1], 'font-weight="bold"')
    yield _text(x, y + 11, label[0])
    yield _rank(x + width / 2 - 2, top, str(node.rank))
    if node.dangerous:
        yield _warning(x - width / 2 + 2, top)
    if node.cut_short:
        yield _text(x, y + _NODE_HEIGHT / 2 + 11, "…", 'font-size="14" font-weight="bold"')
    yield "</g>"


def _shape(state: str, x: float, y: float, width: float, height: float) -> str:
    """Each state has an outline of its own, so that colour is never the only cue."""
    style = f'fill="{_FILLS[state]}" stroke="{_INK}"'
    left, right, top, bottom, slant = x - width / 2, x + width / 2, y - height / 2, y + height / 2, height / 4
    if state == "critical":
        corners = [(left, y), (left + slant, top), (right - slant, top)]
        corners += [(right, y), (right - slant, bottom), (left + slant, bottom)]
    elif state == "misplaced":
        corners = [(left + slant, top), (right, top), (right - slant, bottom), (left, bottom)]
        style += ' stroke-dasharray="4 2"'
    else:
        style += {"root": ' stroke-width="2.5"', "placed": f' rx="{height / 2}"'}.get(state, "")
        return f'<rect x="{left:.1f}" y="{top:.1f}" width="{width:.1f}" height="{height}" {style}/>'
    return f'<polygon points="{" ".join(f"{x:.1f},{y:.1f}" for x, y in corners)}" {style}/>'


def _edge(x1: float, y1: float, x2: float, y2: float, active: bool) -> str:
    style = f'stroke="{_INK}" stroke-width="2.5"' if active else f'stroke="{_FAINT}" stroke-dasharray="3 3"'
    return f'<line x1="{x1:.1f}" y1="{y1:.1f}" x2="{x2:.1f}" y2="{y2:.1f}" {style}/>'


def _rank(x: float, y: float, rank: str) -> str:
    disc = f'<circle cx="{x:.1f}" cy="{y:.1f}" r="7.5"/>'
    return disc + _text(x, y + 3.3, rank, 'font-size="9" font-weight="bold" fill="#ffffff"')


def _warning(x: float, y: float) -> str:
    triangle = f'<path d="M{x:.1f} {y - 10:.1f}l9 16h-18z" fill="{_ALARM}"/>'
    return triangle + _text(x, y + 4.5, "!", 'font-weight="bold" fill="#ffffff"')


def _text(x: float, y: float, text: str, style: str = "") -> str:
    # A notebook would typeset whatever lies between two dollar signs, unless the class tells it not to.
    guard = ' class="tex2jax_ignore mathjax_ignore"' if "$" in text else ""
    return f'<text x="{x:.1f}" y="{y:.1f}" {style}{guard}>{escape(text)}</text>'


def _legend(y: float) -> Iterator[str]:
    columns = [_MARGIN + 12 + 112 * column for column in range(5)]
    below = y + 26
    for x, state in zip(columns, _FILLS, strict=True):
        yield _shape(state, x, y, 24, 14) + _text(x + 17, y + 4, state, 'text-anchor="start"')
    marks = {
        "active edge": _edge(columns[0] - 12, below, columns[0] + 12, below, active=True),
        "other edge": _edge(columns[1] - 12, below, columns[1] + 12, below, active=False),
        "rank": _rank(columns[2], below, "r"),
        "dangerous": _warning(columns[3], below + 1),
        "over item": _text(columns[4] + 15, below + 4, "priority", 'font-weight="bold"'),
    }
    for x, (name, mark) in zip(columns, marks.items(), strict=True):
        yield mark + _text(x + (47 if name == "over item" else 17), below + 4, name, 'text-anchor="start"')
