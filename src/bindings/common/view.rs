//! What a container shows of itself. It is taken under the lock and drawn after it, by
//! `padovan._display`, since drawing calls `repr`.

use pyo3::prelude::*;
use pyo3::types::PyList;

use super::arguments::Count;
use crate::bindings::runtime::results;
use crate::forest::{Forest, Observer};
use crate::heap::{Heap, Leaders, Tuning};
use crate::store::{State, Store};

/// How many nodes `to_svg` draws unless told.
pub const DRAWN_NODES: usize = 200;
const MOST_ROWS: usize = 100;

/// It becomes the keyword arguments of `View` in `_display/view.py`.
#[derive(IntoPyObject)]
pub struct View {
    size: usize,
    waiting: usize,
    leaders: Py<PyList>,
    ordered: usize,
    nodes: Py<PyList>,
    front_row: Option<Py<PyList>>,
    buckets: Vec<usize>,
    /// The leaders' values, in a mapping whose values are not its priorities.
    values: Option<Py<PyList>>,
}

impl View {
    pub fn of_heap<'py, S: Store, T: Tuning, Pair: IntoPyObject<'py>>(
        py: Python<'py>,
        heap: &Heap<S, T>,
        max_nodes: usize,
        rows: usize,
        pair: impl Fn(S::Id) -> Pair,
    ) -> PyResult<Self> {
        let view = Self::new(py, heap.forest(), heap.leaders(rows.min(MOST_ROWS)), max_nodes, true, &pair)?;
        let front_row = Some(results::list(py, heap.front_row().map(pair))?.unbind());
        let buckets = results::collect(py, heap.bucket_sizes().map(Ok))?;
        Ok(Self { size: heap.len(), waiting: heap.len() - heap.planted(), front_row, buckets, ..view })
    }

    pub fn with_values<S: Store, T: Tuning>(
        self,
        py: Python<'_>,
        heap: &Heap<S, T>,
        value: impl Fn(S::Id) -> Py<PyAny>,
    ) -> PyResult<Self> {
        let leaders = heap.leaders(self.leaders.bind(py).len()).ids;
        Ok(Self { values: Some(results::list(py, leaders.into_iter().map(value))?.unbind()), ..self })
    }

    pub fn of_forest<'py, S: Store, T: Observer, Pair: IntoPyObject<'py>>(
        py: Python<'py>,
        forest: &Forest<S, T>,
        (max_nodes, rows): (usize, usize),
        has_active_edges: bool,
        pair: impl Fn(S::Id) -> Pair,
    ) -> PyResult<Self> {
        let leaders = forest.leaders(std::iter::empty(), rows.min(MOST_ROWS));
        Ok(Self {
            size: forest.preorder().count(),
            ..Self::new(py, forest, leaders, max_nodes, has_active_edges, &pair)?
        })
    }

    fn new<'py, S: Store, T: Observer, Pair: IntoPyObject<'py>>(
        py: Python<'py>,
        forest: &Forest<S, T>,
        Leaders { ids, ordered }: Leaders<S::Id>,
        max_nodes: usize,
        has_active_edges: bool,
        pair: &impl Fn(S::Id) -> Pair,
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
            // The fields of `Node` in `_display/view.py`.
            (
                pair(node.id),
                node.parent,
                links.rank,
                state,
                has_active_edges && node.active,
                links.dangerous,
                node.hidden,
            )
        });
        let nodes = results::list(py, nodes)?.unbind();
        let leaders = results::list(py, ids.into_iter().map(pair))?.unbind();
        Ok(Self {
            size: 0,
            waiting: 0,
            leaders,
            ordered,
            nodes,
            front_row: None,
            buckets: Vec::new(),
            values: None,
        })
    }
}

pub fn svg<'py>(container: &Bound<'py, PyAny>, max_nodes: Count) -> PyResult<Bound<'py, PyAny>> {
    container.py().import("padovan._display.notebook")?.call_method1("svg", (container, max_nodes.0))
}

pub fn html<'py>(container: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    container.py().import("padovan._display.notebook")?.call_method1("html", (container, DRAWN_NODES))
}
