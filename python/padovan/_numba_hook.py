"""Loads our Numba support once a program has imported both padovan and Numba, in either order.

Numba's entry point for extensions would not do. It runs after jitclass annotations have been read, a second
thread does not wait for it to finish, and it would load us into programs that never import padovan.
"""

import importlib
import importlib.util
import sys
import warnings
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any


def _load_support() -> None:
    try:
        importlib.import_module("padovan._numba")
    except Exception as error:
        # A Numba that we do not support must not break the import of either package.
        warnings.warn(f"IndexHeap will not work in this version of Numba: {error!r}", stacklevel=2)


class _NumbaFinder:
    """An import hook that lets the other finders find Numba, and loads our support right after it."""

    is_searching = False

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        # The search below comes back to this finder. Python calls finders under a lock, so a flag is enough.
        if name != "numba" or self.is_searching:
            return None
        self.is_searching = True
        try:
            spec = importlib.util.find_spec(name)
        finally:
            self.is_searching = False
        if spec is None or spec.loader is None:
            return spec
        execute = spec.loader.exec_module

        def execute_and_load_support(module: ModuleType) -> None:
            execute(module)
            # In a frozen program one loader serves many modules.
            if module.__name__ == "numba":
                # This makes a new list, since another thread may be iterating over the old one.
                sys.meta_path = [finder for finder in sys.meta_path if finder is not self]
                _load_support()

        spec.loader.exec_module = execute_and_load_support  # type: ignore[method-assign]
        return spec


_FINDER = _NumbaFinder()


def install() -> None:
    """Loads the support now if Numba has been imported, and otherwise when it is. It may be called again."""
    if sys.modules.get("numba") is not None:
        _load_support()
    elif _FINDER not in sys.meta_path:
        sys.meta_path = [_FINDER, *sys.meta_path]
