"""Ranks documents by a slow and flaky async judge. The first run is stopped, and the second resumes."""

import asyncio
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


async def main(checkpoint: Path) -> None:
    judge = Judge()
    first_run = asyncio.create_task(best(5, judge, checkpoint))
    while judge.paid < 50:
        await asyncio.sleep(0.005)
    first_run.cancel()  # as Ctrl-C would
    await asyncio.wait([first_run])
    for document in await best(5, judge, checkpoint):
        print(f"{document}: merit {MERIT[document]}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        asyncio.run(main(Path(folder, "ranking.pickle")))
