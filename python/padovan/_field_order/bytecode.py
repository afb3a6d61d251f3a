"""Checks that a function's instructions can have no effect, and copies it without its globals."""

import dis
import functools
import inspect
import types


class NotProvedError(Exception):
    """The message completes the sentence "Its `<` is called, because ..."."""


_HARMLESS = {
    *("RESUME", "NOP", "NOT_TAKEN", "EXTENDED_ARG", "COPY_FREE_VARS", "POP_TOP", "COPY", "SWAP"),
    *("LOAD_CONST", "LOAD_SMALL_INT", "LOAD_COMMON_CONSTANT", "LOAD_ASSERTION_ERROR", "LOAD_GLOBAL"),
    *("LOAD_DEREF", "BUILD_TUPLE", "UNPACK_SEQUENCE", "COMPARE_OP", "TO_BOOL", "UNARY_NOT", "PUSH_NULL"),
    *("PRECALL", "CALL", "BINARY_OP", "UNARY_NEGATIVE", "RETURN_VALUE", "RETURN_CONST", "RAISE_VARARGS"),
    *("JUMP_FORWARD", "JUMP_IF_TRUE_OR_POP", "JUMP_IF_FALSE_OR_POP", "POP_JUMP_IF_TRUE", "POP_JUMP_IF_FALSE"),
    *("POP_JUMP_FORWARD_IF_TRUE", "POP_JUMP_FORWARD_IF_FALSE"),
}


def _locals_of(step: dis.Instruction) -> tuple[str, ...]:
    """One instruction may load or store two local variables."""
    return step.argval if isinstance(step.argval, tuple) else (step.argval,)


def _is_harmless(steps: list[dis.Instruction], position: int, parameters: set[str]) -> bool:
    step = steps[position]
    if step.opname.startswith("LOAD_FAST"):
        return True
    if step.opname.startswith("STORE_FAST"):
        stored = _locals_of(step)[: step.opname.count("STORE_FAST")]
        return parameters.isdisjoint(stored)
    if step.opname in ("LOAD_ATTR", "LOAD_METHOD"):
        owner = steps[position - 1]
        return not step.is_jump_target and "LOAD_FAST" in owner.opname and _locals_of(owner)[-1] in parameters
    if step.opname == "IS_OP":
        # A stand-in cannot observe `is`, so it is allowed only as in `other.__class__ is self.__class__`.
        first, load, second = steps[position - 3 : position] if position >= 3 else [step] * 3
        reads_class = all(
            (read.opname, read.argval) == ("LOAD_ATTR", "__class__") for read in (first, second)
        )
        return reads_class and not load.is_jump_target and not step.is_jump_target
    return step.opname in _HARMLESS


@functools.lru_cache(maxsize=256)
def _objection(code: types.CodeType, arguments: int) -> str | None:
    has_stars = code.co_flags & (inspect.CO_VARARGS | inspect.CO_VARKEYWORDS)
    if code.co_argcount != arguments or code.co_kwonlyargcount or has_stars:
        return "has extra parameters"
    steps = list(dis.get_instructions(code))
    for position, step in enumerate(steps):
        if not _is_harmless(steps, position, set(code.co_varnames[:arguments])):
            if step.opname in ("LOAD_ATTR", "LOAD_METHOD"):
                return f"reads `{step.argval}` of another object"
            return f"does more than compute and compare (its bytecode has {step.opname})"
    return None


def isolated_copy(function: object, arguments: int, names: dict[str, object]) -> types.FunctionType:
    """A copy of a harmless function, whose globals and free variables are looked up in `names`."""
    if type(function) is not types.FunctionType:
        raise NotProvedError("it is not a plain Python function")
    code = function.__code__
    if objection := _objection(code, arguments):
        raise NotProvedError(f"{function.__name__} {objection}")
    scope = {name: names[name] for name in code.co_names} | {"__builtins__": {}}
    cells = tuple(types.CellType(names[name]) for name in code.co_freevars)
    return types.FunctionType(code, scope, closure=cells)
