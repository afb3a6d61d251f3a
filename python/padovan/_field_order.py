"""Proves that a class's `<` only compares attributes, so that a heap may read those itself.

The proof has three steps, and any doubt in any of them means that `<` is called as usual.

1. The method's bytecode must come from a short list, which can only read attributes of the two arguments,
   compare them and branch forward.
2. A copy of the method, with no access to the user's globals, is run on stand-in objects for every outcome
   of its comparisons. Its answers must be those of a tuple of attributes, each ascending or descending.
3. On the class, those attributes must be plain: reading one must run no Python code.

An ordered dataclass passes like a method written by hand. attrs builds its method from a list, which is read
instead.
"""

import abc
import collections
import dis
import functools
import inspect
import operator
import types
import weakref
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, NoReturn

Fields = tuple[tuple[str, bool], ...]
"""The name of each attribute in the order of comparison, and whether it is descending."""


class Order(NamedTuple):
    fields: Fields
    group: object
    """It is the same object for all classes whose instances compare with each other by these fields."""


def order_of(cls: type) -> tuple[Order | None, tuple[str, ...]]:
    """The order of the class if it is proved, and the class attributes that the answer depends on."""
    method = _class_attribute(cls, "__lt__")
    proof = _prove(method)
    if proof is None:
        return None, ("__lt__",)
    names = [name for name, _ in proof.fields]
    watched = ("__lt__", "__gt__", "__getattribute__", "__getattr__", *names)
    if not _has_plain_attributes(cls, names) or not _passes_guards(cls, method, proof):
        return None, watched
    owner = method if _suits_subclasses(cls, proof) else cls
    return Order(proof.fields, _GROUPS.setdefault(owner, {}).setdefault(proof.fields, object())), watched


_GROUPS: "weakref.WeakKeyDictionary[Any, dict[Fields, object]]" = weakref.WeakKeyDictionary()


class _Proof(NamedTuple):
    fields: Fields
    guards: frozenset[str]
    """The names of the classes that the method tests for with `isinstance`."""
    needs_same_class: bool


def _prove(method: object) -> _Proof | None:
    if type(method) is not types.FunctionType:
        return None
    if method.__globals__.get("__name__") == "attr._make":
        return _read_attrs_method(method)
    return _prove_code(method.__code__)


def _read_attrs_method(method: types.FunctionType) -> _Proof | None:
    if method.__code__.co_qualname != "_make_order.<locals>.__lt__":
        return None
    to_tuple = _resolve(method, "attrs_to_tuple")
    attributes = _resolve(to_tuple, "attrs") if type(to_tuple) is types.FunctionType else None
    if not attributes or any(getattr(attribute, "order_key", True) for attribute in attributes):
        return None
    return _Proof(
        tuple((attribute.name, False) for attribute in attributes), frozenset(), needs_same_class=True
    )


# Step 1: the bytecode

_LOADS_ARGUMENT = {
    "LOAD_FAST",
    "LOAD_FAST_BORROW",
    "LOAD_FAST_LOAD_FAST",
    "LOAD_FAST_BORROW_LOAD_FAST_BORROW",
}
_HARMLESS = _LOADS_ARGUMENT | {
    *("RESUME", "NOP", "NOT_TAKEN", "EXTENDED_ARG", "COPY_FREE_VARS", "POP_TOP", "COPY", "SWAP"),
    *("LOAD_CONST", "LOAD_COMMON_CONSTANT", "LOAD_ASSERTION_ERROR", "LOAD_GLOBAL", "LOAD_DEREF"),
    *("BUILD_TUPLE", "COMPARE_OP", "TO_BOOL", "UNARY_NOT", "PUSH_NULL", "PRECALL", "CALL"),
    *("JUMP_FORWARD", "JUMP_IF_TRUE_OR_POP", "JUMP_IF_FALSE_OR_POP", "POP_JUMP_IF_TRUE", "POP_JUMP_IF_FALSE"),
    *(
        "POP_JUMP_FORWARD_IF_TRUE",
        "POP_JUMP_FORWARD_IF_FALSE",
        "RETURN_VALUE",
        "RETURN_CONST",
        "RAISE_VARARGS",
    ),
}


