"""`prefetch_rows` and `prefetch` in compiled code: a few instructions inline, with no call and no lock.

Each pop leaves two indices beside the heap's length. `prefetch_rows` fetches where the later one's row
starts, and the rows of the sooner one, whose start an earlier hint has fetched. A prefetch may name any
address, so only that one load needs a check. An argument that a hint cannot use is passed over, as Python
passes over all.
"""

import inspect
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils, errors
from numba.core.typing.templates import AbstractTemplate
from numba.extending import lower_builtin

from padovan._numba import native
from padovan._numba.heap_type import IndexHeapType, fields
from padovan._numba.native import INT, POINTER, WORD


def _hint(name: str, parameters: inspect.Signature, lower: Any) -> type:
    def generic(self: Any, arguments: Any, keywords: Any) -> Any:
        try:
            given = parameters.bind(*arguments, **keywords).arguments
        except TypeError as error:
            raise errors.TypingError(f"IndexHeap.{name}(): {error}") from None
        arrays = types.StarArgTuple(given.pop("arrays", ()))
        return types.none(*given.values(), arrays).replace(recvr=self.this, pysig=parameters)

    key = f"IndexHeap.{name}"
    lower_builtin(key, IndexHeapType, types.VarArg(types.Any))(lower)
    return type(key, (AbstractTemplate,), {"key": key, "generic": generic})


def _has_rows(found: Any) -> bool:
    return isinstance(found, types.Array) and found.ndim > 0


def _address(context: Any, builder: Any, array_type: Any, array: Any, row: Any) -> Any:
    """The arithmetic wraps, so any row gives some address."""
    parts = context.make_array(array_type)(context, builder, array)
    is_plain = array_type.ndim == 1 and array_type.layout != "A"
    stride = (
        WORD(context.get_abi_sizeof(context.get_data_type(array_type.dtype)))
        if is_plain
        else builder.extract_value(parts.strides, 0)
    )
    return builder.gep(builder.bitcast(parts.data, POINTER), [builder.mul(row, stride)])


def fetch(builder: Any, address: Any) -> None:
    signature = ir.FunctionType(ir.VoidType(), [POINTER, INT, INT, INT])
    for_reading, into_every_cache, as_data = INT(0), INT(3), INT(1)
    prefetch = builder.module.declare_intrinsic("llvm.prefetch", [POINTER], signature)
    builder.call(prefetch, [address, for_reading, into_every_cache, as_data])


def _lower_rows(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    (heap_type, starts_type, array_types), (heap, starts, arrays) = signature.args, arguments
    if not _has_rows(starts_type) or starts_type.ndim > 1 or not isinstance(starts_type.dtype, types.Integer):
        return context.get_dummy_value()
    soon, later = native.upcoming(builder, fields(context, builder, heap_type, heap).address)
    fetch(builder, _address(context, builder, starts_type, starts, later))
    length = builder.extract_value(context.make_array(starts_type)(context, builder, starts).shape, 0)
    with builder.if_then(builder.icmp_unsigned("<", soon, length), likely=True):
        element = context.get_data_type(starts_type.dtype).as_pointer()
        start = builder.load(
            builder.bitcast(_address(context, builder, starts_type, starts, soon), element), align=1
        )
        row = context.cast(builder, start, starts_type.dtype, types.int64)
        for array_type, array in zip(array_types, cgutils.unpack_tuple(builder, arrays), strict=True):
            if _has_rows(array_type):
                fetch(builder, _address(context, builder, array_type, array, row))
    return context.get_dummy_value()


def _lower_cells(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """The neighbours along the last axis are nearly always in the cell's own line of the cache."""
    (heap_type, array_types), (heap, arrays) = signature.args, arguments
    soon, _ = native.upcoming(builder, fields(context, builder, heap_type, heap).address)
    for array_type, array in zip(array_types, cgutils.unpack_tuple(builder, arrays), strict=True):
        if _has_rows(array_type) and array_type.layout == "C":
            parts = context.make_array(array_type)(context, builder, array)
            cell = builder.bitcast(builder.gep(parts.data, [soon]), POINTER)
            fetch(builder, cell)
            for stride in cgutils.unpack_tuple(builder, parts.strides)[:-1]:
                fetch(builder, builder.gep(cell, [builder.neg(stride)]))
                fetch(builder, builder.gep(cell, [stride]))
    return context.get_dummy_value()


TEMPLATES = {
    "prefetch_rows": _hint("prefetch_rows", inspect.signature(lambda starts, *arrays: None), _lower_rows),
    "prefetch": _hint("prefetch", inspect.signature(lambda *arrays: None), _lower_cells),
}
