"""What `PriorityDict` and the replacements for pqdict and heapdict share, on top of the native core."""

import copyreg
import functools
from collections import abc
from collections.abc import Iterable, Iterator, MutableMapping
from itertools import chain, islice
from types import FunctionType
from typing import Any, Self, TypeVar

from padovan._core import KeyedHeap

K = TypeVar("K")
V = TypeVar("V")


class KeysView(abc.KeysView[K]):
    __slots__ = ()
    _mapping: KeyedHeap[K, Any]

    def __iter__(self) -> Iterator[K]:
        return self._mapping._iterate(keys=True, values=False, backwards=False)

    def __reversed__(self) -> Iterator[K]:
        return self._mapping._iterate(keys=True, values=False, backwards=True)


class ValuesView(abc.ValuesView[V]):
    __slots__ = ()
    _mapping: KeyedHeap[Any, V]

    def __iter__(self) -> Iterator[V]:
        return self._mapping._iterate(keys=False, values=True, backwards=False)

    def __reversed__(self) -> Iterator[V]:
        return self._mapping._iterate(keys=False, values=True, backwards=True)


class ItemsView(abc.ItemsView[K, V]):
    __slots__ = ()
    _mapping: KeyedHeap[K, V]

    def __iter__(self) -> Iterator[tuple[K, V]]:
        return self._mapping._iterate(keys=True, values=True, backwards=False)

    def __reversed__(self) -> Iterator[tuple[K, V]]:
        return self._mapping._iterate(keys=True, values=True, backwards=True)

    def __contains__(self, item: object) -> bool:
        # The inherited test would call __missing__, and raise for what is not a pair.
        is_pair = isinstance(item, tuple) and len(item) == 2
        return is_pair and item[0] in self._mapping and super().__contains__(item)  # type: ignore[index, operator]


def _pairs(data: Any) -> Iterable[Any]:
    """Reads a mapping or pairs as dict() does."""
    if type(data) is dict:
        # CPython can crash if memory runs out as it makes an iterator over `items()`.
        return zip(data, data.values(), strict=True)
    return ((key, data[key]) for key in data.keys()) if hasattr(data, "keys") else data  # noqa: SIM118


class PriorityMapping(KeyedHeap[K, V], MutableMapping[K, V]):
    """What `PriorityDict` and the mappings of `padovan.compat` have in common."""

    __slots__ = ()

    def keys(self) -> KeysView[K]:
        """Return a live view of the keys, in insertion order."""
        return KeysView(self)

    def values(self) -> ValuesView[V]:
        """Return a live view of the values, in insertion order."""
        return ValuesView(self)

    def items(self) -> ItemsView[K, V]:
        """Return a live view of the (key, value) pairs, in insertion order."""
        return ItemsView(self)

    def __reversed__(self) -> Iterator[K]:
        return reversed(self.keys())

    def update(self, data: Any = (), /, **more: V) -> None:
        """Assign every pair of a mapping or an iterable, and of the keywords; or none if one is refused.

        >>> queue = PriorityDict({"a": 3})
        >>> queue.update({"b": 1}, a=0)
        >>> queue.peekitem()
        ('a', 0)
        """
        self._assign_all(chain[Any](_pairs(data), _pairs(more)))

    def copy(self) -> Self:
        """Return an independent queue of the same keys and values. O(n), with no comparison."""
        duplicate = type(self).__new__(type(self))
        duplicate._copy_from(self)
        duplicate._set_attributes(object.__getstate__(self))
        return duplicate

    def __copy__(self) -> Self:
        return self.copy()

    def _repr_pretty_(self, printer: Any, is_cycle: bool) -> None:
        """IPython saves this text beside the table, so a long one is cut short as a dict's is."""
        limit = printer.max_seq_length
        if not 0 < limit < len(self):
            printer.text(repr(self))
            return
        pairs = "".join(f"{key!r}: {value!r}, " for key, value in islice(self.items(), limit))
        printer.text(f"{type(self).__name__}({{{pairs}...}})")

    def __reduce__(self) -> tuple[Any, ...]:
        return copyreg.__newobj__, (type(self),), self.__getstate__()  # type: ignore[attr-defined]

    def __getstate__(self) -> tuple[Any, ...]:
        return (*self._save(), object.__getstate__(self))

    def __setstate__(self, state: Any) -> None:
        if not isinstance(state, tuple) or len(state) < 2:
            raise ValueError("damaged pickle state: it is not a tuple that starts with a version")
        attributes = state[-1]
        parts = attributes if isinstance(attributes, tuple) and len(attributes) == 2 else (attributes,)
        is_sound = all(part is None or isinstance(part, dict) for part in parts)
        try:
            self._set_attributes(attributes if is_sound else None)
        except (AttributeError, TypeError) as error:
            raise ValueError(f"damaged pickle state: {error}") from None
        # The core reports a newer version first, and then finds that a field is missing.
        self._load(state[:-1] if is_sound else state[:1])

    def _set_attributes(self, attributes: Any) -> None:
        """Restores what `object.__getstate__` found in a subclass's dict and slots."""
        in_dict, in_slots = attributes if isinstance(attributes, tuple) else (attributes, None)
        if in_dict:
            vars(self).update(in_dict)
        for name, value in (in_slots or {}).items():
            setattr(self, name, value)


def adopt_methods(cls: type[PriorityMapping[Any, Any]]) -> None:
    """Gives a public class its own copy of each method that it inherits from our private classes.

    An error about a call's arguments then names the public class.
    """
    cls._adopt_methods()
    for name in dir(cls):
        method = next(vars(base)[name] for base in cls.__mro__ if name in vars(base))
        if (
            isinstance(method, FunctionType)
            and method.__module__.startswith("padovan")
            and name not in vars(cls)
        ):
            copy = FunctionType(
                method.__code__, method.__globals__, name, method.__defaults__, method.__closure__
            )
            functools.update_wrapper(copy, method).__qualname__ = f"{cls.__name__}.{name}"
            copy.__kwdefaults__ = method.__kwdefaults__
            setattr(cls, name, copy)


# The names under which release 0.1.0 pickled the views.
_Keys, _Values, _Items = KeysView, ValuesView, ItemsView
