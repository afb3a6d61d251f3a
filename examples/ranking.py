"""
Ranking by a judge
==================

The best five documents, by a judge that is slow, flaky and paid for each answer. The first run is stopped,
and the second resumes.

A ``Ranking`` asks only what the first five places need, and never asks twice. The judge decides every pair,
so there is no rule for ties.
"""

import asyncio
import math
import pickle
import random
import tempfile
from pathlib import Path

from padovan import Ranking

DOCUMENTS = [f"document {number}" for number in range(100)]
MERIT = dict(zip(DOCUMENTS, random.Random(1).sample(range(100), 100), strict=True))


class Judge:
    """It stands in for a language model: each answer takes a while and is paid for, and some calls fail."""

    def __init__(self) -> None:
        self.random, self.paid = random.Random(2), 0

    async def __call__(self, first: str, second: str) -> bool:
        await asyncio.sleep(self.random.uniform(0.005, 0.02))  # the call to a model would go here
        if self.random.random() < 0.03:
            raise ConnectionError("the judge is busy")
        self.paid += 1
        return MERIT[first] > MERIT[second]


async def best(count: int, judge: Judge, checkpoint: Path) -> list[str]:
    """However this ends, the checkpoint holds every answer that arrived."""
    ranking: Ranking[str] = (
        pickle.loads(checkpoint.read_bytes()) if checkpoint.exists() else Ranking(DOCUMENTS)
    )
    print(f"Starting with {ranking.comparisons} answers.")
    try:
        while True:
            try:
                return await ranking.top_async(count, judge, limit=8)
            except ConnectionError:
                await asyncio.sleep(0.01)
    finally:
        draft = checkpoint.with_suffix(".draft")
        draft.write_bytes(pickle.dumps(ranking))
        draft.replace(checkpoint)
        print(f"Saved {ranking.comparisons} answers; {judge.paid} were paid for.")


async def stop_and_resume(judge: Judge, checkpoint: Path) -> None:
    first_run = asyncio.create_task(best(5, judge, checkpoint))
    while judge.paid < 50:
        await asyncio.sleep(0.005)
    first_run.cancel()  # as Ctrl-C would
    await asyncio.wait([first_run])
    for document in await best(5, judge, checkpoint):
        print(f"{document}: merit {MERIT[document]}")


def main() -> None:
    import matplotlib.pyplot as plt

    judge = Judge()
    with tempfile.TemporaryDirectory() as folder:
        asyncio.run(stop_and_resume(judge, Path(folder, "ranking.pickle")))

    least_to_sort = math.log2(math.factorial(len(DOCUMENTS)))
    plt.bar(["Ranking, for the best five", "the least that a sort needs"], [judge.paid, least_to_sort])
    plt.ylabel("answers paid for")
    plt.show()


if __name__ == "__main__":
    main()
