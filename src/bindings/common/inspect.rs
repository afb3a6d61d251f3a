//! Looking inside a container: `stats`, `check` and `repr`.

use super::prelude::*;
use crate::forest::{CheckError, Stats};

/// The shape of a container at one moment, as returned by `stats()`.
#[pyclass(module = "padovan", name = "Stats", frozen, eq)]
#[derive(PartialEq, derive_more::From)]
pub struct PyStats(Stats);

/// Gives the class a getter for each of these fields, and its other methods.
macro_rules! counts {
    ($($(#[doc = $doc:literal])* $field:ident,)*) => {
        #[pymethods]
        impl PyStats {
            $(
                $(#[doc = $doc])*
                #[getter]
                fn $field(&self) -> Int {
                    Int(self.0.$field)
                }
            )*

            /// The paper's Φ0 to Φ6: trees; placed children; trees, capped at the number of possible
            /// ranks; critical children; ranks that no inner child backs; misplaced children; dangerous nodes.
            #[getter]
            fn potentials<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
                objects::tuple_of(py, [], self.0.potentials.iter().map(|&count| Int(count).into_pyobject(py)))
            }

            fn __repr__(&self, py: Python<'_>) -> PyResult<Text<String>> {
                let counts = [$(format!("{}={}", stringify!($field), self.0.$field)),*].join(", ");
                Ok(Text(format!("Stats({counts}, potentials={})", self.potentials(py)?.repr()?.to_str()?)))
            }
        }
    };
}

counts! {
    /// The number of entries, waiting ones included.
    size,
    /// The number of trees in the forest.
    trees,
    /// The number of entries outside the forest: in the winner tree, or in the buckets behind it.
    waiting,
    /// The number of waiting entries that are in the winner tree, at the front.
    front_row,
    /// The highest rank of any node.
    max_rank,
    /// The most children of any node.
    max_degree,
}

impl<E: Into<PyErr>> From<CheckError<E>> for PyErr {
    fn from(failure: CheckError<E>) -> Self {
        match failure {
            CheckError::Broken(invariant) => {
                error::<PyAssertionError>(format!("broken invariant: {invariant}"))
            }
            CheckError::NoMemory => OutOfMemory::Workspace.into(),
            CheckError::Order(error) => error.into(),
        }
    }
}

/// For example "3 entries, highest first".
pub fn summary(count: usize, reverse: bool) -> String {
    let entries = if count == 1 { "entry" } else { "entries" };
    format!("{count} {entries}{}", if reverse { ", highest first" } else { "" })
}
