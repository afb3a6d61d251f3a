"""How many times each contender calls a costly `<`."""

from benchmarks import workloads
from benchmarks.contenders.ordering import Costly
from benchmarks.tables import table


def counts(scale: workloads.Scale) -> str:
    rows = []
    for count in scale(100), scale(10**4):
        wanted = workloads.costly(scale(10**4), count)
        cells = []
        for contender in workloads.COMPARING.values():
            Costly.calls = 0
            list(contender(wanted))
            cells.append(f"{Costly.calls:,}")
        rows.append([f"{count:,} of {len(wanted[0]):,}", *cells])
    return table(["Calls of `<` for the first", *workloads.COMPARING], rows)
