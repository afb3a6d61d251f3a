"""Dijkstra in Cython, through the C interface."""

import shutil
import tempfile
from functools import cache, partial
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from benchmarks.contenders.searches import HINTED
from benchmarks.extensions import compiled
from benchmarks.runner import Contender, Run

LIBCPP = "libcpp's priority_queue"


@cache
def _module() -> ModuleType:
    # Windows cannot delete a module that is loaded.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        return compiled(Path(shutil.copy(Path(__file__).with_name("searches.pyx"), folder)))


def _searching(name: str, options: tuple[bool, ...], matrix: Any) -> Run:
    search, distance = getattr(_module(), name), np.full(matrix.shape[0], np.inf)
    yield
    search(matrix.indptr, matrix.indices, matrix.data, distance, *options)
    yield distance


DIJKSTRA: dict[str, Contender] = {
    LIBCPP: partial(_searching, "with_libcpp", ()),
    "IndexHeap": partial(_searching, "with_index_heap", (False,)),
    HINTED: partial(_searching, "with_index_heap", (True,)),
}
