//! Kinds of argument that several containers take.

use super::errors::Unsuitable;
use super::prelude::*;
use crate::heap::Ties;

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
        Ok(if integer.call_method0(Text("__index__"))?.lt(0)? { i64::MIN } else { i64::MAX })
    }
    integer.extract().or_else(|error| overflowed(integer, error))
}

fn not_negative(integer: &Object<'_>, what: &str) -> PyResult<usize> {
    match clamped(integer)? {
        ..0 => Err(error::<PyValueError>(format!("{what} cannot be negative, got {}", short_repr(integer)?))),
        count => Ok(usize::try_from(count).unwrap_or(usize::MAX)),
    }
}

/// A number of entries, which may exceed what any container holds.
pub struct Count(pub usize);

impl FromPyObject<'_, '_> for Count {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        not_negative(&object, "a count").map(Self)
    }
}

/// The `maxlen=` of a heap.
pub struct MaxLen(pub usize);

impl FromPyObject<'_, '_> for MaxLen {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        not_negative(&object, "maxlen").map(Self)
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

/// The `ties=` of a container. Only an `IndexHeap` has indices to go by.
pub struct TieRule<const HAS_INDICES: bool = false>(pub Ties);

impl<const HAS_INDICES: bool> FromPyObject<'_, '_> for TieRule<HAS_INDICES> {
    type Error = PyErr;

    fn extract(given: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let rules = || Ties::ALL.into_iter().filter(|&rule| HAS_INDICES || rule != Ties::Index);
        let name = none_if::<Unsuitable, &str>(given.py(), given.extract())?;
        if let Some(rule) = rules().find(|rule| Some(rule.name()) == name) {
            return Ok(Self(rule));
        }
        let names: Vec<String> = rules().map(|rule| format!("'{}'", rule.name())).collect();
        Err(error::<PyValueError>(format!(
            "ties must be {}, not {}",
            names.join(" or "),
            short_repr(&given)?
        )))
    }
}

/// The `key=` of a container.
pub struct KeyFunction(pub Py<PyAny>);

impl KeyFunction {
    pub fn clone_ref(&self, py: Python<'_>) -> Self {
        Self(self.0.clone_ref(py))
    }

    /// Returns `key(object)`, or the object itself if there is no key function.
    pub fn apply<'py>(key: Option<&Self>, object: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        key.map_or_else(|| Ok(object.clone()), |key| key.0.bind(object.py()).call1((object,)))
    }
}

impl FromPyObject<'_, '_> for KeyFunction {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if !object.is_callable() {
            let found = type_name(&object.get_type());
            return Err(error::<PyTypeError>(format!("key must be callable or None, not '{found}'")));
        }
        Ok(Self(object.to_owned().unbind()))
    }
}

/// The function that `remove_if` takes.
pub struct Predicate<'py>(pub Bound<'py, PyAny>);

impl<'py> FromPyObject<'_, 'py> for Predicate<'py> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        if object.is_callable() {
            return Ok(Self(object.to_owned()));
        }
        let found = type_name(&object.get_type());
        Err(error::<PyTypeError>(format!(
            "the predicate must be a function of an entry's two parts, not '{found}'"
        )))
    }
}
