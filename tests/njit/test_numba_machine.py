"""The shared state machine, with each call made from compiled code."""

import pytest

pytest.importorskip("numba")

from compiled import Compiled
from index_machine import VARIANTS

for _name, _machine in VARIANTS.items():
    globals()[f"Test{_name}"] = type(_name, (_machine,), {"adapter": Compiled}).TestCase
