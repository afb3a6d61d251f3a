"""Our Numba support loads whatever the order of imports, and leaves other compiled code alone."""

import io
import unittest

import pytest

pytest.importorskip("numba")


import padovan  # noqa: F401  (it loads the support that must not interfere)
from isolation import python

MAKES_A_HEAP = "print(numba.njit(lambda: padovan.IndexHeap(3).capacity)())"


@pytest.mark.parametrize(
    "imports",
    [
        "import padovan, numba",
        "import numba, padovan",
        "import importlib, padovan; importlib.reload(padovan); import numba",
        "import importlib.util, padovan; importlib.util.find_spec('numba'); import numba",
        # Numba marks its entry points as loaded before it loads them, so a second thread sees this.
        "import padovan, numba.core.entrypoints; numba.core.entrypoints._already_initialized = True",
    ],
)
def test_a_heap_can_be_made_after_these_imports(imports):
    assert python("-W", "error", "-c", f"{imports}; {MAKES_A_HEAP}").stdout == "3\n"


def test_a_program_that_does_not_import_padovan_gets_nothing_of_it():
    program = "import numba, sys; numba.njit(lambda: 1)(); print('padovan' in sys.modules)"
    assert python("-c", program).stdout == "False\n"


def test_a_pipeline_that_has_no_flags():
    from numba.tests.test_parfors_passes import TestConvertSetItemPass

    tests = unittest.defaultTestLoader.loadTestsFromTestCase(TestConvertSetItemPass)
    result = unittest.TextTestRunner(io.StringIO()).run(tests)
    assert (result.testsRun > 0, result.errors, result.failures) == (True, [], [])


HAS_A_DEAD_ASSIGNMENT = """
import numba, numpy

@numba.njit
def run():
    values = [number for number in range(3)]
    unused = numpy.zeros(3)
    unused[values[0]] = "this does not compile"
    return len(values)

try:
    print(run())
except numba.TypingError:
    print("it was kept")
"""


def test_a_dead_assignment_to_anything_else_is_treated_as_without_padovan():
    """The comprehension makes Numba remove dead code, on some versions of Python."""
    without = python("-c", HAS_A_DEAD_ASSIGNMENT).stdout
    assert python("-c", f"import padovan{HAS_A_DEAD_ASSIGNMENT}").stdout == without
