//! Noticing that the collector is about to clear a heap's contents.
//!
//! A handle reaches its heap by a path that the collector cannot see. A collection finds garbage,
//! runs its finalizers, traverses it again to spare what they revived, and clears the rest in no
//! particular order. Code can run during that last step too, and must not get a cleared object from
//! a handle. So a heap notes when it is finalized, and is *doomed* from the next traversal until
//! that collection has ended. If it is still there then, it was revived.

#![allow(unsafe_code)]

use pyo3::prelude::*;
use pyo3::pyclass::boolean_struct::True;
use pyo3::{PyClass, PyTraverseError, PyVisit, ffi};

use super::{collector, threads};

/// Kept by a heap that the collector has found unreachable.
pub struct Fate {
    /// How many collections had ended by then.
    collections: Option<u64>,
    is_doomed: bool,
    /// An object is finalized only once, so this one listens for the next time.
    sentinel: Option<Py<Sentinel>>,
}

impl Fate {
    /// `condemn` is called if the heap is revived and found unreachable again.
    pub fn new(py: Python<'_>, condemn: impl Fn(Python<'_>) + Send + Sync + 'static) -> Box<Self> {
        let sentinel = Py::new(py, Sentinel(Box::new(condemn))).ok();
        // With no sentinel, or no count, it stays doomed for good.
        let collections = sentinel.as_ref().and_then(|_| collector::finished_collections(py).ok());
        Box::new(Self { collections, is_doomed: false, sentinel })
    }

    pub fn traverse(&mut self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.is_doomed = true;
        visit.call(&self.sentinel)
    }

    pub fn is_doomed(&self, py: Python<'_>) -> bool {
        let _pause = collector::Pause::new(py);
        let has_ended = |then| collector::finished_collections(py).is_ok_and(|now| now > then);
        self.is_doomed && !self.collections.is_some_and(has_ended)
    }
}

/// A class that hears when the collector finds one of its objects unreachable.
pub trait Finalized: PyClass<Frozen = True> + Sync {
    fn finalize(&self, py: Python<'_>);
}

#[pyclass(module = "padovan._core", frozen)]
pub struct Sentinel(Box<dyn Fn(Python<'_>) + Send + Sync>);

#[pymethods]
impl Sentinel {
    fn __traverse__(&self, _visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        Ok(())
    }
}

impl Finalized for Sentinel {
    fn finalize(&self, py: Python<'_>) {
        (self.0)(py);
    }
}

/// Sets the class's `tp_finalize`, which pyo3 does not offer. Called at import.
pub fn listen<Class: Finalized>(py: Python<'_>) {
    unsafe extern "C" fn finalize<Class: Finalized>(object: *mut ffi::PyObject) {
        threads::enter();
        // SAFETY: the collector calls this attached, with a live object of the class.
        unsafe {
            Python::attach_unchecked(|py| {
                Borrowed::from_ptr(py, object).cast_unchecked::<Class>().get().finalize(py)
            });
        }
    }
    // SAFETY: the class has no objects yet, so nothing reads the slot.
    unsafe { (*py.get_type::<Class>().as_type_ptr()).tp_finalize = Some(finalize::<Class>) };
}
