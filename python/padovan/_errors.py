"""The package's exceptions."""


class EmptyError(IndexError, KeyError):
    """Peek or pop on an empty container. It is what both a list's and a dict's users would catch."""

    __module__ = "padovan"

    def __str__(self) -> str:
        return Exception.__str__(self)  # KeyError would add quotes


class InvalidHandleError(ValueError):
    """The handle's entry is gone, or belongs to another heap. The message says which."""

    __module__ = "padovan"
