"""A tqdm bar, against an estimate of the questions left."""

import math
import operator
from typing import Any, Self, SupportsIndex

from padovan._core import Tournament

# Measured: a whole sort asks about a fiftieth more than the least that could do.
_OVER_THE_BOUND = 1.02


class Progress:
    """It does nothing unless it is shown."""

    def __init__(self, tournament: Tournament, items: int, count: SupportsIndex, is_shown: bool) -> None:
        self.tournament, self.count = tournament, min(max(operator.index(count), 0), items)
        orders = (math.lgamma(items + 1) - math.lgamma(items - self.count + 1)) / math.log(2)
        self.expected = round(items - self.count + _OVER_THE_BOUND * orders)
        self.bar = _tqdm()(total=self._left(), desc="Ranking", unit="answer") if is_shown else None

    def advance(self) -> None:
        if self.bar is not None:
            self.bar.total = self.bar.n + 1 + self._left()
            self.bar.update()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self.bar is not None:
            self.bar.close()

    def _left(self) -> int:
        wanted = self.count - self.tournament.settled
        return max(self.expected - self.tournament.comparisons, wanted) if wanted > 0 else 0


def _tqdm() -> Any:
    try:
        from tqdm.auto import tqdm
    except ImportError:
        raise ImportError("progress=True needs tqdm: pip install tqdm") from None
    return tqdm
