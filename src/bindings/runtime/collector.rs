//! Keeping the garbage collector, and so finalizers, from running while a container is locked.

#![allow(unsafe_code)]

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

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
pub fn collect_if_unstoppable(py: Python<'_>) -> PyResult<()> {
    if cfg!(all(Py_3_12, not(Py_3_13))) && IS_UNSTOPPABLE.load(Relaxed) { py.check_signals() } else { Ok(()) }
}

/// How many collections have run to their end.
pub fn finished_collections(py: Python<'_>) -> PyResult<u64> {
    static GET_STATS: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let _pause = cfg!(not(Py_3_12)).then(|| Pause::new(py));
    let generations = GET_STATS.import(py, "gc", "get_stats")?.call0()?;
    generations.try_iter()?.map(|generation| generation?.get_item("collections")?.extract::<u64>()).sum()
}

/// Keeps the collector from starting finalizers, which would find the container locked.
///
/// Its switch belongs to the whole process, so the first pause turns it off and the last one on.
pub struct Pause<'py>(Python<'py>);

/// How many pauses there are, and whether the collector was on before the first.
static PAUSES: Mutex<(usize, bool)> = Mutex::new((0, false));

impl<'py> Pause<'py> {
    pub fn new(py: Python<'py>) -> Self {
        let (count, was_enabled) = &mut *PAUSES.lock().unwrap_or_else(PoisonError::into_inner);
        if *count == 0 {
            *was_enabled = switch(py, false);
        }
        *count += 1;
        Self(py)
    }
}

impl Drop for Pause<'_> {
    fn drop(&mut self) {
        let (count, was_enabled) = &mut *PAUSES.lock().unwrap_or_else(PoisonError::into_inner);
        *count -= 1;
        if *count == 0 && *was_enabled {
            switch(self.0, true);
        }
    }
}

/// Returns whether the collector was on.
fn switch(_attached: Python<'_>, on: bool) -> bool {
    // SAFETY: the thread is attached.
    unsafe { (if on { ffi::PyGC_Enable() } else { ffi::PyGC_Disable() }) != 0 }
}
