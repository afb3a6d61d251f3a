//! Making an inherited method as fast to call as a class's own.
//!
//! The interpreter's fast path for a C method needs the object to be of exactly the method's class.
//! Missing it costs a loop of pops and pushes an eighth of its speed.

#![allow(unsafe_code)]

use pyo3::prelude::*;
use pyo3::types::{PyString, PyType};
use pyo3::{PyClass, ffi};

/// Gives the class a method of its own for each that it inherits unchanged from `Base`.
pub fn adopt_methods<Base: PyClass>(class: &Bound<'_, PyType>) -> PyResult<()> {
    let base = class.py().get_type::<Base>();
    for name in base.dir()? {
        let name = name.cast_into::<PyString>()?;
        if let Some(own) = own_copy(&class.getattr(&name)?, &base, class)? {
            class.setattr(name, own)?;
        }
    }
    Ok(())
}

/// A copy of the method for the class. There is none unless it is a C method of `base`, and the class derives
/// from that.
fn own_copy<'py>(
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
