"""What does not work in compiled code, each with an error that says what to write instead."""

from typing import Any, NoReturn

from numba import types
from numba.core import errors
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer, infer_getattr
from numba.extending import overload, typeof_impl

from padovan._core import DoubleEndedHeap, IndexHeap, PadovanHeap
from padovan._numba.heap_type import IndexHeapType
from padovan._priority_dict import PriorityDict


class _ClassAttributes(AttributeTemplate):  # type: ignore[misc]
    key = types.Function

    def generic_resolve(self, function: Any, name: str) -> None:
        if function.typing_key is IndexHeap and name == "from_array":
            raise errors.TypingError(
                "IndexHeap.from_array does not work in compiled code: call it from Python and pass the "
                "heap in, or make IndexHeap(len(priorities)) and push each in a loop"
            )


class _Iteration(AbstractTemplate):  # type: ignore[misc]
    key = "getiter"

    def generic(self, arguments: Any, _: Any) -> None:
        if isinstance(arguments[0], IndexHeapType):
            raise errors.TypingError(
                "an IndexHeap cannot be iterated in compiled code: write `while heap:` and heap.pop(), "
                "or call heap.to_arrays() from Python"
            )


def _refuse(cls: type) -> None:
    def explain(*arguments: Any, **keywords: Any) -> NoReturn:
        raise errors.TypingError(
            f"a {cls.__name__} holds Python objects, so it does not work in compiled code: "
            "number the items, and use an IndexHeap"
        )

    overload(cls)(explain)
    typeof_impl.register(cls)(explain)


infer_getattr(_ClassAttributes)
infer(_Iteration)
for _cls in PadovanHeap, DoubleEndedHeap, PriorityDict:
    _refuse(_cls)
