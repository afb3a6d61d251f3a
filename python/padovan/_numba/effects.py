"""Makes every use of a heap an effect that Numba's `parallel=True` passes leave where it stands.

Those passes know the effects of arrays only. They take any operator or attribute for pure, and so hoist
it out of a loop, move it across one, or drop it. And they take no call for a write, and so fuse loops
that share a heap. What they never hoist or drop is a call that they do not know. So, in a function that
holds a heap:

- loops are not fused, which also turns off the reordering that serves fusion;
- each operator gets its heap from one such call, and hands its result and its heap to others.
"""

from collections.abc import Iterator
from typing import Any

from numba import types
from numba.core import ir, rewrites
from numba.core.cpu_options import ParallelOptions
from numba.core.imputils import impl_ret_borrowed
from numba.extending import intrinsic

from padovan._numba.heap_type import (
    IndexHeapType,
    fields,
    has_operators_on_a_heap,
    holds_a_heap,
    member_types,
)

# For each kind of statement or expression that may be an operator, where its operands are.
_OPERANDS: dict[Any, tuple[str, ...]] = {
    **dict.fromkeys((ir.SetItem, ir.StaticSetItem, ir.DelItem), ("target",)),
    **dict.fromkeys(("getitem", "static_getitem", "getattr", "unary"), ("value",)),
    "binop": ("lhs", "rhs"),
}


def _typed_opaque(_: Any, value: Any) -> Any:
    """Its result is its argument. A heap comes back uncounted, since a caught error would leak the count."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if not isinstance(value, IndexHeapType):
            return impl_ret_borrowed(context, builder, value, arguments[0])
        heap = fields(context, builder, value, arguments[0])
        heap.meminfo = heap.meminfo.type(None)
        return heap._getvalue()

    return value(value), generate


_opaque = intrinsic(prefer_literal=True)(_typed_opaque)


def _is_numbers(found: Any) -> bool:
    if isinstance(found, types.BaseTuple | types.Optional):
        return all(map(_is_numbers, member_types(found)))
    return isinstance(found, types.Number | types.Boolean)


class _Fence(rewrites.Rewrite):  # type: ignore[misc]
    def __init__(self, state: Any) -> None:
        # Custom pipelines run this rewrite too, and their state may have nothing but the types.
        self.is_needed = holds_a_heap(*(state.typemap or {}).values()) and state.flags.auto_parallel.enabled
        if self.is_needed:
            self.typing, self.types, self.signatures = state.typingctx, state.typemap, state.calltypes
            self.fenced: set[int] = set()
            state.flags.auto_parallel = ParallelOptions(state.flags.auto_parallel)
            state.flags.auto_parallel.fusion = False

    def match(self, function: Any, block: Any, types: Any, signatures: Any) -> bool:
        self.block = block
        return self.is_needed and id(block) not in self.fenced

    def apply(self) -> Any:
        self.fenced.add(id(self.block))
        self.block.body = [new for statement in self.block.body for new in self._fenced(statement)]
        return self.block

    def _fenced(self, statement: Any) -> Iterator[Any]:
        operation = self._operation(statement)
        operands = [
            name
            for name in _OPERANDS.get(getattr(operation, "op", type(operation)), ())
            if has_operators_on_a_heap(self.types[getattr(operation, name).name])
        ]
        kept = [getattr(operation, name) for name in operands]
        for name in operands:
            lookup, call = self._through_a_call(getattr(operation, name), statement.loc)
            setattr(operation, name, call.target)
            yield from (lookup, call)
        yield statement
        for value in [statement.target, *kept] if operands else []:
            yield from self._through_a_call(value, statement.loc)

    def _operation(self, statement: Any) -> Any:
        """A result that is not plain numbers is left alone, so that Numba still sees what it aliases."""
        if not isinstance(statement, ir.Assign):
            return statement
        return statement.value if _is_numbers(self.types[statement.target.name]) else None

    def _through_a_call(self, value: Any, place: Any) -> tuple[Any, Any]:
        """The statements of `result = _opaque(value)`."""
        function, result = (self.block.scope.redefine(f"$padovan_{name}", place) for name in ("call", "same"))
        call = ir.Expr.call(function, [value], (), place)
        self.types[function.name] = self.typing.resolve_value_type(_opaque)
        self.types[result.name] = self.types[value.name]
        self.signatures[call] = self.types[function.name].get_call_type(
            self.typing, (self.types[value.name],), {}
        )
        return ir.Assign(ir.Global("_opaque", _opaque, place), function, place), ir.Assign(
            call, result, place
        )


rewrites.register_rewrite("after-inference")(_Fence)
