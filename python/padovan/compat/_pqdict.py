"""The interface of pqdict 1.5.1."""

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping
from reprlib import recursive_repr
from typing import Any, Self, TypeVar, overload

from padovan._core import KeyedHeap, PadovanHeap
from padovan._errors import EmptyError
from padovan._mapping import K, V, adopt_methods
from padovan._omitted import OMITTED
from padovan.compat._overridable import OverridableMapping

Empty = EmptyError
Precedes = Callable[[Any, Any], bool]

D = TypeVar("D")


def _identity(value: V) -> V:
    return value


class _Ranking:
    """The key function for a custom `precedes`."""

    def __init__(self, keyfn: Callable[[Any], Any], precedes: Precedes) -> None:
        self.keyfn, self.precedes = keyfn, precedes

    def __call__(self, value: Any) -> "_Ranked":
        return _Ranked(self.keyfn(value), self.precedes)


class _Ranked:
    __slots__ = ("precedes", "priority")

    def __init__(self, priority: Any, precedes: Precedes) -> None:
        self.priority, self.precedes = priority, precedes

    def __lt__(self, other: "_Ranked") -> bool:
        return self.precedes(self.priority, other.priority)

    def __reduce__(self) -> tuple[Any, ...]:
        return _Ranked, (self.priority, self.precedes)

    def __repr__(self) -> str:
        return repr(self.priority)


class pqdict(OverridableMapping[K, V]):
    """A dict whose keys leave in order of `key(value)`, lowest first unless `reverse` is true.

    `precedes(a, b)` may take the place of `<`: it says whether priority a leaves before priority b.
    """

    __module__ = "padovan.compat"

    def __init__(
        self,
        data: Mapping[K, V] | Iterable[tuple[K, V]] | None = None,
        key: Callable[[V], Any] | None = None,
        reverse: bool = False,
        precedes: Precedes = operator.lt,
    ) -> None:
        if key is not None and not callable(key):
            raise ValueError(f"key must be callable or None, not '{type(key).__name__}'")
        if not callable(precedes):
            raise ValueError(f"precedes must be callable, not '{type(precedes).__name__}'")
        if reverse and precedes is not operator.lt:
            raise ValueError("reverse=True cannot be combined with a custom precedes")
        if precedes not in (operator.lt, operator.gt):
            key = _Ranking(_identity if key is None else key, precedes)
        self._configure(key, reverse=bool(reverse) or precedes is operator.gt, ties="added", at_end=False)
        if data is not None:
            self.update(data)

    @classmethod
    def minpq(cls, *args: Any, **more: Any) -> Self:
        """Return a queue with the lowest value first. The arguments are those of dict()."""
        return cls(dict(*args, **more))

    @classmethod
    def maxpq(cls, *args: Any, **more: Any) -> Self:
        """Return a queue with the highest value first. The arguments are those of dict()."""
        return cls(dict(*args, **more), precedes=operator.gt)

    @classmethod
    def fromkeys(cls, iterable: Iterable[K], value: V, **options: Any) -> Self:
        """Return a queue of the keys, all with one value."""
        return cls(((key, value) for key in iterable), **options)

    @property
    def keyfn(self) -> Callable[[V], Any]:
        """The function from a value to its priority."""
        key = self._key_function
        return key.keyfn if isinstance(key, _Ranking) else _identity if key is None else key

    @property
    def precedes(self) -> Precedes:
        """The function that says whether one priority leaves before another."""
        key = self._key_function
        return key.precedes if isinstance(key, _Ranking) else operator.gt if self.reverse else operator.lt

    @overload
    def topitem(self) -> tuple[K, V]: ...
    @overload
    def topitem(self, default: D) -> tuple[K, V] | D: ...
    def topitem(self, default: Any = OMITTED) -> Any:
        """Return the front (key, value). If there is none, return `default` or raise Empty."""
        return self._peek_or_none() or _missing(default)

    @overload
    def popitem(self) -> tuple[K, V]: ...
    @overload
    def popitem(self, default: D) -> tuple[K, V] | D: ...
    def popitem(self, default: Any = OMITTED) -> Any:
        """Remove and return the front (key, value). If there is none, return `default` or raise Empty."""
        return self._pop_or_none() or _missing(default)

    @overload
    def top(self) -> K: ...
    @overload
    def top(self, default: D) -> K | D: ...
    def top(self, default: Any = OMITTED) -> Any:
        """Return the front key. If there is none, return `default` or raise Empty."""
        return front[0] if (front := self._peek_or_none()) else _missing(default)

    @overload
    def topvalue(self) -> V: ...
    @overload
    def topvalue(self, default: D) -> V | D: ...
    def topvalue(self, default: Any = OMITTED) -> Any:
        """Return the front value. If there is none, return `default` or raise Empty."""
        return front[1] if (front := self._peek_or_none()) else _missing(default)

    @overload
    def popvalue(self) -> V: ...
    @overload
    def popvalue(self, default: D) -> V | D: ...
    def popvalue(self, default: Any = OMITTED) -> Any:
        """Remove the front entry and return its value. If there is none, return `default` or raise Empty."""
        return front[1] if (front := self._pop_or_none()) else _missing(default)

    @overload
    def pop(self) -> K: ...
    @overload
    def pop(self, *, default: D) -> K | D: ...
    @overload
    def pop(self, key: K) -> V: ...
    @overload
    def pop(self, key: K, default: V | D) -> V | D: ...
    def pop(self, key: Any = OMITTED, default: Any = OMITTED) -> Any:
        """With a key, as dict.pop. Without one, remove the front entry and return its key."""
        if key is OMITTED:
            return front[0] if (front := self._pop_or_none()) else _missing(default)
        return super().pop(key) if default is OMITTED else super().pop(key, default)

    # As in the original, the next five methods bypass a subclass's `[]`, which may itself be written with
    # them.

    def additem(self, key: K, value: V) -> None:
        """Add a key. Raises KeyError if it is present."""
        if KeyedHeap.__contains__(self, key):
            raise _already_present(key)
        KeyedHeap.__setitem__(self, key, value)

    def updateitem(self, key: K, new_val: V) -> None:
        """Change a key's value. Raises KeyError if it is absent."""
        if not KeyedHeap.__contains__(self, key):
            raise KeyError(key)
        KeyedHeap.__setitem__(self, key, new_val)

    def pushpopitem(self, key: K, value: V) -> tuple[K, V]:
        """Add a new key, then remove and return the front (key, value). The new key wins a tie."""
        if KeyedHeap.__contains__(self, key) or not (front := self._pushpop(key, value)):
            raise _already_present(key)
        return front

    def replace_key(self, key: K, new_key: K) -> None:
        """Give a key's value to a new key. Raises KeyError if the old is absent or the new is present."""
        if not self._rename(key, new_key):
            raise _already_present(new_key)

    def swap_priority(self, key1: K, key2: K) -> None:
        """Exchange the values of two keys."""
        self._swap_values(key1, key2)

    def heapify(self, key: Any = OMITTED) -> None:
        """Restore the order after the value of one key, or of any keys, was changed in place."""
        self._assign_all(self.items() if key is OMITTED else [(key, self[key])])

    def popitems(self) -> Iterator[tuple[K, V]]:
        """Pop and yield each (key, value) in order."""
        return self.drain()

    def popkeys(self) -> Iterator[K]:
        """Pop each entry in order, and yield its key."""
        return (key for key, _ in self.drain())

    def popvalues(self) -> Iterator[V]:
        """Pop each entry in order, and yield its value."""
        return (value for _, value in self.drain())

    @recursive_repr()
    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{key}: {value}' for key, value in self.items())})"


