//! Making results with `MemoryError` where Rust would abort or pyo3 panic, and with heed of Ctrl-C.

#![allow(unsafe_code)]

use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyList, PyTuple};
use pyo3::{IntoPyObjectExt, ffi};

use super::call::Object;
use super::collector::Pause;
use super::signals;
use crate::indexed::Number;
use crate::store::OutOfMemory;

impl<'py> IntoPyObject<'py> for Number {
    type Target = PyAny;
    type Output = Object<'py>;
    type Error = PyErr;

    #[inline]
    fn into_pyobject(self, py: Python<'py>) -> PyResult<Object<'py>> {
        // SAFETY: the thread is attached, and each call returns a new reference or sets an exception.
        unsafe {
            let number = match self {
                Self::Int(int) => ffi::PyLong_FromLongLong(int),
                Self::Float(float) => ffi::PyFloat_FromDouble(float),
            };
            Bound::from_owned_ptr_or_err(py, number)
        }
    }
}

/// A tuple of two.
pub struct Pair<First, Second>(pub First, pub Second);

impl<'py, First: IntoPyObject<'py>, Second: IntoPyObject<'py>> IntoPyObject<'py> for Pair<First, Second> {
    type Target = PyAny;
    type Output = Object<'py>;
    type Error = PyErr;

    #[inline(always)]
    fn into_pyobject(self, py: Python<'py>) -> PyResult<Object<'py>> {
        let first = self.0.into_bound_py_any(py)?;
        let second = self.1.into_bound_py_any(py)?;
        // SAFETY: the new tuple has two empty places, which take over our references.
        unsafe {
            let tuple = Bound::from_owned_ptr_or_err(py, ffi::PyTuple_New(2))?;
            ffi::PyTuple_SET_ITEM(tuple.as_ptr(), 0, first.into_ptr());
            ffi::PyTuple_SET_ITEM(tuple.as_ptr(), 1, second.into_ptr());
            Ok(tuple)
        }
    }
}

/// It reuses the last such tuple once no one else holds it, as `zip` does. That gains a tenth.
///
/// The spare tuple keeps its numbers alive, which is why other objects may not use it.
#[inline(always)]
pub fn pair_of_numbers(py: Python<'_>, numbers: [Number; 2]) -> PyResult<Object<'_>> {
    static SPARE: PyOnceLock<Py<PyTuple>> = PyOnceLock::new();
    let first = numbers[0].into_pyobject(py)?;
    let second = numbers[1].into_pyobject(py)?;
    // Without a GIL, another thread could take the spare between our look and our change.
    if cfg!(not(Py_GIL_DISABLED)) {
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
                #[cfg(Py_3_14)]
                (&raw mut (*spare.as_ptr().cast::<ffi::PyTupleObject>()).ob_hash).write(-1);
                return Ok(spare.clone().into_any());
            }
        }
    }
    Pair(first, second).into_pyobject(py)
}

pub fn collect<T>(py: Python<'_>, values: impl Iterator<Item = PyResult<T>>) -> PyResult<Vec<T>> {
    let mut vector = Vec::new();
    for value in values {
        signals::poll(py, vector.len())?;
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
    // From CPython 3.12 on, an allocation never starts a collection.
    let _pause = cfg!(not(Py_3_12)).then(|| Pause::new(py));
    let list = PyList::empty(py);
    for (position, value) in values.enumerate() {
        signals::poll(py, position)?;
        list.append(value)?;
    }
    Ok(list)
}
