"""Calling the C functions of numba.rs from LLVM code, and keeping cached code from calling other ones."""

import hashlib
from pathlib import Path
from typing import Any

from llvmlite import binding, ir
from numba.core import cgutils

from padovan._core import numba_interface

WORD, POINTER = ir.IntType(64), ir.IntType(8).as_pointer()
INTERFACE = numba_interface()

for _name, _address in INTERFACE["methods"] + INTERFACE["functions"]:
    binding.add_symbol(f"padovan_{_name}", _address)


def _fingerprint() -> str:
    """It covers both sides of the interface, and what they share."""
    shared = [INTERFACE[part] for part in ("source", "failures", "tags", "tie_rules")]
    glue = [path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))]
    return hashlib.sha256(repr([shared, glue]).encode()).hexdigest()[:12]


FINGERPRINT = _fingerprint()


class _Seal:
    """It is pickled with cached code. Numba takes an OSError while loading that for a cache miss.

    Numba's own key covers only a function's signature, which need not name a heap that it makes.
    """

    def __reduce__(self) -> tuple[Any, ...]:
        return _check_seal, (FINGERPRINT,)


def _check_seal(fingerprint: str) -> _Seal:
    if fingerprint != FINGERPRINT:
        raise OSError("the cached code was compiled for another build of padovan")
    return _Seal()


def seal(context: Any) -> None:
    constants = context.environment.consts if getattr(context, "environment", None) else []
    if not any(isinstance(constant, _Seal) for constant in constants):
        constants.append(_Seal())


def declare(builder: Any, name: str, result: Any, arguments: list[Any]) -> Any:
    return cgutils.get_or_insert_function(
        builder.module, ir.FunctionType(result, arguments), f"padovan_{name}"
    )


def call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    return builder.call(declare(builder, name, result, [argument.type for argument in arguments]), arguments)


def call_checked(context: Any, builder: Any, name: str, *arguments: Any) -> None:
    """Calls a function that returns a status, and raises the exception for it."""
    seal(context)
    status = call(builder, name, WORD, *arguments)
    with cgutils.if_unlikely(builder, cgutils.is_not_null(builder, status)):
        for code, exception, message in INTERFACE["failures"]:
            with builder.if_then(builder.icmp_signed("==", status, WORD(code))):
                context.call_conv.return_user_exc(builder, exception, (message,))
