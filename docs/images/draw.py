"""Draws the forests that the manual shows."""

import random
from pathlib import Path

from padovan import PadovanHeap


def save(name: str, heap: PadovanHeap[str, int]) -> None:
    Path(__file__).with_name(f"{name}.svg").write_text(heap.to_svg() + "\n", "utf-8")


def first_steps() -> None:
    heap = PadovanHeap[str, int]()
    handles = heap.push_many("abcdefg", [5, 2, 7, 9, 4, 8, 3])
    save("pushed", heap)
    heap.peek()
    save("peeked", heap)
    heap.decrease_key(handles[2], 0)
    save("decreased", heap)


def battered(seed: int) -> PadovanHeap[str, int]:
    rng, heap = random.Random(seed), PadovanHeap[str, int]()
    handles = heap.push_many("abcdefghijklmnopqrs", rng.sample(range(10, 100), 19))
    heap.peek()
    for handle in rng.sample(handles, 4):
        heap.decrease_key(handle, handle.priority - 10)
    return heap


def every_state() -> None:
    save("forest", next(heap for heap in map(battered, range(10_000)) if all(heap.stats().potentials)))


if __name__ == "__main__":
    first_steps()
    every_state()
