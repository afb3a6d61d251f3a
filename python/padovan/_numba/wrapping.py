"""Puts the functions of `parallel_errors` in place of Numba's private ones, for kernels that use a heap.

All other code gets Numba's own function, with its arguments untouched. So if a later Numba changes what we
rely on, only parallel code that uses a heap fails. Each kind of parallel code passes through two of the
wrapped functions, so one can refuse if the other is gone.
"""

import functools
from collections.abc import Callable
from typing import Any

import numba
from numba import types
from numba.core import errors
from numba.np import npyimpl
from numba.np.ufunc import parallel
from numba.parfors import parfor_lowering

from padovan._numba import native, parallel_errors
from padovan._numba.heap_type import holds, holds_a_heap

_UNSUPPORTED = (
    "padovan cannot carry errors out of this parallel code or ufunc, which uses an IndexHeap, in Numba {}. "
    "It can in Numba 0.60 to 0.68; install one of those, or upgrade padovan"
)


def _kernel_among(arguments: list[Any]) -> Any:
    """The result of compiling a kernel, which may be an argument or belong to one."""
    candidates = (getattr(argument, "cres", argument) for argument in arguments)
    return next(
        (each for each in candidates if hasattr(each, "library") and hasattr(each, "signature")), None
    )


def _uses_a_heap(kernel: Any) -> bool:
    return native.is_called_by(kernel.library) or holds_a_heap(*kernel.signature.args)


def _calls_unknown_code(kernel: Any) -> bool:
    """A first-class function is chosen at run time, and may make a heap of its own."""
    variables = getattr(getattr(kernel, "type_annotation", None), "typemap", {})
    return holds(types.FunctionType, *kernel.signature.args, *variables.values())


def _unsupported() -> Exception:
    error: Exception = errors.UnsupportedError(_UNSUPPORTED.format(numba.__version__))
    return error


def _replacing(original: Callable[..., Any], replacement: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(original)
    def wrapper(*arguments: Any, **keywords: Any) -> Any:
        kernel = _kernel_among([*arguments, *keywords.values()])
        if kernel is None or not (_uses_a_heap(kernel) or (_calls_unknown_code(kernel) and not _MISSING)):
            return original(*arguments, **keywords)
        if _MISSING:
            raise _unsupported()
        try:
            return replacement(original, *arguments, **keywords)
        except (AttributeError, TypeError, StopIteration) as error:
            raise _unsupported() from error

    return wrapper


def _refusing(original: Callable[..., Any], _: object) -> Callable[..., Any]:
    @functools.wraps(original)
    def wrapper(library: Any, *arguments: Any, **keywords: Any) -> Any:
        if _MISSING and native.is_called_by(library):
            raise _unsupported()
        return original(library, *arguments, **keywords)

    return wrapper


def _ignoring_the_original(replacement: Callable[..., Any]) -> Callable[..., Any]:
    return lambda _, *arguments, **keywords: replacement(*arguments, **keywords)


_WRAPPED: list[tuple[Any, str, Any, Any]] = [
    (parallel, "build_gufunc_wrapper", _replacing, _ignoring_the_original(parallel_errors.build_gufunc)),
    (parallel, "build_ufunc_wrapper", _replacing, _ignoring_the_original(parallel_errors.build_ufunc)),
    (parallel, "build_gufunc_kernel", _refusing, None),
    (parfor_lowering, "call_parallel_gufunc", _replacing, parallel_errors.call_kernel),
    (getattr(npyimpl, "_Kernel", None), "generate", _replacing, parallel_errors.call_element),
]
_MISSING = [name for owner, name, *_ in _WRAPPED if not hasattr(owner, name)]

for _owner, _name, _wrap, _replacement in _WRAPPED:
    if _name not in _MISSING:
        setattr(_owner, _name, _wrap(getattr(_owner, _name), _replacement))
