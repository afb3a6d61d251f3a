"""
A* on packed puzzle states
==========================

The fewest moves that solve an 8-puzzle, by A* (A star). A state is nine tiles of four bits, packed into an
integer.

Few such integers are ever reached, so the heap is an ``IndexHeap()`` with no capacity: any int64 is an index,
and it takes memory only for the states that wait. Estimates are small whole numbers that tie all the time,
and ``ties="newest"`` takes the deepest of them first.
"""

from collections.abc import Sequence

from numba import njit

from padovan import IndexHeap

SOLVED = 0x087654321  # the tile at place p is in bits 4p to 4p + 3, and 0 is the gap


@njit
def tile_at(state: int, place: int) -> int:
    return state >> 4 * place & 15


@njit
def estimate(state: int) -> int:
    """How far the tiles are from their places, in all."""
    total = 0
    for place in range(9):
        tile = tile_at(state, place)
        if tile:
            total += abs(place // 3 - (tile - 1) // 3) + abs(place % 3 - (tile - 1) % 3)
    return total


@njit
def moves(state: int) -> tuple[int, int, int, int]:
    """The states after each move. A move that the frame blocks gives the same state."""
    gap = 0
    while tile_at(state, gap):
        gap += 1

    def slide(place: int, is_possible: bool) -> int:
        return state + tile_at(state, place) * ((1 << 4 * gap) - (1 << 4 * place)) if is_possible else state

    return (
        slide(gap - 3, gap >= 3),
        slide(gap + 3, gap < 6),
        slide(gap - 1, gap % 3 > 0),
        slide(gap + 1, gap % 3 < 2),
    )


@njit
def search(start: int) -> int:
    cost, heap = {start: 0}, IndexHeap(dtype="int64", ties="newest")
    heap.push(start, estimate(start))
    while heap:
        state, _ = heap.pop()
        if state == SOLVED:
            return cost[state]
        reached = cost[state] + 1
        for following in moves(state):
            if following not in cost or reached < cost[following]:
                cost[following] = reached
                heap.relax(following, reached + estimate(following))
    return -1


def fewest_moves(tiles: Sequence[int]) -> int | None:
    """The tiles go row by row, with 0 for the gap. Half of all puzzles have no solution, and give None."""
    if sorted(tiles) != list(range(9)):
        raise ValueError("a puzzle has each of the numbers 0 to 8 once")
    count: int = search(sum(int(tile) << 4 * place for place, tile in enumerate(tiles)))
    return count if count >= 0 else None


def main() -> None:
    import matplotlib.pyplot as plt

    tiles = [8, 6, 7, 2, 5, 4, 3, 0, 1]
    print(answer := f"This puzzle takes {fewest_moves(tiles)} moves.")

    plt.imshow([tiles[:3], tiles[3:6], tiles[6:]], cmap="Blues", vmax=16)
    for place, tile in enumerate(tiles):
        plt.text(place % 3, place // 3, str(tile or ""), size=40, ha="center", va="center")
    plt.title(answer)
    plt.axis("off")
    plt.show()


if __name__ == "__main__":
    main()
