//! Classes that the collector never hears of.
//!
//! pyo3 has every object tracked. Then making one can start a collection, and so run finalizers
//! under a container's lock, and a million handles make each later collection slower.

#![allow(unsafe_code)]

use pyo3::prelude::*;
use pyo3::pyclass::boolean_struct::True;
use pyo3::{PyClass, ffi};

/// A class whose objects can be in no cycle. It must have no subclass, `__dict__` or weak references.
pub trait Untracked: PyClass<Frozen = True> + Sync {
    /// Drops the value. pyo3 does not know that the thread is attached, so use `drop_ref`.
    fn release(self, py: Python<'_>);
}

/// Called at import, before the class has any object.
pub fn untrack<Class: Untracked>(py: Python<'_>) {
    unsafe extern "C" fn deallocate<Class: Untracked>(object: *mut ffi::PyObject) {
        // SAFETY: CPython calls this attached, once, with an object of the class that no one holds.
        // Its memory came from `PyObject_Malloc`, and it owns a reference to its type.
        unsafe {
            let (py, class) = (Python::assume_attached(), ffi::Py_TYPE(object));
            let value = std::ptr::read(Borrowed::from_ptr(py, object).cast_unchecked::<Class>().get());
            ffi::PyObject_Free(object.cast());
            ffi::Py_DECREF(class.cast());
            value.release(py);
        }
    }
    let class = py.get_type::<Class>().as_type_ptr();
    // SAFETY: with no objects yet, nothing depends on these slots. The flags are a `c_ulong`, or an
    // atomic one in a free-threaded build.
    unsafe {
        *(&raw mut (*class).tp_flags).cast::<std::ffi::c_ulong>() &= !ffi::Py_TPFLAGS_HAVE_GC;
        (*class).tp_free = Some(ffi::PyObject_Free);
        (*class).tp_dealloc = Some(deallocate::<Class>);
    }
}
