//! Living with CPython: threads, forks, the collector, signals, shutdown and deep nesting.

pub mod call;
pub mod collector;
pub mod exceptions;
pub mod flat_drop;
pub mod forks;
pub mod garbage_watch;
pub mod inheritance;
pub mod interrupt;
pub mod lock;
pub mod objects;
pub mod shutdown;
pub mod signals;
pub mod threads;
pub mod untracked;

use pyo3::prelude::*;

use crate::store::Stamp;

pub fn prepare(py: Python<'_>) -> PyResult<()> {
    forks::watch();
    garbage_watch::prepare(py)
}

/// A stamp later than every one so far. Where there is a GIL, it keeps the takers apart.
pub fn now(_attached: Python<'_>) -> Stamp {
    if cfg!(Py_GIL_DISABLED) { Stamp::now() } else { Stamp::now_alone() }
}
