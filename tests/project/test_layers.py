"""The source keeps to the layers that docs/how-it-works.md draws."""

import re
from graphlib import TopologicalSorter

from isolation import ROOT

SOURCES = {
    file.relative_to(ROOT / "src"): re.sub(r"//.*", "", file.read_text("utf-8"))
    for file in (ROOT / "src").rglob("*.rs")
}


def layer_of(file):
    return "/".join(file.with_suffix("").parts[: 2 if file.parts[0] == "bindings" else 1])


def test_each_folder_imports_what_the_manual_says():
    text = (ROOT / "docs/how-it-works.md").read_text("utf-8").partition("## The layers")[2]
    rows = re.findall(r"^\| `([\w/]+)` \|.*\|(.*)\|$", text, re.MULTILINE)
    drawn = {name: set(re.findall(r"`([\w/]+)`", uses)) for name, uses in rows}
    core = {name for name in drawn if not name.startswith("bindings/")}
    assert set(drawn) == set(map(layer_of, SOURCES)) - {"lib", "bindings/mod"}
    for file, source in SOURCES.items():
        if (layer := layer_of(file)) in drawn:
            used = {name.replace("::", "/") for name in re.findall(r"crate::((?:bindings::)?\w+)", source)}
            assert used <= {layer, *drawn[layer], *(() if layer in core else core)}, file
            assert layer not in core or "pyo3" not in source, file
    TopologicalSorter(drawn).prepare()


def test_no_files_of_the_bindings_import_each_other_in_a_circle():
    imports = {}
    for file, source in SOURCES.items():
        if file.parts[0] == "bindings" and file.stem != "mod":
            paths = " ".join(re.findall(r"super::(\w+|\{.*?\})", source))
            imports[file] = {file.with_stem(name) for name in re.findall(r"\w+", paths)} & SOURCES.keys()
    assert sum(map(len, imports.values())) > 50
    TopologicalSorter(imports).prepare()
