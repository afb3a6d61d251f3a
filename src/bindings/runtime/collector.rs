//! Keeping the garbage collector, and so finalizers, from running while a container is locked.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;

/// CPython 3.12.0 to 3.12.2 run a collection that is due even while the collector is disabled.
static IS_UNSTOPPABLE: AtomicBool = AtomicBool::new(false);

/// Done at import, since importing `gc` allocates.
pub fn prepare(py: Python<'_>) -> PyResult<()> {
    let version = py.version_info();
    IS_UNSTOPPABLE.store(version >= (3, 12) && version < (3, 12, 3), Relaxed);
    gc_module(py).map(drop)
}

/// Gets such a collection over with, before a lock is taken.
#[inline(always)]
pub fn collect_if_unstoppable(py: Python<'_>) -> PyResult<()> {
    if IS_UNSTOPPABLE.load(Relaxed) { py.check_signals() } else { Ok(()) }
}

/// From CPython 3.12 on, a look at the signals also starts a collection that is due.
pub fn check_signals(py: Python<'_>) -> PyResult<()> {
    let _pause = Pause::new(py)?;
    py.check_signals()
}

fn gc_module(py: Python<'_>) -> PyResult<&Bound<'_, PyModule>> {
    static GC: PyOnceLock<Py<PyModule>> = PyOnceLock::new();
    Ok(GC.get_or_try_init(py, || py.import("gc").map(Bound::unbind))?.bind(py))
}

/// Keeps allocations from starting finalizers, which would find the container locked.
pub struct Pause<'py>(Option<&'py Bound<'py, PyModule>>);

impl<'py> Pause<'py> {
    pub fn new(py: Python<'py>) -> PyResult<Self> {
        let gc = gc_module(py)?;
        if !gc.call_method0(pyo3::intern!(py, "isenabled"))?.is_truthy()? {
            return Ok(Self(None));
        }
        gc.call_method0(pyo3::intern!(py, "disable"))?;
        Ok(Self(Some(gc)))
    }
}

impl Drop for Pause<'_> {
    fn drop(&mut self) {
        if let Some(gc) = self.0
            && let Err(error) = gc.call_method0(pyo3::intern!(gc.py(), "enable"))
        {
            error.write_unraisable(gc.py(), None);
        }
    }
}
