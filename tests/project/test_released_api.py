"""A program written against a release keeps working: additions pass, and nothing else does."""

import json

import pytest

import padovan
from isolation import ROOT
from released import describe


def accepts_the_same_calls(old, new):
    if old is None or new is None:
        return old == new
    positional = [each for each in old if each[1].startswith("POSITIONAL")]
    by_name = {name: (kind, default) for name, kind, default in new}
    in_place = [each[0] for each in new[: len(positional)]] == [each[0] for each in positional]
    for name, kind, default in old:
        new_kind, new_default = by_name.pop(name, (None, None))
        if new_kind != kind or default not in (None, new_default):
            return False
    return in_place and all(default or kind.startswith("VAR") for kind, default in by_name.values())


@pytest.mark.parametrize(
    "fixture", sorted((ROOT / "tests/fixtures").glob("api_*.json")), ids=lambda path: path.stem
)
def test_every_released_name_is_there_with_its_parameters(fixture):
    released, current = json.loads(fixture.read_text("utf-8")), describe()
    assert released.keys() - current.keys() == set()
    assert [path for path in released if not accepts_the_same_calls(released[path], current[path])] == []


def test_the_errors_keep_their_bases():
    assert {IndexError, KeyError} <= set(padovan.EmptyError.__mro__)
    assert issubclass(padovan.InvalidHandleError, ValueError)


PLAIN, KEYWORD = "POSITIONAL_OR_KEYWORD", "KEYWORD_ONLY"


@pytest.mark.parametrize(
    ("new", "passes"),
    [
        ([["a", PLAIN, None], ["b", PLAIN, "1"], ["c", KEYWORD, "2"]], True),
        ([["a", PLAIN, "0"], ["b", PLAIN, "1"]], True),
        ([["a", PLAIN, None]], False),
        ([["x", PLAIN, None], ["b", PLAIN, "1"]], False),
        ([["a", PLAIN, None], ["b", PLAIN, "2"]], False),
        ([["a", PLAIN, None], ["b", KEYWORD, "1"]], False),
        ([["a", PLAIN, None], ["c", PLAIN, "0"], ["b", PLAIN, "1"]], False),
        ([["a", PLAIN, None], ["b", PLAIN, "1"], ["c", KEYWORD, None]], False),
        (None, False),
    ],
)
def test_the_guard_tells_an_addition_from_a_break(new, passes):
    assert accepts_the_same_calls([["a", PLAIN, None], ["b", PLAIN, "1"]], new) == passes
