"""`PriorityDict`: the parts of dict's behaviour that need no speed."""

from collections.abc import Callable, Iterable, Mapping
from reprlib import recursive_repr
from typing import TYPE_CHECKING, Any, Literal, Self, overload

from padovan._mapping import K, PriorityMapping, V, adopt_methods


class _Redirection:
    """Stands for a method of the heaps that a PriorityDict lacks, to say what it has instead.

    A `__getattr__` could do the same, but would slow down every other method call.
    """

    def __init__(self, name: str, advice: str) -> None:
        self.name, self.advice = name, advice

    def __get__(self, instance: object, owner: type) -> Any:
        # A subclass may also inherit from a class that does have the method.
        inherited = getattr(super(PriorityDict, owner if instance is None else instance), self.name, None)
        if inherited is None:
            raise AttributeError(f"'{owner.__name__}' object has no attribute '{self.name}'; {self.advice}")
        return inherited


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

    if not TYPE_CHECKING:
        peek = _Redirection("peek", "peekitem() returns the front")
        push = _Redirection("push", "add a key by assignment, as in queue[key] = value")

    # A dict whose keys are pairs fits both forms, and a type checker must take it for the first.
    @overload
    def __init__(
        self,
        data: Mapping[K, V],
        /,
        *,
        key: Callable[[V], object] | None = None,
        reverse: bool = False,
        ties: Literal["added", "changed", "newest"] = "added",
    ) -> None: ...
    @overload
    def __init__(
        self,
        data: Iterable[tuple[K, V]] = (),
        /,
        *,
        key: Callable[[V], object] | None = None,
        reverse: bool = False,
        ties: Literal["added", "changed", "newest"] = "added",
    ) -> None: ...
    def __init__(
        self,
        data: Mapping[K, V] | Iterable[tuple[K, V]] = (),
        /,
        *,
        key: Callable[[V], object] | None = None,
        reverse: bool = False,
        ties: Literal["added", "changed", "newest"] = "added",
    ) -> None:
        self._configure(key, reverse, ties, at_end=False)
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

    def __dir__(self) -> list[str]:
        return [name for name in super().__dir__() if name not in ("peek", "push") or hasattr(self, name)]

    @recursive_repr()
    def __repr__(self) -> str:
        pairs = ", ".join(f"{key!r}: {value!r}" for key, value in self.items())
        key = "" if self._key_function is None else f", key={self._key_function!r}"
        options = ", reverse=True" * self.reverse + f", ties={self.ties!r}" * (self.ties != "added")
        return f"{type(self).__name__}({{{pairs}}}{key}{options})"


adopt_methods(PriorityDict)
