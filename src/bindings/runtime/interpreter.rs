//! Safe forms of the calls of CPython's C interface that pyo3 does not have.

#![allow(unsafe_code)]

use pyo3::types::string::PyStringData;

use super::prelude::*;
use crate::store::hints::prefetch;

/// Runs an allocation, and starts no collection with it. `allocate` must run no Python code, so that no
/// one sees the collector switched off. From CPython 3.12 on, an allocation never starts one.
pub fn without_collection<R>(_attached: Python<'_>, allocate: impl FnOnce() -> R) -> R {
    // SAFETY: the thread is attached.
    let was_on = cfg!(not(Py_3_12)) && unsafe { ffi::PyGC_Disable() } != 0;
    let made = allocate();
    if was_on {
        // SAFETY: the thread is still attached.
        unsafe { ffi::PyGC_Enable() };
    }
    made
}

/// `check_signals` would also start a collection that is due, from CPython 3.12 on.
pub fn run_signal_handlers(py: Python<'_>) -> PyResult<()> {
    // SAFETY: the thread is attached.
    if unsafe { ffi::Py_MakePendingCalls() } < 0 { Err(PyErr::fetch(py)) } else { Ok(()) }
}

/// A copy of the method for the class. There is none unless it is a C method of `base`, and the class derives
/// from that.
pub fn copy_of_method<'py>(
    method: &Bound<'py, PyAny>,
    base: &Bound<'py, PyType>,
    class: &Bound<'py, PyType>,
) -> PyResult<Option<Bound<'py, PyAny>>> {
    let descriptor = method.as_ptr().cast::<ffi::PyMethodDescrObject>();
    // SAFETY: the descriptor is read only once its type is known. pyo3 never frees a definition. Its
    // function takes any object of the base, and the new descriptor lets in only some of those.
    unsafe {
        let is_inherited = method.get_type_ptr() == &raw mut ffi::PyMethodDescr_Type
            && (*descriptor).d_common.d_type == base.as_type_ptr()
            && ffi::PyType_IsSubtype(class.as_type_ptr(), base.as_type_ptr()) != 0;
        if !is_inherited {
            return Ok(None);
        }
        let own = ffi::PyDescr_NewMethod(class.as_type_ptr(), (*descriptor).d_method);
        Bound::from_owned_ptr_or_err(class.py(), own).map(Some)
    }
}

pub fn code_units<'a>(string: &'a Bound<'_, PyString>) -> PyResult<PyStringData<'a>> {
    // SAFETY: this decodes a C bitfield, which pyo3 supports on all that we build for, and the
    // tests compare each width of string with Python's own order.
    unsafe { string.data() }
}

/// Calls `visit` with each key and value. pyo3's own iterator would panic if that changed the dict.
pub fn for_each_item<'py>(
    dict: &Bound<'py, PyDict>,
    mut visit: impl FnMut(Bound<'py, PyAny>, Bound<'py, PyAny>) -> PyResult<()>,
) -> PyResult<()> {
    let (mut position, mut key, mut value) = (0, std::ptr::null_mut(), std::ptr::null_mut());
    // SAFETY: the call checks the position against the dict as it is now. We take our own references before
    // any other code can run, which without a GIL the critical section ensures.
    let mut next = || unsafe {
        (ffi::PyDict_Next(dict.as_ptr(), &raw mut position, &raw mut key, &raw mut value) != 0)
            .then(|| (Bound::from_borrowed_ptr(dict.py(), key), Bound::from_borrowed_ptr(dict.py(), value)))
    };
    while let Some((key, value)) = with_critical_section(dict, &mut next) {
        visit(key, value)?;
    }
    Ok(())
}

/// The value of an exact `int` that fits a machine word.
pub fn small_int(object: &Bound<'_, PyAny>) -> Option<i64> {
    let mut overflow = 0;
    // SAFETY: for an `int` the call runs no Python code, and sets no error.
    let mut value = || unsafe { ffi::PyLong_AsLongLongAndOverflow(object.as_ptr(), &raw mut overflow) };
    object.is_exact_instance_of::<PyInt>().then(&mut value).filter(|_| overflow == 0)
}

/// Fetches the first elements of a list, a tuple or a dict, or with `INNER` what those hold in turn.
pub fn prefetch_elements<const INNER: bool>(container: &Bound<'_, PyAny>) {
    /// Calls `visit` with borrowed pointers, while it returns true.
    unsafe fn walk(container: *mut ffi::PyObject, mut visit: impl FnMut(*mut ffi::PyObject) -> bool) -> bool {
        const MOST: ffi::Py_ssize_t = 16;
        // SAFETY: the caller vouches that the container is alive, and that nothing changes it meanwhile.
        unsafe {
            if ffi::PyDict_CheckExact(container) != 0 {
                let (mut position, mut key, mut value) = (0, std::ptr::null_mut(), std::ptr::null_mut());
                while position < MOST
                    && ffi::PyDict_Next(container, &raw mut position, &raw mut key, &raw mut value) != 0
                    && visit(value)
                {
                    prefetch(key);
                }
            } else if ffi::PyList_CheckExact(container) != 0 {
                (0..ffi::Py_SIZE(container).min(MOST)).all(|at| visit(ffi::PyList_GET_ITEM(container, at)));
            } else if ffi::PyTuple_CheckExact(container) != 0 {
                (0..ffi::Py_SIZE(container).min(MOST)).all(|at| visit(ffi::PyTuple_GET_ITEM(container, at)));
            } else {
                return false;
            }
        }
        true
    }
    let fetch = |element: *mut ffi::PyObject| {
        prefetch(element);
        true
    };
    if cfg!(not(Py_GIL_DISABLED)) {
        // SAFETY: we hold the GIL and run no Python code, so the container keeps its elements alive.
        unsafe {
            walk(container.as_ptr(), |element| if INNER { walk(element, fetch) } else { fetch(element) })
        };
    }
}
