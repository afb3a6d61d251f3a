//! Heeding Ctrl-C in a long call.

#![allow(unsafe_code)]

use std::time::Duration;

use pyo3::prelude::*;

use super::threads;

/// A handler that runs under a container's lock cannot use that container. So a call runs none
/// until it has lasted this long, and the interpreter runs them when a shorter one returns.
const PATIENCE: Duration = Duration::from_millis(10);
/// How many entries are handled between two looks at the clock.
const STRIDE: usize = 1024;

pub fn check(py: Python<'_>) -> PyResult<()> {
    if threads::busy_since().elapsed() < PATIENCE {
        return Ok(());
    }
    // `check_signals` would also start a collection that is due, from CPython 3.12 on.
    // SAFETY: the thread is attached.
    if unsafe { pyo3::ffi::Py_MakePendingCalls() } < 0 { Err(PyErr::fetch(py)) } else { Ok(()) }
}

pub fn poll(py: Python<'_>, position: usize) -> PyResult<()> {
    if position % STRIDE == STRIDE - 1 { check(py) } else { Ok(()) }
}

/// The last look of a call that has handled so many entries, while it can still undo its work.
pub fn check_after(py: Python<'_>, count: usize) -> PyResult<()> {
    if count >= STRIDE { check(py) } else { Ok(()) }
}