def _is_harmless(steps: list[dis.Instruction], position: int) -> bool:
    step = steps[position]
    if step.opname == "LOAD_ATTR":
        return not step.is_jump_target and steps[position - 1].opname in _LOADS_ARGUMENT
    if step.opname == "IS_OP":
        # A stand-in cannot observe `is`, so it is allowed only as in `other.__class__ is self.__class__`.
        first, load, second = steps[position - 3 : position] if position >= 3 else [step] * 3
        reads_class = all(
            (read.opname, read.argval) == ("LOAD_ATTR", "__class__") for read in (first, second)
        )
        return reads_class and not load.is_jump_target and not step.is_jump_target
    return step.opname in _HARMLESS


# Step 2: the answers

_MAX_RUNS = 500


class _UnusualError(Exception):
    """The method did more than compare an attribute with the same attribute of the other object."""


def _refuse(*_: object) -> NoReturn:
    raise _UnusualError


class _Opaque:
    """Stands in for a global or a class. The method can do nothing with it but pass it on."""

    __lt__ = __le__ = __gt__ = __ge__ = __eq__ = __ne__ = __bool__ = _refuse

    def __init__(self, name: str) -> None:
        self.name = name


class _Value:
    """Stands in for an attribute of either object. `sign_of` says how the first object's compares."""

    __bool__ = _refuse

    def __init__(self, name: str, side: int, sign_of: Callable[[str], int]) -> None:
        self.name, self.side, self.sign_of = name, side, sign_of

    def compare(self, other: object, how: Callable[[int, int], bool]) -> bool:
        if type(other) is not _Value or other.name != self.name:
            raise _UnusualError
        return how(self.sign_of(self.name) * (self.side - other.side), 0)


for _name in "lt", "le", "gt", "ge", "eq", "ne":
    setattr(_Value, f"__{_name}__", functools.partialmethod(_Value.compare, how=getattr(operator, _name)))

_THE_CLASS = _Opaque("__class__")


def _stand_in(side: int, sign_of: Callable[[str], int]) -> object:
    class StandIn(_Opaque):
        def __getattribute__(self, name: str) -> object:
            return _THE_CLASS if name == "__class__" else _Value(name, side, sign_of)

    return StandIn("")


def _runs(method: Callable[[object, object], object]) -> Iterator[tuple[dict[str, int], object]]:
    """Each way that the comparisons can come out, with the method's answer. The first is all equal."""
    pending: list[tuple[int, ...]] = [()]
    for _ in range(_MAX_RUNS):
        choices, signs = pending.pop(), dict[str, int]()

        def sign_of(name: str, choices: tuple[int, ...] = choices, signs: dict[str, int] = signs) -> int:
            if name not in signs and len(signs) >= len(choices):
                pending.extend((*signs.values(), sign) for sign in (-1, 1))
            return signs.setdefault(name, choices[len(signs)] if len(signs) < len(choices) else 0)

        yield signs, method(_stand_in(1, sign_of), _stand_in(0, sign_of))
        if not pending:
            return
    raise _UnusualError


