"""A container in a notebook: its first entries in a table, and its drawing below.

The table sets no colour, so it follows the notebook's theme.
"""

from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

from padovan._display.drawing import draw
from padovan._display.text import brief
from padovan._display.view import View

ROWS = 10
_CELL_CHARS = 48
_CELL = 'style="text-align:left;padding:2px 10px;overflow-wrap:anywhere"'


def svg(container: Any, max_nodes: int) -> str:
    return draw(View.of(container, max_nodes, 0), max_nodes)


def html(container: Any, max_nodes: int) -> str:
    view = View.of(container, max_nodes, ROWS)
    if not view.size:
        return panel(view.heading)
    rows = [
        (position + 1 if position < view.ordered else "?", *entry)
        for position, entry in enumerate(view.leaders)
    ]
    first = "key" if hasattr(container, "keys") else "index" if hasattr(container, "capacity") else "item"
    remarks = [f"{view.size - len(rows):,} more."] if view.size > len(rows) else []
    if view.ordered < len(rows):
        remarks.append(
            "The order of the rows marked ? is not known yet. It takes comparisons, and display makes none."
        )
    drawing = draw(view, max_nodes).replace("<svg ", '<svg style="max-width:100%;height:auto" ', 1)
    details = f'<details open><summary style="cursor:pointer">Inside the heap</summary>{drawing}</details>'
    return panel(view.heading, table(["", first, "priority"], rows), " ".join(remarks), details)


def table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """Each row is a position, and then a user's objects."""
    head = "".join(f"<th {_CELL}>{name}</th>" for name in header)
    cells = (
        f"<th {_CELL}>{position}</th>"
        + "".join(f"<td {_CELL}>{escape(brief(value, _CELL_CHARS))}</td>" for value in values)
        for position, *values in rows
    )
    body = "".join(f"<tr>{row}</tr>" for row in cells)
    return f'<table style="margin:4px 0"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'


def panel(heading: str, contents: str = "", remark: str = "", below: str = "") -> str:
    # The classes keep a notebook from typesetting whatever lies between two dollar signs.
    return (
        '<div class="tex2jax_ignore mathjax_ignore" style="max-width:900px">'
        f'<b>{escape(heading)}</b>{contents}<div style="margin-bottom:4px">{remark}</div>{below}</div>'
    )
