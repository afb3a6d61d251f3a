"""Alters sound pickle states as the fuzzer's bytes say. Each must be refused, or give a sound container."""

import contextlib
import copy
import math
import struct
from collections.abc import Iterable
from datetime import UTC, datetime
from itertools import islice
from typing import Any

from padovan import DoubleEndedHeap, Handle, IndexHeap, PadovanHeap, PriorityDict, Ranking
from padovan._core import Directory, restore_handle, restore_index_heap

ODD_VALUES: list[Any] = [
    *(None, True, False, 0, 1, 2, -1, 2**32 - 1, 2**32, 2**53 + 1, 2**62 - 1, 2**62, 2**64, 10**400),
    *(-0.0, 2.5, math.inf, math.nan, 1j, "", "int64", "float64", "\ud800", b"", bytes(12), abs, object()),
    *((), (1,), (1, "a"), (1, None), (math.nan,), [], [1], {}, frozenset()),
    *(
        "added",
        "changed",
        "index",
        "newest",
        "uint64",
        bytes(8),
        datetime(2026, 1, 1),
        datetime(2026, 1, 1, tzinfo=UTC),
    ),
]


class Script:
    def __init__(self, data: bytes) -> None:
        self.bytes = iter(data)

    def below(self, bound: int) -> int:
        return next(self.bytes, 0) % max(bound, 1)

    def value(self) -> Any:
        choice = self.below(len(ODD_VALUES) + 1)
        if choice < len(ODD_VALUES):
            return copy.copy(ODD_VALUES[choice])
        return int.from_bytes(bytes(islice(self.bytes, 8)))

    def alter(self, field: Any) -> Any:
        """Replaces the field, or drops, repeats or alters one of its parts."""
        how = self.below(8)
        if how == 0 or not isinstance(field, tuple | list | bytes) or not field:
            return self.value()
        width = (12, 8)[self.below(2)] if isinstance(field, bytes) and how < 3 else 1
        at = (self.below(256) * 256 + self.below(256)) % len(field) // width * width
        parts: list[Any] = list(field)
        if how < 3:
            parts[at : at + width] *= 2 * (how - 1)
        else:
            parts[at] = self.below(256) if isinstance(field, bytes) else self.alter(parts[at])
        return type(field)(parts)

    def altered(self, *fields: Any) -> Any:
        for _ in range(self.below(4)):
            fields = self.alter(fields)
        return fields


def packed(records: Iterable[tuple[int, int]]) -> bytes:
    return b"".join(struct.pack("<QI", *record) for record in records)


def words(count: int) -> bytes:
    return struct.pack(f"<{count}Q", *reversed(range(count)))


def examine(queue: Any) -> None:
    """Tuples that fail only when compared are sound, and must still be all there afterwards."""
    size = len(queue)
    assert len(list(queue)) == len(copy.deepcopy(queue)) == size
    try:
        queue.check()
        if isinstance(queue, DoubleEndedHeap) and queue:
            queue.peek_back()
        popped = queue.pop_many(size + 1)
    except TypeError:
        assert not isinstance(queue, IndexHeap)
        assert len(list(queue)) == size
    else:
        assert len(popped[0] if isinstance(queue, IndexHeap) else popped) == size
        assert not queue


def padovan_heap(script: Script, priorities: list[Any]) -> None:
    directory, version = Directory(), 1 + script.below(3)
    heap: Any = PadovanHeap(["kept"], [0]) if script.below(2) else DoubleEndedHeap(["kept"], [0], maxlen=8)
    more = [
        (),
        ("changed", words(len(priorities))),
        ("newest", words(len(priorities)), bytes(len(priorities))),
    ][version - 1]
    handles: list[Handle[Any, Any]] = []

    def restore_handles() -> None:
        for _ in range(script.below(4)):
            with contextlib.suppress(ValueError):
                handles.append(restore_handle(script.altered(1, directory, script.below(8), script.below(2))))

    items = list(range(len(priorities)))
    sequence_numbers = packed(divmod(item, 2) for item in items)
    for _ in range(1 + script.below(2)):
        restore_handles()
        before = list(heap)
        try:
            heap.__setstate__(
                script.altered(
                    version,
                    bool(script.below(2)),
                    None,
                    directory,
                    items,
                    priorities,
                    sequence_numbers,
                    *more,
                )
            )
        except ValueError:
            assert len(heap) == len(before)
        restore_handles()
    for handle in handles[::2]:
        assert handle.alive == (handle in heap)
        if handle.alive:
            heap.remove(handle)
    examine(heap)
    assert heap or not any(handle.alive for handle in handles)


def priority_dict(script: Script, priorities: list[Any]) -> None:
    queue, keys = PriorityDict({"kept": 0}), list(range(len(priorities)))
    key, column = (abs, priorities) if script.below(2) else (None, None)
    version, more = (2, ["changed", words(len(keys))]) if script.below(2) else (1, [])
    try:
        queue.__setstate__(
            script.altered(version, bool(script.below(2)), key, keys, priorities, column, *more, None)
        )
    except ValueError:
        assert queue == {"kept": 0}
    assert all(key in queue for key in queue)
    examine(queue)


def index_heap(script: Script, priorities: list[Any]) -> None:
    dtype, records = ("int64", "float64")[script.below(2)], packed((i % 7, i) for i in range(len(priorities)))
    column = words(len(priorities))
    version, capacity, *more = [
        (1, len(priorities)),
        (2, len(priorities), "added", None, b""),
        (2, len(priorities), "index", dtype, column),
        (3, None, "newest", "uint64", column, column),
    ][script.below(4)]
    try:
        heap = restore_index_heap(
            script.altered(version, capacity, dtype, bool(script.below(2)), records, *more)
        )
    except (ValueError, MemoryError):
        return
    with contextlib.suppress(MemoryError):  # a copy of a vast capacity
        examine(heap)


def ranking(script: Script, priorities: list[Any]) -> None:
    subject = Ranking(priorities[:20])
    for _ in range(script.below(40)):
        if questions := subject.questions(script.below(20)):
            subject.answer(questions[script.below(len(questions))], bool(script.below(2)))
    before = subject.__getstate__()
    try:
        subject.__setstate__(script.altered(*before))
    except ValueError:
        assert subject.__getstate__() == before
    order = copy.copy(subject).top(len(subject), lambda *_: bool(script.below(2)))
    assert sorted(map(id, order)) == sorted(map(id, subject.__getstate__()[2]))


def play(data: bytes) -> None:
    script = Script(data)
    size = (0, 1, 3, 8, 8, 8, 20, 200)[script.below(8)]
    style = (int, float, str, lambda number: (number, 0))[script.below(4)]
    (padovan_heap, priority_dict, index_heap, ranking)[script.below(4)](
        script, [style(i * 5 % 7) for i in range(size)]
    )
