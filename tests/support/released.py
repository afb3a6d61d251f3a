"""Describes the public API as plain data. Run under a release, it writes that release's fixture."""

import inspect
import json
import re

import padovan
import padovan.compat
import padovan.lab

PROTOCOLS = re.compile("__(len|contains|iter|reversed|(get|set|del|class_get)item|[ri]?or|copy)__")
LITERALS = (bool, int, float, str, tuple, type(None))


def parameters(function):
    """Each as [name, kind, default]. A default is None if there is none, and "..." if it is a marker."""

    def default(parameter):
        if parameter.default is parameter.empty:
            return None
        return repr(parameter.default) if type(parameter.default) in LITERALS else "..."

    try:
        listed = inspect.signature(function).parameters.values()
    except ValueError:
        return []
    return [[each.name, each.kind.name, default(each)] for each in listed if each.name != "self"]


def describe():
    described = {}
    for module in padovan, padovan.compat, padovan.lab:
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            is_callable = inspect.isclass(value) or inspect.isroutine(value)
            described[path] = parameters(value) if is_callable else None
            if not inspect.isclass(value) or issubclass(value, BaseException):
                continue
            for member, content in inspect.getmembers(value):
                if PROTOCOLS.fullmatch(member):
                    described[f"{path}.{member}"] = []
                elif not member.startswith("_"):
                    described[f"{path}.{member}"] = parameters(content) if callable(content) else None
    return described


if __name__ == "__main__":
    lines = (f"{json.dumps(path)}: {json.dumps(entry)}" for path, entry in describe().items())
    print("{\n" + ",\n".join(lines) + "\n}")
