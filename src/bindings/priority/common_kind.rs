//! Refusing a priority that could never be compared with those in a container.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyType;

use super::kinds::Family;
use super::reader::Vetted;
use super::times::Awareness;
use crate::bindings::common::errors::type_name;
use crate::bindings::runtime::exceptions::error;

/// What the built-in priorities of a container have in common.
#[derive(Default)]
pub struct CommonKind {
    family: Family,
    /// A type to name the family by, unless that is still open.
    example: Option<Py<PyType>>,
    awareness: Option<Awareness>,
}

impl CommonKind {
    /// Whether the priority passes [`Self::vet`] and would change nothing.
    #[inline]
    pub fn knows(&self, priority: &Vetted<'_>) -> bool {
        (priority.family == self.family || priority.family == Family::Open)
            && (priority.awareness.is_none() || priority.awareness == self.awareness)
    }

    #[inline]
    pub fn vet(&self, priority: &Vetted<'_>) -> PyResult<()> {
        if self.knows(priority) { Ok(()) } else { self.vet_all(priority.object.py(), &Self::of(priority)) }
    }

    pub fn of(priority: &Vetted<'_>) -> Self {
        let example = (priority.family != Family::Open).then(|| priority.original().get_type().unbind());
        Self { family: priority.family, example, awareness: priority.awareness }
    }

    pub fn vet_all(&self, py: Python<'_>, newcomers: &Self) -> PyResult<()> {
        if let (Some(ours), Some(theirs)) = (&self.example, &newcomers.example)
            && self.family != newcomers.family
        {
            let newcomer = type_name(theirs.bind(py));
            let resident = type_name(ours.bind(py));
            return Err(error::<PyTypeError>(format!(
                "a priority of type '{newcomer}' cannot be compared with those of type '{resident}'"
            )));
        }
        let message = match (newcomers.awareness, self.awareness) {
            (Some(Awareness::Aware), Some(Awareness::Naive)) => {
                "the new datetime is aware (it has a time zone), and those already here are naive (they have none)"
            }
            (Some(Awareness::Naive), Some(Awareness::Aware)) => {
                "the new datetime is naive (it has no time zone), and those already here are aware (they have one)"
            }
            _ => return Ok(()),
        };
        Err(error::<PyTypeError>(format!("{message}, so they cannot be compared")))
    }

    pub fn admit_all(&mut self, newcomers: Self) {
        if self.family == Family::Open {
            self.family = newcomers.family;
            self.example = newcomers.example;
        }
        self.awareness = self.awareness.or(newcomers.awareness);
    }

    /// Lets this datetime in, whatever the others' awareness, and then any other.
    pub fn tolerate(&mut self, priority: &Vetted<'_>) {
        if self.awareness.zip(priority.awareness).is_some_and(|(ours, theirs)| ours != theirs) {
            self.awareness = Some(Awareness::Mixed);
        }
    }

    pub fn is_numbers(&self) -> bool {
        self.family == Family::Number
    }

    pub fn clone_ref(&self, py: Python<'_>) -> Self {
        Self { example: self.example.as_ref().map(|example| example.clone_ref(py)), ..*self }
    }

    pub fn example(&self) -> Option<&Py<PyType>> {
        self.example.as_ref()
    }
}
