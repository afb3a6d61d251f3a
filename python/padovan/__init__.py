"""Priority queues with O(1) decrease-key, built on Majerech's Padovan heap.

PadovanHeap      any items and priorities, with handles and O(1) meld
PriorityDict     a dict whose keys leave by priority
IndexHeap        numbered entries, with NumPy batches, and calls from Numba, Cython and C
DoubleEndedHeap  a back as well as a front, and a size limit
Search           Dijkstra, A* and Prim on your own dicts, lists, function or NetworkX graph
Ranking          the best few, by a judge whose answers cost seconds or money

`padovan.queues` has queues for threads and asyncio. `padovan.compat` replaces pqdict, heapdict and NetworkX's
heaps. `padovan.lab` has the paper's other heaps.
"""

from padovan import _numba_hook
from padovan._core import DoubleEndedHeap, Handle, IndexHeap, PadovanHeap, Search, Stats, __version__
from padovan._errors import EmptyError, InvalidHandleError, NoPathError
from padovan._priority_dict import PriorityDict
from padovan._ranking import Question, Ranking
from padovan._recognition import why_not_recognised

__all__ = [
    "DoubleEndedHeap",
    "EmptyError",
    "Handle",
    "IndexHeap",
    "InvalidHandleError",
    "NoPathError",
    "PadovanHeap",
    "PriorityDict",
    "Question",
    "Ranking",
    "Search",
    "Stats",
    "__version__",
    "get_include",
    "why_not_recognised",
]


def get_include() -> str:
    """Return the folder of padovan.h, for the include path of a C, C++ or Cython module."""
    import os

    return os.path.join(os.path.dirname(__file__), "include")


_numba_hook.install()
