"""The queues that are used as `queue[key] = priority` and `queue.popitem()`."""

from collections.abc import Callable
from functools import partial
from typing import Any

import heapdict
import iheap
import pqdict

from benchmarks.runner import Contender, Run
from padovan import PriorityDict, compat

MAPPINGS: dict[str, Callable[..., Any]] = {
    "PriorityDict": PriorityDict,
    "iheap.PQDict": iheap.PQDict,
    "pqdict": pqdict.pqdict,
    "heapdict": heapdict.heapdict,
}
REPLACEMENTS: dict[str, Callable[..., Any]] = {
    "compat.pqdict": compat.pqdict,
    "compat.heapdict": compat.heapdict,
}


def for_each(
    work: Callable[[Any, Any], Run], mappings: dict[str, Callable[..., Any]] = MAPPINGS
) -> dict[str, Contender]:
    return {name: partial(work, mapping) for name, mapping in mappings.items()}
