//! Heeding Ctrl-C in a long call.

use std::time::Duration;

use pyo3::prelude::*;

use super::collector::Pause;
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
    // From CPython 3.12 on, a look at the signals also starts a collection that is due.
    let _pause = Pause::new(py);
    py.check_signals()
}

pub fn poll(py: Python<'_>, position: usize) -> PyResult<()> {
    if position % STRIDE == STRIDE - 1 { check(py) } else { Ok(()) }
}
