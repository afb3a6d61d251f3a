//! Refusing a priority that could never be compared with those in a container.

use super::kinds::{Family, NUMBERS, OPEN};
use super::reader::ValidPriority;
use super::times::Awareness;
use crate::bindings::common::prelude::*;

/// What the built-in priorities of a container have in common.
#[derive(Default)]
pub struct CommonKind {
    family: Family,
    /// The type of one of the priorities, for error messages. There is none while the family is open.
    example: Option<Py<PyType>>,
    awareness: Option<Awareness>,
    /// A priority has had a first element with no order. Each new one must then be checked against an entry.
    pub starts_unordered: bool,
}

impl CommonKind {
    /// Whether the priority passes [`Self::check_kinds`] and would change nothing.
    pub fn knows(&self, priority: &ValidPriority<'_>) -> bool {
        (priority.family == self.family || priority.family == OPEN)
            && (priority.awareness.is_none() || priority.awareness == self.awareness)
            && !(priority.starts_unordered | self.starts_unordered)
    }

    pub fn of(priority: &ValidPriority<'_>) -> Self {
        let example = (priority.family != OPEN).then(|| priority.original().get_type().unbind());
        Self {
            family: priority.family,
            example,
            awareness: priority.awareness,
            starts_unordered: priority.starts_unordered,
        }
    }

    pub fn check_kinds(&self, py: Python<'_>, incoming: &Self) -> PyResult<()> {
        if let (Some(ours), Some(theirs)) = (&self.example, &incoming.example)
            && self.family != incoming.family
        {
            let incoming = type_name(theirs.bind(py));
            let existing = type_name(ours.bind(py));
            return Err(error::<PyTypeError>(format!(
                "a priority of type '{incoming}' cannot be compared with those of type '{existing}'"
            )));
        }
        let message = match (incoming.awareness, self.awareness) {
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

    pub fn merge(&mut self, incoming: Self) {
        if self.family == OPEN {
            self.family = incoming.family;
            self.example = incoming.example;
        }
        self.awareness = self.awareness.or(incoming.awareness);
        self.starts_unordered |= incoming.starts_unordered;
    }

    /// Makes the container accept this datetime even if it is naive and the others are aware, or the reverse.
    /// It then accepts both sorts.
    pub fn tolerate(&mut self, priority: &ValidPriority<'_>) {
        if self.awareness.zip(priority.awareness).is_some_and(|(ours, theirs)| ours != theirs) {
            self.awareness = Some(Awareness::Mixed);
        }
    }

    pub fn is_numbers(&self) -> bool {
        self.family == NUMBERS
    }

    pub fn clone_ref(&self, py: Python<'_>) -> Self {
        Self { example: self.example.as_ref().map(|example| example.clone_ref(py)), ..*self }
    }

    pub fn example(&self) -> Option<&Py<PyType>> {
        self.example.as_ref()
    }
}
