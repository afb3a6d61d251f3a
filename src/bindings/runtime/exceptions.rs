//! Making exceptions. pyo3's own way would panic if there were no memory for the message.

use std::borrow::Cow;

use pyo3::{IntoPyObjectExt, PyErrArguments};

use super::objects::Text;
use super::prelude::*;

/// An exception of this class.
#[cold]
pub fn error<Class: PyTypeInfo>(message: impl Into<Cow<'static, str>>) -> PyErr {
    PyErr::new::<Class, _>(Message(message.into()))
}

pub fn error_of(class: Bound<'_, PyType>, message: impl Into<Cow<'static, str>>) -> PyErr {
    PyErr::from_type(class, Message(message.into()))
}

/// If there is no memory for the text, the exception is raised without it.
struct Message(Cow<'static, str>);

impl PyErrArguments for Message {
    fn arguments(self, py: Python<'_>) -> Py<PyAny> {
        Text(self.0).into_py_any(py).unwrap_or_else(|_| py.None())
    }
}
