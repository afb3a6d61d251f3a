"""The questions and rounds that each way of ranking needs. They are counts, alike on any machine."""

import heapq
import math
import random
import statistics
from collections.abc import Callable
from functools import partial

from benchmarks.claims import Scale
from benchmarks.tables import table
from padovan import Ranking

_SHUFFLES = 10


class Judge:
    """The lower number is ahead. It remembers its answers, so that no method pays for a pair twice."""

    def __init__(self) -> None:
        self.asked: set[frozenset[int]] = set()
        self.rounds = 0

    def batch(self, pairs: list[tuple[int, int]]) -> list[bool]:
        before = len(self.asked)
        self.asked.update(map(frozenset, pairs))
        self.rounds += len(self.asked) > before
        return [first < second for first, second in pairs]

    def one(self, first: int, second: int) -> bool:
        return self.batch([(first, second)])[0]


class Judged:
    def __init__(self, judge: Judge, value: int) -> None:
        self.judge, self.value = judge, value

    def __lt__(self, other: "Judged") -> bool:
        return self.judge.one(self.value, other.value)


def heapsort(items: list[int], count: int, judge: Judge) -> list[int]:
    heap = [Judged(judge, item) for item in items]
    heapq.heapify(heap)
    return [heapq.heappop(heap).value for _ in range(count - 1)] + [heap[0].value]


def quickselect(items: list[int], count: int, judge: Judge) -> list[int]:
    """Each round splits every group that reaches into the first `count`, around its first member."""
    groups = [items]
    while pairs := [(item, pivot) for pivot, *others in groups for item in others]:
        is_ahead = {item: answer for (item, _), answer in zip(pairs, judge.batch(pairs), strict=True)}
        old, groups, kept = groups, [], 0
        for pivot, *others in old:
            ahead, behind = ([item for item in others if is_ahead[item] == side] for side in (True, False))
            for group in ahead, [pivot], behind:
                if group and kept < count:
                    groups.append(group)
                    kept += len(group)
    return [item for (item,) in groups]


METHODS: dict[str, Callable[[list[int], int, Judge], list[int]]] = {
    "**Ranking.top**": lambda items, count, judge: Ranking(items).top(count, judge.one),
    "**Ranking.top_in_batches**": lambda items, count, judge: Ranking(items).top_in_batches(
        count, judge.batch
    ),
    "heapq.nsmallest": lambda items, count, judge: heapq.nsmallest(count, items, key=partial(Judged, judge)),
    "heapsort": heapsort,
    "sorted": lambda items, count, judge: sorted(items, key=partial(Judged, judge))[:count],
    "batched quickselect": quickselect,
}


def _bits_to_choose(count: int, size: int) -> float:
    """The logarithm of the number of ways to pick `count` of `size` items in order."""
    return (math.lgamma(size + 1) - math.lgamma(size - count + 1)) / math.log(2)


def lower_bound(count: int, size: int) -> float:
    """For a mean over shuffles: all but one item must lose, and the answers must single out the result."""
    return max(size - 1, _bits_to_choose(count, size))


def worst_case_bound(count: int, size: int) -> int:
    """Whichever `count - 1` items lead, finding the best of the rest takes `size - count` questions."""
    return size - count + math.ceil(_bits_to_choose(count - 1, size))


def _cell(method: Callable[[list[int], int, Judge], list[int]], count: int, size: int) -> str:
    judges = [Judge() for _ in range(_SHUFFLES)]
    for seed, judge in enumerate(judges):
        if method(random.Random(seed).sample(range(size), size), count, judge) != list(range(count)):
            raise AssertionError("a method of ranking gave the wrong order")
    questions = statistics.mean(len(judge.asked) for judge in judges)
    rounds = statistics.mean(judge.rounds for judge in judges)
    return f"{questions:,.0f}" + (f" in {rounds:,.0f} rounds" if rounds < questions else "")


def counts(scale: Scale) -> str:
    cases = [
        (min(count, scale(size)), scale(size)) for count, size in [(10, 100), (100, 10**4), (1000, 1000)]
    ]
    rows = [[name, *(_cell(method, *case) for case in cases)] for name, method in METHODS.items()]
    rows.append(["lower bound on the mean", *(f"{lower_bound(*case):,.0f}" for case in cases)])
    rows.append(["lower bound on the worst case", *(f"{worst_case_bound(*case):,}" for case in cases)])
    return table(["Questions for the first", *(f"{count:,} of {size:,}" for count, size in cases)], rows)
