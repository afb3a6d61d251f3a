"""Priority queues with O(1) decrease-key, built on Majerech's Padovan heap.

PadovanHeap      any items and priorities, with handles and O(1) meld
PriorityDict     a dict whose keys leave by priority
IndexHeap        numbered entries, with NumPy batches, and calls from Numba, Cython and C
DoubleEndedHeap  a back as well as a front, and a size limit
Ranking          the best few, by a judge whose answers cost seconds or money

`padovan.queues` has queues for threads and asyncio. `padovan.compat` replaces pqdict, heapdict and NetworkX's
heaps. `padovan.lab` has the paper's other heaps.
"""

from padovan import _numba_hook
from padovan._core import DoubleEndedHeap, Handle, IndexHeap, PadovanHeap, Stats, __version__
from padovan._errors import EmptyError, InvalidHandleError
from padovan._priority_dict import PriorityDict
from padovan._ranking import Question, Ranking

__all__ = [
    "DoubleEndedHeap",
    "EmptyError",
    "Handle",
    "IndexHeap",
    "InvalidHandleError",
    "PadovanHeap",
    "PriorityDict",
    "Question",
    "Ranking",
    "Stats",
    "__version__",
    "get_include",
]


def get_include() -> str:
    """Return the folder of padovan.h, for the include path of a C, C++ or Cython module."""
    import os

    return os.path.join(os.path.dirname(__file__), "include")


_numba_hook.install()
