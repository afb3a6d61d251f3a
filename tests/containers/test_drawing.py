"""Drawings are well-formed and tidy, change nothing, and keep a user's text as text."""

import itertools
import random
import re
from collections import Counter, defaultdict
from xml.etree import ElementTree

import pytest

from containers import Watched, both_directions, every_container, filled, object_containers, stable_order
from padovan import DoubleEndedHeap, IndexHeap, PadovanHeap, PriorityDict, lab

SVG = "{http://www.w3.org/2000/svg}"


def nodes(svg):
    return ElementTree.fromstring(svg).findall(f"{SVG}g[@class='node']")


def stubs(svg):
    """The count on each."""
    return [int(count.replace(",", "")) for count in re.findall(r">\+([\d,]+)</text>", svg)]


def table(container):
    page = ElementTree.fromstring(container._repr_html_())
    return [[cell.text for cell in row] for row in page.iterfind("table/tbody/tr")]


def summary(svg):
    return ElementTree.fromstring(svg).find(f"{SVG}text").text


def battered(kind="padovan", size=64, seed=0):
    rng, heap = random.Random(seed), lab.Heap(kind)
    priorities = [rng.random() for _ in range(size)]
    for priority in priorities:
        heap.push(priority)
    first = heap.pop()[0]
    heap.peek()
    for entry in rng.sample(range(size), size // 3) if kind != "binomial" else []:
        if entry != first:
            heap.decrease_key(entry, priorities[entry])
    return heap


@every_container
def test_it_shows_each_entry_and_changes_nothing(name):
    queue = filled(name, [2.5, 0.5, 1.5])
    before = queue.stats()
    boxes = ElementTree.fromstring(queue.to_svg()).iter(f"{SVG}g")
    shown = [" ".join(text.text for text in box.iter(f"{SVG}text")) for box in boxes]
    assert shown[:3] == ["0.5 1", "0.5 1", "1.5 2"]
    assert sorted(shown[3:]) == ["0.5 1", "1.5 2", "2.5 0"]
    assert queue.stats() == before
    assert f"{name}: 3 entries" in queue._repr_html_()
    assert summary(filled(name, []).to_svg()) == f"{name}: empty"


@every_container
def test_a_large_heap_is_cut_short_and_says_so(name):
    queue = filled(name, range(5000))
    assert "5,000 waiting" in summary(queue.to_svg())
    assert f"Buckets: {5000 - queue.stats().front_row:,} entries" in queue.to_svg()
    for _ in range(100):
        queue.pop()
    queue.peek()
    assert f"Winner tree: {queue.stats().front_row} entries" in queue.to_svg()


def test_max_nodes_is_heeded():
    heap = PadovanHeap([[value]] for value in range(5000))
    heap.peek()
    for limit in 0, 7, 200:
        drawn = len(nodes(svg := heap.to_svg(max_nodes=limit)))
        assert min(limit, 7) <= drawn <= limit
        assert f"cut short at {drawn} of 5,000" in summary(svg)
        assert drawn + sum(stubs(svg)) == 5000


def test_states_match_the_potentials_and_differ_in_shape():
    shapes, drawn_whole = defaultdict(set), 0
    for size, seed in itertools.product([14, 64], range(40)):
        heap = battered(size=size, seed=seed)
        states = Counter()
        for node in nodes(heap.to_svg()):
            title, shape = node[:2]
            state, *dangerous = title.text.split(", ")[1:]
            states.update([state, *dangerous])
            shapes[state].add(
                (shape.tag, shape.get("points", "").count(","), shape.get("rx"), shape.get("stroke-width"))
            )
        if stubs(heap.to_svg()):
            continue
        drawn_whole += 1
        trees, placed, _, critical, _, misplaced, dangerous = heap.stats().potentials
        assert [states[key] for key in ("root", "placed", "critical", "misplaced", "dangerous")] == [
            *(trees, placed, critical, misplaced, dangerous)
        ]
    assert drawn_whole >= 20
    assert len(shapes) == len(set().union(*shapes.values())) == 5


@pytest.mark.parametrize("kind", lab.KINDS)
@pytest.mark.parametrize("seed", range(3))
def test_nodes_stay_apart_and_inside(kind, seed):
    svg = battered(kind, 150, seed).to_svg()
    width, height = (float(ElementTree.fromstring(svg).get(side)) for side in ("width", "height"))
    centres = sorted((float(node[2].get("y")), float(node[2].get("x"))) for node in nodes(svg))
    node_width = float(nodes(svg)[0][1].get("width"))
    assert len(centres) + sum(stubs(svg)) == 149
    assert width <= 900
    assert all(node_width / 2 < x < width - node_width / 2 and y < height for y, x in centres)
    assert all(y1 != y2 or x2 - x1 > node_width for (y1, x1), (y2, x2) in itertools.pairwise(centres))


class Shown:
    def __init__(self, text):
        self.text = text

    def __repr__(self):
        return self.text() if callable(self.text) else self.text


@pytest.mark.parametrize("cls", [PadovanHeap, PriorityDict])
@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("</text><script>", "</text><scr…"),
        ('"&amp;]]>', '"&amp;]]>'),
        ("a\0\x1b\n", r"a\x00\x1b\n"),
        ("\ud800\ufffe", r"\ud800\ufffe"),
        ("x" * 2**20, "x" * 11 + "…"),
        (lambda: 1 / 0, "<Shown>"),
        (lambda: None, "<Shown>"),
    ],
    ids=itertools.count(),
)
def test_a_users_text_stays_short_plain_text(cls, text, label):
    svg = cls({Shown(text): 1}).to_svg()
    (node,) = nodes(svg.encode())
    assert node[3].text == label
    assert len(svg) < 5000
    assert "<script" not in svg
    assert table(cls({Shown(text): 1}))[0][1].startswith(label.rstrip("…"))


