//! The package's exceptions, and the parts of messages that several containers share.

use crate::bindings::runtime::exceptions::error;
use crate::bindings::runtime::objects::{self, Int, Object, Text, imported};
use crate::bindings::runtime::prelude::*;
use crate::heap::Promise;
use crate::store::OutOfMemory;

pyo3::import_exception!(padovan._errors, EmptyError);
pyo3::import_exception!(padovan._errors, InvalidHandleError);
pyo3::import_exception!(padovan._errors, NoPathError);

/// Imports the classes now, because a finalizer may need one when imports no longer work.
pub fn load_classes(py: Python<'_>) {
    py.get_type::<EmptyError>();
    py.get_type::<InvalidHandleError>();
    py.get_type::<NoPathError>();
}

impl From<OutOfMemory> for PyErr {
    fn from(wanted: OutOfMemory) -> Self {
        error::<PyMemoryError>(wanted.message())
    }
}

#[cold]
pub fn empty(container: &str) -> PyErr {
    error::<EmptyError>(format!("the {container} is empty"))
}

#[cold]
pub fn missing_key(key: &Bound<'_, PyAny>) -> PyErr {
    // `KeyError` would take a key that is a tuple for several arguments, so the key is wrapped in one more.
    objects::tuple_of(key.py(), [key.clone()], std::iter::empty())
        .map_or_else(|error| error, |key| PyKeyError::new_err(key.unbind()))
}

/// Turns an exception of one of these classes into `None`. Any other exception is passed on.
pub fn none_if<Classes: Expected, T>(py: Python<'_>, outcome: PyResult<T>) -> PyResult<Option<T>> {
    match outcome {
        Ok(value) => Ok(Some(value)),
        Err(error) if Classes::include(py, &error) => Ok(None),
        Err(error) => Err(error),
    }
}

/// A tuple of classes of exception.
pub trait Expected {
    fn include(py: Python<'_>, error: &PyErr) -> bool;
}

impl<A: PyTypeInfo> Expected for (A,) {
    fn include(py: Python<'_>, error: &PyErr) -> bool {
        error.is_instance_of::<A>(py)
    }
}

impl<A: PyTypeInfo, B: PyTypeInfo> Expected for (A, B) {
    fn include(py: Python<'_>, error: &PyErr) -> bool {
        error.is_instance_of::<A>(py) || error.is_instance_of::<B>(py)
    }
}

/// What a comparison or a conversion raises for values that do not suit it.
pub struct Unsuitable;

impl Expected for Unsuitable {
    fn include(py: Python<'_>, error: &PyErr) -> bool {
        <(PyTypeError, PyValueError)>::include(py, error) || error.is_instance_of::<PyArithmeticError>(py)
    }
}

/// Raises the error for a `decrease_key` or `increase_key` in the wrong direction. It calls `repr`, so the
/// container should be unlocked.
#[cold]
pub fn wrong_direction<T>(promise: Promise, old: &Object<'_>, new: &Object<'_>) -> PyResult<T> {
    let (method, verb) = match promise {
        Promise::Decrease => ("decrease_key", "raise"),
        Promise::Increase => ("increase_key", "lower"),
    };
    let old = short_repr(old)?;
    let new = short_repr(new)?;
    Err(error::<PyValueError>(format!(
        "{method} would {verb} the priority from {old} to {new}; update() moves it either way"
    )))
}

/// A short `repr` for a message. If the object's own `repr` fails, its type is shown. Only an interrupt is
/// passed on.
pub fn short_repr(object: &Bound<'_, PyAny>) -> PyResult<String> {
    let py = object.py();
    // A finalizer may run when imports no longer work.
    match none_if::<(PyImportError,), _>(py, imported(py, "padovan._display.text", "brief"))? {
        Some(short_repr) => short_repr.call1((object, Int(60)))?.extract(),
        None => Ok(format!("<{}>", type_name(&object.get_type()))),
    }
}

/// The name of a class, for a message. If there is no memory to read it, this gives "?" and does not fail.
pub fn type_name(class: &Bound<'_, PyType>) -> String {
    let name = class.name().and_then(|name| Ok(name.to_str()?.chars().take(200).collect()));
    name.unwrap_or_else(|_| "?".into())
}

/// Adds a note to an exception. An interrupt such as Ctrl-C gets none, so that it is not delayed.
#[cold]
pub fn with_note(py: Python<'_>, error: PyErr, note: impl FnOnce() -> PyResult<String>) -> PyErr {
    if !error.is_instance_of::<PyException>(py) {
        return error;
    }
    let added = note().and_then(|note| error.value(py).call_method1(Text("add_note"), (Text(note),)));
    // If adding the note fails, the original error is kept. Only an interrupt replaces it.
    none_if::<(PyException,), _>(py, added).err().unwrap_or(error)
}
