"""Our Numba support loads whatever the order of imports, and leaves other compiled code alone."""

import io
import unittest

import pytest

pytest.importorskip("numba")

import numpy as np
from numba import njit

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


def test_a_dead_assignment_to_anything_else_is_still_dropped():
    @njit
    def run():
        values = [number for number in range(3)]  # noqa: C416  (it makes Numba remove dead code)
        unused = np.zeros(3)
        unused[values[0]] = "this would not compile"
        return len(values)

    assert run() == 3
