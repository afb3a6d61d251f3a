//! Running signal handlers during a long call.
//!
//! A handler that runs under a container's lock cannot use that container. So a call runs no handler until it
//! has lasted [`LONG_CALL`]. The interpreter runs them when a shorter call returns.

use std::time::Duration;

use super::prelude::*;
use super::{interpreter, threads};

const LONG_CALL: Duration = Duration::from_millis(10);
/// How many entries are handled between two looks at the clock.
pub const STRIDE: usize = 1024;

/// Runs the pending signal handlers, if the current call has been a long one.
pub fn check(py: Python<'_>) -> PyResult<()> {
    if threads::busy_since().elapsed() < LONG_CALL {
        return Ok(());
    }
    interpreter::run_signal_handlers(py)
}

/// Calls [`check`] at every [`STRIDE`]th position of a loop.
pub fn poll(py: Python<'_>, position: usize) -> PyResult<()> {
    if position % STRIDE == STRIDE - 1 { check(py) } else { Ok(()) }
}
