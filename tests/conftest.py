import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from peers import may_lack
from system import enforced_cap  # noqa: F401  (a fixture)

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    stateful_step_count=50,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("thorough", settings.get_profile("seeded"), derandomize=False, max_examples=1000)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    folder = os.environ.get("PADOVAN_DATA")
    if not folder:
        pytest.skip("PADOVAN_DATA does not name the folder of public graphs and maps")
    return Path(folder)


class Module(pytest.Module):
    def _getobj(self):
        try:
            return super()._getobj()
        except self.CollectError as failure:
            if may_lack(failure.__cause__):
                pytest.skip(f"needs {failure.__cause__.name}", allow_module_level=True)
            raise


def pytest_pycollect_makemodule(module_path, parent):
    return Module.from_parent(parent, path=module_path)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call():
    try:
        return (yield)
    except ModuleNotFoundError as error:
        if may_lack(error):
            pytest.skip(f"needs {error.name}")
        raise
