//! Keeping the garbage collector, and so finalizers, from running while a container is locked.

#![allow(unsafe_code)]

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;

/// CPython 3.12.0 to 3.12.2 run a collection that is due even while the collector is disabled.
static IS_UNSTOPPABLE: AtomicBool = AtomicBool::new(false);

/// Done at import, since a finalizer may run when imports no longer work.
pub fn prepare(py: Python<'_>) -> PyResult<()> {
    let version = py.version_info();
    IS_UNSTOPPABLE.store(version >= (3, 12) && version < (3, 12, 3), Relaxed);
    finished_collections(py).map(drop)
}

/// Gets such a collection over with, before a lock is taken.
#[inline(always)]
pub fn collect_if_unstoppable(py: Python<'_>) -> PyResult<()> {
    if cfg!(all(Py_3_12, not(Py_3_13))) && IS_UNSTOPPABLE.load(Relaxed) { py.check_signals() } else { Ok(()) }
}

/// How many collections have run to their end.
pub fn finished_collections(py: Python<'_>) -> PyResult<u64> {
    static GET_STATS: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let generations = GET_STATS.import(py, "gc", "get_stats")?.call0()?;
    generations.try_iter()?.map(|generation| generation?.get_item("collections")?.extract::<u64>()).sum()
}

/// Keeps allocations from starting finalizers, which would find the container locked.
pub struct Pause<'py>(Option<Python<'py>>);

impl<'py> Pause<'py> {
    pub fn new(py: Python<'py>) -> Self {
        // SAFETY: the thread is attached.
        let was_enabled = unsafe { ffi::PyGC_Disable() } != 0;
        Self(was_enabled.then_some(py))
    }
}

impl Drop for Pause<'_> {
    fn drop(&mut self) {
        if self.0.is_some() {
            // SAFETY: the token shows that the thread is attached.
            unsafe { ffi::PyGC_Enable() };
        }
    }
}
