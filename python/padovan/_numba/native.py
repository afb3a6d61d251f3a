"""Numba as a client of the C interface: calling its table from LLVM code, and reading a heap inline.

The symbols and the layout are fixed for good, so cached code stays valid in later releases.
"""

import ctypes
import inspect
from typing import Any, NoReturn

from llvmlite import binding, ir
from numba.core import cgutils
from numba.np.ufunc import ufuncbuilder, wrappers

from padovan import _core

INT, WORD, POINTER = ir.IntType(32), ir.IntType(64), ir.IntType(8).as_pointer()
_FUNCTIONS, _FAILURES, TIE_RULES, (_, _UPCOMING_OFFSET, _LENGTH_OFFSET) = _core.c_interface()
OUT_OF_RANGE, ABSENT, NO_CAPACITY = -1, -2, -1
DTYPES = {"float64": 1, "int64": 2, "uint64": 3}
_PREFIX = "padovan_api_"


def _add_symbols() -> None:
    open_capsule = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    table = open_capsule(("PyCapsule_GetPointer", ctypes.pythonapi))(_core._C_API, b"padovan._core._C_API")
    # The version and the size come first.
    addresses = (ctypes.c_void_p * len(_FUNCTIONS)).from_address(table + 8)
    for name, address in zip(_FUNCTIONS, addresses, strict=True):
        binding.add_symbol(_PREFIX + name, address)


def call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    signature = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, _PREFIX + name), arguments)


def raise_if(context: Any, builder: Any, condition: Any, exception: type, message: str) -> None:
    with cgutils.if_unlikely(builder, condition):
        context.call_conv.return_user_exc(builder, exception, (message,))


def raise_failure(context: Any, builder: Any, status: Any) -> Any:
    """Raises the exception for a negative status, and else returns the status."""
    with cgutils.if_unlikely(builder, cgutils.is_neg_int(builder, status)):
        for code, exception, message in _FAILURES:
            raise_if(context, builder, builder.icmp_signed("==", status, INT(code)), exception, message)
        context.call_conv.return_user_exc(builder, RuntimeError, ("a call on an IndexHeap failed",))
    return status


def _read(context: Any, builder: Any, address: Any, offset: int, kind: Any) -> Any:
    """The load is atomic, so that a loop sees what another thread does to the heap."""
    field = builder.bitcast(builder.gep(address, [cgutils.intp_t(offset)]), kind.as_pointer())
    return builder.load_atomic(field, "monotonic", context.get_abi_sizeof(kind))


def length(context: Any, builder: Any, address: Any) -> Any:
    return _read(context, builder, address, _LENGTH_OFFSET, cgutils.intp_t)


def upcoming(context: Any, builder: Any, address: Any) -> list[Any]:
    """An index that will leave soon, and one that will leave a little later."""
    return [_read(context, builder, address, _UPCOMING_OFFSET + 8 * place, WORD) for place in range(2)]


def _check_seal(_: str) -> NoReturn:
    """Code cached by 0.2.0 or 0.3.0 calls this as it loads. Numba takes an OSError for a cache miss.

    It would then compile a `guvectorize` kernel again but keep its cached wrapper, which would crash.
    """
    frame = inspect.currentframe()
    while frame := frame and frame.f_back:
        if isinstance(dispatcher := frame.f_locals.get("self"), ufuncbuilder.UFuncDispatcher):
            wrappers.GufWrapperCache(py_func=dispatcher.py_func).flush()
            break
    raise OSError("the cached code was compiled for another build of padovan")


_add_symbols()
