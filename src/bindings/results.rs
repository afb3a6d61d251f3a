//! Long loops that heed Ctrl-C, and that raise `MemoryError` where Rust or pyo3 would give up.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyList;

use crate::store::{OutOfMemory, try_vec};

/// How many entries are handled between two looks at the signals.
const STRIDE: usize = 1024;
/// More than a stride of tuples and floats takes, with the arena that CPython puts them in.
const HEADROOM_BYTES: usize = 2 << 20;

#[inline]
pub fn poll(py: Python<'_>, position: usize) -> PyResult<()> {
    if position % STRIDE == STRIDE - 1 { check_signals(py) } else { Ok(()) }
}

/// From CPython 3.12 on, a look at the signals also starts a collection that is due.
pub fn check_signals(py: Python<'_>) -> PyResult<()> {
    let _pause = CollectorPause::new(py)?;
    py.check_signals()
}

pub fn collect<T>(py: Python<'_>, values: impl Iterator<Item = PyResult<T>>) -> PyResult<Vec<T>> {
    let mut vector = Vec::new();
    for value in values {
        poll(py, vector.len())?;
        vector.try_reserve(1).map_err(OutOfMemory::from)?;
        vector.push(value?);
    }
    Ok(vector)
}

/// A list, built without running the collector, so that it may be built under a lock.
pub fn list<'py>(
    py: Python<'py>,
    values: impl Iterator<Item: IntoPyObject<'py>>,
) -> PyResult<Bound<'py, PyList>> {
    let _pause = CollectorPause::new(py)?;
    let (list, mut values) = (PyList::empty(py), values.peekable());
    while values.peek().is_some() {
        py.check_signals()?;
        // pyo3 panics if it cannot make a tuple or a float, so find out first.
        drop(std::hint::black_box(try_vec::<u8>(HEADROOM_BYTES)?));
        let stride = PyList::empty(py);
        values.by_ref().take(STRIDE).try_for_each(|value| stride.append(value))?;
        list.as_sequence().in_place_concat(stride.as_sequence())?;
    }
    Ok(list)
}

/// CPython 3.12.0 to 3.12.2 run a collection that is due even while the collector is disabled.
static IS_UNSTOPPABLE: AtomicBool = AtomicBool::new(false);

/// Done at import, since importing `gc` allocates.
pub fn meet_collector(py: Python<'_>) -> PyResult<()> {
    let version = py.version_info();
    IS_UNSTOPPABLE.store(version >= (3, 12) && version < (3, 12, 3), Relaxed);
    collector(py).map(drop)
}

/// Gets such a collection over with, before a lock is taken.
#[inline(always)]
pub fn collect_if_unstoppable(py: Python<'_>) -> PyResult<()> {
    if IS_UNSTOPPABLE.load(Relaxed) { py.check_signals() } else { Ok(()) }
}

fn collector(py: Python<'_>) -> PyResult<&Bound<'_, PyModule>> {
    static GC: PyOnceLock<Py<PyModule>> = PyOnceLock::new();
    Ok(GC.get_or_try_init(py, || py.import("gc").map(Bound::unbind))?.bind(py))
}

/// Keeps allocations from starting finalizers, which would find the container locked.
struct CollectorPause<'py>(Option<&'py Bound<'py, PyModule>>);

impl<'py> CollectorPause<'py> {
    fn new(py: Python<'py>) -> PyResult<Self> {
        let gc = collector(py)?;
        if !gc.call_method0(pyo3::intern!(py, "isenabled"))?.is_truthy()? {
            return Ok(Self(None));
        }
        gc.call_method0(pyo3::intern!(py, "disable"))?;
        Ok(Self(Some(gc)))
    }
}

impl Drop for CollectorPause<'_> {
    fn drop(&mut self) {
        if let Some(gc) = self.0
            && let Err(error) = gc.call_method0(pyo3::intern!(gc.py(), "enable"))
        {
            error.write_unraisable(gc.py(), None);
        }
    }
}
