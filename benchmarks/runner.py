"""Runs contenders in turn on the same input, checks their answers, and turns times into ratios."""

import gc
import statistics
import time
from collections.abc import Callable, Generator, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

Run = Generator[Any, None, None]
Contender = Callable[[Any], Run]
"""It sets up, yields once, does the timed work, and yields its answer."""

OURS = (
    "PadovanHeap",
    "PadovanHeap, key=",
    "IndexHeap",
    "IndexHeap, hinted",
    "IndexHeap()",
    "the example",
    "PriorityDict",
    "DoubleEndedHeap",
    "Search",
    "queues.PriorityQueue",
    "compat.pqdict",
    "compat.heapdict",
    "Rust core",
)
MIN_ROUNDS, MAX_ROUNDS = 3, 11


@dataclass
class Contest:
    group: str
    name: str
    make_input: Callable[[], Any]
    contenders: Mapping[str, Contender]
    """The first is the baseline of the tables."""
    targets: list[tuple[str, str, float]] = field(default_factory=list)
    """Ours, a peer, and the least speed that ours should have over it."""
    size: str = ""
    """Set in a group that runs each input at several sizes. Its table shows only the second contender."""

    @property
    def title(self) -> str:
        return f"{self.group}: {self.name}{f' at {self.size}' if self.size else ''}"

    @property
    def seconds(self) -> float:
        """After this long, no round beyond the least number is begun."""
        return 1.5 if self.size else 4.0


@dataclass
class Ratio:
    median: float
    low: float
    high: float

    @property
    def rounded(self) -> str:
        return _rounded(self.median)

    def __str__(self) -> str:
        return f"{self.rounded} ({_rounded(self.low)}–{_rounded(self.high)})"


def _rounded(ratio: float) -> str:
    return f"{ratio:.{2 if ratio < 10 else 0}f}"


@dataclass
class Result:
    contest: Contest
    seconds: dict[str, list[float]]
    """For each contender, one time a round."""

    def speed(self, name: str, over: str) -> Ratio:
        """The ratio is taken within each round, so that a slow spell of the machine cancels."""
        ratios = [theirs / ours for ours, theirs in zip(self.seconds[name], self.seconds[over], strict=True)]
        return Ratio(statistics.median(ratios), min(ratios), max(ratios))


def has_words(title: str, words: list[str]) -> bool:
    return all(word.lower() in title.lower() for word in words)


def run_once(contender: Contender, data: Any) -> tuple[float, Any]:
    """The seconds that the timed work took, and its answer."""
    run = contender(data)
    next(run)
    gc.collect()
    start = time.perf_counter()
    answer = next(run)
    seconds = time.perf_counter() - start
    run.close()
    return seconds, answer


def rounds(names: list[str], patience: float, fewest: int, most: int) -> Iterator[list[str]]:
    """The order of each round, until `patience` seconds are spent. It alternates, to favour none."""
    started = time.perf_counter()
    for round_ in range(most):
        if round_ >= fewest and time.perf_counter() - started > patience:
            return
        yield names[::-1] if round_ % 2 else names


def measure(contest: Contest, once: bool = False) -> Result:
    data = contest.make_input()
    # The collector stays on, as users have it, but need not walk the input again and again.
    gc.collect()
    gc.freeze()
    names = list(contest.contenders)
    seconds: dict[str, list[float]] = {name: [] for name in names}
    answers = {}
    for order in rounds(names, contest.seconds, MIN_ROUNDS, 1 if once else MAX_ROUNDS):
        for name in order:
            taken, answers[name] = run_once(contest.contenders[name], data)
            seconds[name].append(taken)
        wrong = [name for name in names if not _agree(answers[name], answers[names[0]])]
        if wrong:
            raise AssertionError(f"{contest.title}: {', '.join(wrong)} disagreed with {names[0]}")
    gc.unfreeze()
    return Result(contest, seconds)


def _agree(answer: Any, expected: Any) -> bool:
    """An answer may be a function, to keep the work of tidying it out of the timing."""
    answer, expected = (value() if callable(value) else value for value in (answer, expected))
    if isinstance(answer, tuple):
        return (
            isinstance(expected, tuple)
            and len(answer) == len(expected)
            and all(map(_agree, answer, expected))
        )
    return bool(np.array_equal(answer, expected) if isinstance(answer, np.ndarray) else answer == expected)
