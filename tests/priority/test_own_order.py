"""Whatever a class does with `<`, entries leave as `sorted` has them."""

import functools
import operator
import random

import pytest

from containers import both_directions, drained, filled, object_containers, stable_order


class Plain:
    def __init__(self, value):
        self.value = value

    def __lt__(self, other):
        return self.value < other.value


class Declining(Plain):
    def __lt__(self, other):
        return NotImplemented if self.value % 2 else self.value < other.value

    def __gt__(self, other):
        return self.value > other.value


class OnlyReflected:
    __init__ = Plain.__init__
    __gt__ = Declining.__gt__


class Overriding(Plain):
    """Python asks a subclass on the right first, so a `Plain` on the left is never asked."""

    def __lt__(self, other):
        return self.value < other.value

    def __gt__(self, other):
        return self.value > other.value


class Misleading(Plain):
    def __lt__(self, other):
        assert not isinstance(other, Reflecting)
        return self.value < other.value


class Reflecting(Misleading):
    __gt__ = Declining.__gt__

    def __lt__(self, other):
        return self.value < other.value


class NoBool(Plain):
    def __lt__(self, other):
        return [0] * max(0, other.value - self.value)


class Static(Plain):
    """It gets only the right side. Nothing is less than anything, so all tie."""

    __lt__ = staticmethod(lambda other: other.value < 0)


class ByDescriptor(Plain):
    __lt__ = property(lambda self: lambda other: self.value > other.value)


class Partial(Plain):
    __lt__ = functools.partialmethod(lambda self, sign, other: sign * self.value < sign * other.value, -1)


class Shadowed(Plain):
    def __init__(self, value):
        self.value, self.__lt__ = value, pytest.fail


class Restless(Plain):
    """It changes its class at every call, which leaves the class with no version."""

    calls = 0

    def __lt__(self, other):
        Restless.calls += 1
        return self.value < other.value


MIXES = [[cls] for cls in (Plain, Declining, OnlyReflected, NoBool, Static, ByDescriptor, Partial, Shadowed)]
MIXES += [[Restless], [Plain, Overriding, Restless], [Misleading, Reflecting]]


@object_containers
@both_directions
@pytest.mark.parametrize("classes", MIXES, ids=lambda classes: "+".join(cls.__name__ for cls in classes))
def test_the_order_is_pythons(name, reverse, classes):
    rng = random.Random(0)
    priorities = [rng.choice(classes)(rng.randrange(40)) for _ in range(150)]
    assert drained(filled(name, priorities, reverse)) == stable_order(priorities, reverse)


@object_containers
def test_a_refusal_from_both_sides_is_pythons_error_after_one_call_of_each(name):
    calls = []

    class Refusing:
        def __lt__(self, other):
            return calls.append("<") or NotImplemented

        def __gt__(self, other):
            return calls.append(">") or NotImplemented

    with pytest.raises(TypeError) as expected:
        operator.lt(Refusing(), Refusing())
    with pytest.raises(TypeError) as caught:
        filled(name, [Refusing(), Refusing()]).pop()
    assert (str(caught.value), calls) == (str(expected.value), ["<", ">"] * 2)


@object_containers
@pytest.mark.parametrize("inherited", [False, True])
def test_a_method_that_is_replaced_counts_from_the_next_comparison(name, inherited):
    """Each one hands over to the other, so they must take turns, also within one pop."""
    turns = []

    def method(turn):
        def compare(self, other):
            turns.append(turn)
            base.__lt__ = method(1 - turn)
            return self.value < other.value

        return compare

    base = type("Base", (Plain,), {"__lt__": method(0)})
    cls = type("Derived", (base,), {}) if inherited else base
    priorities = [cls(value) for value in random.Random(0).sample(range(60), 60)]
    assert drained(filled(name, priorities)) == stable_order(priorities)
    assert turns == [turn % 2 for turn in range(len(turns))]
