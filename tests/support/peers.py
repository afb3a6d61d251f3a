"""Libraries that some tests use. Where one is not installed, those tests are skipped by its name."""

import importlib
import os

NAMES = {
    *("Cython", "PyInstaller", "heapdict", "iheap", "matplotlib", "mypy", "nbclient", "networkx", "numba"),
    *("pandas", "pqdict", "scipy", "setuptools", "skfmm", "skimage", "sortedcontainers", "tqdm"),
}


def may_lack(error):
    """`make test` installs them all, and so allows no such skip."""
    is_a_peer = isinstance(error, ModuleNotFoundError) and (error.name or "").partition(".")[0] in NAMES
    return is_a_peer and not os.environ.get("PADOVAN_ALL_PEERS")


class Missing:
    """It is false, and any use of it raises what the import did."""

    def __init__(self, name):
        self.name = name

    def __bool__(self):
        return False

    def __getattr__(self, attribute):
        if attribute.startswith("_"):
            raise AttributeError(attribute)
        return importlib.import_module(self.name)


def optional(name):
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError as error:
        if not may_lack(error):
            raise
        return Missing(name)
