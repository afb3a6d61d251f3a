"""`IndexHeap` inside `numba.njit`. Numba finds this module through its extension entry point.

Compiled code holds a reference to the Python object, and calls the C functions of numba.rs on it.
"""

import functools
import operator
from collections.abc import Callable
from typing import Any

from llvmlite import binding, ir
from numba import types
from numba.core import cgutils, errors
from numba.core.imputils import lower_constant
from numba.extending import (
    NativeValue,
    box,
    intrinsic,
    models,
    overload,
    overload_method,
    register_model,
    typeof_impl,
    unbox,
)

from padovan import _core
from padovan._errors import EmptyError

_WORD, _POINTER = ir.IntType(64), ir.IntType(8).as_pointer()
_FUNCTION = ir.FunctionType(_WORD, [_POINTER, _WORD, _WORD, _WORD, _WORD.as_pointer()])

# By status: the values of `Fault`, then REENTERED. Numba needs the messages at compile time.
_FAILURES = {
    1: (IndexError, "the index is out of range for the heap's capacity"),
    2: (KeyError, "the index is not in the heap"),
    3: (ValueError, "the index is in the heap already; relax() and update() change a priority"),
    4: (EmptyError, "the heap is empty"),
    5: (ValueError, "the priority is NaN, which has no place in any order"),
    6: (ValueError, "the heap's dtype cannot hold the priority exactly"),
    7: (ValueError, "decrease_key cannot raise a priority, nor increase_key lower one; update() does either"),
    8: (RuntimeError, "re-entrant call: the heap was used from inside one of its own operations"),
}


