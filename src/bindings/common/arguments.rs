//! Kinds of argument that several containers take.

use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::errors::{brief, type_name};

/// An argument for which `None` is a value, and differs from leaving it out.
pub struct Optional<'a, 'py>(pub Option<Borrowed<'a, 'py, PyAny>>);

impl<'py> Optional<'_, 'py> {
    /// The argument, or `()`.
    pub fn or_empty(self, py: Python<'py>) -> Bound<'py, PyAny> {
        self.0.map_or_else(|| PyTuple::empty(py).into_any(), Borrowed::to_owned)
    }
}

impl<'a, 'py> FromPyObject<'a, 'py> for Optional<'a, 'py> {
    type Error = std::convert::Infallible;

    fn extract(object: Borrowed<'a, 'py, PyAny>) -> Result<Self, Self::Error> {
        Ok(Self(Some(object)))
    }
}

/// An integer of any size, clamped to 64 bits.
pub fn clamped(integer: &Bound<'_, PyAny>) -> PyResult<i64> {
    #[cold]
    fn overflowed(integer: &Bound<'_, PyAny>, error: PyErr) -> PyResult<i64> {
        if !error.is_instance_of::<PyOverflowError>(integer.py()) {
            return Err(error);
        }
        Ok(if integer.call_method0("__index__")?.lt(0)? { i64::MIN } else { i64::MAX })
    }
    integer.extract().or_else(|error| overflowed(integer, error))
}

/// A number of entries, which may exceed what any container holds.
pub struct Count(pub usize);

impl FromPyObject<'_, '_> for Count {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        match clamped(&object)? {
            ..0 => Err(PyValueError::new_err(format!("a count cannot be negative, got {}", brief(&object)))),
            count => Ok(Self(usize::try_from(count).unwrap_or(usize::MAX))),
        }
    }
}

/// The `maxlen=` of a heap.
pub struct MaxLen(pub usize);

impl FromPyObject<'_, '_> for MaxLen {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let negative =
            |_| PyValueError::new_err(format!("maxlen cannot be negative, got {}", brief(&object)));
        usize::try_from(clamped(&object)?).map(Self).map_err(negative)
    }
}

/// The two parts of an entry, from any iterable of two, as `dict` takes them.
pub fn unpack_pair<'py>(entry: Bound<'py, PyAny>) -> PyResult<(Bound<'py, PyAny>, Bound<'py, PyAny>)> {
    if entry.is_instance_of::<PyTuple>() {
        entry.extract()
    } else {
        entry.py().get_type::<PyTuple>().call1((entry,))?.extract()
    }
}

/// The value that stands beside the name given for `ties=`.
pub fn tie_rule<Rule: Copy>(given: &Bound<'_, PyAny>, rules: &[(&str, Rule)]) -> PyResult<Rule> {
    let name = given.extract::<&str>().ok();
    rules.iter().find(|rule| Some(rule.0) == name).map(|rule| rule.1).ok_or_else(|| {
        let names: Vec<String> = rules.iter().map(|rule| format!("'{}'", rule.0)).collect();
        PyValueError::new_err(format!("ties must be {}, not {}", names.join(" or "), brief(given)))
    })
}

/// The `key=` of a container.
pub struct KeyFunction(pub Py<PyAny>);

impl KeyFunction {
    pub fn clone_ref(&self, py: Python<'_>) -> Self {
        Self(self.0.clone_ref(py))
    }

    /// `key(object)`, or the object itself where there is no key function.
    pub fn apply<'py>(key: Option<&Self>, object: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        key.map_or_else(|| Ok(object.clone()), |key| key.0.bind(object.py()).call1((object,)))
    }
}

impl FromPyObject<'_, '_> for KeyFunction {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if !object.is_callable() {
            let found = type_name(&object.get_type());
            return Err(PyTypeError::new_err(format!("key must be callable or None, not '{found}'")));
        }
        Ok(Self(object.to_owned().unbind()))
    }
}
