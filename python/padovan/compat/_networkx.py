"""The interface of NetworkX's `MinHeap`."""

from typing import Any, NoReturn, Self

from padovan._errors import EmptyError
from padovan._mapping import K, PriorityMapping, V, adopt_methods


class NetworkXHeap(PriorityMapping[K, V]):
    """A heap for the `heap=` argument of `networkx.stoer_wagner` and `networkx.capacity_scaling`.

    As in NetworkX's `BinaryHeap`, of equal values the one set first leaves first.
    """

    __module__ = "padovan.compat"

    def __new__(cls, /, *args: Any, **more: Any) -> Self:
        heap = super().__new__(cls)
        heap._configure(None, reverse=False, ties="changed", at_end=False)
        return heap

    def __init__(self) -> None:
        pass

    def __setstate__(self, state: Any) -> None:
        super().__setstate__(state)
        # Release 0.1.0 stored no tie rule.
        self._configure(self._key_function, self.reverse, ties="changed", at_end=False)

    def min(self) -> tuple[K, V]:
        """Return the (key, value) with the lowest value, or raise NetworkXError."""
        return self._peek_or_none() or _raise_empty()

    def pop(self) -> tuple[K, V]:  # type: ignore[override]
        """Remove and return the (key, value) with the lowest value, or raise NetworkXError."""
        return self._pop_or_none() or _raise_empty()

    def insert(self, key: K, value: V, allow_increase: bool = False) -> bool:
        """Add the key or lower its value, and return whether either happened.

        A higher value is ignored, unless `allow_increase` is true.
        """
        if self.relax(key, value):
            return True
        if allow_increase and self[key] < value:  # type: ignore[operator]
            self[key] = value
        return False


adopt_methods(NetworkXHeap)


def _raise_empty() -> NoReturn:
    try:
        from networkx import NetworkXError
    except ImportError:
        raise EmptyError("heap is empty") from None
    raise NetworkXError("heap is empty")
