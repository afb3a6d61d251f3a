"""`IndexHeap` inside `numba.njit`. Numba finds this package through its extension entry point.

Compiled code holds a reference to a heap, and calls the C interface on it, as any client does.
"""

from numba.extending import typeof_impl

from padovan._core import IndexHeap
from padovan._numba import constructor, effects, methods, refusals  # noqa: F401  (importing them teaches Numba)
from padovan._numba.heap_type import IndexHeapType, type_for, type_of

__all__ = ["IndexHeapType", "register", "type_for", "type_of"]


def register() -> None:
    """The entry point. Importing this package has done the rest, once, whichever thread came first."""
    typeof_impl.register(IndexHeap)(type_of)
