//! What CPython demands of an extension: dealing with threads, forks, the collector, signals, shutdown and
//! deep nesting.

mod barrier;
pub mod bias;
pub mod call;
pub mod exceptions;
pub mod flat_drop;
pub mod forks;
pub mod garbage_watch;
pub mod inheritance;
pub mod interpreter;
pub mod interrupt;
pub mod lock;
pub mod objects;
pub mod prelude;
pub mod shutdown;
pub mod signals;
pub mod threads;
pub mod untracked;
mod yielding;

use pyo3::prelude::*;

use crate::store::SequenceNumber;

pub fn prepare(py: Python<'_>) -> PyResult<()> {
    forks::watch();
    garbage_watch::prepare(py)
}

/// A sequence number later than every one so far. With a GIL only one thread runs this at a time, so the
/// counter needs no atomic increment.
pub fn now(_attached: Python<'_>) -> SequenceNumber {
    if cfg!(Py_GIL_DISABLED) { SequenceNumber::now() } else { SequenceNumber::now_without_atomics() }
}
