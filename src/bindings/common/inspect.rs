//! Looking inside a container: `stats`, `check` and `repr`.

use pyo3::exceptions::PyAssertionError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::bindings::runtime::results::{self, Object, Text, error, int};
use crate::forest::CheckError;
use crate::indexed::Number;

/// The shape of a container at one moment, as returned by `stats()`.
#[pyclass(module = "padovan", frozen, eq)]
#[derive(PartialEq)]
pub struct Stats(pub crate::forest::Stats);

#[pymethods]
impl Stats {
    /// The number of entries, waiting ones included.
    #[getter]
    fn size(&self) -> Number {
        int(self.0.size)
    }

    /// The number of trees in the forest.
    #[getter]
    fn trees(&self) -> Number {
        int(self.0.trees)
    }

    /// The number of entries outside the forest: in the front row, or in the buckets behind it.
    #[getter]
    fn waiting(&self) -> Number {
        int(self.0.waiting)
    }

    /// The number of waiting entries that stand sorted in the front row.
    #[getter]
    fn front_row(&self) -> Number {
        int(self.0.front_row)
    }

    /// The highest rank of any node.
    #[getter]
    fn max_rank(&self) -> Number {
        int(self.0.max_rank)
    }

    /// The most children of any node.
    #[getter]
    fn max_degree(&self) -> Number {
        int(self.0.max_degree)
    }

    /// The paper's Φ0 to Φ6: trees; placed children; trees, capped at the number of possible
    /// ranks; critical children; ranks that no inner child backs; misplaced children; dangerous nodes.
    #[getter]
    fn potentials<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        py.get_type::<PyTuple>().call1((results::list(py, self.0.potentials.iter().copied().map(int))?,))
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<Text<String>> {
        let crate::forest::Stats { size, trees, waiting, front_row, max_rank, max_degree, .. } = self.0;
        let potentials = self.potentials(py)?.repr()?.extract::<String>()?;
        Ok(Text(format!(
            "Stats(size={size}, trees={trees}, waiting={waiting}, front_row={front_row}, max_rank={max_rank}, \
             max_degree={max_degree}, potentials={potentials})"
        )))
    }
}

impl<E: Into<PyErr>> From<CheckError<E>> for PyErr {
    fn from(failure: CheckError<E>) -> Self {
        match failure {
            CheckError::Broken(invariant) => {
                error::<PyAssertionError>(format!("broken invariant: {invariant}"))
            }
            CheckError::NoMemory => crate::store::OutOfMemory::Workspace.into(),
            CheckError::Order(error) => error.into(),
        }
    }
}

/// For example "3 entries, highest first".
pub fn summary(count: usize, reverse: bool) -> String {
    let entries = if count == 1 { "entry" } else { "entries" };
    format!("{count} {entries}{}", if reverse { ", highest first" } else { "" })
}
