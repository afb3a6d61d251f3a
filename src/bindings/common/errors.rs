//! The package's exceptions, and the parts of messages that several containers share.

use pyo3::PyErrArguments;
use pyo3::exceptions::{PyException, PyKeyError, PyMemoryError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyString, PyType};

use crate::store::OutOfMemory;

pyo3::import_exception!(padovan._errors, EmptyError);
pyo3::import_exception!(padovan._errors, InvalidHandleError);

/// Imports the classes now, because a finalizer may need one when imports no longer work.
pub fn load_classes(py: Python<'_>) {
    py.get_type::<EmptyError>();
    py.get_type::<InvalidHandleError>();
}

impl From<OutOfMemory> for PyErr {
    fn from(_: OutOfMemory) -> Self {
        PyMemoryError::new_err(())
    }
}

#[cold]
pub fn empty(container: &str) -> PyErr {
    EmptyError::new_err(format!("the {container} is empty"))
}

#[cold]
pub fn missing_key(key: &Bound<'_, PyAny>) -> PyErr {
    // The tuple keeps a key that is itself a tuple in one piece.
    PyKeyError::new_err((key.clone().unbind(),))
}

/// The move that `decrease_key` or `increase_key` promises.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Promise {
    Decrease,
    Increase,
}

impl Promise {
    #[cold]
    pub fn broken(self, old: &Bound<'_, PyAny>, new: &Bound<'_, PyAny>) -> PyErr {
        let (method, verb) = match self {
            Self::Decrease => ("decrease_key", "raise"),
            Self::Increase => ("increase_key", "lower"),
        };
        let py = old.py();
        let old = old.clone().unbind();
        let new = new.clone().unbind();
        later(py.get_type::<PyValueError>(), move |py| {
            let old = brief(old.bind(py));
            let new = brief(new.bind(py));
            let message = format!(
                "{method} would {verb} the priority from {old} to {new}; update() moves it either way"
            );
            PyString::new(py, &message).into_any().unbind()
        })
    }
}

/// An error whose value is made when it is raised. That runs Python code, and with it any signal
/// handler, which should find the container unlocked.
fn later(
    class: Bound<'_, PyType>,
    make: impl FnOnce(Python<'_>) -> Py<PyAny> + Send + Sync + 'static,
) -> PyErr {
    struct Later<Make>(Make);

    impl<Make: FnOnce(Python<'_>) -> Py<PyAny> + Send + Sync> PyErrArguments for Later<Make> {
        fn arguments(self, py: Python<'_>) -> Py<PyAny> {
            (self.0)(py)
        }
    }

    PyErr::from_type(class, Later(make))
}

/// A short `repr` that cannot fail.
pub fn brief(object: &Bound<'_, PyAny>) -> String {
    let text =
        object.py().import("padovan._display.text").and_then(|text| text.call_method1("brief", (object, 60)));
    text.and_then(|text| text.extract()).unwrap_or_else(|_| format!("<{}>", type_name(&object.get_type())))
}

pub fn type_name(class: &Bound<'_, PyType>) -> String {
    class.name().map_or_else(|_| "?".into(), |name| name.to_string_lossy().into_owned())
}

/// Adds a note to an error, but spends no time on an interrupt.
#[cold]
pub fn noted(
    py: Python<'_>,
    error: PyErr,
    note: impl FnOnce(Python<'_>) -> String + Send + Sync + 'static,
) -> PyErr {
    if !error.is_instance_of::<PyException>(py) {
        return error;
    }
    later(error.get_type(py), move |py| {
        // The error matters more than a failure to annotate it.
        let _ = error.add_note(py, note(py));
        error.into_value(py).into_any()
    })
}
