"""Calling our C functions from LLVM code, and keeping cached code from calling other ones."""

import hashlib
from pathlib import Path
from typing import Any

from llvmlite import binding, ir
from numba.core import cgutils

from padovan._core import numba_interface

WORD, POINTER = ir.IntType(64), ir.IntType(8).as_pointer()
INTERFACE = numba_interface()


def _fingerprint() -> str:
    """It covers both sides of the interface, and what they share."""
    shared = [INTERFACE[part] for part in ("source", "length_offset", "failures", "tags", "tie_rules")]
    glue = [path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))]
    return hashlib.sha256(repr([shared, glue]).encode()).hexdigest()[:12]


FINGERPRINT = _fingerprint()
_PREFIX = f"padovan_{FINGERPRINT}_"

for _name, _address in INTERFACE["functions"]:
    binding.add_symbol(_PREFIX + _name, _address)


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
    return cgutils.get_or_insert_function(builder.module, ir.FunctionType(result, arguments), _PREFIX + name)


def call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    return builder.call(declare(builder, name, result, [argument.type for argument in arguments]), arguments)


def raise_if(context: Any, builder: Any, condition: Any, exception: type, message: str) -> None:
    with cgutils.if_unlikely(builder, condition):
        context.call_conv.return_user_exc(builder, exception, (message,))


def call_checked(context: Any, builder: Any, name: str, *arguments: Any) -> Any:
    """Calls a function and returns its status. A negative one raises."""
    seal(context)
    status = call(builder, name, WORD, *arguments)
    with cgutils.if_unlikely(builder, cgutils.is_neg_int(builder, status)):
        for code, exception, message in INTERFACE["failures"]:
            raise_if(context, builder, builder.icmp_signed("==", status, WORD(code)), exception, message)
    return status


def length(context: Any, builder: Any, address: Any) -> Any:
    """The load is atomic, so that a loop sees what another thread does to the heap."""
    seal(context)
    field = builder.gep(address, [cgutils.intp_t(INTERFACE["length_offset"])])
    size = context.get_abi_sizeof(cgutils.intp_t)
    return builder.load_atomic(builder.bitcast(field, cgutils.intp_t.as_pointer()), "monotonic", size)
