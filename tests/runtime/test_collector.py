"""A handle never hands out what the collector has found unreachable."""

import gc
import random
import sysconfig
import weakref

import pytest

from containers import ADAPTERS, handle_containers
from isolation import isolated, python
from padovan import DoubleEndedHeap, InvalidHandleError, PadovanHeap, PriorityDict

# Without a GIL there is one generation, so every finalizer runs before anything is cleared.
HAS_GENERATIONS = not sysconfig.get_config_var("Py_GIL_DISABLED")


class Node:
    def __init__(self, on_delete=None):
        self.on_delete = on_delete

    def __del__(self):
        if self.on_delete:
            self.on_delete(self)


@handle_containers
@pytest.mark.parametrize("part", ["item", "priority"])
@isolated
def test_an_old_finalizer_asks_for_an_item_in_young_garbage(name, part):
    def look(old):
        seen.append(old.handle.alive)
        if HAS_GENERATIONS:
            with pytest.raises(InvalidHandleError):
                getattr(old.handle, part)()
        else:
            assert (old.handle.item()[1], old.handle.priority) == (old, 0)

    def make_garbage(old):
        def function():
            return heap, old

        heap = type(empty)()
        old.handle = heap.push(function, 0)

    seen, olds, empty = [], [Node(look)], ADAPTERS[name]().raw
    gc.collect()
    gc.disable()
    make_garbage(olds.pop())
    gc.collect(0)
    assert seen == [not HAS_GENERATIONS]


@handle_containers
@isolated
def test_a_heap_that_a_finalizer_saves_keeps_its_entries(name):
    saved, node = [], Node(lambda node: saved.append(node.heap))
    node.heap = ADAPTERS[name]().raw
    handle = node.heap.push(node, 1)
    del node
    gc.collect()
    (heap,) = saved
    heap.update(handle, 2)
    assert handle.alive
    assert heap.pop()[1] == 2


@handle_containers
def test_a_handle_keeps_nothing_alive(name):
    heap = ADAPTERS[name]().raw
    handle = heap.push(Node(), 0)
    watchers = weakref.ref(heap), weakref.ref(handle.item)
    del heap
    assert [watcher() for watcher in watchers] == [None, None]


def stress(seed):
    """Returns how many live and dead handles the finalizers met."""
    rng, heaps, handles, watchers, nodes, met = random.Random(seed), [], [], [], [], [0, 0]

    def probe(handle):
        try:
            assert handle.item() == "whole"
            met[0] += 1
        except InvalidHandleError:
            met[1] += 1

    def finalize(node):
        for handle in getattr(node, "handles", []):
            probe(handle)
        if rng.random() < 0.1 and hasattr(node, "heap"):
            heaps.append(node.heap)

    def push(heap):
        node = nodes.pop() if nodes and rng.random() < 0.5 else Node(finalize)
        item = lambda held=(heap, node): held and "whole"  # noqa: E731
        if isinstance(heap, PriorityDict):
            heap[item] = rng.random()
            return
        handles.append(heap.push(item, rng.random()))
        node.heap, node.handles = heap, [handles[-1], rng.choice(handles)]
        watchers.append(weakref.ref(item, lambda _, handle=handles[-1]: probe(handle)))

    def meld(heap):
        if type(heap) is type(other := rng.choice(heaps)) is PadovanHeap and other is not heap:
            heap.meld(other)

    actions = [push] * 8 + [
        meld,
        lambda heap: heaps.pop(rng.randrange(len(heaps))),
        lambda heap: heap.pop_many(rng.randrange(3)),
        lambda heap: heap.clear() if rng.random() < 0.2 else heap.check(),
        lambda heap: heaps.append(heap.copy()) if rng.random() < 0.2 else None,
        lambda heap: nodes.append(Node(finalize)),
        lambda heap: handles and probe(handles.pop(rng.randrange(len(handles)))),
        lambda heap: gc.collect(rng.choice([0] * 40 + [1] * 9 + [2])),
    ]
    for _ in range(6000):
        if len(heaps) < 4:
            heaps.append(rng.choice([PadovanHeap, PadovanHeap, DoubleEndedHeap, PriorityDict])())
        rng.choice(actions)(rng.choice(heaps))
    return met


@pytest.mark.parametrize("seed", range(3))
def test_cycles_finalizers_weak_references_and_every_generation(seed):
    finished = python(
        "-X",
        "dev",
        "-c",
        f"import test_collector; print(min(test_collector.stress({seed})))",
        folders=["tests/runtime"],
    )
    assert finished.stderr == ""
    assert int(finished.stdout) > 100


def melded_into_new_heaps(items):
    big = PadovanHeap()
    for number, item in enumerate(items):
        new = PadovanHeap([item], [number])
        new.meld(big)
        big = new
    return big


def test_a_young_heap_does_not_show_the_collector_the_entries_of_an_old_one():
    big = melded_into_new_heaps([] for _ in range(1000))
    (stand_in,) = [found for found in gc.get_referents(big) if not isinstance(found, type)]
    (new := PadovanHeap([[]], [0])).meld(big)
    assert stand_in in gc.get_referents(new)
    assert sum(type(found) is list for found in gc.get_referents(stand_in)) == 1001
    new.clear()
    new.push([], 0)
    assert not any(type(found) is list for found in gc.get_referents(stand_in))


def test_a_cycle_through_a_heap_that_took_a_large_one_is_collected():
    nodes = [Node() for _ in range(200)]
    nodes[0].heap = melded_into_new_heaps(nodes)
    witness, handle = weakref.ref(nodes[0]), nodes[0].heap.peek_handle()
    gc.collect()
    assert handle.item is nodes[0]
    del nodes
    gc.collect()
    assert (witness(), handle.alive) == (None, False)
