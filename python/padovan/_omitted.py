"""The default of a parameter that may be left out, and for which None is a value."""

from typing import Any


class _Omitted(str):
    """`inspect` reads only a few types from a compiled method's signature, and str is one."""

    __slots__ = ()

    def __repr__(self) -> str:
        return "..."


OMITTED: Any = _Omitted()
