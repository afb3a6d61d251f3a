"""References, finalizers, the collector, and structures too deep to recurse over."""

import copy
import gc
import pickle
import random
import sys
import threading
import weakref

import pytest

from containers import ADAPTERS, Watched, drained, every_container, filled, object_containers
from isolation import isolated
from padovan import DoubleEndedHeap, PadovanHeap, PriorityDict


class Thing:
    def __init__(self, value=0, on_delete=None):
        self.value, self.on_delete = value, on_delete

    def __lt__(self, other):
        return self.value < other.value

    def __del__(self):
        if self.on_delete:
            self.on_delete()


def failing(error, call):
    def expect(*arguments):
        with pytest.raises(error):
            call(*arguments)

    return expect


HEAP_CALLS = [
    lambda heap, item, priority: heap.remove(heap.push(item, priority)),
    lambda heap, item, priority: (heap.refresh(), heap.update(heap.peek_handle()), heap.pop_until(priority)),
    lambda heap, item, priority: heap.update(heap.push(item, Thing()), priority),
    lambda heap, item, priority: heap.decrease_key(heap.push(item, priority), priority),
    failing(ValueError, lambda heap, item, priority: heap.decrease_key(heap.push(item, Thing(-1)), priority)),
    lambda heap, item, priority: (heap.pushpop(item, priority), heap.replace(item, priority)),
    lambda heap, item, priority: (heap.peek(), heap.peek_many(9), heap.pop_many(2), heap.pop()),
    failing(TypeError, lambda heap, item, priority: heap.push_many([item, item], [priority, None])),
    failing(TypeError, lambda heap, item, priority: heap.extend([item] * 3, [priority, 1, "a"])),
    lambda heap, item, priority: heap.meld(PadovanHeap([item], [priority])),
    failing(
        ValueError, lambda heap, item, priority: heap.meld(PadovanHeap([item], [priority], reverse=True))
    ),
    lambda heap, item, priority: (
        list(heap),
        heap.copy(),
        heap.__reduce__(),
        heap.to_svg(),
        list(heap.drain()),
    ),
    lambda heap, item, priority: [(handle.item, handle.priority) for handle in heap.handles()],
    failing(
        ZeroDivisionError,
        lambda heap, item, priority: (heap.push(item, Watched(0, lambda: 1 / 0)), heap.pop_many(9)),
    ),
]
ENDED_CALLS = [
    lambda heap, item, priority: (heap.peek_back(), heap.remove(heap.push(item, Thing(-1))), heap.pop_back()),
    lambda heap, item, priority: (heap.push(item, priority), heap.extend([item] * 9, [priority] * 9)),
    failing(TypeError, lambda heap, item, priority: heap.extend([item] * 3, [Thing(-1), Thing(-1), None])),
    failing(ZeroDivisionError, lambda heap, item, priority: heap.push(item, Watched(0, lambda: 1 / 0))),
    lambda heap, item, priority: (heap.peek_back(), heap.copy(), heap.pop_until(priority)),
]
DICT_CALLS = [
    lambda queue, item, priority: (
        queue.relax(item, Thing(-1)),
        queue.relax(item, priority),
        queue.pop(item),
    ),
    lambda queue, item, priority: (queue.refresh(), queue.pop_until(priority)),
    failing(
        TypeError,
        lambda queue, item, priority: queue.update([(item, priority), (5, priority), (6, 1), (7, "a")]),
    ),
    failing(
        TypeError,
        lambda queue, item, priority: queue.update([(item, priority), (item, priority), ([], priority)]),
    ),
    failing(
        KeyError,
        lambda queue, item, priority: (queue.setdefault(item, priority), queue.get(5, priority), queue[5]),
    ),
    lambda queue, item, priority: (queue.peekitem(), queue.peek_many(9), queue.pop_many(2), queue.popitem()),
    lambda queue, item, priority: (
        list(queue.items()),
        queue.copy(),
        queue.__reduce__(),
        list(queue.drain()),
    ),
]


@pytest.mark.parametrize(
    ("make", "call"),
    [(PadovanHeap, call) for call in HEAP_CALLS]
    + [(lambda pairs: DoubleEndedHeap(pairs, maxlen=4), call) for call in ENDED_CALLS]
    + [
        (make, call)
        for make in (PriorityDict, lambda pairs: PriorityDict(pairs, key=lambda v: v))
        for call in DICT_CALLS
    ],
)
@pytest.mark.parametrize("ending", ["clear", "drop"])
def test_reference_counts_return_to_where_they_began(make, call, ending):
    item, priority = Thing(), Thing()
    before = sys.getrefcount(item), sys.getrefcount(priority)
    queue = make({item: priority, 1: priority, 2: priority, 3: priority})
    call(queue, item, priority)
    gc.collect()
    if ending == "clear":
        queue.clear()
    else:
        del queue
    assert (sys.getrefcount(item), sys.getrefcount(priority)) == before


def test_a_removed_item_is_released_at_once():
    heap = PadovanHeap(range(300))
    handle = heap.push(Thing(), 500)
    item = weakref.ref(handle.item)
    heap.remove(handle)
    assert item() is None