def test_a_repr_may_use_the_heap():
    heap = PadovanHeap()
    heap.push(Shown(lambda: repr(heap.peek()[1])), 7)
    assert nodes(heap.to_svg())[0][3].text == "7"


@every_container
@both_directions
@pytest.mark.parametrize("size", [7, 60, 128, 3000])
@pytest.mark.parametrize("pops", [0, 3])
def test_the_table_shows_the_first_entries_in_order(name, reverse, size, pops):
    priorities = random.Random(size).choices(range(size // 2), k=size)
    queue = filled(name, priorities, reverse)
    queue.pop_many(pops)
    before, expected = queue.stats(), stable_order(priorities, reverse)[pops : pops + 10]
    assert [row[:2] for row in table(queue)[:10]] == [
        [str(at), str(item)] for at, item in enumerate(expected, 1)
    ]
    assert float(ElementTree.fromstring(queue.to_svg()).get("width")) <= 900
    assert queue.stats() == before


@object_containers
@pytest.mark.parametrize("wrap", [lambda priority: priority, lambda priority: (0, priority)])
def test_display_compares_nothing_and_says_what_is_not_known(name, wrap):
    compared, values = [], random.Random(0).sample(range(300), 300)
    queue = filled(name, [wrap(Watched(value, lambda: compared.append(1))) for value in values])
    assert [row[0] for row in table(queue)] == ["?"] * 10
    assert "not known yet" in queue._repr_html_()
    assert not compared
    queue.peek_many(3)
    compared.clear()
    known = [int(item) for place, item, _ in table(queue) if place != "?"]
    assert known == stable_order(values)[: max(len(known), 1)]
    assert not compared


@pytest.mark.parametrize(
    ("container", "heading"),
    [
        (PadovanHeap([1]), "PadovanHeap: 1 entry"),
        (PadovanHeap(reverse=True, ties="changed"), "PadovanHeap: empty, reverse=True, ties='changed'"),
        (DoubleEndedHeap([1, 2], maxlen=5), "DoubleEndedHeap: 2 entries, maxlen=5"),
        (IndexHeap(7, ties="added"), "IndexHeap: empty, capacity=7, dtype=float64, ties='added'"),
        (IndexHeap(7, dtype=(float, int)), "IndexHeap: empty, capacity=7, dtype=(float64, int64)"),
    ],
)
def test_the_heading_has_what_the_user_chose(container, heading):
    assert ElementTree.fromstring(container._repr_html_()).find("b").text == heading


def test_the_insides_are_folded():
    assert ElementTree.fromstring(PadovanHeap([1])._repr_html_()).find("details").attrib == {}


def test_a_mapping_with_a_key_shows_its_values():
    queue = PriorityDict({"a": "pear", "b": "fig"}, key=len)
    assert table(queue) == [["1", "'b'", "'fig'", "3"], ["2", "'a'", "'pear'", "4"]]


@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize("size", [20, 3000])
def test_the_back_of_numbers_is_known_at_once(size, reverse):
    rng = random.Random(size)
    heap = DoubleEndedHeap(range(size), [rng.randrange(5) for _ in range(size)], reverse=reverse)
    assert table(heap)[-1] == ["back", *map(str, heap.peek_back())]


@pytest.mark.parametrize("wrap", [lambda value: [[value]], lambda value: 2**200 + value])
def test_a_back_that_takes_comparisons_is_shown_once_they_are_made(wrap):
    heap = DoubleEndedHeap(range(20), map(wrap, range(20)))
    assert table(heap)[-1][0] != "back"
    heap.peek_back()
    assert table(heap)[-1][:2] == ["back", "19"]


def test_a_numpy_scalar_is_shown_as_its_number():
    np = pytest.importorskip("numpy")
    page = PadovanHeap([np.int32(7)], [(np.float64(1.5), np.float32(0.1))])._repr_html_()
    assert ">7<" in page
    assert ">(1.5, 0.1)<" in page
    assert "np." not in page