class IndexHeapType(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        # With the version in the name, code that was cached for another release is compiled again.
        super().__init__(f"IndexHeap[{dtype}, padovan {_core.__version__}]")


class _Model(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, heap_type: IndexHeapType) -> None:
        members = [("meminfo", types.MemInfoPointer(types.voidptr)), ("address", types.voidptr)]
        super().__init__(manager, heap_type, [*members, ("parent", types.pyobject)])


def _unbox(heap_type: IndexHeapType, parent: Any, c: Any) -> Any:
    heap = cgutils.create_struct_proxy(heap_type)(c.context, c.builder)
    address = c.pyapi.object_getattr_string(parent, "_address")
    with cgutils.if_likely(c.builder, cgutils.is_not_null(c.builder, address)):
        heap.address = c.pyapi.long_as_voidptr(address)
        c.pyapi.decref(address)
        # The meminfo owns a reference, so the heap may outlive the call in a typed container.
        heap.meminfo = c.pyapi.nrt_meminfo_new_from_pyobject(heap.address, parent)
        heap.parent = parent
    return NativeValue(heap._getvalue(), is_error=c.pyapi.c_api_error())


def _box(heap_type: IndexHeapType, value: Any, c: Any) -> Any:
    parent = cgutils.create_struct_proxy(heap_type)(c.context, c.builder, value=value).parent
    c.pyapi.incref(parent)
    c.context.nrt.decref(c.builder, heap_type, value)
    return parent


def _refuse_constant(*_: Any) -> None:
    raise errors.TypingError("Numba freezes globals, so pass the IndexHeap as an argument")


def _native(name: str) -> Any:
    """An intrinsic of (heap, index, priority) that calls one C function and raises its error."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (heap_type, index_type, priority_type), (heap, index, priority) = signature.args, arguments
        # The tag tells Rust what the 64 bits are; it makes the exact conversion, as for a Python call.
        is_signed = getattr(priority_type, "signed", True)
        tag = 0 if isinstance(priority_type, types.Float) else 1 if is_signed else 2
        widened = context.cast(
            builder, priority, priority_type, (types.float64, types.int64, types.uint64)[tag]
        )
        reply = cgutils.alloca_once(builder, _WORD, size=2)
        function = cgutils.get_or_insert_function(builder.module, _FUNCTION, f"padovan_{name}")
        address = cgutils.create_struct_proxy(heap_type)(context, builder, value=heap).address
        index = context.cast(builder, index, index_type, types.int64)
        status = builder.call(function, [address, index, builder.bitcast(widened, _WORD), _WORD(tag), reply])
        with cgutils.if_unlikely(builder, cgutils.is_not_null(builder, status)):
            for code, (exception, message) in _FAILURES.items():
                with builder.if_then(builder.icmp_signed("==", status, _WORD(code))):
                    context.call_conv.return_user_exc(builder, exception, (message,))
        first, raw = (builder.load(builder.gep(reply, [_WORD(position)])) for position in (0, 1))
        second = builder.bitcast(raw, context.get_value_type(heap_type.dtype))
        return context.make_tuple(builder, signature.return_type, [first, second])

    def resolve(_: Any, heap: Any, index: Any, priority: Any) -> Any:
        index, priority = types.unliteral(index), types.unliteral(priority)
        if not isinstance(index, types.Integer):
            raise errors.TypingError(f"an IndexHeap's index must be an integer, not {index}")
        if not isinstance(priority, types.Integer | types.Float | types.Boolean):
            raise errors.TypingError(f"an IndexHeap's priority must be a real number, not {priority}")
        return types.Tuple((types.int64, heap.dtype))(heap, index, priority), generate

    return intrinsic(resolve)


def _implementations() -> dict[str, Callable[..., Any]]:
    """What each call compiles to. A call that takes no index or no priority passes 0."""
    native = {name: _native(name) for name, _ in _core.numba_functions()}
    relax, remove, getitem, contains = (native[name] for name in ("relax", "remove", "getitem", "contains"))
    peek, pop, clear, length = (native[name] for name in ("peek", "pop", "clear", "len"))

    def setter(call: Any) -> Callable[..., None]:
        def set_priority(heap: Any, index: Any, priority: Any) -> None:
            call(heap, index, priority)

        return set_priority

    def clear_heap(heap: Any) -> None:
        clear(heap, 0, 0)

    return {
        **{name: setter(native[name]) for name in ("push", "update", "decrease_key", "increase_key")},
        "relax": lambda heap, index, priority: relax(heap, index, priority)[0] != 0,
        "remove": lambda heap, index: remove(heap, index, 0),
        "peek": lambda heap: peek(heap, 0, 0),
        "pop": lambda heap: pop(heap, 0, 0),
        "clear": clear_heap,
        "getitem": lambda heap, index: getitem(heap, index, 0)[1],
        "contains": lambda heap, index: contains(heap, index, 0)[0] != 0,
        "len": lambda heap: length(heap, 0, 0)[0],
        "bool": lambda heap: length(heap, 0, 0)[0] != 0,
        "not_": lambda heap: length(heap, 0, 0)[0] == 0,
    }


def _overload(name: str, implementation: Callable[..., Any]) -> None:
    # Cached code is linked by qualified name, so no two implementations may share one.
    implementation.__qualname__ = f"IndexHeap.{name}"
    implementation.__annotations__.clear()

    @functools.wraps(implementation)
    def choose(heap: Any, *_: Any, **__: Any) -> Any:
        return implementation if isinstance(heap, IndexHeapType) else None

    function = {"len": len, "bool": bool}.get(name) or getattr(operator, name, None)
    # Inlined, the call needs no atomic change to the heap's reference count.
    if function:
        overload(function, inline="always")(choose)
    else:
        overload_method(IndexHeapType, name, inline="always")(choose)


_HEAP_TYPES = {"f": IndexHeapType(types.float64), "i": IndexHeapType(types.int64)}


def type_of(heap: _core.IndexHeap[Any], *_: Any) -> IndexHeapType:
    return _HEAP_TYPES[heap.dtype.kind]


def register() -> None:
    """The entry point. Importing this module has done the rest, once, whichever thread came first."""
    typeof_impl.register(_core.IndexHeap)(type_of)


def _teach_numba() -> None:
    for name, address in _core.numba_functions():
        binding.add_symbol(f"padovan_{name}", address)
    register_model(IndexHeapType)(_Model)
    unbox(IndexHeapType)(_unbox)
    box(IndexHeapType)(_box)
    lower_constant(IndexHeapType)(_refuse_constant)
    for name, implementation in _implementations().items():
        _overload(name, implementation)


_teach_numba()
