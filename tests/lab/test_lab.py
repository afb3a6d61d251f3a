"""One contract for all six heaps, and the paper's amortized analysis."""

import math
import random
import typing

import pytest

from benchmarks.claims import papers_sequence
from padovan import EmptyError, PadovanHeap, lab
from reference import Reference

every_kind = pytest.mark.parametrize("kind", lab.KINDS)
# The weights of push, peek, pop, decrease_key and remove.
MIXES = {
    "balanced": (5, 2, 2, 4, 1),
    "mostly decreases": (2, 1, 0.3, 12, 0.2),
    "mostly removals": (5, 1, 0.2, 1, 4),
}


def test_the_kinds():
    assert typing.get_args(lab.Kind) == lab.KINDS
    assert [len(lab.Heap(kind).stats().potentials) for kind in lab.KINDS] == [7, 4, 3, 0, 0, 0]
    with pytest.raises(ValueError, match="rank-pairing"):
        lab.Heap("pairing")


@every_kind
@pytest.mark.parametrize("mix", MIXES)
@pytest.mark.parametrize("seed", range(4))
def test_agrees_with_the_reference(kind, mix, seed):
    rng, heap, expected = random.Random(seed), lab.Heap(kind), Reference(ties="index")
    draw = rng.random if seed % 2 else lambda: float(rng.randrange(6))
    operations = ["push"] * 300 + rng.choices(
        ["push", "peek", "pop", "decrease", "remove"], MIXES[mix], k=2500
    )
    for operation in operations:
        if operation == "push" or not expected:
            priority = draw()
            expected.push(heap.push(priority), priority)
        elif operation in ("peek", "pop"):
            assert getattr(heap, operation)() == getattr(expected, operation)()
        elif kind != "binomial":
            entry = rng.choice(list(expected.live))
            if operation == "remove":
                assert heap.remove(entry) == expected.remove(entry)
            else:
                expected.update(entry, expected[entry] - draw() / 2)
                heap.decrease_key(entry, expected[entry])
        heap.check()
        assert len(heap) == len(expected)
    assert heap.stats().max_rank <= 2.5 * math.log2(len(operations))
    assert [heap.pop() for _ in range(len(heap))] == expected.pop_many(len(expected))


@every_kind
def test_refusals(kind):
    heap = lab.Heap(kind)
    for call in heap.peek, heap.pop:
        with pytest.raises(EmptyError):
            call()
    with pytest.raises(ValueError, match="NaN"):
        heap.push(math.nan)
    assert (heap.push(1), heap.push(2), heap.pop()) == (0, 1, (0, 1.0))
    absent, wrong_way = (NotImplementedError,) * 2 if kind == "binomial" else (KeyError, ValueError)
    for entry in 0, 2, -1, 2**70:
        for call in heap.remove, lambda entry: heap.decrease_key(entry, 0):
            with pytest.raises(absent):
                call(entry)
    with pytest.raises(wrong_way):
        heap.decrease_key(1, 3)
    assert heap.pop() == (1, 2.0)


def test_the_padovan_kind_is_the_product():
    calls = 0

    class Counted(float):
        def __lt__(self, other):
            nonlocal calls
            calls += 1
            return float.__lt__(self, other)

    rng, heap, product = random.Random(0), lab.Heap(), PadovanHeap()
    for step in range(3000):
        priority = rng.random()
        product.push(heap.push(priority), Counted(priority))
        if step % 3 == 2:
            assert heap.pop() == product.pop()
    assert (heap.stats(), heap.comparisons) == (product.stats(), calls)


def test_only_the_classic_heap_slows_down_on_the_papers_sequence():
    def work(kind, rounds):
        heap = lab.Heap(kind)
        list(papers_sequence(heap, rounds))
        return heap.steps / rounds

    for kind in "padovan", "fibonacci", "binomial":
        assert work(kind, 50_000) < work(kind, 500) + 0.5
    assert work("classic-fibonacci", 50_000) > work("classic-fibonacci", 500) + 5


