//! Reusing the tuple of the last result once no one else holds it, as `zip` does.

#![allow(unsafe_code)]

use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyTuple;

/// A tuple of two numbers. The spare one keeps them alive, which is why other objects may not use it.
#[inline(always)]
pub fn of_numbers<'py>(first: Bound<'py, PyAny>, second: Bound<'py, PyAny>) -> PyResult<Bound<'py, PyTuple>> {
    static SPARE: PyOnceLock<Py<PyTuple>> = PyOnceLock::new();
    let py = first.py();
    // The count means little without a GIL, and from 3.14 a tuple remembers its hash.
    if cfg!(not(any(Py_GIL_DISABLED, Py_3_14))) {
        let spare = SPARE.get_or_try_init(py, || PyTuple::new(py, [0, 0]).map(Bound::unbind))?.bind(py);
        // SAFETY: with the only reference and the GIL, no one can see the tuple change. It holds
        // only numbers, so it needs no tracking, and releasing them runs no code.
        unsafe {
            if ffi::Py_REFCNT(spare.as_ptr()) == 1 {
                for (position, new) in [(0, first), (1, second)] {
                    let old = ffi::PyTuple_GET_ITEM(spare.as_ptr(), position);
                    ffi::PyTuple_SET_ITEM(spare.as_ptr(), position, new.into_ptr());
                    ffi::Py_DECREF(old);
                }
                return Ok(spare.clone());
            }
        }
    }
    (first, second).into_pyobject(py)
}
