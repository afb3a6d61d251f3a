"""The order of a class: what its `<` compares, and with which other classes."""

import abc
import functools
import inspect
import math
import sys
import types
import typing
import weakref
from collections.abc import Callable
from typing import Any, NamedTuple

from padovan._field_order import decisions
from padovan._field_order.bytecode import NotProvedError
from padovan._field_order.stand_ins import Trace, class_attribute


class Field(NamedTuple):
    name: str
    """The name of an attribute, or else an expression in `self`."""
    is_descending: bool
    compute: Callable[[Any], object] | None
    """It is None for an attribute."""


class _Group:
    """There is one for all classes whose instances compare with each other by the same fields."""


_GROUPS: "weakref.WeakValueDictionary[object, _Group]" = weakref.WeakValueDictionary()


class Order(NamedTuple):
    fields: tuple[Field, ...]
    decision: object
    group: _Group
    guards: "tuple[weakref.ref[type], ...] | None"
    """The classes that `other` must be an instance of. It is None if `other` must be of the same class."""
    greater_agrees: bool
    """If the right operand of `<` is of a subclass, Python asks its `>` first. That declines, or agrees."""


class _Proof(NamedTuple):
    fields: decisions.Fields
    tree: decisions.Tree
    guards: tuple[type, ...] | None


def order_of(cls: type) -> tuple[Order | str, tuple[str, ...]]:
    """The order of the class or the reason why none is proved, and the class attributes that decide that."""
    watched = {"__lt__", "__gt__", "__getattribute__", "__getattr__", "__class__"}
    try:
        proof = _prove(cls, class_attribute(cls, "__lt__"), watched)
        _check_attribute_access(cls)
    except NotProvedError as error:
        return str(error), tuple(watched)
    guards = None if proof.guards is None else tuple(map(weakref.ref, proof.guards))
    greater_agrees = _greater_agrees(cls, proof, watched)
    members = frozenset(guards) if guards is not None and greater_agrees else weakref.ref(cls)
    group = _GROUPS.setdefault((proof.fields, members), _Group())
    fields = tuple(_field(*each) for each in proof.fields)
    decision = decisions.encoded(proof.tree, [source for source, _ in proof.fields])
    return Order(fields, decision, group, guards, greater_agrees), tuple(watched)


def _field(source: str, is_descending: bool) -> Field:
    if (name := source.removeprefix("self.")).isidentifier():
        return Field(sys.intern(name), is_descending, None)
    # The stand-ins wrote this source, from names of attributes, operators and the `repr` of constants.
    compute = eval(f"lambda self: {source}", {"inf": math.inf, "nan": math.nan})
    return Field(source, is_descending, compute)


def _prove(cls: type, method: Any, watched: set[str]) -> _Proof:
    trace = Trace(cls, watched)
    copy = _copy_of_attrs_method(method) or trace.copy(method)
    tree = decisions.tree_of(functools.partial(trace.run, copy))
    fields = decisions.fields_of(tree)
    if unused := trace.read - trace.compared:
        raise NotProvedError(f"it reads `{min(unused)}`, and does not compare it")
    if "isinstance" in method.__code__.co_names and _resolve(method, "isinstance") is not isinstance:
        raise NotProvedError("`isinstance` is not the built-in function")
    guards = tuple(_guard(cls, method, name) for name in trace.guards)
    return _Proof(fields, tree, None if trace.reads_class else guards)


def _copy_of_attrs_method(method: object) -> Callable[[Any, Any], object] | None:
    if type(method) is not types.FunctionType or method.__globals__.get("__name__") != "attr._make":
        return None
    if method.__code__.co_qualname != "_make_order.<locals>.__lt__":
        return None
    to_tuple = _resolve(method, "attrs_to_tuple")
    attributes = _resolve(to_tuple, "attrs") if type(to_tuple) is types.FunctionType else None
    if not attributes or any(getattr(attribute, "order_key", True) for attribute in attributes):
        raise NotProvedError("attrs orders one of its attributes by a key function")

    def values(instance: object) -> list[Any]:
        return [getattr(instance, attribute.name) for attribute in attributes]

    return lambda a, b: a.__class__ is b.__class__ and values(a) < values(b)


def _resolve(function: types.FunctionType, name: str) -> Any:
    """What the name means inside the function, or None."""
    cells = dict(zip(function.__code__.co_freevars, function.__closure__ or (), strict=True))
    if name in cells:
        return None if cells[name] == types.CellType() else cells[name].cell_contents
    # mypy forgets this attribute when it reads its own cache.
    builtins = getattr(function, "__builtins__")  # noqa: B009
    return function.__globals__.get(name, builtins.get(name))


_PLAIN_INSTANCE_CHECKS = [
    class_attribute(metaclass, "__instancecheck__")
    for metaclass in (type, abc.ABCMeta, type(typing.Protocol))
]


def _guard(cls: type, method: types.FunctionType, name: str) -> type:
    """The class of that name in the method, of which each instance of `cls` must be an instance."""
    guard: type = _resolve(method, name)
    is_a_base = any(guard is base for base in inspect.getmro(cls))
    if not is_a_base or class_attribute(type(guard), "__instancecheck__") not in _PLAIN_INSTANCE_CHECKS:
        raise NotProvedError(f"it tests for `{name}`, which is not a plain base of the class")
    return guard


def _check_attribute_access(cls: type) -> None:
    getter = class_attribute(cls, "__getattribute__")
    if getter is not object.__getattribute__ and getter is not tuple.__getattribute__:
        raise NotProvedError("the class has its own `__getattribute__`")
    if class_attribute(cls, "__getattr__") is not None:
        raise NotProvedError("the class has a `__getattr__`")
    if type(class_attribute(cls, "__class__")) is not types.GetSetDescriptorType:
        raise NotProvedError("the class has its own `__class__`")


def _greater_agrees(cls: type, proof: _Proof, watched: set[str]) -> bool:
    greater = class_attribute(cls, "__gt__")
    # The second of these is what `total_ordering` derives from `<`.
    if greater is class_attribute(object, "__gt__") or greater is vars(functools).get("_gt_from_lt"):
        return True
    try:
        mirror = _prove(cls, greater, watched)
    except NotProvedError:
        return False
    flipped = tuple((source, not is_descending) for source, is_descending in proof.fields)
    return mirror.fields == flipped and mirror.guards in ((), proof.guards)
