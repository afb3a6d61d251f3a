"""Objects that record what a method does with them, and refuse all but arithmetic and comparisons."""

import inspect
import types
from collections.abc import Callable
from typing import Any, NamedTuple, NoReturn

from padovan._field_order.bytecode import NotProvedError, isolated_copy


class Test(NamedTuple):
    """A comparison of one field of the two objects."""

    source: str
    """The field as a Python expression in `self`."""
    operator: str
    is_swapped: bool
    """The field of `other` is on the left."""


class Opaque:
    """Stands in for a global, a class or an object. The method can do nothing with it but pass it on."""

    def __init__(self, name: str) -> None:
        self.name = name

    def _refuse(self, *_: object) -> NoReturn:
        raise NotProvedError(f"it depends on `{object.__getattribute__(self, 'name')}`")


class _Globals(dict[str, object]):
    def __missing__(self, name: str) -> Opaque:
        return Opaque(name)


class _Field(Opaque):
    """Stands in for a value that is computed from one object. `name` is its source."""

    def __init__(self, source: str, owner: "_Object", attributes: frozenset[str]) -> None:
        self.name, self.owner, self.attributes = source, owner, attributes

    def _refuse(self, *_: object) -> NoReturn:
        raise NotProvedError(f"it does more with `{self.name}` than compute and compare")

    def _compute(self, template: str, other: object = 0) -> "_Field":
        if type(other) is _Field and other.owner is self.owner:
            source = template.format(self.name, other.name)
            return _Field(source, self.owner, self.attributes | other.attributes)
        if type(other) is Opaque:
            other._refuse()
        if type(other) not in (int, float, str):
            raise NotProvedError(
                f"it computes with `{self.name}` and something that is not the same object's"
            )
        constant = f"({other!r})" if repr(other).startswith("-") else repr(other)
        return _Field(template.format(self.name, constant), self.owner, self.attributes)

    def _compare(self, operator: str, other: object) -> bool:
        if type(other) is not _Field or other.name != self.name or other.owner is self.owner:
            raise NotProvedError(f"it compares `{self.name}` with something else than the other object's")
        trace, is_other = _state_of(self.owner)
        trace.compared |= self.attributes
        return trace.decide(Test(self.name, operator, is_other))


class _Method(Opaque):
    """Stands in for a bound method."""

    def __init__(self, name: str, result: _Field) -> None:
        self.name, self.result = name, result

    def __call__(self) -> _Field:
        return self.result


class _Object(Opaque):
    """Stands in for `self` or `other`."""

    def __init__(self, trace: "Trace", is_other: bool) -> None:
        self.name, self.state = "other" if is_other else "self", (trace, is_other)

    def __getattribute__(self, name: str) -> object:
        return _state_of(self)[0].attribute(self, name)


def _state_of(stand_in: _Object) -> tuple["Trace", bool]:
    state: tuple[Trace, bool] = object.__getattribute__(stand_in, "state")
    return state


def _define_operators() -> None:
    def refuse(self: Opaque, *_: object) -> NoReturn:
        type(self)._refuse(self)

    def comparison(name: str) -> Callable[..., bool]:
        return lambda self, other: self._compare(name, other)

    def arithmetic(template: str) -> Callable[..., _Field]:
        return lambda self, *other: self._compute(template, *other)

    for name in "bool", "repr", "str", "index", "float", "iter", "getitem", "call":
        setattr(Opaque, f"__{name}__", refuse)
    for name in "lt", "le", "gt", "ge", "eq", "ne":
        setattr(Opaque, f"__{name}__", refuse)
        setattr(_Field, f"__{name}__", comparison(name))
    names = "add", "sub", "mul", "truediv", "floordiv", "mod", "pow", "lshift", "rshift", "and", "or", "xor"
    for name, sign in zip(
        names, ("+", "-", "*", "/", "//", "%", "**", "<<", ">>", "&", "|", "^"), strict=True
    ):
        for method, template in (
            (f"__{name}__", f"({{0}} {sign} {{1}})"),
            (f"__r{name}__", f"({{1}} {sign} {{0}})"),
        ):
            setattr(Opaque, method, refuse)
            setattr(_Field, method, arithmetic(template))
    setattr(_Field, "__neg__", arithmetic("(-{0})"))  # noqa: B010


_define_operators()
_THE_CLASS = Opaque("__class__")


def class_attribute(cls: type, name: str) -> Any:
    """What an instance would find in its class, with no descriptor run."""
    return next((vars(base)[name] for base in inspect.getmro(cls) if name in vars(base)), None)


class Trace:
    """Runs a comparison method of a class on stand-ins, and keeps what all its runs have touched."""

    decide: Callable[[Test], bool]

    def __init__(self, cls: type, watched: set[str]) -> None:
        self.cls = cls
        self.watched = watched
        """The class attributes that have been looked up."""
        self.read: set[str] = set()
        self.compared: set[str] = set()
        """The attributes that a compared field is made of."""
        self.guards: set[str] = set()
        """The names of the classes that the method tests for with `isinstance`."""
        self.reads_class = False
        self._entered: list[str] = []

    def copy(self, method: object) -> Callable[[object, object], object]:
        return isolated_copy(method, 2, _Globals(isinstance=self._is_instance))

    def run(self, method: Callable[[object, object], object], decide: Callable[[Test], bool]) -> object:
        """The method's answer, if its comparisons come out as `decide` says."""
        self.decide = decide
        return method(_Object(self, is_other=False), _Object(self, is_other=True))

    def attribute(self, owner: _Object, name: str) -> object:
        if name == "__class__":
            self.reads_class = True
            return _THE_CLASS
        self.watched.add(name)
        if not self._entered:
            self.read.add(name)
        found = class_attribute(self.cls, name)
        if type(found) is types.FunctionType:
            self._check_helper(owner, name, found)
            return _Method(f"self.{name}", _Field(f"self.{name}()", owner, frozenset([name])))
        if type(found) is property:
            self._check_helper(owner, name, found.fget)
        elif class_attribute(type(found), "__get__") is not None and type(found) not in _SLOTS:
            raise NotProvedError(f"reading `{name}` runs a {type(found).__name__}")
        return _Field(f"self.{name}", owner, frozenset([name]))

    def _check_helper(self, owner: _Object, name: str, function: object) -> None:
        """The heap calls a method or a property at the push, so it must depend on its own object alone."""
        if name in self._entered:
            raise NotProvedError(f"`{name}` calls itself")
        if type(function) is not types.FunctionType:
            raise NotProvedError(f"reading `{name}` runs a {type(function).__name__}")
        self._entered.append(name)
        try:
            result = isolated_copy(function, 1, _Globals())(owner)
        finally:
            self._entered.pop()
        for part in result if type(result) is tuple else [result]:
            if type(part) is Opaque:
                part._refuse()
            if type(part) not in (_Field, int, float, str):
                raise NotProvedError(f"`{name}` does not return a value that is computed from attributes")

    def _is_instance(self, value: object, cls: object) -> bool:
        if type(value) is not _Object or type(cls) is not Opaque:
            raise NotProvedError("it tests the type of something else than the two objects")
        if cls is not _THE_CLASS:
            self.guards.add(cls.name)
        return True


_SLOTS = types.MemberDescriptorType, type(vars(Test)["source"])
"""The descriptors of a slot, and of a named tuple's field."""
