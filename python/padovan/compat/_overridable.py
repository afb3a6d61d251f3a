"""Calling a subclass's overrides where pqdict and heapdict do."""

from collections.abc import MutableMapping
from typing import Any

from padovan._core import KeyedHeap
from padovan._mapping import K, PriorityMapping, V


class OverridableMapping(PriorityMapping[K, V]):
    """The originals inherit these methods from `MutableMapping`, which builds them on `[]`.

    Ours are faster and atomic, so they give way only for a subclass that overrides `[]`.
    """

    __slots__ = ()

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        # `get` is too frequent to make this test at each call.
        if cls._overrides("__getitem__") and cls.get.__class__ is KeyedHeap.get.__class__:
            cls.get = MutableMapping.get  # type: ignore[assignment, method-assign]

    @classmethod
    def _overrides(cls, name: str) -> bool:
        return getattr(cls, name) is not getattr(KeyedHeap, name)

    def update(self, data: Any = (), /, **more: V) -> None:
        """Assign every pair of a mapping or an iterable, and of the keywords."""
        if self._overrides("__setitem__"):
            MutableMapping.update(self, data, **more)
        else:
            super().update(data, **more)

    def setdefault(self, key: K, default: Any = None) -> Any:
        """Return the key's value, after adding it with `default` if it is absent."""
        if self._overrides("__setitem__") or self._overrides("__getitem__"):
            return MutableMapping.setdefault(self, key, default)
        return super().setdefault(key, default)
