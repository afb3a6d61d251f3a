"""What each call on a heap compiles to."""

import functools
import operator
from collections.abc import Callable
from typing import Any

from numba import types
from numba.core import cgutils, errors
from numba.extending import intrinsic, overload, overload_attribute, overload_method

from padovan._core import IndexHeap
from padovan._numba import native
from padovan._numba.heap_type import IndexHeapType, fields
from padovan._numba.native import INTERFACE, WORD

_REAL = types.Integer | types.Float | types.Boolean


def _number_types(heap: IndexHeapType, priority: Any) -> list[Any]:
    if priority == types.none:
        return []
    is_tuple = isinstance(priority, types.BaseTuple)
    parts = list(priority) if is_tuple and len(heap.parts) == 2 else [priority]
    if len(parts) == len(heap.parts) and all(isinstance(part, _REAL) for part in parts):
        return parts
    wanted = "a real number" if len(heap.parts) == 1 else "a pair of real numbers, as in (f, h)"
    hint = "; for pairs, make it with dtype=('float64', 'int64')" if is_tuple and len(heap.parts) == 1 else ""
    raise errors.TypingError(f"this IndexHeap's priority must be {wanted}, not {priority}{hint}")


def _raw(context: Any, builder: Any, number: Any, number_type: Any) -> tuple[Any, int]:
    """64 bits, and a tag that tells Rust what they are. Rust makes the exact conversion."""
    integer = types.int64 if getattr(number_type, "signed", True) else types.uint64
    widest = types.float64 if isinstance(number_type, types.Float) else integer
    word = builder.bitcast(context.cast(builder, number, number_type, widest), WORD)
    return word, INTERFACE["tags"].index(str(widest))


def _native(name: str, takes_priority: bool) -> Any:
    """An intrinsic of (heap, index, priority) that calls one C function, and gives (number, priority)."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (heap_type, index_type, priority_type), (heap, index, priority) = signature.args, arguments
        is_pair = len(heap_type.parts) == 2
        words, tags = [WORD(0), WORD(0)], 0
        for position, number_type in enumerate(_number_types(heap_type, priority_type)):
            number = builder.extract_value(priority, position) if is_pair else priority
            words[position], tag = _raw(context, builder, number, number_type)
            tags |= tag << 8 * position
        address = fields(context, builder, heap_type, heap).address
        reply = cgutils.alloca_once(builder, WORD, size=3)
        index = context.cast(builder, index, index_type, types.int64)
        native.call_checked(context, builder, name, address, index, *words, WORD(tags), reply)
        first, *raws = (builder.load(builder.gep(reply, [WORD(position)])) for position in range(3))
        parts = [
            builder.bitcast(raw, context.get_value_type(part))
            for raw, part in zip(raws, heap_type.parts, strict=False)
        ]
        second = context.make_tuple(builder, heap_type.dtype, parts) if is_pair else parts[0]
        return context.make_tuple(builder, signature.return_type, [first, second])

    def resolve(_: Any, heap: Any, index: Any, priority: Any) -> Any:
        index, priority = types.unliteral(index), types.unliteral(priority)
        if not isinstance(index, types.Integer):
            raise errors.TypingError(
                f"an IndexHeap's index must be an integer, not {index}; write int(index)"
            )
        if not _number_types(heap, priority) and takes_priority:
            raise errors.TypingError("an IndexHeap's priority must be a real number, not None")
        return types.Tuple((types.int64, heap.dtype))(heap, index, priority), generate

    return intrinsic(resolve)


def _resolve_length(_: Any, heap: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        native.seal(context)
        return native.call(
            builder, "len", cgutils.intp_t, fields(context, builder, heap, arguments[0]).address
        )

    return types.intp(heap), generate


def _implementations() -> dict[str, Callable[..., Any]]:
    """A call that takes no index passes 0, and one that takes no priority None."""
    setters = ("push", "update", "decrease_key", "increase_key", "setitem")
    calls = {name: _native(name, name in (*setters, "relax")) for name, _ in INTERFACE["methods"]}
    relax, remove, getitem, contains = (calls[name] for name in ("relax", "remove", "getitem", "contains"))
    peek, pop, clear, reserve, get_capacity = (
        calls[name] for name in ("peek", "pop", "clear", "reserve", "capacity")
    )
    length = intrinsic(_resolve_length)

    def setter(call: Any) -> Callable[..., None]:
        def set_priority(heap: Any, index: Any, priority: Any) -> None:
            call(heap, index, priority)

        return set_priority

    def delete(heap: Any, index: Any) -> None:
        remove(heap, index, None)

    def clear_heap(heap: Any) -> None:
        clear(heap, 0, None)

    def grow(heap: Any, capacity: Any) -> None:
        reserve(heap, capacity, None)

    return {
        **{name: setter(calls[name]) for name in setters},
        "relax": lambda heap, index, priority: relax(heap, index, priority)[0] != 0,
        "remove": lambda heap, index: remove(heap, index, None),
        "peek": lambda heap: peek(heap, 0, None),
        "pop": lambda heap: pop(heap, 0, None),
        "clear": clear_heap,
        "reserve": grow,
        "capacity": lambda heap: get_capacity(heap, 0, None)[0],
        "getitem": lambda heap, index: getitem(heap, index, None)[1],
        "delitem": delete,
        "contains": lambda heap, index: contains(heap, index, None)[0] != 0,
        "len": lambda heap: length(heap),
        "bool": lambda heap: length(heap) != 0,
        "not_": lambda heap: length(heap) == 0,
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
        overload(function, inline="never" if name in ("setitem", "delitem") else "always")(choose)
    elif name == "capacity":
        overload_attribute(IndexHeapType, name)(choose)
    else:
        overload_method(IndexHeapType, name, inline="always")(choose)


def _refuse(name: str) -> None:
    def refuse(heap: Any) -> None:
        raise errors.TypingError(
            f"IndexHeap.{name} does not work in compiled code: use it from Python, before or after the call, "
            "or loop over single entries with push, relax, update, remove and pop"
        )

    overload_attribute(IndexHeapType, name)(refuse)


def _teach_numba() -> None:
    implementations = _implementations()
    for name, implementation in implementations.items():
        _overload(name, implementation)
    for name in dir(IndexHeap):
        if not name.startswith("_") and name not in implementations:
            _refuse(name)


_teach_numba()
