//! Looking into a class as the interpreter does, with no Python code run.

#![allow(unsafe_code)]

use crate::bindings::common::prelude::*;

/// The version tag of the object's class. CPython gives each state of each class a tag of its own. The tag is
/// 0 if the class has changed since its last use, or has changed too often.
pub fn version_of_class(object: &Object<'_>) -> u32 {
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
pub fn own_attribute<'py>(
    class: &Bound<'py, PyType>,
    name: &Bound<'py, PyString>,
) -> PyResult<Option<Object<'py>>> {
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
pub fn look_up<'py>(
    class: &Bound<'py, PyType>,
    names: &[&Bound<'py, PyString>],
) -> PyResult<Option<(Bound<'py, PyType>, Object<'py>)>> {
    look_up_among(class.mro().as_slice(), names)
}

pub fn look_up_among<'py>(
    bases: &[Object<'py>],
    names: &[&Bound<'py, PyString>],
) -> PyResult<Option<(Bound<'py, PyType>, Object<'py>)>> {
    for base in bases {
        let base = base.cast::<PyType>()?;
        for name in names {
            if let Some(found) = own_attribute(base, name)? {
                return Ok(Some((base.clone(), found)));
            }
        }
    }
    Ok(None)
}

/// The code of a function. Any other object has none.
pub fn code_of<'py>(function: &Object<'py>) -> Option<Object<'py>> {
    let py = function.py();
    if !function.is_exact_instance_of::<PyFunction>() {
        return None;
    }
    if cfg!(Py_GIL_DISABLED) {
        // Another thread could replace the code before we took a reference to it.
        return function.getattr(name!(py, "__code__").ok()?).ok();
    }
    // SAFETY: the object is a live function, and the GIL keeps its code until we hold that too.
    unsafe { Bound::from_borrowed_ptr_or_opt(py, ffi::PyFunction_GetCode(function.as_ptr())) }
}

/// The function that reads a property. Any other object has none.
pub fn getter_of<'py>(value: &Object<'py>) -> PyResult<Option<Object<'py>>> {
    let is_property = value.get_type_ptr() == &raw mut ffi::PyProperty_Type;
    is_property.then(|| value.getattr(name!(value.py(), "fget")?)).transpose()
}

/// Whether the class is in the resolution order of the object's class.
pub fn derives_from(object: &Object<'_>, class: &Object<'_>) -> bool {
    object.get_type().mro().as_slice().iter().any(|base| base.is(class))
}
