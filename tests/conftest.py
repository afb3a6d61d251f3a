import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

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
settings.register_profile("quick", settings.get_profile("seeded"), max_examples=3)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    folder = os.environ.get("PADOVAN_DATA")
    if not folder:
        pytest.skip("PADOVAN_DATA does not name the folder of public graphs and maps")
    return Path(folder)


def pytest_addoption(parser):
    parser.addoption("--require-libraries", action="store_true", help="fail if a test lacked a library")


def pytest_sessionfinish(session):
    """`make test` installs every optional library, so a skip for want of one means a test that never runs."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if reporter and session.config.getoption("--require-libraries"):
        skips = [str(report.longrepr) for report in reporter.stats.get("skipped", [])]
        if any("could not import" in skip for skip in skips):
            reporter.write_line("\nTests were skipped because a library is missing.", red=True)
            session.exitstatus = pytest.ExitCode.TESTS_FAILED
