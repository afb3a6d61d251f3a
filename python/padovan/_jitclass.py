"""Lets a jitclass field be annotated `IndexHeap`, whether Numba is imported before us or after.

Numba reads annotations before it loads extensions, so the entry point comes too late for this.
"""

import sys
import typing
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from padovan._core import IndexHeap

_REGISTRY = "numba.core.typing.asnumbatype"


def _numba_type(annotation: Any) -> Any:
    """For `IndexHeap`, `IndexHeap[int]` or `IndexHeap[tuple[float, int]]`."""
    if IndexHeap not in (annotation, typing.get_origin(annotation)):
        return None
    (dtype,) = typing.get_args(annotation) or (float,)
    return IndexHeap.numba_type(typing.get_args(dtype) or dtype)


def _register(module: ModuleType) -> None:
    module.as_numba_type.register(_numba_type)


class _Watcher:
    """Finds Numba's registry of annotations as Python would, adds to it once it is loaded, and leaves."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if name != _REGISTRY:
            return None
        # A frozen program has a finder of its own.
        others = [finder for finder in sys.meta_path if finder is not self and hasattr(finder, "find_spec")]
        spec = next(filter(None, (finder.find_spec(name, path, target) for finder in others)), None)
        if spec is not None and spec.loader is not None:
            execute = spec.loader.exec_module

            def execute_and_register(module: ModuleType) -> None:
                execute(module)
                if module.__name__ == _REGISTRY:
                    _register(module)
                    # A new list, since another thread may be going through the old one.
                    sys.meta_path = [finder for finder in sys.meta_path if finder is not self]

            spec.loader.exec_module = execute_and_register  # type: ignore[method-assign]
        return spec


def install() -> None:
    if hasattr(module := sys.modules.get(_REGISTRY), "as_numba_type") and module is not None:
        _register(module)
    else:
        sys.meta_path.insert(0, _Watcher())
