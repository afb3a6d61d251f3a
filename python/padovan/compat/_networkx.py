"""The interface of NetworkX's `MinHeap`."""

from typing import NoReturn

from padovan._errors import EmptyError
from padovan._mapping import K, QueueMapping, V


class NetworkXHeap(QueueMapping[K, V]):
    """A heap for the `heap=` argument of `networkx.stoer_wagner` and `networkx.capacity_scaling`."""

    __module__ = "padovan.compat"

    def __init__(self) -> None:
        pass

    def min(self) -> tuple[K, V]:
        """Return the (key, value) with the lowest value, or raise NetworkXError."""
        return self._peek_or(None) or _raise_empty()

    def pop(self) -> tuple[K, V]:  # type: ignore[override]
        """Remove and return the (key, value) with the lowest value, or raise NetworkXError."""
        return self._pop_or(None) or _raise_empty()

    def insert(self, key: K, value: V, allow_increase: bool = False) -> bool:
        """Add the key or lower its value, and return whether either happened.

        A higher value is ignored, unless `allow_increase` is true.
        """
        if self.relax(key, value):
            return True
        if allow_increase and self[key] < value:  # type: ignore[operator]
            self[key] = value
        return False


def _raise_empty() -> NoReturn:
    try:
        from networkx import NetworkXError
    except ImportError:
        raise EmptyError("heap is empty") from None
    raise NetworkXError("heap is empty")
