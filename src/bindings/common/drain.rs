//! The iterator of `drain()`.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

/// Pops the front entry of a container, if there is one.
pub type Pop = for<'py> fn(&Bound<'py, PyAny>) -> PyResult<Option<Bound<'py, PyAny>>>;

/// Pops one entry at each step, until it finds the container empty.
#[pyclass(module = "padovan", name = "drain_iterator", frozen)]
pub struct Drain {
    container: Py<PyAny>,
    pop: Pop,
    finished: AtomicBool,
}

impl Drain {
    pub fn new(container: &Bound<'_, PyAny>, pop: Pop) -> Self {
        Self { container: container.clone().unbind(), pop, finished: false.into() }
    }
}

#[pymethods]
impl Drain {
    fn __iter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __next__<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        if self.finished.load(Relaxed) {
            return Ok(None);
        }
        let entry = (self.pop)(self.container.bind(py))?;
        if entry.is_none() {
            self.finished.store(true, Relaxed);
        }
        Ok(entry)
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.container)
    }
}
