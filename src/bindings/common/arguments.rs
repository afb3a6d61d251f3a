//! Kinds of argument that several containers take.

use super::errors::{Unsuitable, none_if, short_repr, type_name};
use crate::bindings::runtime::exceptions::error;
use crate::bindings::runtime::objects::{Object, Text};
use crate::bindings::runtime::prelude::*;
use crate::heap::Ties;

/// An argument for which `None` is a value, and differs from leaving it out.
pub struct Optional<'a, 'py>(pub Option<Borrowed<'a, 'py, PyAny>>);

impl<'a, 'py> FromPyObject<'a, 'py> for Optional<'a, 'py> {
    type Error = std::convert::Infallible;

    fn extract(object: Borrowed<'a, 'py, PyAny>) -> Result<Self, Self::Error> {
        Ok(Self(Some(object)))
    }
}

/// An integer of any size, clamped to 64 bits.
pub fn clamped(integer: &Object<'_>) -> PyResult<i64> {
    match none_if::<(PyOverflowError,), _>(integer.py(), integer.extract())? {
        Some(value) => Ok(value),
        None => Ok(if integer.call_method0(Text("__index__"))?.lt(0)? { i64::MIN } else { i64::MAX }),
    }
}

/// A number of entries, which may exceed what any container holds.
pub struct Count<const IS_MAXLEN: bool = false>(pub usize);
pub type MaxLen = Count<true>;

impl<const IS_MAXLEN: bool> FromPyObject<'_, '_> for Count<IS_MAXLEN> {
    type Error = PyErr;

    fn extract(given: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let what = if IS_MAXLEN { "maxlen" } else { "a count" };
        match clamped(&given)? {
            ..0 => {
                Err(error::<PyValueError>(format!("{what} cannot be negative, got {}", short_repr(&given)?)))
            }
            count => Ok(Self(usize::try_from(count).unwrap_or(usize::MAX))),
        }
    }
}

/// The two parts of an entry, from any iterable of two, as `dict` takes them.
pub fn unpack_pair<'py>(entry: Object<'py>) -> PyResult<(Object<'py>, Object<'py>)> {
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
        let rules = Ties::ALL.into_iter().filter(|&rule| HAS_INDICES || rule != Ties::Index);
        one_of("ties", &given, rules.map(|rule| (rule.name(), rule))).map(Self)
    }
}

/// The value of a parameter that takes one of a few names.
pub fn one_of<T>(
    parameter: &str,
    given: &Object<'_>,
    choices: impl Iterator<Item = (&'static str, T)> + Clone,
) -> PyResult<T> {
    let name = none_if::<Unsuitable, &str>(given.py(), given.extract())?;
    if let Some((_, value)) = choices.clone().find(|choice| Some(choice.0) == name) {
        return Ok(value);
    }
    let names = choices.map(|(name, _)| format!("'{name}'")).collect::<Vec<_>>().join(" or ");
    Err(error::<PyValueError>(format!("{parameter} must be {names}, not {}", short_repr(given)?)))
}

/// Refuses an argument that cannot be called. The message starts with `expected`.
pub fn callable(given: &Object<'_>, expected: &str) -> PyResult<Py<PyAny>> {
    if !given.is_callable() {
        return Err(error::<PyTypeError>(format!("{expected}, not '{}'", type_name(&given.get_type()))));
    }
    Ok(given.clone().unbind())
}

/// The `key=` of a container.
pub struct KeyFunction(pub Py<PyAny>);

impl KeyFunction {
    pub fn clone_ref(&self, py: Python<'_>) -> Self {
        Self(self.0.clone_ref(py))
    }

    /// Returns `key(object)`, or the object itself if there is no key function.
    pub fn apply<'py>(key: Option<&Self>, object: &Object<'py>) -> PyResult<Object<'py>> {
        key.map_or_else(|| Ok(object.clone()), |key| key.0.bind(object.py()).call1((object,)))
    }
}

impl FromPyObject<'_, '_> for KeyFunction {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        callable(&object, "key must be callable or None").map(Self)
    }
}

/// The function that `remove_if` takes.
pub struct Predicate<'py>(pub Object<'py>);

impl<'py> FromPyObject<'_, 'py> for Predicate<'py> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let function = callable(&object, "the predicate must be a function of an entry's two parts")?;
        Ok(Self(function.into_bound(object.py())))
    }
}
