"""Clients in C, C++ and Cython, compiled against the installed package."""

import functools
import math
import platform
import re
import shutil
import struct
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings
from hypothesis.stateful import run_state_machine_as_test

import padovan
from benchmarks.extensions import compiled
from containers import Indexed
from index_machine import VARIANTS
from isolation import ROOT
from padovan import EmptyError, IndexHeap, _core
from system import needs_a_c_compiler

# A client that turned the GIL on would weaken each later test of a free-threaded build.
pytestmark = [needs_a_c_compiler, pytest.mark.filterwarnings("error:The global interpreter lock")]
HERE, HEADER = Path(__file__).parent, Path(padovan.get_include(), "padovan.h")
CODES = {"float64": 1, "int64": 2, "uint64": 3}
NULL = -30


def strict(standard):
    return ["/W3", "/WX"] if sys.platform == "win32" else [f"-std={standard}", "-Wall", "-Wextra", "-Werror"]


@pytest.fixture(scope="module")
def build(tmp_path_factory):
    @functools.cache
    def client(language):
        folder = tmp_path_factory.mktemp("client")
        if language == "Cython":
            tempita = pytest.importorskip("Cython.Tempita")
            (folder / "client.pyx").write_text(tempita.sub((HERE / "cython_client.pyx.in").read_text()))
            return compiled(folder / "client.pyx")
        name, standard = {"C": ("client.c", "c99"), "C++": ("client.cpp", "c++11")}[language]
        return compiled(shutil.copy(HERE / "c_client.c", folder / name), strict(standard))

    return client


every_language = pytest.mark.parametrize("language", ["C", "C++", "Cython"])


def code(dtype):
    return code(dtype[0]) | code(dtype[1]) << 4 if isinstance(dtype, tuple) else CODES[str(dtype)]


class Through(Indexed):
    client = None

    def call(self, name, index=0, priority=0):
        is_pair = isinstance(self.raw.dtype, tuple)
        numbers = priority if isinstance(priority, tuple) else (priority, 0)
        status, index, *numbers = self.client.call(self.raw, code(self.raw.dtype), name, index, *numbers)
        return status, (index, tuple(numbers) if is_pair else numbers[0])

    def get(self, index, default):
        is_found, (_, priority) = self.call("get", index)
        return priority if is_found else default

    def __getitem__(self, index):
        return self.call("priority", index)[1][1]

    def __len__(self):
        return self.call("length")[0]


RESULTS = {
    lambda status, entry: None: "push update decrease_key increase_key clear reserve assign",
    lambda status, entry: bool(status): "relax discard contains",
    lambda status, entry: entry: "remove peek pop pushpop replace",
}
for _result, _names in RESULTS.items():
    for _name in _names.split():
        setattr(Through, _name, lambda self, *given, n=_name, r=_result: r(*self.call(n, *given)))
Through.__setitem__, Through.__contains__ = Through.assign, Through.contains


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("language", ["C", "Cython"])
def test_a_client_agrees_with_the_reference(build, monkeypatch, language, variant):
    monkeypatch.setattr(Through, "client", build(language))
    machine = type(variant, (VARIANTS[variant],), {"adapter": Through})
    run_state_machine_as_test(machine, settings=settings(max_examples=20))


@every_language
def test_a_heap_made_there_is_an_ordinary_one_here(build, language):
    client = build(language)
    heap = client.make(-1, code(("uint64", "float64")), True, 3)
    assert (heap.capacity, heap.dtype, heap.reverse, heap.ties) == (
        None,
        ("uint64", "float64"),
        True,
        "newest",
    )
    assert client.call(heap, 1, "capacity", 0, 0, 0)[1] == -1
    assert client.call(client.make(7, 2, False, 0), 1, "dtype", 0, 0, 0)[0] == 2
    for arguments, cause in [((-2, 1, 0, 0), "capacity"), ((1, 4, 0, 0), "dtype"), ((1, 1, 0, 4), "tie")]:
        with pytest.raises(ValueError, match=cause):
            client.make(*arguments)


@every_language
def test_a_bad_call_fails_clearly_and_changes_nothing(build, language):
    call, heap = build(language).call, IndexHeap.from_array([2.0, 1.0])
    for arguments, error, cause in [
        *(((None, 1, name, 0, 0), ValueError, "null") for name in ("pop", "push", "length", "contains")),
        ((heap, 2, "pop", 0, 0), TypeError, "dtype"),
        ((heap, 17, "update", 0, 0), TypeError, "dtype"),
        ((heap, 17, "pop", 0, 0), TypeError, "dtype"),
        (([], 1, "pop", 0, 0), TypeError, "IndexHeap"),
        ((heap, 1, "relax", 2, 0), IndexError, "range"),
        ((heap, 1, "relax", -1, 0), IndexError, "range"),
        ((heap, 1, "replace", 1, math.nan), ValueError, "NaN"),
        ((heap, 1, "push", 0, 0), ValueError, "already"),
        ((heap, 1, "decrease_key", 0, 9), ValueError, "cannot raise"),
        ((IndexHeap(1), 1, "remove", 0, 0), KeyError, "not in"),
        ((IndexHeap(), 1, "pop", 0, 0), EmptyError, "empty"),
    ]:
        with pytest.raises(error, match=cause):
            call(*arguments, 0)
    assert list(heap.drain()) == [(1, 1.0), (0, 2.0)]


def test_a_null_pointer_for_a_result_loses_no_entry(build):
    heap = IndexHeap.from_array([1.0])
    assert (set(build("C").with_null_results(heap)), len(heap)) == ({NULL}, 1)


