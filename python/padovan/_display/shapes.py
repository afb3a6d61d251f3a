"""The parts of a drawing, as SVG."""

from html import escape

INK, FAINT, PAPER, _ALARM = "#1f2933", "#66727f", "#fbfcfd", "#b42318"
FILLS = {
    "root": "#ffffff",
    "noncritical": "#d6e8fb",
    "critical": "#fbdcae",
    "placed": "#dcf1dc",
    "misplaced": "#eadcf7",
}


def shape(state: str, x: float, y: float, width: float, height: float) -> str:
    """Each state has an outline of its own, so that colour is never the only cue."""
    style = f'fill="{FILLS[state]}" stroke="{INK}"'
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


def edge(x1: float, y1: float, x2: float, y2: float, active: bool) -> str:
    style = f'stroke="{INK}" stroke-width="2.5"' if active else f'stroke="{FAINT}" stroke-dasharray="3 3"'
    return f'<line x1="{x1:.1f}" y1="{y1:.1f}" x2="{x2:.1f}" y2="{y2:.1f}" {style}/>'


def rank(x: float, y: float, label: str) -> str:
    disc = f'<circle cx="{x:.1f}" cy="{y:.1f}" r="7.5"/>'
    return disc + text(x, y + 3.3, label, 'font-size="9" font-weight="bold" fill="#ffffff"')


def warning(x: float, y: float) -> str:
    triangle = f'<path d="M{x:.1f} {y - 10:.1f}l9 16h-18z" fill="{_ALARM}"/>'
    return triangle + text(x, y + 4.5, "!", 'font-weight="bold" fill="#ffffff"')


def text(x: float, y: float, words: str, style: str = "") -> str:
    # A notebook would typeset whatever lies between two dollar signs, unless the class tells it not to.
    guard = ' class="tex2jax_ignore mathjax_ignore"' if "$" in words else ""
    return f'<text x="{x:.1f}" y="{y:.1f}" {style}{guard}>{escape(words)}</text>'


def box(x: float, y: float, width: float, height: float, style: str) -> str:
    left, top = x - width / 2, y - height / 2
    return f'<rect x="{left:.1f}" y="{top:.1f}" width="{width:.1f}" height="{height:.1f}" {style}/>'
