"""The package's exceptions."""


class EmptyError(IndexError, KeyError):
    """A peek or pop found the container empty. Catch it as a list's `IndexError` or a dict's `KeyError`."""

    __module__ = "padovan"

    def __str__(self) -> str:
        return Exception.__str__(self)  # KeyError would add quotes


class InvalidHandleError(ValueError):
    """The handle's entry is gone, or belongs to another heap. The message says which."""

    __module__ = "padovan"


class NoPathError(LookupError):
    """A search has settled every node that it can reach, and the one asked for is not among them."""

    __module__ = "padovan"
