"""What the tests need of the operating system: timed interrupts, and measuring and capping memory."""

import contextlib
import ctypes
import os
import re
import shutil
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

MB = 1 << 20


@contextlib.contextmanager
def signals(handler, after, every=0.0):
    """Has the handler called, by a timer that needs no GIL. None comes after the block."""
    number = signal.SIGINT if sys.platform == "win32" else signal.SIGALRM
    signal.signal(number, handler)
    stop = _start_timer(after, every)
    try:
        yield
    finally:
        signal.signal(number, lambda *_: None)
        stop()


def _start_timer(after, every):
    if sys.platform != "win32":
        signal.setitimer(signal.ITIMER_REAL, after, every)
        return lambda: signal.setitimer(signal.ITIMER_REAL, 0)
    kernel, timer = ctypes.windll.kernel32, ctypes.c_void_p()
    first, period = max(round(after * 1000), 1), every and max(round(every * 1000), 1)
    press = ctypes.pythonapi.PyErr_SetInterrupt
    assert kernel.CreateTimerQueueTimer(ctypes.byref(timer), None, press, None, first, int(period), 0)
    return lambda: kernel.DeleteTimerQueueTimer(None, timer, ctypes.c_void_p(-1))


def ctrl_c(after):
    return signals(signal.default_int_handler, after)


def resident():
    if sys.platform == "linux":
        return _statm()[1]
    if sys.platform != "win32":
        return 1024 * int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(os.getpid())]))
    counters = (ctypes.c_size_t * 9)()
    assert ctypes.windll.kernel32.K32GetProcessMemoryInfo(
        ctypes.c_void_p(-1), counters, ctypes.sizeof(counters)
    )
    return counters[2]


def _statm():
    return [int(pages) * os.sysconf("SC_PAGE_SIZE") for pages in Path("/proc/self/statm").read_text().split()]


@contextlib.contextmanager
def memory_cap(megabytes):
    """Lets the process take so much more."""
    with (_job_limit if sys.platform == "win32" else _address_space_limit)(int(megabytes * MB)):
        yield


@contextlib.contextmanager
def _address_space_limit(more):
    import resource

    limits = resource.getrlimit(resource.RLIMIT_AS)
    resource.setrlimit(resource.RLIMIT_AS, (_statm()[0] + more, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_AS, limits)


@contextlib.contextmanager
def _job_limit(more):
    kernel, process, counters = ctypes.windll.kernel32, ctypes.c_void_p(-1), (ctypes.c_size_t * 9)()
    kernel.CreateJobObjectW.restype = ctypes.c_void_p
    job = ctypes.c_void_p(kernel.CreateJobObjectW(None, None))
    kernel.K32GetProcessMemoryInfo(process, counters, ctypes.sizeof(counters))
    # A JOBOBJECT_EXTENDED_LIMIT_INFORMATION in words: its flags are the third, and this limit the fifteenth.
    limited, free, set_limits = (
        (ctypes.c_size_t * 18)(),
        (ctypes.c_size_t * 18)(),
        kernel.SetInformationJobObject,
    )
    limited[2], limited[14] = 0x100, counters[7] + more
    kernel.AssignProcessToJobObject(job, process)
    set_limits(job, 9, limited, ctypes.sizeof(limited))
    try:
        yield
    finally:
        set_limits(job, 9, free, ctypes.sizeof(free))


def _enforces_a_cap():
    """macOS, Wine and QEMU do not. A large heap maps its memory, which a job on Windows may not count."""
    for allocation in "bytearray(200 << 20)", "mmap.mmap(-1, 200 << 20)":
        probe = f"import mmap, system\nwith system.memory_cap(20): {allocation}"
        tried = subprocess.run([sys.executable, "-c", probe], cwd=Path(__file__).parent, capture_output=True)
        if not re.search(b"MemoryError|OSError", tried.stderr):
            return False
    return True


@pytest.fixture(scope="session")
def enforced_cap():
    if not _enforces_a_cap():
        pytest.skip("needs a cap on memory that the system enforces")


needs_a_cap = pytest.mark.usefixtures("enforced_cap")
needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")


def _has_a_c_compiler():
    if sys.platform == "win32":
        installer = Path(os.environ.get("PROGRAMFILES(X86)", ""), "Microsoft Visual Studio", "Installer")
        return installer.exists()
    return shutil.which((sysconfig.get_config_var("CC") or "cc").split()[0]) is not None


needs_a_c_compiler = pytest.mark.skipif(not _has_a_c_compiler(), reason="needs a C compiler for this Python")
