"""`IndexHeap(...)` in compiled code."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils, errors
from numba.extending import intrinsic, overload

from padovan._core import IndexHeap
from padovan._numba import native
from padovan._numba.heap_type import IndexHeapType, fields, type_for
from padovan._numba.native import INT, NO_CAPACITY, POINTER

_RULES = tuple(native.TIE_RULES)


def _dtype(given: Any) -> Any:
    """The `dtype=` argument as Python would have it, from its Numba type."""
    if isinstance(given, types.BaseTuple):
        return tuple(map(_dtype, given))
    if isinstance(given, types.Omitted | types.StringLiteral):
        return getattr(given, "literal_value", None) or given.value
    if isinstance(given, types.DTypeSpec):
        return str(given.dtype)
    if isinstance(given, types.Function) and given.typing_key in (int, float):
        return given.typing_key
    if isinstance(given, str | types.NoneType):
        return given if isinstance(given, str) else None
    raise errors.TypingError(
        "an IndexHeap's dtype must be known at compile time: write dtype='int64', dtype=np.int64, "
        f"dtype=array.dtype or a tuple of two such, not a value of type {given}"
    )


def _destructor(module: Any) -> Any:
    """For the Numba allocation that holds a reference to a heap."""
    signature = ir.FunctionType(ir.VoidType(), [POINTER, cgutils.intp_t, POINTER])
    function = cgutils.get_or_insert_function(module, signature, "padovan_destructor")
    if function.is_declaration:
        function.linkage = "internal"
        builder = ir.IRBuilder(function.append_basic_block())
        native.call(
            builder,
            "release",
            ir.VoidType(),
            builder.load(builder.bitcast(function.args[0], POINTER.as_pointer())),
        )
        builder.ret_void()
    return function


def _making(heap_type: IndexHeapType) -> Any:
    """An intrinsic of (capacity or None, reverse, the number of the tie rule)."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (given, reverse, rule), address = arguments, cgutils.alloca_once(builder, POINTER)
        given = context.make_helper(builder, signature.args[0], given)
        # A negative capacity must be refused, and not taken for none.
        number = builder.select(
            cgutils.is_neg_int(builder, given.data), given.data.type(NO_CAPACITY - 1), given.data
        )
        capacity = builder.select(cgutils.as_bool_bit(builder, given.valid), number, number.type(NO_CAPACITY))
        options = heap_type.dtype_code, builder.zext(reverse, INT), rule
        native.raise_failure(
            context, builder, native.call(builder, "create", INT, capacity, *options, address)
        )
        heap = fields(context, builder, heap_type)
        heap.address = builder.load(address)
        heap.meminfo = context.nrt.meminfo_alloc_dtor(builder, cgutils.intp_t(8), _destructor(builder.module))
        held = builder.bitcast(context.nrt.meminfo_data(builder, heap.meminfo), POINTER.as_pointer())
        builder.store(heap.address, held)
        return heap._getvalue()

    signature = heap_type(types.Optional(types.int64), types.boolean, types.int32)
    return intrinsic(lambda _, capacity, reverse, rule: (signature, generate))


def _choose(capacity=None, dtype="float64", reverse=False, ties="index"):  # type: ignore[no-untyped-def]
    plain = capacity.type if isinstance(capacity, types.Optional) else capacity
    if not isinstance(plain, types.Integer | types.NoneType | types.Omitted | None):
        raise errors.TypingError(
            f"an IndexHeap's capacity must be an integer, not {capacity}; write int(capacity)"
        )
    if not isinstance(reverse, bool | types.Omitted | types.Boolean):
        raise errors.TypingError(f"an IndexHeap's reverse must be True or False, not {reverse}")
    if not isinstance(ties, str | types.Omitted | types.StringLiteral | types.UnicodeType):
        raise errors.TypingError(f"an IndexHeap's ties must be one of the strings {_RULES}, not {ties}")
    try:
        heap_type = type_for(_dtype(dtype))
    except (TypeError, ValueError) as error:
        raise errors.TypingError(str(error)) from None
    return _implementation(heap_type, ties)


def _implementation(heap_type: IndexHeapType, ties: Any) -> Callable[..., Any]:
    make = _making(heap_type)
    # Comparing strings is slow to compile, so a literal is looked up now.
    name = ties if isinstance(ties, str) else getattr(ties, "literal_value", getattr(ties, "value", None))
    rule = _RULES.index(name) if name in _RULES else -1

    def with_literal(capacity=None, dtype="float64", reverse=False, ties="index"):  # type: ignore[no-untyped-def]
        return make(capacity, reverse, rule)

    def with_variable(capacity=None, dtype="float64", reverse=False, ties="index"):  # type: ignore[no-untyped-def]
        found = -1
        for position, known in enumerate(_RULES):
            if known == ties:
                found = position
        return make(capacity, reverse, found)

    chosen = with_variable if name is None else with_literal
    # Cached code is linked by qualified name, so no two implementations may share one.
    chosen.__qualname__ = (
        f"IndexHeap.create_{'_'.join(map(str, heap_type.parts))}_{rule + 1}_{chosen.__name__}"
    )
    return chosen


overload(IndexHeap, prefer_literal=True)(_choose)
