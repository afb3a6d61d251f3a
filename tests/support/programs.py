"""Random programs over a heap, each run as plain Python and compiled. As a script it fuzzes Numba's passes.

A program's loops write to different indices in each turn, so it has one right answer with any threads.
Some push a NaN inside a `prange`, and catch the error or end with it.
"""

import random
import sys
import time

import numba
import numpy as np

from padovan import IndexHeap

SIZE = 16

# `{h}` is a heap and `{i}` an index, which is present unless the statement says otherwise.
READS = [
    "{h}[{i}]",
    "{h}.get({i}, -1.0)",
    "1.0 * ({i} in {h})",
    "1.0 * ({i} not in {h})",
    "({h}[{i}] if {i} in {h} else 2.0)",
    "read({h}, {i})",
]
READS_OF_ANY = [read for read in READS if "get" in read or " in " in read]
READS_OF_ALL = [
    "1.0 * (len({h}))",
    "1.0 * (not {h})",
    "1.0 * ({h}.capacity)",
    "({h}.peek()[1] if {h} else 3.0)",
    "({h}[0] if 0 in {h} and len({h}) else 2.0)",
]
WRITES = [
    "{h}[{i}] = {p}",
    "{h}.relax({i}, {p})",
    "{h}.discard({i})",
    "write({h}, {i}, {p})",
    "if {i} in {h}: del {h}[{i}]",
    "if {i} in {h}: {h}.update({i}, {p})",
    "if {i} in {h}: {h}.remove({i})",
    "if {i} in {h}: {h}.decrease_key({i}, {h}[{i}] - 1)",
    "if {i} in {h}: {h}.increase_key({i}, {h}[{i}] + 1)",
    "if {i} not in {h}: {h}.push({i}, {p})",
]
WRITES_OF_ALL = [
    "if {h}: total += {h}.pop()[1]",
    "if {h}: total += {h}.replace({h}.peek()[0], {p})[1]",
    "if {i} not in {h}: total += {h}.pushpop({i}, {p})[1]",
    "{h}.reserve({h}.capacity + 1)",
    "{h}.clear()",
]
NAMES = {"first": ["first", "alias", "both[0]"], "second": ["second", "both[1]", "other"]}


@numba.extending.register_jitable
def read(heap, index):
    return heap[index]


@numba.extending.register_jitable
def write(heap, index, priority):
    heap[index] = priority


@numba.extending.register_jitable
def try_to_write(heap, index, priority):
    try:
        heap[index] = priority
    except Exception:
        return 1.0
    return 0.0


@numba.extending.register_jitable
def through_a_new_heap(priority):
    heap = IndexHeap(1)
    heap.push(0, priority)
    return heap.pop()[1]


class Writer:
    """Straight-line code is what Numba reorders, so it tracks which heaps are full, and needs few `if`s."""

    def __init__(self, seed):
        self.random, self.full, self.count = random.Random(seed), set(), 0

    def fill(self, template, heap, index=None):
        index = self.random.randrange(SIZE) if index is None else index
        priority = self.random.choice([f"costs[{index}]", f"{self.random.randrange(9)}.0", f"{index} * 0.5"])
        return template.format(h=self.random.choice(NAMES[heap]), i=index, p=priority)

    def read(self, heap, index=None, more=()):
        return self.fill(
            self.random.choice([*(READS if heap in self.full else READS_OF_ANY), *more]), heap, index
        )

    def write(self, heap, index=None):
        template = self.random.choice(WRITES)
        if "discard" in template or "del" in template or "remove" in template:
            self.full.discard(heap)
        return self.fill(template, heap, index)

    def loop(self, *body):
        return [f"for i in prange({SIZE}):", *(f"    {line}" for line in body)]

    def step(self, heap):
        self.count += 1
        seen, index = f"seen[{self.count}, i]", self.random.choice(["i", f"({SIZE - 1} - i)"])
        match self.random.randrange(13):
            case 0 | 1:
                self.full.add(heap)
                return self.loop(self.fill("{h}[{i}] = {p}", heap, index))
            case 2:
                return self.loop(self.write(heap, index), f"{seen} = {self.read(heap, index)}")
            case 3:
                return self.loop(f"{seen} = {self.read(heap, self.random.choice([index, 1]), READS_OF_ALL)}")
            case 4:
                return self.loop(f"total += {self.read(heap, index, READS_OF_ALL)}")
            case 5:
                return self.loop(
                    f"own = IndexHeap({SIZE})",
                    "own[0] = 1.0",
                    "own[1] = costs[i]",
                    f"{seen} = own[0] + own.pop()[1]",
                )
            case 6:
                self.full.discard(heap)
                return [self.fill(self.random.choice(WRITES_OF_ALL), heap)]
            case 7 if heap in self.full:
                self.full.discard(heap)
                return [self.fill("del {h}[{i}]", heap)]
            case 7:
                return [self.write(heap), f"costs = costs + np.ones({SIZE})"]
            case 9:
                return [f"listed = [{self.read(heap, 'k')} for k in range({SIZE})]", "total += sum(listed)"]
            case 10:
                # The heap that is assigned to has a name that nothing reads afterwards.
                return [
                    f"halves = [k / 2 for k in range({SIZE})]",
                    "for j, each in enumerate(both):",
                    f"    each[j + {self.random.randrange(SIZE - 1)}] = halves[j + {self.count}]",
                ]
            case 11:
                return self.loop(f"{seen} = try_to_write({self.fill('{h}', heap)}, i, spoilt[{index}])")
            case 12 if self.random.random() < 0.5:
                failing = self.random.choice([f"{heap}.relax(i, spoilt[i])", "through_a_new_heap(spoilt[i])"])
                return self.loop(f"{seen} = {failing}")
        return [f"early_{self.count} = {self.read(heap, None, READS_OF_ALL)}", f"total += early_{self.count}"]


def source(seed):
    writer = Writer(seed)
    steps = [writer.step(writer.random.choice(["first", "first", "second"])) for _ in range(6)]
    lines = [
        f"second = IndexHeap({SIZE})",
        "both = first, second",
        "alias, other = both",
        f"costs, seen, total = np.ones({SIZE}), np.zeros((7, {SIZE})), 0.0",
        f"spoilt = np.ones({SIZE})",
        f"spoilt[{writer.random.randrange(SIZE)}] = np.nan",
        *(line for step in steps for line in step),
        "return total, seen, both",
    ]
    return "def run(first):\n" + "".join(f"    {line}\n" for line in lines)


def outcome(function):
    try:
        total, seen, heaps = function(IndexHeap(SIZE))
    except ValueError as error:
        return "NaN" in str(error)
    return total, seen.tolist(), [(heap.capacity, list(heap)) for heap in heaps]


def check(seed, parallel):
    names = {"IndexHeap": IndexHeap, "np": np, "prange": numba.prange, "read": read, "write": write}
    names |= {"try_to_write": try_to_write, "through_a_new_heap": through_a_new_heap}
    exec(source(seed), names)
    compiled = outcome(numba.njit(parallel=parallel)(names["run"]))
    assert compiled == outcome(names["run"]), f"seed {seed}, parallel={parallel}:\n{source(seed)}"


if __name__ == "__main__":
    seconds, first = float(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else random.randrange(10**9)
    deadline, seed = time.monotonic() + seconds, first
    while time.monotonic() < deadline:
        check(seed, parallel=False)
        check(seed, parallel=True)
        seed += 1
    print(f"{seed - first} programs from seed {first} agree with Python, with and without parallel=True.")
