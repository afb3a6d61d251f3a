//! The package's exceptions, and the parts of messages that several containers share.

use pyo3::PyTypeInfo;
use pyo3::exceptions::{
    PyArithmeticError, PyException, PyImportError, PyKeyError, PyMemoryError, PyTypeError, PyValueError,
};
use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::bindings::runtime::exceptions::error;
use crate::bindings::runtime::objects::{self, Int, Object, Text, imported};
use crate::heap::Promise;
use crate::store::OutOfMemory;

pyo3::import_exception!(padovan._errors, EmptyError);
pyo3::import_exception!(padovan._errors, InvalidHandleError);

/// Imports the classes now, because a finalizer may need one when imports no longer work.
pub fn load_classes(py: Python<'_>) {
    py.get_type::<EmptyError>();
    py.get_type::<InvalidHandleError>();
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
    // The tuple keeps a key that is itself a tuple in one piece.
    objects::tuple_of(key.py(), [key.clone()])
        .map_or_else(|error| error, |key| PyKeyError::new_err(key.unbind()))
}

/// None for an error of one of these classes, which says "no". Any other is an error still.
pub fn unless<Classes: Expected, T>(py: Python<'_>, outcome: PyResult<T>) -> PyResult<Option<T>> {
    outcome.map(Some).or_else(|error| if Classes::include(py, &error) { Ok(None) } else { Err(error) })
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

/// Raises for a move against its promise. It calls `repr`, so the container should be unlocked.
#[cold]
pub fn broken<T>(promise: Promise, old: &Object<'_>, new: &Object<'_>) -> PyResult<T> {
    let (method, verb) = match promise {
        Promise::Decrease => ("decrease_key", "raise"),
        Promise::Increase => ("increase_key", "lower"),
    };
    let old = brief(old)?;
    let new = brief(new)?;
    Err(error::<PyValueError>(format!(
        "{method} would {verb} the priority from {old} to {new}; update() moves it either way"
    )))
}

/// A short `repr`. An object whose own `repr` fails is shown by its type, but an interrupt gets through.
pub fn brief(object: &Bound<'_, PyAny>) -> PyResult<String> {
    let py = object.py();
    // A finalizer may run when imports no longer work.
    match unless::<(PyImportError,), _>(py, imported(py, "padovan._display.text", "brief"))? {
        Some(brief) => brief.call1((object, Int(60)))?.extract(),
        None => Ok(format!("<{}>", type_name(&object.get_type()))),
    }
}

/// Only a lack of memory can hide the name, and the message is then merely vaguer.
pub fn type_name(class: &Bound<'_, PyType>) -> String {
    let name = class.name().and_then(|name| Ok(name.to_str()?.chars().take(200).collect()));
    name.unwrap_or_else(|_| "?".into())
}

/// Adds a note to an error, but spends no time on an interrupt.
#[cold]
pub fn noted(py: Python<'_>, error: PyErr, note: impl FnOnce() -> PyResult<String>) -> PyErr {
    if !error.is_instance_of::<PyException>(py) {
        return error;
    }
    let added = note().and_then(|note| error.value(py).call_method1(Text("add_note"), (Text(note),)));
    // The error matters more than a failure to annotate it, and an interrupt more than either.
    unless::<(PyException,), _>(py, added).err().unwrap_or(error)
}
