"""Sphinx's settings for `make docs`. The README is the home page."""

import re
from typing import Any

import padovan

project, release = "padovan", padovan.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc"]
root_doc = "README"
include_patterns = ["README.md", "CHANGELOG.md", "docs/*.md"]
html_theme = "furo"
html_show_copyright = False
myst_heading_anchors = 3
default_role = "literal"
autodoc_default_options = {"members": True, "inherited-members": True}
autodoc_typehints = "none"


def _list_the_pages(_: object, name: str, source: list[str]) -> None:
    """The side bar follows the README's table of pages."""
    if name == root_doc:
        pages = "\n".join(re.findall(r"^\| \[.*?\]\((.*?)\.md\)", source[0], re.MULTILINE))
        source[0] += f"\n```{{toctree}}\n:hidden:\n{pages}\n```\n"


def setup(app: Any) -> None:
    app.connect("source-read", _list_the_pages)
