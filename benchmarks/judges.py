"""How good the best 10 of 100 are when a simulated judge errs, and what each remedy buys."""

import random
import statistics
from collections.abc import Callable
from functools import cache, partial

import numpy as np

from benchmarks.claims import Scale
from benchmarks.tables import table
from padovan import Ranking

_COUNT, _SIZE, _TRIALS = 10, 100, 100
_ERROR_RATE, _BIAS = 0.15, 0.5
_FIELDS = [100] * 2 + [60] * 2 + [40] * 4 + [20] * 6
"""How many of the leaders play in each round of a rating: 300 questions in all."""

Ask = Callable[[int, int], bool]
"""Whether the first is ahead. An item is its own true place, from 0."""


def careless(rng: random.Random) -> Ask:
    return lambda first, second: (first < second) != (rng.random() < _ERROR_RATE)


def stubborn(rng: random.Random) -> Ask:
    return cache(careless(rng))


def biased(rng: random.Random) -> Ask:
    return cache(lambda first, second: first < second or rng.random() < _BIAS)


def shuffled(rng: random.Random) -> list[int]:
    return rng.sample(range(_SIZE), _SIZE)


def roughly_sorted(rng: random.Random) -> list[int]:
    return sorted(range(_SIZE), key=lambda item: rng.gauss(item, _SIZE / 5))


def _top(remedy: Callable[[Ask, int, int], bool], items: list[int], ask: Ask) -> list[int]:
    return Ranking(items).top(_COUNT, partial(remedy, ask))


def _majority(ask: Ask, first: int, second: int) -> bool:
    answer = ask(first, second)
    return answer if answer == ask(first, second) else ask(first, second)


def _both_orders(ask: Ask, first: int, second: int) -> bool:
    return ask(first, second) and not ask(second, first)


def bradley_terry(items: list[int], ask: Ask) -> list[int]:
    """Each round pairs neighbours in the standings, shown in random order, and fits the ratings again."""
    rng, wins = random.Random(0), np.zeros((_SIZE, _SIZE))
    rating, standings = np.ones(_SIZE), rng.sample(items, _SIZE)
    for field in _FIELDS:
        for pair in zip(standings[:field:2], standings[1:field:2], strict=True):
            first, second = rng.sample(pair, 2)
            wins[(first, second) if ask(first, second) else (second, first)] += 1
        games = wins + wins.T
        for _ in range(20):
            # A win and a loss against a rating of 1 keep an unbeaten item's rating finite.
            rating = (wins.sum(1) + 1) / ((games / np.add.outer(rating, rating)).sum(1) + 2 / (rating + 1))
        standings = sorted(rng.sample(items, _SIZE), key=(-rating).__getitem__)
    return standings[:_COUNT]


METHODS: dict[str, Callable[[list[int], Ask], list[int]]] = {
    "no ranking": lambda items, _: items[:_COUNT],
    "`ask(a, b)`": partial(_top, lambda ask, first, second: ask(first, second)),
    "`not ask(b, a)`": partial(_top, lambda ask, first, second: not ask(second, first)),
    "`ask(a, b) and not ask(b, a)`": partial(_top, _both_orders),
    "majority of three": partial(_top, _majority),
    "Bradley–Terry ratings": bradley_terry,
}
CASES = {
    "careless, shuffled": (careless, shuffled),
    "stubborn, shuffled": (stubborn, shuffled),
    "stubborn, presorted": (stubborn, roughly_sorted),
    "biased, presorted": (biased, roughly_sorted),
}


def ndcg(ranked: list[int]) -> float:
    """The best item is worth 20, the next 19, and so on down to nothing."""

    def gain(items: list[int]) -> float:
        return float(sum(max(0, 20 - item) / np.log2(place + 2) for place, item in enumerate(items)))

    return gain(ranked) / gain(list(range(_COUNT)))


def _trial(method: str, case: str, seed: int) -> tuple[float, int]:
    make_judge, make_items = CASES[case]
    rng = random.Random(seed)
    items, judge, asked = make_items(rng), make_judge(rng), []

    def ask(first: int, second: int) -> bool:
        asked.append((first, second))
        return judge(first, second)

    return ndcg(METHODS[method](items, ask)), len(asked)


def quality(scale: Scale) -> str:
    def cell(method: str, case: str) -> str:
        scores, questions = zip(*(_trial(method, case, seed) for seed in range(scale(_TRIALS))), strict=True)
        return f"{statistics.mean(scores):.2f} ({statistics.mean(questions):.0f})"

    rows = ([method, *(cell(method, case) for case in CASES)] for method in METHODS)
    return table(["nDCG (questions)", *CASES], rows)
