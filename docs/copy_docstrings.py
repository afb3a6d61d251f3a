"""Copies the docstrings of the compiled classes into their stubs, where editors look."""

import ast
import inspect
from collections.abc import Iterator
from pathlib import Path
from textwrap import indent

from padovan import _core

STUBS = Path(__file__).parent.parent / "python/padovan/_core.pyi"
Definition = ast.ClassDef | ast.FunctionDef


def documented(source: str) -> Iterator[tuple[Definition, str]]:
    """Each class and public method of the stubs, in order, beside its docstring at run time."""
    for stub in ast.parse(source).body:
        if isinstance(stub, ast.ClassDef) and stub.name not in ("Directory", "Tournament"):
            cls = getattr(_core, stub.name, _core.PadovanHeap)
            if hasattr(_core, stub.name):
                yield stub, inspect.cleandoc(cls.__doc__ or "")
            for member in stub.body:
                if isinstance(member, ast.FunctionDef) and not member.name.startswith("_"):
                    yield member, inspect.cleandoc(getattr(cls, member.name).__doc__)


def with_docstrings(source: str) -> str:
    """The result still needs formatting."""
    lines = source.splitlines()
    for stub, text in reversed(list(documented(source))):
        last_line = "\n" if "\n" in text else ""
        quoted = indent(f'"""{text}{last_line}"""', " " * (stub.col_offset + 4))
        first = stub.body[0]
        if ast.get_docstring(stub) is not None:
            lines[first.lineno - 1 : first.end_lineno] = [quoted]
        elif isinstance(stub, ast.ClassDef):
            lines.insert(stub.lineno, quoted)
        else:
            lines[first.lineno - 1] = lines[first.lineno - 1].replace(": ...", ":") + "\n" + quoted
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    STUBS.write_text(with_docstrings(STUBS.read_text("utf-8")), "utf-8")