adopt_methods(pqdict)


def _already_present(key: object) -> KeyError:
    return KeyError(f"{key!r} is already in the queue")


def _missing(default: Any) -> Any:
    if default is OMITTED:
        raise Empty("the dictionary is empty")
    return default


@overload
def minpq(data: Mapping[K, V] | Iterable[tuple[K, V]], /) -> pqdict[K, V]: ...
@overload
def minpq(**more: V) -> pqdict[str, V]: ...
@overload
def minpq(*args: Any, **more: Any) -> pqdict[Any, Any]: ...
def minpq(*args: Any, **more: Any) -> pqdict[Any, Any]:
    """Return a pqdict with the lowest value first. The arguments are those of dict()."""
    return pqdict.minpq(*args, **more)


@overload
def maxpq(data: Mapping[K, V] | Iterable[tuple[K, V]], /) -> pqdict[K, V]: ...
@overload
def maxpq(**more: V) -> pqdict[str, V]: ...
@overload
def maxpq(*args: Any, **more: Any) -> pqdict[Any, Any]: ...
def maxpq(*args: Any, **more: Any) -> pqdict[Any, Any]:
    """Return a pqdict with the highest value first. The arguments are those of dict()."""
    return pqdict.maxpq(*args, **more)


def nsmallest(n: int, mapping: Mapping[K, V], key: Callable[[V], Any] | None = None) -> list[K]:
    """Return the n keys with the lowest values, or lowest `key(value)`, in that order."""
    return _first(n, mapping, key, reverse=False)


def nlargest(n: int, mapping: Mapping[K, V], key: Callable[[V], Any] | None = None) -> list[K]:
    """Return the n keys with the highest values, or highest `key(value)`, in that order."""
    return _first(n, mapping, key, reverse=True)


def _first(n: int, mapping: Mapping[K, V], key: Callable[[V], Any] | None, reverse: bool) -> list[K]:
    count = max(operator.index(n), 0)
    heap = PadovanHeap(
        mapping.keys(), map(_identity if key is None else key, mapping.values()), reverse=reverse
    )
    return [item for item, _ in heap.pop_many(count)]
