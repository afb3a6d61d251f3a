"""Every Python sample in the manual runs, and prints what it says."""

import doctest
import importlib.metadata
import inspect
import re

import pytest

import padovan
from isolation import ROOT, python

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]
REFERENCE = ["PadovanHeap", "PriorityDict", "IndexHeap", "DoubleEndedHeap", "Search", "Ranking"]


class Checker(doctest.OutputChecker):
    """NumPy shows an array's dtype unless it is the default, which before NumPy 2 is int32 on Windows."""

    def check_output(self, want, got, optionflags):
        return super().check_output(want, got.replace(", dtype=int64)", ")"), optionflags)


def calls(cls):
    return {name for name in dir(cls) if not name.startswith("_") and hasattr(cls, name)}


def skip_without_the_libraries_of(sample):
    for library in re.findall(r"(?:import|from) (networkx|numba|pandas|scipy)\b", sample):
        pytest.importorskip(library)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "pycon")], ids=lambda page: page.name
)
def test_interactive_samples(page):
    text = "\n".join(blocks(page, "pycon"))
    skip_without_the_libraries_of(text)
    samples = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    failed, attempted = doctest.DocTestRunner(Checker(), optionflags=doctest.ELLIPSIS).run(samples)
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize(
    "program", [pytest.param(block, id=page.name) for page in PAGES for block in blocks(page, "python")]
)
def test_programs(program, tmp_path):
    """A comment after a print is what it prints."""
    skip_without_the_libraries_of(program)
    (tmp_path / "sample.py").write_text(program, "utf-8")
    expected = re.findall(r"print\(.*\)  # (.*)", program)
    assert expected
    assert python(tmp_path / "sample.py").stdout.splitlines() == expected


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_cython_sample_is_part_of_the_package_that_is_tested():
    (sample,) = blocks(ROOT / "docs/other-languages.md", "cython")
    assert sample in (ROOT / "examples/cython_package/search.pyx").read_text("utf-8")


def test_the_index_of_the_gallery_has_every_example():
    index = (ROOT / "examples/README.md").read_text("utf-8")
    assert sorted(re.findall(r"\]\((\w+\.py)\)", index)) == sorted(
        path.name for path in ROOT.glob("examples/*.py")
    )


def test_the_package_description_needs_no_other_file():
    description = importlib.metadata.metadata("padovan").json["description"]
    assert "PadovanHeap" in description
    assert re.findall(r"\]\((?!https:).*?\)", description) == []


def test_the_reference_has_every_public_class():
    listed = re.findall(
        r"auto(?:class|exception):: (\w+)", "".join(page.read_text("utf-8") for page in PAGES)
    )
    assert {name for name in padovan.__all__ if name[0].isupper()} <= set(listed)


@pytest.mark.parametrize("name", REFERENCE)
def test_examples_in_docstrings(name):
    cls, runner = getattr(padovan, name), doctest.DocTestRunner(Checker())
    texts = {call: inspect.getdoc(getattr(cls, call)) for call in calls(cls)} | {name: inspect.getdoc(cls)}
    for call, text in texts.items():
        runner.run(doctest.DocTestParser().get_doctest(text or "", dict(vars(padovan)), call, None, 0))
    assert (runner.failures, runner.tries >= 5) == (0, True)


@pytest.mark.parametrize("name", REFERENCE)
def test_the_page_of_a_class_groups_every_call(name):
    table = "".join(re.findall(r"^\|.*", (ROOT / f"docs/reference/{name}.md").read_text("utf-8"), re.M))
    assert calls(getattr(padovan, name)) - set(re.findall(r"`(\w+)`", table)) == set()
