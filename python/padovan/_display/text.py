"""Showing a user's object in a message or a drawing."""

from typing import Any


def brief(value: Any, limit: int) -> str:
    """A repr of at most `limit` printable characters, whatever the object does."""
    try:
        is_sliceable = type(value) in (str, bytes, list, tuple)
        text = "".join(repr(value[:limit] if is_sliceable else value)[: limit + 1])
    except Exception:
        text = f"<{type(value).__name__}>"
    text = "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)
    return text if len(text) <= limit else text[: limit - 1] + "…"