@functools.lru_cache(maxsize=256)
def _prove_code(code: types.CodeType) -> _Proof | None:
    steps = list(dis.get_instructions(code))
    has_two_parameters = code.co_argcount == len(code.co_varnames) == 2
    if not has_two_parameters or not all(_is_harmless(steps, position) for position in range(len(steps))):
        return None
    guards = set()

    def is_instance(value: object, cls: object) -> bool:
        if type(value).__name__ != "StandIn" or type(cls) is not _Opaque:
            raise _UnusualError
        guards.add(cls.name)
        return True

    names: dict[str, object] = {name: _Opaque(name) for name in code.co_names} | {"__builtins__": {}}
    cells = tuple(types.CellType(_Opaque(name)) for name in code.co_freevars)
    try:
        runs = list(_runs(types.FunctionType(code, names | {"isinstance": is_instance}, closure=cells)))
    except (_UnusualError, TypeError, AssertionError):
        return None
    fields = _fields_that_explain(runs)
    read = {step.argval for step in steps if step.opname == "LOAD_ATTR"}
    # An attribute that is read and not compared could still be missing, or be a property.
    if not fields or read - {"__class__"} != dict(fields).keys():
        return None
    if "__class__" in read:
        guards.discard("__class__")
    return _Proof(fields, frozenset(guards), needs_same_class="__class__" in read)


def _fields_that_explain(runs: list[tuple[dict[str, int], object]]) -> Fields | None:
    """The tuple of attributes that gives every one of these answers, if there is one."""
    names = list(runs[0][0])
    descending: dict[str, bool] = {}
    for signs, answer in runs:
        deciding = next((name for name in names if signs.get(name) != 0), None)
        if deciding is None:
            is_right = answer is False
        elif deciding in signs and type(answer) is bool:
            is_descending = answer == (signs[deciding] > 0)
            is_right = descending.setdefault(deciding, is_descending) == is_descending
        else:
            is_right = False
        if not is_right:
            return None
    return tuple((name, descending[name]) for name in names)


# Step 3: the class

_NAMED_TUPLE_FIELD = type(vars(collections.namedtuple("Sample", "field"))["field"])
_PLAIN = {types.NoneType, bool, int, float, str, bytes, tuple, types.MemberDescriptorType, _NAMED_TUPLE_FIELD}
_PLAIN_METACLASSES = type, abc.ABCMeta


def _class_attribute(cls: type, name: str) -> Any:
    """What an instance would find in its class, with no descriptor run."""
    return next((vars(base)[name] for base in inspect.getmro(cls) if name in vars(base)), None)


def _has_plain_attributes(cls: type, names: list[str]) -> bool:
    getter = _class_attribute(cls, "__getattribute__")
    return (
        type(cls) in _PLAIN_METACLASSES
        and (getter is object.__getattribute__ or getter is tuple.__getattribute__)
        and _class_attribute(cls, "__getattr__") is None
        and type(_class_attribute(cls, "__class__")) is types.GetSetDescriptorType
        and all(type(_class_attribute(cls, name)) in _PLAIN for name in names)
    )


def _resolve(function: types.FunctionType, name: str) -> Any:
    """What the name means inside the function, or None."""
    cells = dict(zip(function.__code__.co_freevars, function.__closure__ or (), strict=True))
    if name in cells:
        return None if cells[name] == types.CellType() else cells[name].cell_contents
    # mypy forgets this attribute when it reads its own cache.
    builtins = getattr(function, "__builtins__")  # noqa: B009
    return function.__globals__.get(name, builtins.get(name))


def _passes_guards(cls: type, method: types.FunctionType, proof: _Proof) -> bool:
    if "isinstance" in method.__code__.co_names and _resolve(method, "isinstance") is not isinstance:
        return False
    return all(any(_resolve(method, guard) is base for base in inspect.getmro(cls)) for guard in proof.guards)


def _suits_subclasses(cls: type, proof: _Proof) -> bool:
    """Whether the fields also give the order between this class and its relatives.

    If the right operand of `<` is of a subclass, Python asks its `>` first. So that must decline, or agree.
    """
    if proof.needs_same_class:
        return False
    greater = _class_attribute(cls, "__gt__")
    if greater is _class_attribute(object, "__gt__"):
        return True
    mirror = _prove(greater)
    flipped = tuple((name, not is_descending) for name, is_descending in proof.fields)
    if mirror is None or mirror.needs_same_class:
        return False
    return mirror.fields == flipped and _passes_guards(cls, greater, mirror)
