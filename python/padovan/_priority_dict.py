"""`PriorityDict`: the parts of dict's behaviour that need no speed."""

from collections.abc import Callable, Iterable, Mapping
from reprlib import recursive_repr
from typing import Any, Literal, Self

from padovan._mapping import K, PriorityMapping, V


class PriorityDict(PriorityMapping[K, V]):
    """A dict whose keys leave by priority: the value, or `key(value)` computed once on assignment.

    The front is the lowest priority, or the highest with `reverse=True`. Equal priorities leave in the
    order their keys were added; with `ties="changed"` in the order they were last set, and with
    `ties="newest"` in the opposite of that. `popitem` takes the front. All else is as in dict, iteration in
    insertion order included, and it can be subclassed.

    Adding a key is O(1), and so is moving it toward the front (amortized). Moving it back, or deleting
    it, is O(log n) amortized. A call that raises changes no entry.

    >>> queue = PriorityDict({"a": 3, "b": 1})
    >>> queue["a"] = 0
    >>> queue.peekitem()
    ('a', 0)
    """

    __module__ = "padovan"
    __slots__ = ()

    def __init__(
        self,
        data: Mapping[K, V] | Iterable[tuple[K, V]] = (),
        /,
        *,
        key: Callable[[V], object] | None = None,
        reverse: bool = False,
        ties: Literal["added", "changed", "newest"] = "added",
    ) -> None:
        self._configure(key, reverse, ties, afresh=False)
        if type(data) is not tuple or data:
            self.update(data)

    @classmethod
    def fromkeys(cls, keys: Iterable[K], value: Any = None, /, **options: Any) -> Self:
        """Return a queue of the keys, all with one value. `options` are those of the class."""
        queue = cls(**options)
        queue.update((key, value) for key in keys)
        return queue

    def __or__(self, other: Mapping[K, V]) -> Self:
        if not isinstance(other, Mapping):
            return NotImplemented
        return self.copy().__ior__(other)

    def __ror__(self, other: Mapping[K, V]) -> Self:
        if not isinstance(other, Mapping):
            return NotImplemented
        union = self.copy()
        union.clear()
        union.update({**other, **self})
        return union

    def __ior__(self, other: Mapping[K, V] | Iterable[tuple[K, V]]) -> Self:
        self.update(other)
        return self

    @recursive_repr()
    def __repr__(self) -> str:
        pairs = ", ".join(f"{key!r}: {value!r}" for key, value in self.items())
        key = "" if self._key_function is None else f", key={self._key_function!r}"
        options = ", reverse=True" * self.reverse + f", ties={self.ties!r}" * (self.ties != "added")
        return f"{type(self).__name__}({{{pairs}}}{key}{options})"


PriorityDict._adopt_methods()
