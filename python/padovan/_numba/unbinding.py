"""Compiles `heap.pop()` as `pop(heap)`.

A bound method holds a reference to its heap. Numba counts that with two atomic instructions, which can cost
more than the call, and cancels them only in simple control flow. An argument is borrowed, and costs nothing.
"""

import inspect
from typing import Any

from numba import types
from numba.core import ir, rewrites
from numba.extending import models, register_model

from padovan._numba.heap_type import IndexHeapType


class _Unbound(types.Callable, types.Opaque):  # type: ignore[misc]
    """The type of a method that takes its heap as an argument. It is made after typing, and only lowered."""

    def get_impl_key(self, signature: Any) -> Any:
        return self.name

    def get_call_type(self, context: Any, arguments: Any, keywords: Any) -> None:
        return None

    def get_call_signatures(self) -> tuple[list[Any], bool]:
        return [], False


register_model(_Unbound)(models.OpaqueModel)


@rewrites.register_rewrite("after-inference")
class _Unbind(rewrites.Rewrite):  # type: ignore[misc]
    def __init__(self, state: Any) -> None:
        # Numba types the body of a parallel loop a second time.
        self.is_wanted = getattr(state, "flags", None) is not None and not state.flags.auto_parallel.enabled

    def match(self, function: Any, block: Any, type_of: Any, signatures: Any) -> bool:
        self.block, self.type_of, self.signatures = block, type_of, signatures
        self.calls: list[tuple[Any, Any]] = []
        heap_of: dict[str, Any] = {}
        for statement in block.find_insts(ir.Assign) if self.is_wanted else ():
            value, target = statement.value, statement.target.name
            operation = value.op if isinstance(value, ir.Expr) else None
            if operation == "call" and value.func.name in heap_of and value.vararg is None:
                self.calls.append((statement, heap_of[value.func.name]))
            heap_of = {method: heap for method, heap in heap_of.items() if target not in (method, heap.name)}
            if operation == "getattr" and isinstance(type_of[value.value.name], IndexHeapType):
                heap_of[target] = value.value
        return bool(self.calls)

    def apply(self) -> Any:
        for statement, heap in self.calls:
            bound, location = statement.value, statement.loc
            method = self.block.scope.redefine("$unbound", location)
            self.type_of[method.name] = _Unbound(self.type_of[bound.func.name].typing_key)
            definition = ir.Assign(ir.Const(None, location), method, location)
            self.block.body.insert(0, definition)
            statement.value = ir.Expr.call(method, [heap, *bound.args], bound.kws, location)
            self.signatures[statement.value] = _with_heap(self.signatures[bound])
        return self.block


def _with_heap(signature: Any) -> Any:
    if signature.pysig is None:
        return signature.as_function()
    heap = inspect.Parameter("heap", inspect.Parameter.POSITIONAL_ONLY)
    parameters = inspect.Signature([heap, *signature.pysig.parameters.values()])
    return signature.as_function().replace(pysig=parameters)
