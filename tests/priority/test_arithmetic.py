"""A `<` that computes from the object's own attributes, as `g + h` does."""

import datetime
import random

import pytest

from containers import drained, filled, object_containers, stable_order
from padovan import PadovanHeap, why_not_recognised


def expression(rng, depth):
    if depth == 0:
        return rng.choice(["X.a", "X.b", "X.c", "X.a", "3", "0.5", "X.inner()", "X.part"])
    left, right = expression(rng, rng.randrange(depth)), expression(rng, rng.randrange(depth))
    divisor = rng.choice(["7", "2.5"])
    forms = [f"{left} + {right}", f"{left} - {right}", f"{left} * {right}", f"-{left}"]
    return f"({rng.choice([*forms, f'{left} / {divisor}', f'{left} // {divisor}', f'{left} % {divisor}'])})"


def node_class(body, **names):
    exec(
        "class Node:\n"
        " def __init__(self, a, b=0, c=0): self.a, self.b, self.c = a, b, c\n"
        " def inner(self): return self.a * 2 - self.part\n"
        " @property\n"
        " def part(self): return self.b + self.c\n"
        f" def __lt__(self, other):\n  {body}",
        names,
    )
    return names["Node"]


@object_containers
@pytest.mark.parametrize("seed", range(40))
def test_random_arithmetic_agrees_with_sorted(name, seed):
    rng = random.Random(seed)
    first, second = (f"X.{start} + {expression(rng, 3)}" for start in "ab")
    of = {side: [part.replace("X", side) for part in (first, second)] for side in ("self", "other")}
    ours, theirs = of.values()
    body = rng.choice(
        [
            f"return {ours[0]} < {theirs[0]}",
            f"return {ours[0]} > {theirs[0]}",
            f"return ({ours[0]}, {ours[1]}) < ({theirs[0]}, {theirs[1]})",
            f"if {ours[0]} == {theirs[0]}: return {ours[1]} > {theirs[1]}\n  return {ours[0]} < {theirs[0]}",
        ]
    )
    cls = node_class(body)
    assert why_not_recognised(cls) is None, body
    numbers = [lambda: rng.randrange(-4, 5), rng.random, lambda: 2**53 + rng.randrange(3), lambda: 2**70]
    nodes = [cls(*(rng.choice(numbers[: 1 + seed % 4])() for _ in "abc")) for _ in range(150)]
    queue = filled(name, nodes)
    assert queue.stats().waiting > 0
    assert drained(queue) == stable_order(nodes), body


@object_containers
@pytest.mark.parametrize(
    ("values", "error"),
    [((1, 0), ZeroDivisionError), ((None, 1), TypeError), ((float("inf"), float("inf")), ValueError)],
)
def test_an_error_in_the_arithmetic_is_raised_by_the_push(name, values, error):
    cls = node_class("return self.a / self.b < other.a / other.b")
    queue = filled(name, [cls(3, 1), cls(4, 2)])
    for act, item in (queue.push, 2), (queue.update, 0):
        with pytest.raises(error):
            act(item, cls(*values))
    assert drained(queue) == [1, 0]


@pytest.mark.parametrize(
    ("source", "reason"),
    [("X.a + WEIGHT", "WEIGHT"), ("X.a.b + 1", "a"), ("len(X.a)", "len"), ("X.a + self.b", "")],
)
def test_what_reads_a_global_or_another_object_is_called_and_says_why(source, reason):
    cls = node_class(f"return {source.replace('X', 'self')} < {source.replace('X', 'other')}", WEIGHT=0)
    assert reason in why_not_recognised(cls)


def test_a_global_may_change_while_entries_wait():
    cls = node_class("return self.a * SIGN[0] < other.a * SIGN[0]", SIGN=(sign := [1]))
    heap = PadovanHeap(map(cls, range(20)))
    sign[0] = -1
    assert heap.pop()[0].a == 19


def test_built_in_types_have_an_answer_too():
    assert [why_not_recognised(cls) for cls in (float, tuple, str, datetime.datetime)] == [None] * 4
    assert "no total order" in why_not_recognised(object)
    assert "its own `<`" in why_not_recognised(datetime.time)
    with pytest.raises(TypeError, match="expected a class"):
        why_not_recognised(1.5)
