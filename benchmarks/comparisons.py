"""How many times each heap calls a costly `<`. `ranking.py` counts the other ways to select."""

from benchmarks import workloads
from benchmarks.contenders.ordering import Costly
from benchmarks.tables import table


def counts(scale: workloads.Scale) -> str:
    rows, heaps = [], ("heapq", "PadovanHeap")
    for count in scale(100), scale(10**4):
        wanted = workloads.costly(scale(10**4), count)
        cells = []
        for name in heaps:
            Costly.calls = 0
            list(workloads.COMPARING[name](wanted))
            cells.append(f"{Costly.calls:,}")
        rows.append([f"{count:,} of {len(wanted[0]):,}", *cells])
    return table(["Calls of `<` for the first", *heaps], rows)
