"""
Chemical reactions, one event at a time
=======================================

An exact stochastic simulation by Gibson and Bruck's next-reaction method. Each reaction has one entry in an
``IndexHeap``: the time at which it next fires. ``peek`` gives the earliest, and ``update`` moves each
reaction whose rate that event has changed.

It has only mass-action rates, in which a reaction takes at most one molecule of each species.
"""

from typing import Any

import numpy as np
from numba import njit
from numpy.typing import ArrayLike, NDArray

from padovan import IndexHeap


def simulate(
    takes: ArrayLike,
    gives: ArrayLike,
    constants: ArrayLike,
    start: ArrayLike,
    times: ArrayLike,
    seed: int = 0,
) -> NDArray[np.int64]:
    """The number of molecules of each species at each of the times, which must ascend.

    ``takes`` and ``gives`` have a row for each reaction and a column for each species.
    """
    takes, gives, counts = (np.array(table, np.int64) for table in (takes, gives, start))
    constants, times = np.array(constants, float), np.array(times, float)
    if not takes.shape == gives.shape == (len(constants), len(counts)):
        raise ValueError("takes and gives need a row for each constant and a column for each species")
    if not np.isin(takes, (0, 1)).all():
        raise ValueError("a reaction takes at most one molecule of each species")
    if not ((constants >= 0).all() and (counts >= 0).all() and (np.diff(times) >= 0).all()):
        raise ValueError("constants and counts must be zero or more, and times must ascend")
    # A reaction needs a new time after it has fired, and after a species that it takes has changed.
    affects = ((gives != takes) @ takes.T > 0) | np.eye(len(takes), dtype=bool)
    starts, affected = np.append(0, affects.sum(axis=1).cumsum()), affects.nonzero()[1]
    rng = np.random.default_rng(seed)
    history: NDArray[np.int64] = _run(takes, gives, constants, counts, times, starts, affected, rng)
    return history


@njit
def _run(
    takes: Any, gives: Any, constants: Any, counts: Any, times: Any, starts: Any, affected: Any, rng: Any
) -> Any:
    rates = np.zeros(len(takes))
    heap = IndexHeap(len(takes))
    for reaction in range(len(takes)):
        rates[reaction] = constants[reaction] * np.prod(counts ** takes[reaction])
        heap.push(reaction, rng.exponential(1 / rates[reaction]) if rates[reaction] > 0 else np.inf)
    history = np.empty((len(times), len(counts)), np.int64)
    for sample, until in enumerate(times):
        while heap.peek()[1] < until:
            fired, now = heap.peek()
            counts += gives[fired] - takes[fired]
            for reaction in affected[starts[fired] : starts[fired + 1]]:
                old_rate, rate = rates[reaction], constants[reaction] * np.prod(counts ** takes[reaction])
                rates[reaction] = rate
                if rate == 0:
                    heap.update(reaction, np.inf)
                elif reaction == fired or old_rate == 0:
                    heap.update(reaction, now + rng.exponential(1 / rate))
                else:
                    # Scaling the time that is left saves drawing a random number.
                    heap.update(reaction, now + (heap[reaction] - now) * old_rate / rate)
        history[sample] = counts
    return history


def main() -> None:
    import matplotlib.pyplot as plt

    # A decays to B, and B to C. For this chain the expected counts are known exactly.
    takes, gives = [[1, 0, 0], [0, 1, 0]], [[0, 1, 0], [0, 0, 1]]
    times = np.linspace(0, 10, 400)
    history = simulate(takes, gives, [1.0, 0.5], [300, 0, 0], times)
    a, b = 300 * np.exp(-times), 600 * (np.exp(-times / 2) - np.exp(-times))
    print(f"B peaked at {history[:, 1].max()} molecules; its expected count peaks at {b.max():.0f}")

    plt.step(times, history, where="post", label=["A", "B", "C"])
    plt.plot(times, np.transpose([a, b, 300 - a - b]), "k:", linewidth=1)
    plt.xlabel("time")
    plt.ylabel("molecules (dotted: expected)")
    plt.legend()
    plt.show()


if __name__ == "__main__":
    main()
