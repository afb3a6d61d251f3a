"""Running in another process what could crash or hang this one."""

import functools
import inspect
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).parents[2]
# NumPy's idle threads would otherwise spin while each process starts.
SETTINGS = {"PYTHONUTF8": "1", "MPLBACKEND": "agg", "OPENBLAS_NUM_THREADS": "1"}


def python(*arguments, check=True, folders=(), **environment):
    paths = os.pathsep.join(str(ROOT / folder) for folder in ("tests/support", "examples", ".", *folders))
    paths = os.pathsep.join(filter(None, [paths, os.environ.get("PYTHONPATH")]))
    finished = subprocess.run(
        [sys.executable, "-X", "faulthandler", *map(str, arguments)],
        env=os.environ | SETTINGS | {"PYTHONPATH": paths} | environment,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=600,
    )
    assert not check or finished.returncode == 0, finished.stderr
    return finished


def isolated(test):
    """Runs the test in a process of its own, with a time limit. Its parameters must be literals."""

    @functools.wraps(test)
    def run(**parameters):
        call = f"from {test.__module__} import {test.__name__} as test; test.__wrapped__(**{parameters!r})"
        assert python("-c", call, folders=[Path(inspect.getfile(test)).parent]).stderr == ""

    return run


def in_threads(work, count=4):
    """For an isolated test, since it leaves threads switching very often."""
    sys.setswitchinterval(1e-5)
    with ThreadPoolExecutor(count) as pool:
        return list(pool.map(work, range(count)))
