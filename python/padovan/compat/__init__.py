"""Replacements for pqdict, heapdict and NetworkX's heaps that need only a changed import."""

from padovan.compat._heapdict import heapdict
from padovan.compat._networkx import NetworkXHeap
from padovan.compat._pqdict import Empty, maxpq, minpq, nlargest, nsmallest, pqdict

__all__ = ["Empty", "NetworkXHeap", "heapdict", "maxpq", "minpq", "nlargest", "nsmallest", "pqdict"]
