"""A Sphinx extension that gives the reference its types, from the stubs, and its links."""

import ast
import re
from functools import cache
from pathlib import Path
from typing import Any

import padovan

_STUBS = Path(padovan.__file__).with_name("_core.pyi")
_PLAIN_NAMES = {
    "_T": "Item",
    "_P": "Priority",
    "_Priority": "Priority",
    "_Ordered": "Item",
    "_D": "Default",
    "_Ties": "str",
    "_IndexTies": "str",
    "_Kind": "str",
    "_NumberOrPair": "float | tuple[float, float]",
    "_Arrays": "tuple[NDArray, NDArray]",
    "_PairArrays": "tuple[NDArray, tuple[NDArray, NDArray]]",
    "SupportsIndex": "int",
    "SupportsFloat": "float",
}
_CLASSES = "|".join(name for name in padovan.__all__ if name[0].isupper())


@cache
def _stubs() -> dict[tuple[str, str], ast.FunctionDef]:
    """By class and call. Of overloads the last is kept, which is the widest."""
    classes = (node for node in ast.parse(_STUBS.read_text("utf-8")).body if isinstance(node, ast.ClassDef))
    return {
        (cls.name.replace("DictCore", "PriorityDict"), call.name): call
        for cls in classes
        for call in cls.body
        if isinstance(call, ast.FunctionDef)
    }


def _plainly(node: ast.AST, cls: str) -> str:
    names = _PLAIN_NAMES | ({"_T": "Key", "_P": "Value"} if cls == "PriorityDict" else {})
    return re.sub(r"\w+", lambda word: names.get(word[0], word[0]), ast.unparse(node))


def _signature(_: object, what: str, name: str, *__: object) -> tuple[str, str] | None:
    *_path, cls, call = [*name.split("."), "__new__"] if what == "class" else name.split(".")
    stub = _stubs().get((cls, call))
    if stub is None or stub.returns is None or what == "property" or stub.args.vararg:
        return None
    arguments = ast.arguments(**vars(stub.args))
    if arguments.posonlyargs:
        arguments.posonlyargs = arguments.posonlyargs[1:]
    else:
        arguments.args = arguments.args[1:]
    if call == "__new__" and cls != "IndexHeap":
        # No one overload shows that the items and their priorities may both be left out.
        arguments.defaults = [ast.Constant(()), ast.Constant(None)][: len(arguments.args)]
        arguments.defaults[: len(stub.args.defaults)] = stub.args.defaults
    return f"({_plainly(arguments, cls)})", "" if what == "class" else _plainly(stub.returns, cls)


def _link_classes(_: object, what: str, name: str, __: object, ___: object, lines: list[str]) -> None:
    """Docstrings name errors without quotes, and cannot give a property's type."""
    is_example = False
    for number, line in enumerate(lines):
        is_example = line.startswith(">>>") or (is_example and bool(line))
        if not is_example:
            lines[number] = re.sub(r"\b(EmptyError|InvalidHandleError)\b(?!`)", r":exc:`~padovan.\1`", line)
    *_path, cls, call = name.split(".")
    if what == "property" and (stub := _stubs().get((cls, call))) and stub.returns:
        lines += ["", f":type: ``{_plainly(stub.returns, cls)}``"]


def _link_calls(_: object, page: str, source: list[str]) -> None:
    """The tables stay plain Markdown, which reads well outside the site too."""
    cls = getattr(padovan, page.removeprefix("docs/reference/"), None)

    def link(word: re.Match[str]) -> str:
        if isinstance(cls, type) and hasattr(cls, word[1]):
            return f"{{py:obj}}`~padovan.{cls.__name__}.{word[1]}`"
        return f"{{py:obj}}`~padovan.{word[1]}`" if re.fullmatch(_CLASSES, word[1]) else word[0]

    source[0] = re.sub(r"(?<![\[`])`(\w+)`", link, source[0])


def setup(app: Any) -> None:
    app.connect("autodoc-process-signature", _signature)
    app.connect("autodoc-process-docstring", _link_classes)
    app.connect("source-read", _link_calls)
