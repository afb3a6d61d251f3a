"""Runs one program for instructions.py. It imports little, since everything is slow under valgrind."""

import array
import ctypes
import dataclasses
import pickle
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import padovan


@dataclasses.dataclass(order=True)
class Event:
    time: float


def steady(priority_at: Callable[[float], Any], start: list[float], steps: list[float]) -> Callable[[], int]:
    heap = padovan.PadovanHeap(start, [priority_at(time) for time in start])

    def run() -> int:
        for step in steps:
            time = heap.pop()[0] + step
            heap.push(time, priority_at(time))
        return len(steps)

    return run


def rescheduling(queue: Any, start: list[float], steps: list[float]) -> Callable[[], int]:
    """Each step pops the front, adds it again later, and moves another entry."""
    pop = queue.popitem if isinstance(queue, padovan.PriorityDict) else queue.pop
    for index, time in enumerate(start):
        queue[index] = time

    def run() -> int:
        for step in steps:
            index, now = pop()
            queue[index] = now + step
            queue.relax(index // 2, now + 2 * step)
        return len(steps)

    return run


def in_c(function: Any, arguments: list[Any]) -> Callable[[], int]:
    function.restype = ctypes.c_long
    converted = [
        ctypes.c_void_p(value.buffer_info()[0]) if isinstance(value, array.array) else ctypes.c_long(value)
        for value in arguments
    ]
    return lambda: int(function(*converted))


def main() -> None:
    library = ctypes.PyDLL("./counted.so")
    if library.load() != 0:
        raise ImportError("the C interface did not load")
    program, arguments = pickle.loads(Path("job").read_bytes())
    in_python: dict[str, Callable[..., Callable[[], int]]] = {
        "floats": partial(steady, float),
        "tuples": partial(steady, lambda time: (time, 0)),
        "dataclasses": partial(steady, Event),
        "PriorityDict": partial(rescheduling, padovan.PriorityDict()),
        "IndexHeap": partial(rescheduling, padovan.IndexHeap(1000)),
    }
    run = in_python[program](*arguments) if program in in_python else in_c(library[program], arguments)
    library.start_counting()
    units = run()
    library.stop_counting()
    sys.stdout.write(str(units))


if __name__ == "__main__":
    main()
