"""The interface of heapdict 1.0.1."""

from collections.abc import MutableMapping
from typing import Any, Self

from padovan._mapping import K, QueueMapping, V


class heapdict(QueueMapping[K, V]):
    """A dict whose `popitem` and `peekitem` give the key with the lowest value. It is built as a dict is.

    Assignment moves a key to the end of iteration, and behind the other keys of the same value.
    """

    __module__ = "padovan.compat"

    def __new__(cls, /, *args: Any, **more: Any) -> Self:
        queue = super().__new__(cls)
        queue._configure(None, reverse=False, afresh=True)
        return queue

    def __init__(self, data: Any = (), /, **more: V) -> None:
        self.update(data, **more)

    def update(self, data: Any = (), /, **more: V) -> None:
        """Assign each pair in turn."""
        MutableMapping.update(self, data, **more)
