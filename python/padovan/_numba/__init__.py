"""`IndexHeap` inside `numba.njit`. Importing these modules registers everything with Numba.

Compiled code holds a reference to a heap, and calls the C interface on it, as any client does.
"""

from padovan._numba import assignments, constructor, effects, methods, refusals, unbinding, wrapping  # noqa: F401
