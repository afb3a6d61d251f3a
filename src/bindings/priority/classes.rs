//! Looking into a class as the interpreter does, with no Python code run.

#![allow(unsafe_code)]

use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFunction, PyString, PyType};

/// The version tag of the object's class. CPython gives each state of each class a tag of its own. The tag is
/// 0 if the class has changed since its last use, or has changed too often.
#[inline]
pub fn version_of_class(object: &Bound<'_, PyAny>) -> u32 {
    // SAFETY: the object holds its class. Another thread may be changing that, in which case either
    // tag is right.
    unsafe { (&raw const (*object.get_type_ptr()).tp_version_tag).read_volatile() }
}

/// Whether the class is built in, or comes from an extension that has sealed it.
pub fn is_immutable(class: &Bound<'_, PyType>) -> bool {
    // SAFETY: the class is alive.
    unsafe { ffi::PyType_GetFlags(class.as_type_ptr()) & ffi::Py_TPFLAGS_IMMUTABLETYPE != 0 }
}

/// What the class itself defines under this name.
#[inline]
pub fn own_attribute<'py>(
    class: &Bound<'py, PyType>,
    name: &Bound<'py, PyString>,
) -> PyResult<Option<Bound<'py, PyAny>>> {
    // SAFETY: a class that has objects is ready, and so has a dict. Only the call gives a new reference.
    let attributes = unsafe {
        #[cfg(Py_3_12)]
        let attributes = Bound::from_owned_ptr(class.py(), ffi::PyType_GetDict(class.as_type_ptr()));
        #[cfg(not(Py_3_12))]
        let attributes = Bound::from_borrowed_ptr(class.py(), (*class.as_type_ptr()).tp_dict);
        attributes.cast_into_unchecked::<PyDict>()
    };
    attributes.get_item(name)
}

/// The first class in the resolution order that defines one of the names, and what it has there.
#[inline]
pub fn look_up<'py>(
    class: &Bound<'py, PyType>,
    names: &[&Bound<'py, PyString>],
) -> PyResult<Option<(Bound<'py, PyType>, Bound<'py, PyAny>)>> {
    for base in class.mro().as_slice() {
        let base = base.cast::<PyType>()?;
        for name in names {
            if let Some(found) = own_attribute(base, name)? {
                return Ok(Some((base.clone(), found)));
            }
        }
    }
    Ok(None)
}

/// The address of a function's code, or 0 for any other object.
#[inline]
pub fn code_of(function: &Bound<'_, PyAny>) -> usize {
    if !function.is_exact_instance_of::<PyFunction>() {
        return 0;
    }
    // SAFETY: the object is a live function. The result is used only as a number.
    unsafe { ffi::PyFunction_GetCode(function.as_ptr()).addr() }
}
