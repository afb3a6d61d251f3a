//! Looking inside a container: `stats`, `check` and `repr`.

use super::prelude::*;
use crate::forest::{CheckError, Stats};

/// The shape of a container at one moment, as returned by `stats()`.
#[pyclass(module = "padovan", name = "Stats", frozen, eq, get_all)]
#[derive(PartialEq)]
pub struct PyStats {
    /// The number of entries, waiting ones included.
    size: Int,
    /// The number of trees in the forest.
    trees: Int,
    /// The number of entries outside the forest: in the winner tree, or in the buckets behind it.
    waiting: Int,
    /// The number of waiting entries that are in the winner tree, at the front.
    front_row: Int,
    /// The highest rank of any node.
    max_rank: Int,
    /// The most children of any node.
    max_degree: Int,
    /// The paper's Φ0 to Φ6: trees; placed children; trees, capped at the number of possible
    /// ranks; critical children; ranks that no inner child backs; misplaced children; dangerous nodes.
    potentials: Potentials,
}

/// Numbers that become a Python tuple. If memory runs out, that raises where pyo3 would panic.
#[derive(Clone, PartialEq)]
struct Potentials(Vec<usize>);

impl<'py> IntoPyObject<'py> for Potentials {
    type Target = PyAny;
    type Output = Object<'py>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Object<'py>> {
        py.get_type::<PyTuple>().call1((objects::list(py, self.0.into_iter().map(Int))?,))
    }
}

impl From<Stats> for PyStats {
    fn from(stats: Stats) -> Self {
        Self {
            size: Int(stats.size),
            trees: Int(stats.trees),
            waiting: Int(stats.waiting),
            front_row: Int(stats.front_row),
            max_rank: Int(stats.max_rank),
            max_degree: Int(stats.max_degree),
            potentials: Potentials(stats.potentials),
        }
    }
}

#[pymethods]
impl PyStats {
    fn __repr__(this: &Bound<'_, Self>) -> PyResult<Text<String>> {
        let names = ["size", "trees", "waiting", "front_row", "max_rank", "max_degree", "potentials"];
        let field = |name| Ok(format!("{name}={}", this.getattr(Text(name))?.repr()?.to_str()?));
        Ok(Text(format!("Stats({})", names.into_iter().map(field).collect::<PyResult<Vec<_>>>()?.join(", "))))
    }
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
