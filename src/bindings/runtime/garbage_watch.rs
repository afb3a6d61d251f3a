//! Noticing that the garbage collector is about to clear a heap's contents.
//!
//! A handle reaches its heap by a path that the collector cannot see. A collection finds garbage, runs its
//! finalizers, traverses it again to see what they revived, and clears the rest in no particular order.
//! Python code can run during that last step too, and must not get a cleared object from a handle. So a heap
//! notes when it is finalized, and counts as *being collected* from the next traversal until that collection
//! has ended. If the heap still exists then, it was revived.
//!
//! Without a GIL, another thread may be using a handle at any of these steps, and so hold the heap's lock.
//! The watch therefore has a mutex of its own. No Python code runs under that, so the collector never stops a
//! thread that holds it.

#![allow(unsafe_code)]

use super::objects::Text;
use super::prelude::*;
use super::{interpreter, threads};

/// Imports what the watch needs. That is done now, since a finalizer may run when imports no longer work.
pub fn prepare(py: Python<'_>) -> PyResult<()> {
    listen::<Sentinel>(py);
    finished_collections(py).map(drop)
}

/// How many collections have run to their end.
fn finished_collections(py: Python<'_>) -> PyResult<u64> {
    static GET_STATS: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let get_stats = GET_STATS.import(py, "gc", "get_stats")?;
    let generations = interpreter::without_collection(py, || get_stats.call0())?.cast_into::<PyList>()?;
    generations.iter().map(|generation| generation.get_item(Text("collections"))?.extract::<u64>()).sum()
}

/// Knows whether a heap is being collected. It holds nothing until the collector first finds the heap
/// unreachable.
#[derive(Default)]
pub struct GarbageWatch(Mutex<Option<Box<Unreachable>>>);

/// What is known of a heap that the collector has found unreachable.
struct Unreachable {
    /// How many collections had ended when the heap was found unreachable. With `None`, it counts as being
    /// collected for ever.
    collections: Option<u64>,
    is_being_collected: bool,
    /// CPython finalizes an object only once. If the heap is revived, this object's finalizer tells us of the
    /// next time.
    sentinel: Option<Py<Sentinel>>,
}

impl GarbageWatch {
    /// Notes that the heap has been found unreachable. `again` is called if it is revived, and found so once
    /// more.
    pub fn note_finalized(&self, py: Python<'_>, again: impl Fn(Python<'_>) + Send + Sync + 'static) {
        // A finalizer cannot raise. If there is no memory for these, the heap counts as being collected for
        // ever, which is safe.
        let sentinel = Py::new(py, Sentinel(Box::new(again))).ok();
        let collections = if sentinel.is_some() { finished_collections(py).ok() } else { None };
        let _old =
            self.state().replace(Box::new(Unreachable { collections, is_being_collected: false, sentinel }));
    }

    pub fn traverse(&self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        let Ok(mut state) = self.0.try_lock() else { return Ok(()) };
        let Some(state) = &mut *state else { return Ok(()) };
        state.is_being_collected = true;
        visit.call(&state.sentinel)
    }

    /// Makes the heap count as being collected for ever. The collector is clearing it, and that may fail.
    pub fn mark_collected_for_good(&self) {
        let _old = self.state().replace(Box::new(Unreachable {
            collections: None,
            is_being_collected: true,
            sentinel: None,
        }));
    }

    /// Whether the heap's objects must not be handed out. The caller must hold the heap's lock, which keeps
    /// the answer true while it reads them.
    pub fn is_being_collected(&self, py: Python<'_>) -> PyResult<bool> {
        if !self.state().as_ref().is_some_and(|state| state.is_being_collected) {
            return Ok(false);
        }
        // The count must be read before the state. If it includes a collection that cleared the heap, the
        // state then shows that.
        let now = finished_collections(py)?;
        let goes_on = |state: &Unreachable| state.collections.is_none_or(|then| now <= then);
        Ok(self.state().as_deref().is_some_and(|state| state.is_being_collected && goes_on(state)))
    }

    fn state(&self) -> MutexGuard<'_, Option<Box<Unreachable>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A class that is told when the collector finds one of its objects unreachable.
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

/// Sets the class's `tp_finalize`, which pyo3 does not offer. It must be called at import, before any object
/// is made.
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
