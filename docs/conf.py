"""Sphinx's settings for `make docs`. The README is the home page."""

import re
import sys
from pathlib import Path
from typing import Any

import padovan

sys.path.insert(0, str(Path(__file__).parent))

project, release = "padovan", padovan.__version__
extensions = ["myst_nb", "sphinx.ext.autodoc", "reference_pages"]
root_doc = "README"
include_patterns = ["README.md", "CHANGELOG.md", "docs/*.md", "docs/reference/*.md", "examples/tour.ipynb"]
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

_LISTS_OF_PAGES = {
    root_doc: r"^\| \[.*?\]\((.*?)\.(?:md|ipynb)\)",
    "docs/reference": r"^- \[.*?\]\((.*?)\.md\)",
}


def _list_the_pages(_: object, name: str, source: list[str]) -> None:
    """The side bar follows the README's table of pages, and the reference's list."""
    if name in _LISTS_OF_PAGES:
        pages = "\n".join(re.findall(_LISTS_OF_PAGES[name], source[0], re.MULTILINE))
        source[0] += f"\n```{{toctree}}\n:hidden:\n{pages}\n```\n"


def setup(app: Any) -> None:
    app.connect("source-read", _list_the_pages)
