"""What each call on a heap takes and gives, and the LLVM code that makes it."""

from dataclasses import dataclass
from typing import Any, Literal

from numba import types
from numba.core import cgutils, errors
from numba.core.registry import cpu_target

from padovan._numba import native
from padovan._numba.heap_type import IndexHeapType, fields
from padovan._numba.native import INT, WORD

_REAL = types.Integer | types.Float | types.Boolean
_MISSING = native.OUT_OF_RANGE, native.ABSENT
_ROUNDS = (
    "get() would round an integer, since its result must be a float to suit both the priority and the "
    "default; give a default of the heap's dtype, or none"
)


@dataclass(frozen=True)
class Call:
    """One C function. Its parameters follow the heap."""

    function: str
    parameters: tuple[str, ...]
    gives: Literal["nothing", "flag", "presence", "priority", "entry"]
    """A "presence" is whether the index was there, and so never raises for one that is not."""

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
        known = {"nothing": types.none, "flag": types.boolean, "presence": types.boolean, "entry": entry}
        return known.get(self.gives, heap.dtype)

    def lower(self, context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        status, reply = self.make(context, builder, signature.args, arguments)
        if self.gives == "nothing":
            return context.get_dummy_value()
        if self.gives in ("flag", "presence"):
            return cgutils.is_not_null(builder, status)
        priority = _load_priority(context, builder, signature.args[0], reply)
        if self.gives == "priority":
            return priority
        return context.make_tuple(builder, signature.return_type, [builder.load(reply), priority])

    def make(self, context: Any, builder: Any, argument_types: Any, arguments: Any) -> tuple[Any, Any]:
        """Makes the call, and raises if it fails. Returns its status, and where its reply is."""
        heap = argument_types[0]
        given = dict(zip(self.parameters, zip(arguments[1:], argument_types[1:], strict=True), strict=True))
        words = [fields(context, builder, heap, arguments[0]).address]
        words += [heap.dtype_code] if self.function not in ("clear", "reserve") else []
        words += [
            context.cast(builder, *given[name], types.int64)
            for name in ("index", "capacity")
            if name in given
        ]
        words += _priority_words(context, builder, heap, *given["priority"]) if "priority" in given else []
        reply = cgutils.alloca_once(builder, WORD, size=3) if self.gives not in ("nothing", "flag") else None
        words += [reply] if reply else []
        status = cgutils.alloca_once_value(builder, INT(native.OUT_OF_RANGE))
        with builder.if_then(_fits_an_int64(builder, *given.get("index", (None, None))), likely=True):
            builder.store(native.call(builder, self.function, INT, *words), status)
        status = builder.load(status)
        if self.gives == "presence":
            is_missing = builder.or_(*(builder.icmp_signed("==", status, INT(code)) for code in _MISSING))
            status = builder.select(
                is_missing, INT(0), builder.select(cgutils.is_null(builder, status), INT(1), status)
            )
        return native.raise_failure(context, builder, status), reply


def _fits_an_int64(builder: Any, index: Any, index_type: Any) -> Any:
    """A uint64 of 2**63 or more must not pass for a negative index."""
    return (
        builder.not_(cgutils.is_neg_int(builder, index)) if index_type == types.uint64 else cgutils.true_bit
    )


class Peek(Call):
    """It makes no call if the front is known."""

    def make(self, context: Any, builder: Any, argument_types: Any, arguments: Any) -> tuple[Any, Any]:
        address = fields(context, builder, argument_types[0], arguments[0]).address
        # The call gets a reply of its own, so that this one can stay in registers.
        front, reply = (cgutils.alloca_once(builder, WORD, size=3) for _ in range(2))
        status = cgutils.alloca_once_value(builder, INT(0))
        with builder.if_then(builder.not_(native.read_front(builder, address, front))):
            dtype = argument_types[0].dtype_code
            builder.store(native.call(builder, self.function, INT, address, dtype, reply), status)
            for place in map(WORD, range(3)):
                builder.store(builder.load(builder.gep(reply, [place])), builder.gep(front, [place]))
        return native.raise_failure(context, builder, builder.load(status)), front


_LOOK_UP = Call("get", ("index",), "presence")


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
            *_LOOK_UP.argument_types(heap, [index]),
            types.unliteral(default),
        ]

    def result_type(self, heap: IndexHeapType, argument_types: list[Any]) -> Any:
        return cpu_target.typing_context.unify_pairs(heap.dtype, argument_types[1])

    def lower(self, context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        heap_type, default_type, default = signature.args[0], signature.args[2], arguments[2]
        status, reply = _LOOK_UP.make(context, builder, signature.args[:2], arguments[:2])
        is_found = cgutils.is_not_null(builder, status)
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


def _priority_words(
    context: Any, builder: Any, heap: IndexHeapType, priority: Any, priority_type: Any
) -> list[Any]:
    """The two words of a priority, in the heap's dtypes."""
    is_pair = isinstance(priority_type, types.BaseTuple)
    numbers = (
        zip(cgutils.unpack_tuple(builder, priority), priority_type, strict=True)
        if is_pair
        else [(priority, priority_type)]
    )
    words = [_word(context, builder, *number, part) for number, part in zip(numbers, heap.parts, strict=True)]
    return [*words, WORD(0)][:2]


def _word(context: Any, builder: Any, number: Any, given: Any, wanted: Any) -> Any:
    """Where a cast could lose anything, Rust makes the exact conversion or refuses."""
    is_float, is_signed = isinstance(given, types.Float), getattr(given, "signed", False)
    widest = types.float64 if is_float else types.int64 if is_signed else types.uint64
    is_narrow = (
        not is_float and getattr(given, "bitwidth", 1) < 64 and not (is_signed and wanted == types.uint64)
    )
    if widest == wanted or is_narrow:
        return builder.bitcast(context.cast(builder, number, given, wanted), WORD)
    word = cgutils.alloca_once_value(
        builder, builder.bitcast(context.cast(builder, number, given, widest), WORD)
    )
    codes = (INT(native.DTYPES[str(dtype)]) for dtype in (widest, wanted))
    native.raise_failure(context, builder, native.call(builder, "convert", INT, *codes, word))
    return builder.load(word)


def _load_priority(context: Any, builder: Any, heap: IndexHeapType, reply: Any) -> Any:
    numbers = [
        builder.bitcast(builder.load(builder.gep(reply, [WORD(1 + position)])), context.get_value_type(part))
        for position, part in enumerate(heap.parts)
    ]
    return context.make_tuple(builder, heap.dtype, numbers) if len(numbers) == 2 else numbers[0]