def test_a_retained_heap_outlives_its_object(build):
    assert build("C").outlive(lambda: IndexHeap.from_array(np.arange(500.0))) == sum(range(500))


VERSION_1 = """create retain release borrow to_python set_error message convert push relax assign update
decrease_key increase_key pushpop replace get remove peek pop clear reserve capacity""".split()  # noqa: SIM905


def test_the_table_and_the_start_of_a_heap_are_fixed_for_good(build):
    names, _, ties, offsets = _core.c_interface()
    table = re.search(r"struct padovan_api \{(.*?)\n\};", HEADER.read_text(), re.DOTALL)[1]
    assert re.findall(r"(?:\(\*|padovan_setter |padovan_exchanger )(\w+)", table) == names
    assert (names[: len(VERSION_1)], ties[:4]) == (VERSION_1, ["index", "added", "changed", "newest"])
    ours, theirs, inline = build("C").layout()
    pointer = struct.calcsize("P")
    assert ours == theirs
    assert tuple(offsets) == (*inline, 40) == (pointer, 16, 32, 40)


def test_the_header_has_every_failure_by_its_number():
    listed = re.findall(r"PADOVAN_\w+ = (-\d+),? +/\* (\w+)", HEADER.read_text())
    assert {(str(code), error.__name__) for code, error, _ in _core.c_interface()[1]} <= set(listed)


def test_a_client_of_a_newer_table_names_both_versions(tmp_path):
    (tmp_path / "padovan.h").write_text(re.sub(r"(PADOVAN_API_VERSION) \d+", r"\1 99", HEADER.read_text()))
    with pytest.raises(ImportError, match=r"built for version 99 .* has version 2;"):
        compiled(shutil.copy(HERE / "c_client.c", tmp_path / "client.c"))


def test_the_example_package(tmp_path):
    pytest.importorskip("Cython")

    search = compiled(shutil.copy(ROOT / "examples/cython_package/search.pyx", tmp_path / "search.pyx"))
    starts, heads = np.array([0, 2, 2, 3], np.intc), np.array([1, 2, 1], np.intc)
    assert search.dijkstra(starts, heads, np.array([7.0, 2.0, 3.0]), 0).tolist() == [0, 5, 2]
    with pytest.raises(ValueError, match="NaN"):
        search.dijkstra(starts, heads, np.array([7.0, np.nan, 3.0]), 0)


def test_the_start_of_a_heap_has_one_layout_on_32_bit_x86():
    if (sys.platform, platform.machine()) != ("linux", "x86_64"):
        pytest.skip("needs a compiler for 32-bit x86")
    struct_ = re.search(r"typedef struct padovan_heap \{.*?\} padovan_heap;", HEADER.read_text(), re.DOTALL)[
        0
    ]
    source = f"""#include <stddef.h>
        #include <stdint.h>
        typedef struct padovan_api padovan_api;
        {struct_}
        _Static_assert(offsetof(padovan_heap, upcoming) == 16 && offsetof(padovan_heap, length) == 32, "");
    """
    command = ["cc", "-m32", "-ffreestanding", "-fsyntax-only", "-xc", "-"]
    assert subprocess.run(command, input=source, text=True).returncode == 0


def test_a_file_that_has_not_loaded_the_table_has_the_messages(tmp_path):
    (tmp_path / "unloaded.c").write_text("""#include <padovan.h>
        static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "unloaded", NULL, -1};
        PyMODINIT_FUNC PyInit_unloaded(void) {
            PyObject *module = PyModule_Create(&definition);
        #ifdef Py_GIL_DISABLED
            PyUnstable_Module_SetGIL(module, Py_MOD_GIL_NOT_USED);
        #endif
            PyModule_AddStringConstant(module, "message", padovan_message(PADOVAN_PRESENT));
            return module;
        }
    """)
    assert "in the heap already" in compiled(tmp_path / "unloaded.c").message


def test_cython_cannot_borrow_a_heap_that_nothing_holds(tmp_path):
    pytest.importorskip("Cython")
    lines = [
        "# cython: language_level=3, freethreading_compatible=True",
        "from padovan cimport capi",
        "from padovan import IndexHeap",
        "kept = IndexHeap(1)",
        "def temporary(): return capi.length(capi.borrow(IndexHeap(10)))",
        "def held():",
        "    local = IndexHeap(1)",
        "    return capi.length(capi.borrow(local)), capi.length(capi.borrow(kept))",
    ]
    (tmp_path / "borrower.pyx").write_text("\n".join(lines))
    borrower = compiled(tmp_path / "borrower.pyx")
    assert borrower.held() == (0, 0)
    with pytest.raises(ValueError, match="keep it in a variable"):
        borrower.temporary()


def test_the_sample_in_the_manual_runs(tmp_path):
    (sample,) = re.findall(
        r"```c\n(.*?)```", (ROOT / "docs/other-languages.md").read_text("utf-8"), re.DOTALL
    )
    include, _, body = sample.partition("\n")
    (tmp_path / "sample.c").write_text(
        f"{include}\n"
        'static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "sample"};\n'
        f"PyMODINIT_FUNC PyInit_sample(void) {{\n{body}\n"
        "PyObject *module = PyModule_Create(&definition);\n"
        "#ifdef Py_GIL_DISABLED\nPyUnstable_Module_SetGIL(module, Py_MOD_GIL_NOT_USED);\n#endif\n"
        'PyModule_AddObject(module, "result", Py_BuildValue("iLd", status, (long long)index, priority));\n'
        "return module;\n}\n"
    )
    assert compiled(tmp_path / "sample.c").result == (0, 7, 2.5)
