//! Looking inside a container: `stats`, `check`, `repr` and the data for a drawing.

use pyo3::exceptions::PyAssertionError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::bindings::runtime::results;
use crate::forest::{CheckError, Forest, Observer};
use crate::heap::{Heap, Tuning};
use crate::store::{State, Store};

/// The shape of a container at one moment, as returned by `stats()`.
#[pyclass(module = "padovan", frozen, eq)]
#[derive(PartialEq)]
pub struct Stats(pub crate::forest::Stats);

#[pymethods]
impl Stats {
    /// The number of entries, waiting ones included.
    #[getter]
    fn size(&self) -> usize {
        self.0.size
    }

    /// The number of trees in the forest.
    #[getter]
    fn trees(&self) -> usize {
        self.0.trees
    }

    /// The number of entries that are too far back to have joined the forest yet.
    #[getter]
    fn waiting(&self) -> usize {
        self.0.waiting
    }

    /// The highest rank of any node.
    #[getter]
    fn max_rank(&self) -> usize {
        self.0.max_rank
    }

    /// The most children of any node.
    #[getter]
    fn max_degree(&self) -> usize {
        self.0.max_degree
    }

    /// The paper's Φ0 to Φ6: trees; placed children; trees, capped at the number of possible
    /// ranks; critical children; ranks that no inner child backs; misplaced children; dangerous nodes.
    #[getter]
    fn potentials<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, &self.0.potentials)
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let crate::forest::Stats { size, trees, waiting, max_rank, max_degree, .. } = self.0;
        let potentials = self.potentials(py)?;
        Ok(format!(
            "Stats(size={size}, trees={trees}, waiting={waiting}, max_rank={max_rank}, \
             max_degree={max_degree}, potentials={potentials})"
        ))
    }
}

impl<E: Into<PyErr>> From<CheckError<E>> for PyErr {
    fn from(error: CheckError<E>) -> Self {
        match error {
            CheckError::Broken(invariant) => {
                PyAssertionError::new_err(format!("broken invariant: {invariant}"))
            }
            CheckError::Order(error) => error.into(),
        }
    }
}

/// For example "3 entries, highest first".
pub fn summary(count: usize, reverse: bool) -> String {
    let entries = if count == 1 { "entry" } else { "entries" };
    format!("{count} {entries}{}", if reverse { ", highest first" } else { "" })
}

/// The top of a forest, taken under the lock and drawn after it, since drawing calls `repr`.
pub struct Sketch {
    size: usize,
    waiting: usize,
    nodes: Py<PyAny>,
}

impl Sketch {
    pub fn of_heap<'py, S: Store, T: Tuning, Pair: IntoPyObject<'py>>(
        py: Python<'py>,
        heap: &Heap<S, T>,
        max_nodes: usize,
        pair: impl Fn(S::Id) -> Pair,
    ) -> PyResult<Self> {
        let sketch = Self::of_forest(py, heap.forest(), heap.len(), max_nodes, true, pair)?;
        Ok(Self { waiting: heap.waiting(), ..sketch })
    }

    pub fn of_forest<'py, S: Store, T: Observer, Pair: IntoPyObject<'py>>(
        py: Python<'py>,
        forest: &Forest<S, T>,
        size: usize,
        max_nodes: usize,
        has_active_edges: bool,
        pair: impl Fn(S::Id) -> Pair,
    ) -> PyResult<Self> {
        let nodes = forest.sketch(max_nodes).into_iter().map(|node| {
            let links = forest.node(node.id);
            let state = match links.state {
                _ if node.parent.is_none() => "root",
                State::Noncritical => "noncritical",
                State::Critical => "critical",
                State::Misplaced => "misplaced",
                _ => "placed",
            };
            let active = has_active_edges && node.active;
            // The fields of `Node` in `_layout.py`.
            (pair(node.id), node.parent, links.rank, state, active, links.dangerous, node.cut_short)
        });
        Ok(Self { size, waiting: 0, nodes: results::list(py, nodes)?.into_any().unbind() })
    }

    pub fn draw<'py>(self, py: Python<'py>, title: &str) -> PyResult<Bound<'py, PyAny>> {
        py.import("padovan._display.drawing")?
            .call_method1("draw", (title, self.size, self.waiting, self.nodes))
    }
}

/// How many nodes `to_svg` draws unless told.
pub const DRAWN_NODES: usize = 200;

/// A container's drawing as a notebook shows it.
pub fn html<'py>(container: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    container
        .py()
        .import("padovan._display.drawing")?
        .call_method1("scrollable", (container.call_method0("to_svg")?,))
}
