"""Draws the forests that the manual shows."""

import random
from itertools import count
from pathlib import Path
from string import ascii_letters

from padovan import PadovanHeap


class Costly(int):
    """A priority with a `<` of its own stays in the forest."""

    def __lt__(self, other: int) -> bool:
        return int(self) < int(other)


def save(name: str, heap: PadovanHeap[str, int]) -> None:
    Path(__file__).with_name(f"{name}.svg").write_text(heap.to_svg() + "\n", "utf-8")


def first_steps() -> None:
    heap = PadovanHeap[str, int]()
    handles = heap.push_many("abcdefg", map(Costly, [5, 2, 7, 9, 4, 8, 3]))
    save("pushed", heap)
    heap.peek()
    save("peeked", heap)
    heap.decrease_key(handles[2], Costly(0))
    save("decreased", heap)


def winner_tree() -> None:
    heap = PadovanHeap[str, int]()
    heap.push_many("abcdef", [5, 2, 7, 9, 4, 8])
    save("tree", heap)


def every_state() -> None:
    """Removals thin the trees, until a small forest has something of every potential."""
    for seed in count():
        rng, heap = random.Random(seed), PadovanHeap[str, int]()
        handles = heap.push_many(ascii_letters, map(Costly, rng.sample(range(100), len(ascii_letters))))
        for handle in rng.sample(handles, len(handles) - 15):
            heap.peek()
            heap.remove(handle)
        if all(heap.stats().potentials) and heap.stats().trees <= 2 and "cut short" not in heap.to_svg():
            return save("forest", heap)


if __name__ == "__main__":
    first_steps()
    winner_tree()
    every_state()
