"""Showing a user's object in a message, a table or a drawing."""

import reprlib
import sys
from typing import Any


class _Short(reprlib.Repr):
    """It cuts built-in containers short as it goes. It sorts nothing, since that would call `<`."""

    def __init__(self, limit: int) -> None:
        super().__init__()
        self.limit, self.maxlevel = limit, 3
        self.maxtuple = self.maxlist = 12

    def repr1(self, value: Any, level: int) -> str:
        if type(value) in (list, tuple):
            return super().repr1(value, level)
        # A program that has a NumPy scalar has imported NumPy.
        if (numpy := sys.modules.get("numpy")) and isinstance(value, numpy.number | numpy.bool_):
            return str(value) if value.dtype.kind != "m" else repr(value)
        return "".join(repr(value[: self.limit] if type(value) in (str, bytes) else value)[: self.limit + 1])


def brief(value: Any, limit: int) -> str:
    """A repr of at most `limit` printable characters, whatever the object does."""
    try:
        text = _Short(limit).repr(value)[: limit + 1]
    except Exception:
        text = f"<{type(value).__name__}>"
    text = "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)
    return text if len(text) <= limit else text[: limit - 1] + "…"
