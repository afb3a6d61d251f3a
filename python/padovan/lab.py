"""The paper's family of heaps side by side, for floats, counting comparisons and steps."""

from typing import Literal

from padovan._core import KINDS, Heap

Kind = Literal["padovan", "fibonacci", "binomial", "classic-fibonacci", "rank-pairing", "violation"]

__all__ = ["KINDS", "Heap", "Kind"]
