"""The forms of graphs, nodes and weights that people have, and the mistakes that they make."""

import enum
import math
from collections import defaultdict
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from padovan import Search


def chain(*weights):
    return [[(node + 1, weight)] for node, weight in enumerate(weights)] + [[]]


def test_a_neighbour_that_is_no_key_is_a_dead_end():
    for graph in {"a": {"b": 1}}, defaultdict(dict, a={"b": 1}):
        assert Search(graph, "a").run() == {"a": 0, "b": 1}
        assert list(graph) == ["a"]


@pytest.mark.parametrize(
    ("graph", "source", "error", "message"),
    [
        ({"a": {}}, "x", KeyError, "source 'x'"),
        (defaultdict(dict), "x", KeyError, "source 'x'"),
        ([[]], 1, IndexError, "node 1 "),
        ([[]], "x", TypeError, "node 'x' "),
        ([[(-1, 1)], []], 0, IndexError, "node -1 "),
        (([(2**70, 1)],), 0, IndexError, f"node {2**70} "),
        ({(0, 0): [(0, 1)], (0, 1): []}, (0, 0), TypeError, "weight=1"),
        ({(0, 0): [[0, 1]]}, (0, 0), TypeError, "weight=1"),
        ({(0, 0): {(np.int64(0), 1.0)}}, (0, 0), TypeError, "weight=1"),
        (lambda cell: [(cell[0] + 1, cell[1])], (0, 0), TypeError, "weight=1"),
        (lambda state: [((0, 1), 2)], ((0, 0), 3), TypeError, "weight=1"),
        ({"a": ["bc"]}, "a", TypeError, "'bc' of the node 'a' is no pair.*weight=1"),
        ([[0, 1], [1, 0]], 0, TypeError, "matrix"),
        ({"a": [(3, "b")]}, "a", TypeError, "from 'a' to 3 has the weight 'b'.*in that order"),
        ({"a": [("a", "b", 3)]}, "a", TypeError, r"\('a', 'b', 3\) of the node 'a' has 3 parts"),
        ({"a": {"b": {"weight": 3}}}, "a", TypeError, "from 'a' to 'b'.*weight='weight'"),
        ({"a": zip("b", [1], strict=True)}, "a", TypeError, "only once"),
        (lambda node: None, "a", TypeError, "arcs of 'a' must be"),
        (np.ones((2, 2)), 0, TypeError, "matrix.*dijkstra.*function"),
        (7, 0, TypeError, "not 'int'"),
        ({"a": {}}, {"a": math.nan}, ValueError, "source 'a'"),
    ],
)
def test_a_mistake_is_named(graph, source, error, message):
    with pytest.raises(error, match=message):
        Search(graph, source).run()


def test_a_sparse_matrix_is_refused_with_a_way_that_works():
    sparse = pytest.importorskip("scipy.sparse")
    for form in sparse.csr_matrix, sparse.csr_array, sparse.dok_array:
        with pytest.raises(TypeError, match=r"dijkstra.*function"):
            Search(form([[0, 5], [0, 0]]), 0)
    m = sparse.csr_array([[0, 5], [0, 0]])
    assert Search(lambda i: zip(m[[i]].indices, m[[i]].data, strict=True), 0).run() == {0: 0, 1: 5}


def test_cells_as_nodes():
    assert Search({(0, 0): [(0, 1)]}, (0, 0), weight=2).run() == {(0, 0): 0, (0, 1): 2}
    graph = {(0, 0): [((0, 1), 2), ("goal", 3), (7, 4)], 7: []}
    assert Search(graph, (0, 0)).run() == {(0, 0): 0, (0, 1): 2, "goal": 3, 7: 4}


def test_a_missing_key_is_not_added():
    held = defaultdict(int)
    with pytest.raises(KeyError, match="from 0 to 1 has no 'km'"):
        Search([{1: held}], 0, weight="km").run()
    assert not held


@pytest.mark.parametrize("infinity", [math.inf, np.float32("inf"), Decimal("inf")])
def test_parallel_arcs_loops_zero_and_infinity(infinity):
    graph = {"a": [("b", 5), ("b", 2), ("b", 3), ("a", 0), ("c", infinity)], "b": [("d", 0), ("a", 0)]}
    assert Search(graph, "a").run() == {"a": 0, "b": 2, "d": 2}


NEGATIVE = [-1, -1e-300, -math.inf, -(2**70), np.int8(-1), Fraction(-1, 10**400), Decimal(-1), timedelta(-1)]
MISSING = [math.nan, np.float32("nan"), Decimal("nan"), np.timedelta64("NaT", "s"), np.ma.masked]


