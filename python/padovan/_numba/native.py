"""Numba as a client of the C interface: calling its table from LLVM code, and reading a heap inline.

The symbols and the layout are fixed for good, so cached code stays valid in later releases.
"""

import ctypes
from typing import Any

from llvmlite import binding, ir
from numba.core import cgutils

from padovan import _core

INT, WORD, POINTER = ir.IntType(32), ir.IntType(64), ir.IntType(8).as_pointer()
_FUNCTIONS, _FAILURES, TIE_RULES, (_, _UPCOMING_OFFSET, _LENGTH_OFFSET, _VERSION_OFFSET) = _core.c_interface()
OUT_OF_RANGE, ABSENT, NO_CAPACITY = -1, -2, -1
DTYPES = {"float64": 1, "int64": 2, "uint64": 3}
_PREFIX, _NO_HINT_YET = "padovan_api_", -(2**63)


def _add_symbols() -> None:
    open_capsule = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    table = open_capsule(("PyCapsule_GetPointer", ctypes.pythonapi))(_core._C_API, b"padovan._core._C_API")
    # The version and the size come first.
    addresses = (ctypes.c_void_p * len(_FUNCTIONS)).from_address(table + 8)
    for name, address in zip(_FUNCTIONS, addresses, strict=True):
        binding.add_symbol(_PREFIX + name, address)


def is_called_by(library: Any) -> bool:
    """A library has the code of all that it calls, so this finds a heap that is made deep inside."""
    # The public text of a library from the cache is empty.
    if hasattr(library, "_get_module_for_linking"):
        return any(each.name.startswith(_PREFIX) for each in library._get_module_for_linking().functions)
    return _PREFIX in library.get_llvm_str()


def call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    signature = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, _PREFIX + name), arguments)


def raise_if(context: Any, builder: Any, condition: Any, exception: type, message: str) -> None:
    with cgutils.if_unlikely(builder, condition):
        context.call_conv.return_user_exc(builder, exception, (message,))


def raise_failure(context: Any, builder: Any, status: Any) -> Any:
    """Raises the exception for a negative status, and else returns the status.

    It is one switch. LLVM would rotate a loop around a plain branch, and then Numba could no longer see that
    the references which it counts at each call cancel.
    """
    success, unknown = builder.append_basic_block(), builder.append_basic_block()
    switch = builder.switch(status, unknown)
    switch.add_case(INT(0), success)
    switch.add_case(INT(1), success)
    for code, exception, message in _FAILURES:
        switch.add_case(INT(code), failure := builder.append_basic_block())
        builder.position_at_end(failure)
        context.call_conv.return_user_exc(builder, exception, (message,))
    switch.set_weights([1, 10**6, 10**6, *(1 for _ in _FAILURES)])
    builder.position_at_end(unknown)
    context.call_conv.return_user_exc(builder, RuntimeError, ("a call on an IndexHeap failed",))
    builder.position_at_end(success)
    return status


def _field(builder: Any, address: Any, offset: int, kind: Any) -> Any:
    return builder.bitcast(builder.gep(address, [cgutils.intp_t(offset)]), kind.as_pointer())


def length(context: Any, builder: Any, address: Any) -> Any:
    """The load is atomic, so that a loop sees what another thread does to the heap."""
    field = _field(builder, address, _LENGTH_OFFSET, cgutils.intp_t)
    return builder.load_atomic(field, "monotonic", context.get_abi_sizeof(cgutils.intp_t))


def read_front(builder: Any, address: Any, reply: Any) -> Any:
    """Copies the front that the last peek has published, and returns whether that is still right."""
    version, *front = (_field(builder, address, _VERSION_OFFSET + 8 * place, WORD) for place in range(4))
    before = builder.load_atomic(version, "acquire", 8)
    for place, word in enumerate(front):
        builder.store(builder.load_atomic(word, "monotonic", 8), builder.gep(reply, [WORD(place)]))
    builder.fence("acquire")
    is_unchanged = builder.icmp_unsigned("==", before, builder.load_atomic(version, "monotonic", 8))
    return builder.and_(cgutils.is_not_null(builder, before), is_unchanged)


def upcoming(builder: Any, address: Any) -> tuple[Any, Any]:
    """An index that will leave soon, and one a little later. Pops look ahead only once this has asked."""
    places = [_field(builder, address, _UPCOMING_OFFSET + 8 * place, WORD) for place in range(2)]
    soon, later = (builder.load_atomic(place, "monotonic", 8) for place in places)
    with cgutils.if_unlikely(builder, builder.icmp_signed("==", later, WORD(_NO_HINT_YET))):
        builder.store_atomic(WORD(-1), places[1], "monotonic", 8)
    return soon, later


_add_symbols()
