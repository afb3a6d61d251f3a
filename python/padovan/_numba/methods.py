"""Teaches Numba the methods and operators of a heap.

Each is typed by a template and lowered straight to its C call. None may be an overload with
`inline="always"`: Numba then removes dead code from the user's whole function, and takes a write
through any alias that it does not track for dead.
"""

import inspect
import operator
from typing import Any

from numba import types
from numba.core import cgutils, errors
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_getattr, infer_global
from numba.extending import lower_builtin, lower_getattr

from padovan._core import IndexHeap
from padovan._numba import hints, native
from padovan._numba.calls import Call, Get, Peek
from padovan._numba.heap_type import IndexHeapType, fields

_ENTRY = ("index", "priority")
_METHODS = {
    "push": Call("push", _ENTRY, "nothing"),
    "relax": Call("relax", _ENTRY, "flag"),
    "update": Call("update", _ENTRY, "nothing"),
    "decrease_key": Call("decrease_key", _ENTRY, "nothing"),
    "increase_key": Call("increase_key", _ENTRY, "nothing"),
    "remove": Call("remove", ("index",), "entry"),
    "discard": Call("remove", ("index",), "presence"),
    "get": Get("get", ("index", "default"), "priority"),
    "pushpop": Call("pushpop", _ENTRY, "entry"),
    "replace": Call("replace", _ENTRY, "entry"),
    "peek": Peek("peek", (), "entry"),
    "pop": Call("pop", (), "entry"),
    "clear": Call("clear", (), "nothing"),
    "reserve": Call("reserve", ("capacity",), "nothing"),
    "__setitem__": Call("assign", _ENTRY, "nothing"),
}
_OPERATORS = {
    operator.getitem: Call("get", ("index",), "priority"),
    operator.setitem: _METHODS["__setitem__"],
    operator.delitem: Call("remove", ("index",), "entry"),
    operator.contains: Call("get", ("index",), "presence"),
}
_DEFAULTS = {"default": None}
_BY_LENGTH = {len: None, bool: cgutils.is_not_null, operator.not_: cgutils.is_null}


def _method(name: str, call: Call) -> type:
    kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
    parameters = inspect.Signature(
        [
            inspect.Parameter(name, kind, default=_DEFAULTS.get(name, inspect.Parameter.empty))
            for name in call.parameters
        ]
    )

    def generic(self: Any, arguments: Any, keywords: Any) -> Any:
        try:
            given = parameters.bind(*arguments, **keywords).arguments
        except TypeError as error:
            raise errors.TypingError(f"IndexHeap.{name}(): {error}") from None
        taken = call.argument_types(self.this, [given.get(name, types.none) for name in call.parameters])
        return call.result_type(self.this, taken)(*taken).replace(recvr=self.this, pysig=parameters)

    key = f"IndexHeap.{name}"
    lower_builtin(key, IndexHeapType, types.VarArg(types.Any))(call.lower)
    return type(key, (AbstractTemplate,), {"key": key, "generic": generic})


def _operator(function: Any, call: Call) -> None:
    def generic(_: Any, arguments: Any, keywords: Any) -> Any:
        if len(arguments) != 1 + len(call.parameters) or not isinstance(arguments[0], IndexHeapType):
            return None
        heap, *given = arguments
        taken = call.argument_types(heap, given)
        return call.result_type(heap, taken)(heap, *taken)

    infer_global(function)(type("IndexHeapOperator", (AbstractTemplate,), {"generic": generic}))
    lower_builtin(function, IndexHeapType, *[types.Any] * len(call.parameters))(call.lower)


def _by_length(function: Any, test: Any) -> None:
    def generic(_: Any, arguments: Any, keywords: Any) -> Any:
        if len(arguments) != 1 or not isinstance(arguments[0], IndexHeapType):
            return None
        return (types.boolean if test else types.intp)(*arguments)

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        heap = fields(context, builder, signature.args[0], arguments[0])
        length = native.length(context, builder, heap.address)
        return test(builder, length) if test else length

    infer_global(function)(type("IndexHeapLength", (AbstractTemplate,), {"generic": generic}))
    lower_builtin(function, IndexHeapType)(lower)


_TEMPLATES = {name: _method(name, call) for name, call in _METHODS.items()} | hints.TEMPLATES


class _Attributes(AttributeTemplate):  # type: ignore[misc]
    key = IndexHeapType

    def generic_resolve(self, heap: IndexHeapType, name: str) -> Any:
        if name in _TEMPLATES:
            return types.BoundFunction(_TEMPLATES[name], heap)
        if name == "capacity":
            return types.int64
        if name.startswith("_") or not hasattr(IndexHeap, name):
            return None
        raise errors.TypingError(
            f"IndexHeap.{name} does not work in compiled code: use it from Python, before or after the call, "
            "or loop over single entries with push, relax, update, remove and pop"
        )


def _lower_capacity(context: Any, builder: Any, heap_type: IndexHeapType, heap: Any) -> Any:
    address, capacity = (
        fields(context, builder, heap_type, heap).address,
        cgutils.alloca_once(builder, native.WORD),
    )
    native.raise_failure(context, builder, native.call(builder, "capacity", native.INT, address, capacity))
    return builder.load(capacity)


infer_getattr(_Attributes)
lower_getattr(IndexHeapType, "capacity")(_lower_capacity)
for _function, _call in _OPERATORS.items():
    _operator(_function, _call)
for _function, _test in _BY_LENGTH.items():
    _by_length(_function, _test)
