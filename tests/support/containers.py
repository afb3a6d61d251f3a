"""One interface over every container, so that a test is written once. Items are small integers."""

import pytest

from padovan import DoubleEndedHeap, IndexHeap, InvalidHandleError, PadovanHeap, PriorityDict


class Adapter:
    """What an adapter does not define goes straight to the container."""

    absent_error = KeyError

    def __getattr__(self, name):
        if name == "raw":
            raise AttributeError(name)
        return getattr(self.raw, name)

    def __len__(self):
        return len(self.raw)

    def __contains__(self, item):
        return item in self.raw

    def __getitem__(self, item):
        return self.raw[item]

    def entries(self):
        return dict(iter(self.raw))

    def adopt(self, item):
        pass

    def become_copy(self):
        self.raw = self.raw.copy()


class Handled(Adapter):
    absent_error = InvalidHandleError

    def __init__(self, reverse=False, **options):
        self.raw, self.named = PadovanHeap(reverse=reverse, **options), {}

    def __contains__(self, item):
        return self.named[item] in self.raw

    def __getitem__(self, item):
        return self.named[item].priority

    def push(self, item, priority):
        self.named[item] = self.raw.push(item, priority)

    def push_many(self, items, priorities):
        self.named.update(zip(items, self.raw.push_many(items, priorities), strict=True))

    def update(self, item, priority):
        self.raw.update(self.named[item], priority)

    def decrease_key(self, item, priority):
        self.raw.decrease_key(self.named[item], priority)

    def increase_key(self, item, priority):
        self.raw.increase_key(self.named[item], priority)

    def remove(self, item):
        return self.raw.remove(self.named[item])

    def discard(self, item):
        return self.raw.discard(self.named[item])

    def adopt(self, item):
        """Finds the handle of an entry that was added without one."""
        self.named.update((handle.item, handle) for handle in self.raw.handles() if handle.item == item)

    def become_copy(self):
        for handle in (copy := self.raw.copy()).handles():
            self.named[handle.item] = handle
        self.raw = copy


class Ended(Handled):
    """Its back is in use from the start, so that every call has both ends to keep in step."""

    def __init__(self, reverse=False, **options):
        self.raw, self.named = DoubleEndedHeap([0], reverse=reverse, **options), {}
        self.raw.pop_back()


class Keyed(Adapter):
    def __init__(self, reverse=False, **options):
        self.raw = PriorityDict(reverse=reverse, **options)

    def push(self, item, priority):
        self.raw[item] = priority

    update = push

    def push_many(self, items, priorities):
        self.raw.update(zip(items, priorities, strict=True))

    def remove(self, item):
        return item, self.raw.pop(item)

    def peek(self):
        return self.raw.peekitem()

    def pop(self):
        return self.raw.popitem()

    def entries(self):
        return dict(self.raw)


class Indexed(Adapter):
    def __init__(self, reverse=False, dtype="float64", capacity=20_000, **options):
        self.raw = IndexHeap(capacity, dtype=dtype, reverse=reverse, **options)

    def columns(self, priorities):
        if not isinstance(self.raw.dtype, tuple):
            return priorities
        return [first for first, _ in priorities], [second for _, second in priorities]

    def push_many(self, items, priorities):
        self.raw.push_many(items, self.columns(priorities))

    def pop_many(self, count):
        return rows(self.raw.pop_many(count))

    def peek_many(self, count):
        return rows(self.raw.peek_many(count))

    def pop_until(self, bound):
        return rows(self.raw.pop_until(bound))


def rows(columns):
    """Arrays, or tuples of them, as a list of tuples."""
    return list(zip(*map(rows, columns), strict=True)) if isinstance(columns, tuple) else columns.tolist()


ADAPTERS = {"PadovanHeap": Handled, "PriorityDict": Keyed, "IndexHeap": Indexed, "DoubleEndedHeap": Ended}
OF_OBJECTS = ["PadovanHeap", "PriorityDict", "DoubleEndedHeap"]
WITH_HANDLES = ["PadovanHeap", "DoubleEndedHeap"]

every_container = pytest.mark.parametrize("name", ADAPTERS)
object_containers = pytest.mark.parametrize("name", OF_OBJECTS)
handle_containers = pytest.mark.parametrize("name", WITH_HANDLES)
both_directions = pytest.mark.parametrize("reverse", [False, True])


def filled(name, priorities, reverse=False, **options):
    """A container in which item i has the i-th priority."""
    queue = ADAPTERS[name](reverse, **options)
    for item, priority in enumerate(priorities):
        queue.push(item, priority)
    return queue


def drained(queue):
    return [queue.pop()[0] for _ in range(len(queue))]


def stable_order(priorities, reverse=False):
    return sorted(range(len(priorities)), key=priorities.__getitem__, reverse=reverse)


class Watched:
    """A priority that has only `<`, and calls `on_compare` before it answers."""

    def __init__(self, value, on_compare):
        self.value, self.on_compare = value, on_compare

    def __lt__(self, other):
        self.on_compare()
        return self.value < other.value

    def __repr__(self):
        return f"Watched({self.value})"
