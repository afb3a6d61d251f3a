"""A Sphinx extension that gives the reference its types, from the stubs, and its links."""

import ast
import re
from functools import cache
from itertools import product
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
    "_Combine": "str",
    "_Node": "Node",
    "_Cost": "Cost",
    "_NumberOrPair": "float | tuple[float, float]",
    "_Arrays": "tuple[NDArray, NDArray]",
    "_PairArrays": "tuple[NDArray, NDArray | tuple[NDArray, NDArray]]",
    "SupportsIndex": "int",
    "SupportsFloat": "float",
}
_HEIRS = {"_EitherHeap": ["PadovanHeap", "DoubleEndedHeap"], "KeyedHeap": ["PriorityDict"]}
_VALUES = "attribute", "property"
_CLASSES = "|".join(name for name in padovan.__all__ if name[0].isupper())


@cache
def _overloads() -> dict[tuple[str, str], list[ast.FunctionDef]]:
    """By class and call, from the narrowest to the widest."""
    overloads: dict[tuple[str, str], list[ast.FunctionDef]] = {}
    for cls in ast.parse(_STUBS.read_text("utf-8")).body:
        if isinstance(cls, ast.ClassDef):
            for owner, call in product(_HEIRS.get(cls.name, [cls.name]), cls.body):
                if isinstance(call, ast.FunctionDef):
                    overloads.setdefault((owner, call.name), []).append(call)
    return overloads


def _merged_arguments(overloads: list[ast.FunctionDef]) -> ast.arguments:
    """Those of the widest overload, without `self`. What any overload lets be left out has a default."""
    arguments = ast.arguments(**vars(overloads[-1].args))
    if arguments.posonlyargs:
        arguments.posonlyargs = arguments.posonlyargs[1:]
    else:
        arguments.args = arguments.args[1:]
    fewest = min(len(stub.args.args) for stub in overloads)
    defaults: dict[str, ast.expr] = {arg.arg: ast.Constant(...) for arg in overloads[-1].args.args[fewest:]}
    for stub in overloads:
        names = [arg.arg for arg in stub.args.args]
        defaults |= zip(reversed(names), reversed(stub.args.defaults), strict=False)
    arguments.defaults = [defaults[arg.arg] for arg in arguments.args if arg.arg in defaults]
    return arguments


def _plainly(node: ast.AST, cls: str) -> str:
    names = _PLAIN_NAMES | ({"_T": "Key", "_P": "Value"} if cls == "PriorityDict" else {})
    return re.sub(r"\w+", lambda word: names.get(word[0], word[0]), ast.unparse(node))


def _signature(_: object, what: str, name: str, *__: object) -> tuple[str, str] | None:
    *_path, cls, call = [*name.split("."), "__new__"] if what == "class" else name.split(".")
    overloads = _overloads().get((cls, call))
    if not overloads or what in _VALUES or overloads[-1].args.vararg or not overloads[-1].returns:
        return None
    arguments = _plainly(_merged_arguments(overloads), cls)
    return f"({arguments})", "" if what == "class" else _plainly(overloads[-1].returns, cls)


def _link_classes(_: object, what: str, name: str, __: object, ___: object, lines: list[str]) -> None:
    """Docstrings name errors without quotes, and cannot give a property's type."""
    is_example = False
    for number, line in enumerate(lines):
        is_example = line.startswith(">>>") or (is_example and bool(line))
        if not is_example:
            lines[number] = re.sub(
                r"\b(EmptyError|InvalidHandleError|NoPathError)\b(?!`)", r":exc:`~padovan.\1`", line
            )
    *_path, cls, call = name.split(".")
    if what in _VALUES and (stubs := _overloads().get((cls, call))) and stubs[-1].returns:
        lines += ["", f":type: ``{_plainly(stubs[-1].returns, cls)}``"]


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
