"""A method as a decision tree, and the tuple of fields that the tree stands for."""

import itertools
import operator
from collections.abc import Callable, Iterator
from typing import NamedTuple

from padovan._field_order.bytecode import NotProvedError
from padovan._field_order.stand_ins import Test

Fields = tuple[tuple[str, bool], ...]
"""The source of each field in the order of comparison, and whether it is descending."""

_MAX_RUNS = 1000
_NOT_A_TUPLE = "its answers are not those of comparing the same values of both objects in turn"


class Branch(NamedTuple):
    test: Test
    if_false: "Tree"
    if_true: "Tree"


Tree = Branch | bool | str
"""A leaf is the answer, or the reason why there is none."""


class _UndecidedError(Exception):
    """The method has made a test whose outcome this run does not prescribe."""


def tree_of(run: Callable[[Callable[[Test], bool]], object]) -> Tree:
    """Runs a method once for each way in which its comparisons could come out."""
    runs = itertools.count()

    def subtree(outcomes: dict[Test, bool]) -> Tree:
        def decide(test: Test) -> bool:
            if test not in outcomes:
                raise _UndecidedError(test)
            return outcomes[test]

        if next(runs) == _MAX_RUNS:
            raise NotProvedError("it has too many branches")
        try:
            answer = run(decide)
        except _UndecidedError as undecided:
            test = undecided.args[0]
        except NotProvedError as error:
            return str(error)
        except Exception:
            return "it can raise an exception"
        else:
            return answer if type(answer) is bool else "it can return something else than True or False"
        return Branch(test, subtree(outcomes | {test: False}), subtree(outcomes | {test: True}))

    return subtree({})


def _paths(tree: Tree, signs: dict[str, int]) -> Iterator[tuple[dict[str, int], bool]]:
    """Each path that totally ordered fields can take, with its answer. On the first, all fields are equal."""
    if isinstance(tree, str):
        raise NotProvedError(tree)
    if isinstance(tree, bool):
        yield signs, tree
        return
    source, name, is_swapped = tree.test
    for sign in [signs[source]] if source in signs else [0, -1, 1]:
        holds = getattr(operator, name)(-sign if is_swapped else sign, 0)
        yield from _paths(tree.if_true if holds else tree.if_false, signs | {source: sign})


def fields_of(tree: Tree) -> Fields:
    """The tuple of fields that gives every one of the tree's answers."""
    sources = list(next(_paths(tree, {}))[0])
    descending: dict[str, bool] = {}
    for signs, answer in _paths(tree, {}):
        deciding = next((source for source in sources if signs.get(source) != 0), None)
        if deciding in signs:
            is_descending = answer == (signs[deciding] > 0)
            is_right = descending.setdefault(deciding, is_descending) == is_descending
        else:
            is_right = deciding is None and not answer
        if not is_right or not signs.keys() <= set(sources):
            raise NotProvedError(_NOT_A_TUPLE)
    if not sources:
        raise NotProvedError(_NOT_A_TUPLE)
    return tuple((source, descending[source]) for source in sources)


def encoded(tree: Tree, sources: list[str]) -> object:
    """The tree as `decision.rs` reads it. A path that no total order takes, and that fails, answers False."""
    if not isinstance(tree, Branch) or tree.test.source not in sources:
        return tree is True
    source, name, is_swapped = tree.test
    branches = encoded(tree.if_false, sources), encoded(tree.if_true, sources)
    return sources.index(source), name, is_swapped, *branches
