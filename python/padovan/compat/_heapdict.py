"""The interface of heapdict 1.0.1."""

from collections.abc import Iterable, Mapping, MutableMapping
from typing import Any, Self, overload

from padovan._mapping import K, V, adopt_methods
from padovan.compat._overridable import OverridableMapping


class heapdict(OverridableMapping[K, V]):
    """A dict whose `popitem` and `peekitem` give the key with the lowest value. It is built as a dict is.

    Assignment moves a key to the end of iteration, and behind the other keys of the same value.
    """

    __module__ = "padovan.compat"

    def __new__(cls, /, *args: Any, **more: Any) -> Self:
        queue = super().__new__(cls)
        queue._configure(None, reverse=False, ties="added", at_end=True)
        return queue

    @overload
    def __init__(self, data: Mapping[K, V] | Iterable[tuple[K, V]] = (), /) -> None: ...
    @overload
    def __init__(
        self: "heapdict[str, V]", data: Mapping[str, V] | Iterable[tuple[str, V]] = (), /, **more: V
    ) -> None: ...
    def __init__(self, data: Any = (), /, **more: V) -> None:
        self.update(data, **more)

    def update(self, data: Any = (), /, **more: V) -> None:
        """Assign each pair in turn."""
        MutableMapping.update(self, data, **more)


adopt_methods(heapdict)
