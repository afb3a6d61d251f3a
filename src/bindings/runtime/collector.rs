//! Keeping the garbage collector, and so finalizers, from running while a container is locked.

#![allow(unsafe_code)]

use pyo3::ffi;
use pyo3::prelude::*;

/// Runs an allocation, and starts no collection with it. `allocate` must run no Python code, so that no
/// one sees the collector switched off. From CPython 3.12 on, an allocation never starts one.
#[inline]
pub fn held_off<R>(_attached: Python<'_>, allocate: impl FnOnce() -> R) -> R {
    // SAFETY: the thread is attached.
    let was_on = cfg!(not(Py_3_12)) && unsafe { ffi::PyGC_Disable() } != 0;
    let made = allocate();
    if was_on {
        // SAFETY: the thread is still attached.
        unsafe { ffi::PyGC_Enable() };
    }
    made
}
