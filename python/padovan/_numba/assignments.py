"""Keeps Numba from removing `heap[index] = priority` as dead code.

Numba removes an assignment to an item if it sees no later use of the container, and it overlooks most
aliases. It does so in any function that has a comprehension, an inner function, an inlined overload or
`parallel=True`.

The first two come before type inference, when nobody knows whether the container is a heap. So such an
assignment is marked and kept, and then becomes a call that assigns to a heap and ignores anything else.
That leaves every other container to Numba's own decision.
"""

import operator
from typing import Any

from numba import types
from numba.core import ir, ir_utils, rewrites
from numba.extending import intrinsic

from padovan._numba.heap_type import has_operators_on_a_heap


class _Unused(ir.Var):  # type: ignore[misc]
    """Marks the container of an assignment that Numba would have removed."""


def _keep_if_it_may_be_a_heap(
    statement: Any,
    _live: Any,
    live_and_aliases: set[str],
    _arguments: Any,
    _aliases: Any,
    _ir: Any,
    typemap: Any,
) -> Any:
    """Numba calls this for each assignment, and then removes it unless the container is in the set."""
    target = statement.target
    if target.name in live_and_aliases:
        return statement
    if typemap is None:
        statement.target = _Unused(target.scope, target.name, target.loc)
        live_and_aliases.add(target.name)
    elif has_operators_on_a_heap(typemap.get(target.name)):
        live_and_aliases.add(target.name)
    return statement


def _typed_assign_if_heap(typing: Any, target: Any, index: Any, value: Any) -> Any:
    if not has_operators_on_a_heap(target):
        return types.none(target, index, value), lambda context, *_: context.get_dummy_value()
    setitem = typing.resolve_value_type(operator.setitem)
    plain = target.type if isinstance(target, types.Optional) else target
    signature = setitem.get_call_type(typing, (plain, index, value), {})

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        context.get_function(setitem, signature)(builder, arguments)
        return context.get_dummy_value()

    return types.none(*signature.args), generate


_assign_if_heap = intrinsic(_typed_assign_if_heap)


def _is_marked(statement: Any) -> bool:
    return isinstance(statement, ir.SetItem | ir.StaticSetItem) and isinstance(statement.target, _Unused)


class _ReplaceMarked(rewrites.Rewrite):  # type: ignore[misc]
    def match(self, function: Any, block: Any, types: Any, signatures: Any) -> bool:
        self.block = block
        return any(map(_is_marked, block.body))

    def apply(self) -> Any:
        body = []
        for statement in self.block.body:
            body += self._as_a_call(statement) if _is_marked(statement) else [statement]
        self.block.body = body
        return self.block

    def _as_a_call(self, statement: Any) -> list[Any]:
        marked, place = statement.target, statement.loc
        index = statement.index_var if isinstance(statement, ir.StaticSetItem) else statement.index
        arguments = [ir.Var(marked.scope, marked.name, marked.loc), index, statement.value]
        function, result = (
            self.block.scope.redefine(f"$padovan_{name}", place) for name in ("assign", "none")
        )
        return [
            ir.Assign(ir.Global("_assign_if_heap", _assign_if_heap, place), function, place),
            ir.Assign(ir.Expr.call(function, arguments, (), place), result, place),
        ]


ir_utils.remove_dead_extensions[ir.SetItem] = _keep_if_it_may_be_a_heap
rewrites.register_rewrite("before-inference")(_ReplaceMarked)