WEIGHTS = (2, 2, 4, 16, 16, 4, 8)
CONSTANT = {"push": 7, "peek": 0, "decrease_key": 40}
TIMES_LOG_N = 14


def potential(heap):
    return sum(weight * phi for weight, phi in zip(WEIGHTS, heap.stats().potentials, strict=True))


class Audited:
    """Asserts the amortized bound at every call."""

    def __init__(self):
        self.heap, self.potential, self.priorities, self.most_steps = lab.Heap(), 0, {}, 0

    def call(self, method, *arguments):
        steps, size = self.heap.steps, len(self.heap)
        result = getattr(self.heap, method)(*arguments)
        steps, before, self.potential = self.heap.steps - steps, self.potential, potential(self.heap)
        bound = CONSTANT.get(method, TIMES_LOG_N * math.log2(size + 1))
        assert steps + self.potential - before <= bound, method
        self.most_steps = max(self.most_steps, steps)
        return result

    def push(self, priority):
        self.priorities[self.call("push", priority)] = priority

    def decrease(self, entry, by):
        self.priorities[entry] -= by
        self.call("decrease_key", entry, self.priorities[entry])

    def pop(self):
        del self.priorities[self.call("pop")[0]]

    def remove(self, entry):
        del self.priorities[self.call("remove", entry)[0]]


def at_random(audit, rng, size):
    for _ in range(4 * size):
        entry = rng.choice(list(audit.priorities))
        match rng.choices(range(4), (2, 1, 1, 12))[0]:
            case 0:
                audit.call("peek")
            case 1:
                audit.pop()
                audit.push(rng.random())
            case 2:
                audit.remove(entry)
                audit.push(rng.random())
            case 3:
                audit.decrease(entry, rng.random() / 10)


def strip_the_leaves(audit, rng, size):
    """Cutting from the back thins the trees, and so sets off the longest cascades."""
    for _ in range(3):
        for entry in sorted(audit.priorities, key=audit.priorities.get, reverse=True):
            audit.decrease(entry, 0)
        audit.call("peek")


def strip_from_the_top(audit, rng, size):
    """Cutting the largest subtrees first leaves dangerous nodes for make-safe."""
    for _ in range(8):
        for entry in sorted(audit.priorities, key=audit.priorities.get)[1 : size // 3]:
            audit.decrease(entry, 0)
        audit.call("peek")
        audit.pop()


def the_papers_sequence(audit, rng, size):
    for i in range(size):
        audit.push(-i)
        audit.push(-(i + 1))
        audit.call("peek")
        audit.pop()


@pytest.mark.parametrize("size", [33, 257, 1025, 2049])
@pytest.mark.parametrize("play", [at_random, strip_the_leaves, strip_from_the_top, the_papers_sequence])
def test_the_amortized_bounds(play, size):
    audit, rng = Audited(), random.Random(size)
    for _ in range(size):
        audit.push(rng.random())
    audit.call("peek")
    play(audit, rng, size)
    while len(audit.priorities) > size // 2:
        audit.pop()
        audit.remove(rng.choice(list(audit.priorities)))
    assert audit.most_steps > size  # so it is the potential that pays


@pytest.mark.parametrize("size", [1, 33, 1025, 8193])
@pytest.mark.parametrize("peeked", [False, True])
def test_a_meld_adds_at_most_a_constant_to_the_potential(size, peeked):
    """The lab has no meld, so this uses the product, with priorities that stay in the forest."""
    rng = random.Random(size)
    for other_size in 1, size:
        heaps = [PadovanHeap(([rng.random()],) for _ in range(count)) for count in (size, other_size)]
        for heap in heaps if peeked else []:
            for handle in heap.handles()[::3]:
                heap.peek()
                heap.decrease_key(handle, ([handle.priority[0][0] - 0.1],))
        before = sum(map(potential, heaps))
        heaps[0].meld(heaps[1])
        assert heaps[0].stats().waiting == 0
        assert 1 + potential(heaps[0]) - before <= CONSTANT["push"]
