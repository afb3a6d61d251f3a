"""Proves that a class's `<` only compares *fields*, so that a heap may read those itself.

A field is an attribute, or is computed from the object's own attributes and from constants. The proof has
four steps, and any doubt in any of them means that `<` is called as usual.

1. `bytecode`: the method may only read attributes of its two arguments, compute, compare and branch forward.
2. `stand_ins`: a copy of the method, with no access to the user's globals, is run on stand-in objects. Each
   attribute must be plain, or be a method or a property that passes the same two steps.
3. `decisions`: the runs for all outcomes of its comparisons make a decision tree. Its answers must be those
   of a tuple of fields, each ascending or descending.
4. `classes`: the class must pass the method's `isinstance` tests, and must not intercept attribute access.

An ordered dataclass passes like a method written by hand. attrs builds its method from a list, which is read
instead.
"""

from padovan._field_order.classes import order_of

__all__ = ["order_of"]
