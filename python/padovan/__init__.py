"""Priority queues with O(1) decrease-key, built on Majerech's Padovan heap.

PadovanHeap    any items and priorities, with handles and O(1) meld
PriorityDict   a dict whose keys leave by priority
IndexHeap      numbered entries, with NumPy batches and a place inside numba.njit

`padovan.compat` replaces pqdict, heapdict and NetworkX's heaps. `padovan.lab` has the paper's other heaps.
"""

from padovan._core import Handle, IndexHeap, PadovanHeap, Stats, __version__
from padovan._errors import EmptyError, InvalidHandleError
from padovan._priority_dict import PriorityDict

__all__ = [
    "EmptyError",
    "Handle",
    "IndexHeap",
    "InvalidHandleError",
    "PadovanHeap",
    "PriorityDict",
    "Stats",
    "__version__",
]
