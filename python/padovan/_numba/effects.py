"""Turns `heap[index] = priority` into a method call, which Numba never takes for dead code.

Under `parallel=True`, Numba drops an assignment to an item unless it sees a later use of the
container, and it cannot see one through an alias such as `first, second = heaps`.
"""

from typing import Any

from numba.core import ir, rewrites

from padovan._numba.heap_type import IndexHeapType


class _AssignmentAsCall(rewrites.Rewrite):  # type: ignore[misc]
    def __init__(self, state: Any) -> None:
        self.typing = state.typingctx

    def match(self, function: Any, block: Any, types: Any, signatures: Any) -> bool:
        self.block, self.types, self.signatures = block, types, signatures
        return any(map(self._is_ours, block.body))

    def apply(self) -> Any:
        self.block.body = [
            new
            for statement in self.block.body
            for new in (self._as_call(statement) if self._is_ours(statement) else [statement])
        ]
        return self.block

    def _is_ours(self, statement: Any) -> bool:
        is_assignment = isinstance(statement, ir.SetItem | ir.StaticSetItem)
        return is_assignment and isinstance(self.types[statement.target.name], IndexHeapType)

    def _as_call(self, statement: Any) -> list[Any]:
        heap, place = statement.target, statement.loc
        index = statement.index if isinstance(statement, ir.SetItem) else statement.index_var
        method, result = (self.block.scope.redefine(f"$padovan_{name}", place) for name in ("set", "none"))
        call = ir.Expr.call(method, [index, statement.value], (), place)
        self.types[method.name] = self.typing.resolve_getattr(self.types[heap.name], "__setitem__")
        given = tuple(self.types[argument.name] for argument in call.args)
        self.signatures[call] = self.types[method.name].get_call_type(self.typing, given, {})
        self.types[result.name] = self.signatures[call].return_type
        lookup = ir.Expr.getattr(heap, "__setitem__", place)
        return [ir.Assign(lookup, method, place), ir.Assign(call, result, place)]


rewrites.register_rewrite("after-inference")(_AssignmentAsCall)
