"""Priorities as people have them."""

import enum
import random
from collections.abc import Callable
from datetime import UTC, date, datetime, timedelta
from string import ascii_lowercase
from typing import Any

import numpy as np

Level = enum.IntEnum("Level", "LOW NORMAL HIGH URGENT")
Make = Callable[[random.Random], Any]
_LEVELS = list(Level)


def _span(rng: random.Random) -> timedelta:
    return timedelta(days=30 * rng.random())


def _moment(rng: random.Random) -> datetime:
    return datetime(2026, 1, 1) + _span(rng)


def _word(rng: random.Random, length: int = 12) -> str:
    return "".join(rng.choices(ascii_lowercase, k=length))


def _counted_pair(rng: random.Random) -> Any:
    """As in a tokenizer, where most pairs were seen once."""
    return -int(rng.paretovariate(2)), (_word(rng, 2), _word(rng, 3))


SIZES = {"10": 10, "100": 100, "1,000": 1000, "50,000": 50_000}
_ONE, _TUPLE, _LONG = (0.9, 1.4, 2, 3), (0.9, 1.3, 1.7, 2), (0.8, 1.1, 1.2, 1.4)

KINDS: dict[str, tuple[Make, tuple[float, ...]]] = {
    "`float`": (random.Random.random, ()),
    "`np.float32`": (lambda rng: np.float32(rng.random()), _ONE),
    "`np.int64`": (lambda rng: np.int64(rng.randrange(10**9)), _ONE),
    "`IntEnum`": (lambda rng: rng.choice(_LEVELS), _ONE),
    "`date`": (lambda rng: date(2000, 1, 1) + timedelta(rng.randrange(10_000)), _ONE),
    "`datetime`, naive": (_moment, _ONE),
    "`datetime` in UTC": (lambda rng: _moment(rng).replace(tzinfo=UTC), _ONE),
    "`timedelta`": (_span, _ONE),
    "`str`": (_word, ()),
    "`(np.float64, np.int64)`": (
        lambda rng: (np.float64(rng.random()), np.int64(rng.randrange(999))),
        _TUPLE,
    ),
    "`(level, time)`, four levels": (lambda rng: (rng.randrange(4), rng.random()), _TUPLE),
    "`(datetime, int)`": (lambda rng: (_moment(rng), rng.randrange(999)), _TUPLE),
    "`(-count, (str, str))`": (_counted_pair, _TUPLE),
    "`[float, int]`": (lambda rng: [rng.random(), rng.randrange(999)], (0.8, 1.1, 1.3, 1.4)),
    "`str`, 20 shared characters": (lambda rng: "experiments/results/" + _word(rng), _LONG),
}
"""Each with its targets over heapq, by size."""


def values(kind: str, count: int) -> list[Any]:
    rng = random.Random(0)
    return [KINDS[kind][0](rng) for _ in range(count)]
