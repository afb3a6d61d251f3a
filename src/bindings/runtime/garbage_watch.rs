//! Noticing that the collector is about to clear a heap's contents.
//!
//! A handle reaches its heap by a path that the collector cannot see. A collection finds garbage,
//! runs its finalizers, traverses it again to spare what they revived, and clears the rest in no
//! particular order. Code can run during that last step too, and must not get a cleared object from
//! a handle. So a heap notes when it is finalized, and is *doomed* from the next traversal until
//! that collection has ended. If it is still there then, it was revived.
//!
//! Without a GIL, another thread may be using a handle at any of these steps, and so hold the heap's
//! lock. The watch therefore has a mutex of its own. No Python code runs under that, so the collector
//! never stops a thread that holds it.

#![allow(unsafe_code)]

use std::sync::{Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;
use pyo3::pyclass::boolean_struct::True;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyList;
use pyo3::{PyClass, PyTraverseError, PyVisit, ffi};

use super::objects::Text;
use super::{collector, threads};

/// Done at import, since a finalizer may run when imports no longer work.
pub fn prepare(py: Python<'_>) -> PyResult<()> {
    listen::<Sentinel>(py);
    finished_collections(py).map(drop)
}

/// How many collections have run to their end.
fn finished_collections(py: Python<'_>) -> PyResult<u64> {
    static GET_STATS: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let get_stats = GET_STATS.import(py, "gc", "get_stats")?;
    let generations = collector::held_off(py, || get_stats.call0())?.cast_into::<PyList>()?;
    generations.iter().map(|generation| generation.get_item(Text("collections"))?.extract::<u64>()).sum()
}

/// It holds nothing until the collector first finds the heap unreachable.
#[derive(Default)]
pub struct GarbageWatch(Mutex<Option<Box<Finding>>>);

struct Finding {
    /// How many collections had ended by then. With none, the heap stays doomed for good.
    collections: Option<u64>,
    is_doomed: bool,
    /// An object is finalized only once, so this one listens for the next time.
    sentinel: Option<Py<Sentinel>>,
}

impl GarbageWatch {
    /// `again` is called if the heap is revived, and found unreachable once more.
    pub fn note_finalized(&self, py: Python<'_>, again: impl Fn(Python<'_>) + Send + Sync + 'static) {
        // A finalizer cannot raise. With no memory for these, the heap stays doomed, which is safe.
        let sentinel = Py::new(py, Sentinel(Box::new(again))).ok();
        let collections = sentinel.as_ref().and_then(|_| finished_collections(py).ok());
        let _old = self.finding().replace(Box::new(Finding { collections, is_doomed: false, sentinel }));
    }

    pub fn traverse(&self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        let Ok(mut finding) = self.0.try_lock() else { return Ok(()) };
        let Some(finding) = &mut *finding else { return Ok(()) };
        finding.is_doomed = true;
        visit.call(&finding.sentinel)
    }

    /// For a heap that could not be emptied when its turn to be cleared came.
    pub fn doom_for_good(&self) {
        let _old =
            self.finding().replace(Box::new(Finding { collections: None, is_doomed: true, sentinel: None }));
    }

    /// It must be asked under the heap's lock, which keeps the collector from dooming what is read next.
    pub fn is_doomed(&self, py: Python<'_>) -> PyResult<bool> {
        let doom =
            || self.finding().as_ref().filter(|finding| finding.is_doomed).map(|finding| finding.collections);
        if doom().is_none() {
            return Ok(false);
        }
        // The count comes first. A collection that it includes has doomed for good whatever it cleared.
        let now = finished_collections(py)?;
        Ok(doom().is_some_and(|then| then.is_none_or(|then| now <= then)))
    }

    fn finding(&self) -> MutexGuard<'_, Option<Box<Finding>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A class that hears when the collector finds one of its objects unreachable.
pub trait Finalized: PyClass<Frozen = True> + Sync {
    fn finalize(&self, py: Python<'_>);
}

#[pyclass(module = "padovan._core", frozen)]
struct Sentinel(Box<dyn Fn(Python<'_>) + Send + Sync>);

impl Finalized for Sentinel {
    fn finalize(&self, py: Python<'_>) {
        (self.0)(py);
    }
}

/// Sets the class's `tp_finalize`, which pyo3 does not offer. Called at import, before any object is made.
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
    // SAFETY: only the collector reads the slot, and the import holds that off or stops it first.
    unsafe { (*py.get_type::<Class>().as_type_ptr()).tp_finalize = Some(finalize::<Class>) };
}
