"""Telling users whether the objects of a class take the fast path."""

from padovan import _core

_REASONS = {
    "built in": None,
    "called": "it is a built-in type that is compared by its own `<`",
    "number": "it has `__float__` or a mask, and so is compared as a number of another library",
    "none": "it has no total order",
}


def why_not_recognised(cls: type) -> str | None:
    """Return why a heap must call the `<` of this class, or None if it reads the objects' values itself.

    >>> class Event:
    ...     def __lt__(self, other):
    ...         return self.start + self.length < other.start + other.length
    >>> why_not_recognised(Event) is None
    True
    >>> why_not_recognised(dict)
    'it has no total order'
    """
    # It is imported late, to keep `import padovan` quick.
    from padovan._field_order import order_of

    if not isinstance(cls, type):
        raise TypeError(f"expected a class, not an object of type '{type(cls).__name__}'")
    if (kind := _core.kind_of_order(cls)) in _REASONS:
        return _REASONS[kind]
    order, _ = order_of(cls)
    return order if isinstance(order, str) else None
