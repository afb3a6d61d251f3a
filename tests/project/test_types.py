"""What editors and type checkers see."""

import ast
import inspect

import pytest

import padovan
from docs.copy_docstrings import STUBS, documented
from isolation import ROOT, python
from padovan import compat, lab


def test_the_inferred_types(tmp_path):
    pytest.importorskip("mypy")

    arguments = [
        "--config-file",
        ROOT / "pyproject.toml",
        "--cache-dir",
        tmp_path,
        ROOT / "tests/support/inferred_types.py",
    ]
    report = python("-m", "mypy", *arguments, check=False, MYPYPATH=str(ROOT / "python")).stdout
    assert report.startswith("Success"), report


def test_the_stubs_have_the_docstrings():
    stubs = list(documented(STUBS.read_text("utf-8")))
    assert len(stubs) > 100
    assert [stub.name for stub, text in stubs if ast.get_docstring(stub) != text] == [], "run `make stubs`"


@pytest.mark.parametrize("module", [padovan, compat, lab])
def test_every_public_name_has_a_docstring(module):
    public = [
        value
        for name in module.__all__
        if inspect.isclass(value := getattr(module, name)) or inspect.isfunction(value)
    ]
    for cls in filter(inspect.isclass, public[:]):
        members = inspect.getmembers(cls, lambda member: callable(member) or isinstance(member, property))
        public += [member for name, member in members if not name.startswith("_")]
    assert [value for value in public if not inspect.getdoc(value)] == []
