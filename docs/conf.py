"""Sphinx's settings for `make docs`. The README is the home page."""

import re
import sys
from pathlib import Path
from typing import Any

from sphinx import addnodes

import padovan

sys.path.insert(0, str(Path(__file__).parent))

project, release = "padovan", padovan.__version__
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx_copybutton",
    "sphinx_gallery.gen_gallery",
    "reference_pages",
]
root_doc = "README"
include_patterns = [
    "README.md",
    "CHANGELOG.md",
    "docs/*.md",
    "docs/reference/*.md",
    "examples/tour.ipynb",
    "gallery/*.rst",
]
html_theme = "furo"
html_show_copyright = False
html_static_path = ["site.css"]
html_css_files = ["site.css"]
myst_heading_anchors = 3
# A test keeps the tour's saved outputs fresh.
nb_execution_mode = "off"
default_role = "py:obj"
autodoc_default_options = {"members": True, "inherited-members": True}
autodoc_preserve_defaults = True
python_use_unqualified_type_names = True
python_maximum_signature_line_length = 100
toc_object_entries_show_parents = "hide"
copybutton_exclude = ".linenos, .gp, .go"
sphinx_gallery_conf = {
    "examples_dirs": "examples",
    "gallery_dirs": "gallery",
    "filename_pattern": ".",
    "ignore_pattern": "dimacs|shortest_paths",
    "within_subsection_order": "FileNameSortKey",
    "download_all_examples": False,
    "notebook_extensions": set(),
    "write_computation_times": False,
    "min_reported_time": float("inf"),
    "abort_on_example_error": True,
}

_LISTS_OF_PAGES = {
    root_doc: r"^\| \[.*?\]\((.*?)\.(?:md|ipynb|rst)\) \|",
    "docs/reference": r"^- \[.*?\]\((.*?)\.md\)",
}

# Sphinx's search takes "A*" for the word "a", and ranks a page's title no higher than any heading.
_KEYWORDS = {
    "gallery/a_star": ["A*", "A star"],
    "gallery/sliding_puzzle": ["A*", "A star"],
    "gallery/dijkstra": ["Dijkstra"],
    "gallery/prim": ["Prim"],
    "docs/other-languages": ["Cython", "C", "C++", "Rust"],
    "docs/numpy-and-numba": ["NumPy", "Numba"],
}


def _link_to_the_gallery(_: object, name: str, source: list[str]) -> None:
    """In the repository an example is a file, and on the site a page."""
    source[0] = re.sub(r"(?<=[(/])examples\)", "gallery/index.rst)", source[0])
    source[0] = re.sub(r"(?<=[(/])examples/(?!shortest_paths)(\w+)\.py\)", r"gallery/\1.rst)", source[0])


def _list_the_pages(_: object, name: str, source: list[str]) -> None:
    """The side bar follows the README's table of pages, and the reference's list."""
    if name in _LISTS_OF_PAGES:
        pages = "\n".join(re.findall(_LISTS_OF_PAGES[name], source[0], re.MULTILINE))
        source[0] += f"\n```{{toctree}}\n:hidden:\n{pages}\n```\n"


def _index_the_keywords(app: Any, page: Any) -> None:
    """A main entry of the index comes first in a search."""
    words = _KEYWORDS.get(app.env.docname, [])
    page += addnodes.index(entries=[("single", word, "", "main", None) for word in words])


def setup(app: Any) -> None:
    app.connect("source-read", _link_to_the_gallery)
    app.connect("source-read", _list_the_pages)
    app.connect("doctree-read", _index_the_keywords)
