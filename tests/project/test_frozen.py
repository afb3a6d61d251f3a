"""A program that PyInstaller has frozen, with no setting from its author."""

import subprocess

import pytest

from isolation import python

PROGRAM = """
import numpy as np
from padovan import IndexHeap, PadovanHeap
from numba import njit
from numba.experimental import jitclass

@jitclass
class Holder:
    heap: IndexHeap

    def __init__(self, heap):
        self.heap = heap

@njit
def front(heap):
    return Holder(heap).heap.pop()

heap = IndexHeap.from_array(np.array([3.0, 1.0, 2.0]))
print(front(heap), heap.pop_many(2)[0], PadovanHeap([1]).to_svg()[:4])
"""


def test_a_frozen_program_has_arrays_drawings_and_numba(tmp_path):
    pytest.importorskip("numba")
    pytest.importorskip("PyInstaller")

    (tmp_path / "program.py").write_text(PROGRAM)
    folders = [f"--{name}path={tmp_path / name}" for name in ("dist", "work", "spec")]
    # Numba's optional imports, which are left out only to save time.
    unused = [f"--exclude-module={name}" for name in ("IPython", "matplotlib", "pandas", "scipy", "pytest")]
    python("-m", "PyInstaller", *folders, *unused, tmp_path / "program.py")
    assert subprocess.check_output(tmp_path / "dist/program/program", text=True) == "(1, 1.0) [2 0] <svg\n"
