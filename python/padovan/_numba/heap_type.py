"""The Numba type of a heap, and how a heap passes into and out of compiled code."""

import typing
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils, errors
from numba.core.imputils import lower_constant
from numba.extending import NativeValue, as_numba_type, box, models, register_model, typeof_impl, unbox

from padovan._arrays import dtype_names
from padovan._core import IndexHeap
from padovan._numba import native


class IndexHeapType(types.Type):  # type: ignore[misc]
    """Only the dtype is part of it. The direction and the tie rule are the heap's own business."""

    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"IndexHeap[{dtype}]")

    @property
    def parts(self) -> tuple[Any, ...]:
        """The type of each number of a priority."""
        return tuple(self.dtype) if isinstance(self.dtype, types.BaseTuple) else (self.dtype,)

    @property
    def dtype_code(self) -> Any:
        """As the C interface has it."""
        return native.INT(sum(native.DTYPES[str(part)] << 4 * place for place, part in enumerate(self.parts)))


def type_for(dtype: Any) -> IndexHeapType:
    """By anything that `dtype=` takes, or Numba's own number types."""
    plain = [
        str(part) if isinstance(part, types.Type) else part
        for part in (dtype if isinstance(dtype, tuple | list) else [dtype])
    ]
    names = dtype_names(plain if isinstance(dtype, tuple | list) else plain[0])
    parts = [getattr(types, name) for name in names if name]
    return IndexHeapType(types.Tuple(parts) if len(parts) == 2 else parts[0])


_TYPES: dict[Any, IndexHeapType] = {}


def _type_of(heap: Any, *_: Any) -> IndexHeapType:
    dtype = heap.dtype
    return _TYPES.get(dtype) or _TYPES.setdefault(dtype, type_for(dtype))


def _type_of_annotation(annotation: Any) -> IndexHeapType | None:
    """For a jitclass field annotated `IndexHeap`, `IndexHeap[int]` or `IndexHeap[tuple[float, int]]`."""
    if annotation is not IndexHeap and typing.get_origin(annotation) is not IndexHeap:
        return None
    (dtype,) = typing.get_args(annotation) or (float,)
    return type_for(typing.get_args(dtype) or dtype)


def member_types(whole: Any) -> list[Any]:
    """The types of the values that a value of this type contains."""
    if isinstance(whole, types.BaseTuple):
        return list(whole)
    if isinstance(whole, types.ClassInstanceType):
        return list(whole.struct.values())
    if isinstance(whole, types.StructRef):
        return list(whole.field_dict.values())
    if isinstance(whole, types.Generator):
        return list(whole.arg_types)
    if isinstance(whole, types.DeferredType):
        try:
            return [whole.get()]
        except RuntimeError:  # It has not been defined yet.
            return []
    found = [getattr(whole, name, None) for name in ("type", "dtype", "value_type", "yield_type")]
    return [member for member in found if isinstance(member, types.Type)]


def holds_a_heap(*roots: Any) -> bool:
    return holds(IndexHeapType, *roots)


def holds(kind: type, *roots: Any) -> bool:
    """Whether any of these types is of this kind, or contains one that is at any depth."""
    seen, pending = set(), list(roots)
    while pending:
        if (found := pending.pop()) not in seen:
            seen.add(found)
            pending += member_types(found)
    return any(isinstance(found, kind) for found in seen)


def has_operators_on_a_heap(found: Any) -> bool:
    """True of a heap, and of a user's class that holds one, whose operators and properties may use it."""
    plain = found.type if isinstance(found, types.Optional) else found
    may_have = isinstance(plain, IndexHeapType | types.ClassInstanceType | types.StructRef)
    return may_have and holds_a_heap(plain)


class _Model(models.StructModel):  # type: ignore[misc]
    """The meminfo owns a reference: to the parent, or if compiled code made the heap, to the heap itself."""

    def __init__(self, manager: Any, heap_type: IndexHeapType) -> None:
        members = [("meminfo", types.MemInfoPointer(types.voidptr)), ("address", types.voidptr)]
        super().__init__(manager, heap_type, [*members, ("parent", types.pyobject)])


def fields(context: Any, builder: Any, heap_type: IndexHeapType, value: Any = None) -> Any:
    return cgutils.create_struct_proxy(heap_type)(context, builder, value=value)


def _unbox(heap_type: IndexHeapType, parent: Any, c: Any) -> Any:
    heap = fields(c.context, c.builder, heap_type)
    address = cgutils.alloca_once(c.builder, native.POINTER)
    status = native.call(c.builder, "borrow", native.INT, parent, address)
    has_failed = cgutils.is_neg_int(c.builder, status)
    with c.builder.if_else(has_failed, likely=False) as (failed, borrowed):
        with failed:
            native.call(c.builder, "set_error", ir.VoidType(), status)
        with borrowed:
            heap.address = c.builder.load(address)
            heap.meminfo = c.pyapi.nrt_meminfo_new_from_pyobject(heap.address, parent)
            heap.parent = parent
    return NativeValue(heap._getvalue(), is_error=has_failed)


def _box(heap_type: IndexHeapType, value: Any, c: Any) -> Any:
    heap = fields(c.context, c.builder, heap_type, value)
    with c.builder.if_else(cgutils.is_null(c.builder, heap.parent)) as (made_here, passed_in):
        with made_here:
            heap.parent = native.call(c.builder, "to_python", c.pyapi.pyobj, heap.address)
        with passed_in:
            c.pyapi.incref(heap.parent)
    c.context.nrt.decref(c.builder, heap_type, value)
    return heap.parent


def _refuse_constant(*_: Any) -> None:
    raise errors.TypingError(
        "Numba freezes globals, so pass the IndexHeap as an argument, or make it in the function"
    )


register_model(IndexHeapType)(_Model)
unbox(IndexHeapType)(_unbox)
box(IndexHeapType)(_box)
lower_constant(IndexHeapType)(_refuse_constant)
typeof_impl.register(IndexHeap)(_type_of)
as_numba_type.register(_type_of_annotation)
