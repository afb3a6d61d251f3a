"""A container in a notebook: its first entries in a table, and its drawing folded below.

The table sets no colour, so it follows the notebook's theme.
"""

from collections.abc import Iterable, Iterator, Sequence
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
    heading = ", ".join([view.heading, *_options(container)])
    if not view.size:
        return panel(heading)
    first = "key" if hasattr(container, "keys") else "index" if hasattr(container, "capacity") else "item"
    header = ["", first, "priority"] if view.values is None else ["", first, "value", "priority"]
    rows = list(_rows(view))
    remarks = [f"{view.size - len(rows):,} more."] if view.size > len(rows) else []
    if view.ordered < len(rows):
        remarks.append(
            "The order of the rows marked ? is not known yet. It takes comparisons, and display makes none."
        )
    if view.ordered < view.size and hasattr(container, "_known_back") and (back := container._known_back()):
        rows.append(["back", *back])
    drawing = draw(view, max_nodes).replace("<svg ", '<svg style="max-width:100%;height:auto" ', 1)
    details = f'<details><summary style="cursor:pointer">Inside the heap</summary>{drawing}</details>'
    return panel(heading, table(header, rows), " ".join(remarks), details)


def _options(container: Any) -> Iterator[str]:
    """What the user chose, in the words of the constructor."""
    if is_indexed := hasattr(container, "capacity"):
        dtype = container.dtype
        yield f"capacity={container.capacity}"
        yield f"dtype=({dtype[0]}, {dtype[1]})" if isinstance(dtype, tuple) else f"dtype={dtype}"
    if getattr(container, "maxlen", None) is not None:
        yield f"maxlen={container.maxlen}"
    if getattr(container, "reverse", False):
        yield "reverse=True"
    default_ties = "index" if is_indexed else "added"
    if getattr(container, "ties", default_ties) != default_ties:
        yield f"ties={container.ties!r}"


def _rows(view: View) -> Iterator[list[Any]]:
    for position, (item, priority) in enumerate(view.leaders):
        value = [] if view.values is None else [view.values[position]]
        yield [position + 1 if position < view.ordered else "?", item, *value, priority]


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