@object_containers
@isolated
def test_a_finalizer_may_use_the_container(name):
    releases = [
        lambda: queue.pop(),
        lambda: queue.pop_many(1),
        lambda: queue.remove(0),
        lambda: queue.update(0, Thing(5)),
        lambda: queue.clear(),
        lambda: queue.pop_until(Thing(0)),
    ]
    releases += {
        "PadovanHeap": [lambda: queue.decrease_key(0, Thing(-5)), lambda: queue.replace(0, Thing(5))],
        "PriorityDict": [lambda: queue.relax(0, Thing(-5)), lambda: queue.raw.update({0: Thing(5)})],
        "DoubleEndedHeap": [lambda: queue.pop_back()],
    }[name]
    for release in releases:
        queue = ADAPTERS[name]()
        priority = Thing(0, on_delete=lambda queue=queue: queue.push(1, Thing(1)))
        watcher = weakref.ref(priority, lambda _, queue=queue: queue.push(2, Thing(2)))
        queue.push(0, priority)
        del priority
        release()
        assert watcher() is None
        assert {1, 2} <= queue.entries().keys()


@object_containers
@isolated
def test_the_collector_may_run_a_finalizer_at_any_allocation(name):
    queue, finalized = filled(name, range(3000)), []
    gc.set_threshold(1)
    calls = [queue.pop, queue.peek, queue.copy, queue.entries, queue.to_svg, queue.raw.__reduce__]
    calls += [
        lambda: queue.push(4000, 1),
        lambda: queue.pop_until(20),
        lambda: queue.pop_many(500),
        lambda: queue.push_many(range(5000, 5500), range(500)),
        queue.clear,
    ]
    for call in calls:
        for threshold in 1, 2, 5:
            gc.collect()
            gc.set_threshold(threshold)
            cycle = Thing(on_delete=lambda: finalized.append(queue.stats().size))
            cycle.itself = cycle
            del cycle
            call()
    gc.collect()
    assert len(finalized) == 3 * len(calls)
    assert gc.isenabled()


@pytest.mark.parametrize("through", ["item", "priority", "key", "drain"])
@pytest.mark.parametrize("cls", [PadovanHeap, PriorityDict, DoubleEndedHeap])
def test_cycles_are_collected(cls, through):
    thing = Thing()
    queue = cls(key=lambda value, thing=thing: value) if through == "key" else cls()
    add = queue.relax if cls is PriorityDict else queue.push
    thing.handle = add(thing if through in ("item", "drain") else 0, thing if through == "priority" else 0)
    thing.queue = queue.drain() if through == "drain" else queue
    watchers = weakref.ref(thing), weakref.ref(queue)
    del thing, queue, add
    assert watchers[0]() is not None
    gc.collect()
    assert [watcher() for watcher in watchers] == [None, None]


@pytest.mark.parametrize("cls", [PadovanHeap, PriorityDict, DoubleEndedHeap])
def test_a_container_that_holds_itself_is_freed(cls):
    witness = object()
    before = sys.getrefcount(witness)
    queue = cls(key=id)
    queue.relax(witness, (queue,)) if cls is PriorityDict else queue.push((queue, witness))
    del queue
    gc.collect()
    assert sys.getrefcount(witness) == before


@every_container
def test_getsizeof_counts_the_nodes(name):
    queue = filled(name, range(10_000))
    assert weakref.ref(queue.raw)() is queue.raw
    assert sys.getsizeof(queue.raw) > 10_000 * (24 if name != "IndexHeap" else 4) + 8 * getattr(
        queue, "capacity", 0
    )
    queue.clear()
    assert sys.getsizeof(queue.raw) < (1000 if name != "IndexHeap" else 1000 + 24 * queue.capacity)


@every_container
def test_rescheduling_leaves_nothing_behind(name):
    rng = random.Random(0)
    queue, sizes = filled(name, [rng.random() for _ in range(2000)]), []
    for step in range(400_000):
        item = rng.randrange(2000)
        if step % 2:
            queue.update(item, step + 5000 * rng.random())
        else:
            queue.remove(item)
            queue.push(item, step + 5000 * rng.random())
        if step % 1000 == 0:
            sizes.append(sys.getsizeof(queue.raw))
    assert max(sizes[200:]) < 1.5 * max(sizes[:50])


def on_a_small_stack(work):
    threading.stack_size(256 << 10)
    thread = threading.Thread(target=work)
    thread.start()
    thread.join()


@pytest.mark.slow
@every_container
@isolated
def test_a_tree_a_million_deep(name):
    """Descending pushes with a peek after each make one long path, of priorities that reach the forest."""
    size, wrap = 1_000_000, int if name == "IndexHeap" else lambda number: ([number],)

    def work():
        queue = ADAPTERS[name](capacity=size) if name == "IndexHeap" else ADAPTERS[name]()
        push = queue.raw.relax if name == "PriorityDict" else queue.raw.push
        for item in range(size):
            push(item, wrap(-item))
            queue.peek()
        queue.check()
        assert ("Buckets: " if name == "IndexHeap" else "cut short") in queue.to_svg()
        for twin in copy.copy(queue.raw), pickle.loads(pickle.dumps(queue.raw)):
            queue.raw = twin
            assert (len(queue), queue.pop()) == (size, (size - 1, wrap(1 - size)))

    on_a_small_stack(work)


@object_containers
@isolated
def test_containers_nested_100_000_deep(name):
    cls = type(ADAPTERS[name]().raw)

    def work():
        nest = Thing()
        innermost = weakref.ref(nest)
        for _ in range(100_000):
            nest = cls({0: nest}, key=id) if cls is PriorityDict else cls([nest], [0])
        del nest
        assert innermost() is None

    on_a_small_stack(work)


@every_container
def test_a_copy_is_independent(name):
    queue = filled(name, [3, 1, 2])
    twin = ADAPTERS[name]()
    twin.raw = copy.copy(queue.raw)
    queue.update(0, 0)
    assert (drained(twin), drained(queue)) == ([1, 2, 0], [0, 1, 2])