@pytest.mark.parametrize("weight", [*NEGATIVE, *MISSING], ids=lambda weight: type(weight).__name__)
@pytest.mark.parametrize("head", ["b", "a"])
def test_a_negative_or_missing_weight_names_its_arc(weight, head):
    with pytest.raises(ValueError, match=f"from 'a' to '{head}'"):
        Search({"a": {head: weight}}, "a").run()


def test_a_search_goes_on_once_the_weight_is_mended():
    search = Search(graph := {"a": {"b": 1, "c": -1}}, "a")
    with pytest.raises(ValueError, match="negative"):
        search.run()
    graph["a"]["c"] = 2
    assert search.run() == {"a": 0, "b": 1, "c": 2}


def test_other_ways_to_combine_take_negative_weights():
    assert Search(chain(-5, -7), 0, combine="max").run() == {0: 0, 1: -5, 2: -5}
    assert Search(chain(-5, -7), 0, combine="last").run() == {0: 0, 1: -5, 2: -7}
    assert Search(chain(-5, 7), {0: 3}, combine="max").run() == {0: 3, 1: 3, 2: 7}


def test_an_estimate_or_a_limit_that_is_no_number():
    with pytest.raises(ValueError, match="estimate for 1 is nan"):
        Search(chain(1), 0, heuristic=[0, math.nan].__getitem__).run()
    with pytest.raises(TypeError, match="estimate for 0 is None"):
        Search(chain(1), 0, heuristic={}.get)
    with pytest.raises(ValueError, match="limit is nan"):
        Search(chain(1), 0).run(math.nan)


class Toll(enum.IntEnum):
    HIGH = 9


class Metres(float):
    def __add__(self, other):
        return Metres(float(self) + other)


@pytest.mark.parametrize(
    ("weights", "total"),
    [
        ([2**53, 1], 2**53 + 1),
        ([2**62] * 3, 3 * 2**62),
        ([np.uint8(200)] * 2, 400),
        ([np.uint64(2**63)] * 2, 2**64),
        ([np.float32(0.5), np.float64(1)], 1.5),
        ([1, 2.0], 3.0),
        ([True], 1),
        ([Toll.HIGH, 1], 10),
        ([Fraction(1, 3), 1], Fraction(4, 3)),
        ([Decimal("0.1")] * 3, Decimal("0.3")),
        ([Metres(1)] * 2, Metres(2)),
        ([timedelta(1)] * 2, timedelta(2)),
    ],
)
def test_costs_are_exact_and_of_the_type_that_python_gives(weights, total):
    cost = Search(chain(*weights), 0).cost(len(weights))
    assert (cost, type(cost)) == (total, type(total))


def test_a_time_of_departure():
    start, hour = datetime(2027, 1, 1), timedelta(hours=1)
    search = Search({"a": {"b": 3 * hour, "c": hour}, "c": {"b": hour}}, {"a": start})
    assert search.run(start + hour) == {"a": start, "c": start + hour}
    assert search.cost("b") == start + 2 * hour


def test_weights_of_kinds_that_cannot_be_compared_raise():
    for weights in (1, timedelta(1)), (timedelta(1), 1):
        with pytest.raises(TypeError):
            Search({"a": dict(zip("bc", weights, strict=True))}, "a").run()


@pytest.mark.parametrize("weight", [(1, 2), [1], "1", b"1", None, 1j, np.ones(2)], ids=repr)
def test_what_is_no_amount_is_refused(weight):
    with pytest.raises(TypeError, match="from 0 to 1"):
        Search(chain(weight), 0).run()


def test_nodes_work_as_keys_of_a_dict_do():
    first, second = object(), object()
    graph = {
        None: {0: 1, "": 1, first: 1, second: 1},
        0: {1: 1, -1: 5, -2: 6},
        "": [(1.0, 5), (2**32, 7), (True, 9)],
    }
    search = Search(graph, None)
    assert search.run() == {None: 0, 0: 1, "": 1, first: 1, second: 1, 1: 2, -1: 6, -2: 7, 2**32: 8}
    assert search.path(1.0) == search.path(np.int64(1)) == [None, 0, 1]
    assert Search([{2**61 - 1: 1, 0: 1}.items()].__getitem__, 0).cost(2**61 - 1) == 1
    with pytest.raises(TypeError, match="unhashable"):
        search.cost([])
