"""Compiles a C, C++ or Cython file against the installed padovan, as a user's build would, and imports it."""

import importlib.util
import subprocess
import sys
from collections.abc import Sequence
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path
from types import ModuleType

import padovan

_SETUP = """
from setuptools import Extension, setup
modules = [Extension({name!r}, [{file!r}], include_dirs={headers!r}, extra_compile_args={flags!r})]
if {file!r}.endswith(".pyx"):
    from Cython.Build import cythonize
    modules = cythonize(modules)
setup(ext_modules=modules, py_modules=[], script_args=["build_ext", "--inplace"])
"""


def compiled(source: Path, flags: Sequence[str] = ()) -> ModuleType:
    """It is built beside the source, whose folder comes first on the include path."""
    importlib.import_module("setuptools")
    headers = [str(source.parent), padovan.get_include()]
    setup = _SETUP.format(name=source.stem, file=source.name, headers=headers, flags=list(flags))
    built = subprocess.run([sys.executable, "-c", setup], cwd=source.parent, capture_output=True, text=True)
    if built.returncode:
        raise RuntimeError(f"{source.name} did not compile:\n{built.stdout}{built.stderr}")
    spec = importlib.util.spec_from_file_location(source.stem, source.with_suffix(EXTENSION_SUFFIXES[0]))
    assert spec is not None
    assert spec.loader is not None
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
