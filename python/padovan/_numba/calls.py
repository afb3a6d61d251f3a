"""What each call on a heap takes and gives, and the LLVM code that makes it."""

from dataclasses import dataclass
from typing import Any, Literal

from numba import types
from numba.core import cgutils, errors
from numba.core.registry import cpu_target

from padovan._numba import native
from padovan._numba.heap_type import IndexHeapType, fields
from padovan._numba.native import INTERFACE, WORD

_REAL = types.Integer | types.Float | types.Boolean
_ROUNDS = (
    "get() would round an integer, since its result must be a float to suit both the priority and the "
    "default; give a default of the heap's dtype, or none"
)


@dataclass(frozen=True)
class Call:
    """One C function. Its parameters follow the heap."""

    function: str
    parameters: tuple[str, ...]
    gives: Literal["nothing", "flag", "count", "priority", "entry"]

    def argument_types(self, heap: IndexHeapType, given: list[Any]) -> list[Any]:
        """A value that may be None is taken as its other type, and raises if it is None."""
        plain = [types.unliteral(each.type if isinstance(each, types.Optional) else each) for each in given]
        for name, found in zip(self.parameters, plain, strict=True):
            if name == "priority":
                _check_priority(heap, found)
            elif not isinstance(found, types.Integer):
                raise errors.TypingError(
                    f"an IndexHeap's {name} must be an integer, not {found}; write int({name})"
                )
        return plain

    def result_type(self, heap: IndexHeapType, argument_types: list[Any]) -> Any:
        entry = types.Tuple((types.int64, heap.dtype))
        known = {"nothing": types.none, "flag": types.boolean, "count": types.int64, "entry": entry}
        return known.get(self.gives, heap.dtype)

    def lower(self, context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        heap = signature.args[0]
        words = [fields(context, builder, heap, arguments[0]).address]
        for name, found, value in zip(self.parameters, signature.args[1:], arguments[1:], strict=True):
            if name == "priority":
                words += _priority_words(context, builder, value, found)
            else:
                words.append(context.cast(builder, value, found, types.int64))
        if self.gives in ("priority", "entry"):
            words.append(cgutils.alloca_once(builder, WORD, size=2))
        status = native.call_checked(context, builder, self.function, *words)
        if self.gives == "nothing":
            return context.get_dummy_value()
        if self.gives == "flag":
            return cgutils.is_not_null(builder, status)
        if self.gives == "count":
            return status
        priority = _load_priority(context, builder, heap, words[-1])
        if self.gives == "priority":
            return priority
        return context.make_tuple(builder, signature.return_type, [status, priority])


class Get(Call):
    """Its result has the type that Numba gives `heap[index] if index in heap else default`.

    Where that type would round the value to be returned, the call raises.
    """

    def argument_types(self, heap: IndexHeapType, given: list[Any]) -> list[Any]:
        index, default = given
        if cpu_target.typing_context.unify_pairs(heap.dtype, types.unliteral(default)) is None:
            raise errors.TypingError(
                f"the default must suit a priority of type {heap.dtype}, not be {default}"
            )
        return [
            *Call(self.function, ("index",), "flag").argument_types(heap, [index]),
            types.unliteral(default),
        ]

    def result_type(self, heap: IndexHeapType, argument_types: list[Any]) -> Any:
        return cpu_target.typing_context.unify_pairs(heap.dtype, argument_types[1])

    def lower(self, context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (heap_type, index_type, default_type), (heap, index, default) = signature.args, arguments
        address = fields(context, builder, heap_type, heap).address
        index = context.cast(builder, index, index_type, types.int64)
        reply = cgutils.alloca_once(builder, WORD, size=2)
        is_found = builder.icmp_signed(
            ">", native.call_checked(context, builder, "get", address, index, reply), WORD(0)
        )
        result = cgutils.alloca_once(builder, context.get_value_type(signature.return_type))
        with builder.if_else(is_found) as (found, absent):
            with found:
                priority = _load_priority(context, builder, heap_type, reply)
                builder.store(
                    _widened(context, builder, priority, heap_type.dtype, signature.return_type), result
                )
            with absent:
                builder.store(
                    _widened(context, builder, default, default_type, signature.return_type), result
                )
        return builder.load(result)


def _widened(context: Any, builder: Any, value: Any, given: Any, wanted: Any) -> Any:
    _refuse_rounding(context, builder, value, given, getattr(wanted, "type", wanted))
    return context.cast(builder, value, given, wanted)


def _refuse_rounding(context: Any, builder: Any, value: Any, given: Any, wanted: Any) -> None:
    if isinstance(given, types.Optional):
        optional = context.make_helper(builder, given, value)
        with builder.if_then(cgutils.as_bool_bit(builder, optional.valid)):
            _refuse_rounding(context, builder, optional.data, given.type, wanted)
    elif isinstance(given, types.BaseTuple):
        for parts in zip(cgutils.unpack_tuple(builder, value), given, wanted, strict=True):
            _refuse_rounding(context, builder, *parts)
    elif isinstance(given, types.Integer) and given.bitwidth == 64 and not isinstance(wanted, types.Integer):
        # A float holds an integer whose digits, from its highest 1 to its lowest, are at most 53.
        is_negative = cgutils.is_neg_int(builder, value) if given.signed else cgutils.false_bit
        size = builder.select(is_negative, builder.neg(value), value)
        zeros = builder.add(builder.ctlz(size, cgutils.false_bit), builder.cttz(size, cgutils.false_bit))
        native.raise_if(
            context, builder, builder.icmp_unsigned("<", zeros, WORD(64 - 53)), ValueError, _ROUNDS
        )


def _check_priority(heap: IndexHeapType, priority: Any) -> None:
    is_tuple = isinstance(priority, types.BaseTuple)
    parts = list(priority) if is_tuple and len(heap.parts) == 2 else [priority]
    if len(parts) == len(heap.parts) and all(isinstance(part, _REAL) for part in parts):
        return
    wanted = "a real number" if len(heap.parts) == 1 else "a pair of real numbers, as in (f, h)"
    hint = "; for pairs, make it with dtype=('float64', 'int64')" if is_tuple and len(heap.parts) == 1 else ""
    raise errors.TypingError(f"this IndexHeap's priority must be {wanted}, not {priority}{hint}")


def _priority_words(context: Any, builder: Any, priority: Any, priority_type: Any) -> list[Any]:
    """Two numbers of 64 bits, and tags that tell Rust what they are. Rust makes the exact conversion."""
    if isinstance(priority_type, types.BaseTuple):
        numbers = list(zip(cgutils.unpack_tuple(builder, priority), priority_type, strict=True))
    else:
        numbers = [(priority, priority_type)]
    words = [WORD(0), WORD(0)]
    tags = 0
    for position, (number, number_type) in enumerate(numbers):
        integer = types.int64 if getattr(number_type, "signed", True) else types.uint64
        widest = types.float64 if isinstance(number_type, types.Float) else integer
        words[position] = builder.bitcast(context.cast(builder, number, number_type, widest), WORD)
        tags |= INTERFACE["tags"].index(str(widest)) << 8 * position
    return [*words, WORD(tags)]


def _load_priority(context: Any, builder: Any, heap: IndexHeapType, reply: Any) -> Any:
    numbers = [
        builder.bitcast(builder.load(builder.gep(reply, [WORD(position)])), context.get_value_type(part))
        for position, part in enumerate(heap.parts)
    ]
    return context.make_tuple(builder, heap.dtype, numbers) if len(numbers) == 2 else numbers[0]
