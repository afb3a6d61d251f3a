//! What a container shows of itself. It is taken under the lock and drawn after it, by
//! `padovan._display`, since drawing calls `repr`.

use super::prelude::*;
use crate::forest::{Forest, Observer};
use crate::heap::{Leaders, Sketched, Tuning};
use crate::store::State;

/// How many nodes `to_svg` draws by default.
pub const DRAWN_NODES: usize = 200;
const MAX_ROWS: usize = 100;

/// The fields of `View` in `_display/view.py`, as `View.of` reads them.
pub type View<'py> = Bound<'py, PyTuple>;

/// How much to show, and how to show an entry.
pub struct Viewer<'a, 'py, Id> {
    pub py: Python<'py>,
    pub max_nodes: Count,
    pub rows: Count,
    pub entry: &'a dyn Fn(Id) -> PyResult<Object<'py>>,
    /// An entry's value, in a mapping whose values are not its priorities.
    pub value: Option<&'a dyn Fn(Id) -> PyResult<Object<'py>>>,
}

impl<'py, Id: Copy> Viewer<'_, 'py, Id> {
    pub fn heap<S: Store<Id = Id>, T: Tuning>(&self, heap: &Heap<S, T>) -> PyResult<View<'py>> {
        let py = self.py;
        let winners = objects::try_list(py, heap.top_of_tree().map(|id| id.map(self.entry).transpose()))?;
        let buckets = objects::list(py, heap.bucket_sizes().map(Int))?;
        let leaders = heap.leaders(self.rows.0.min(MAX_ROWS));
        let ladder =
            tuple!(py, Int(heap.len() - heap.forest_len()), Int(heap.in_tree().count()), winners, buckets)?;
        self.view(heap.len(), heap.forest(), leaders, true, Some(ladder))
    }

    pub fn forest<S: Nodes<Id = Id>, T: Observer>(
        &self,
        forest: &Forest<S, T>,
        has_active_edges: bool,
    ) -> PyResult<View<'py>> {
        let bits = |v| forest.store.abbreviation(v).bits();
        let leaders = forest.leaders(std::iter::empty(), |_| true, bits, self.rows.0.min(MAX_ROWS));
        self.view(forest.preorder().count(), forest, leaders, has_active_edges, None)
    }

    fn view<S: Nodes<Id = Id>, T: Observer>(
        &self,
        size: usize,
        forest: &Forest<S, T>,
        Leaders { ids, ordered }: Leaders<Id>,
        has_active_edges: bool,
        ladder: Option<Bound<'py, PyTuple>>,
    ) -> PyResult<View<'py>> {
        let py = self.py;
        // The fields of `Node` in `_display/view.py`.
        let node = |Sketched { id, parent, active, hidden }| {
            let links = forest.node(id);
            let state = match links.state {
                _ if parent.is_none() => "root",
                State::Noncritical => "noncritical",
                State::Critical => "critical",
                State::Misplaced => "misplaced",
                _ => "placed",
            };
            let is_active = has_active_edges && active;
            tuple!(
                py,
                (self.entry)(id)?,
                parent.map(Int),
                Int(links.rank),
                Text(state),
                is_active,
                links.dangerous,
                Int(hidden)
            )
        };
        let nodes = objects::try_list(py, forest.sketch(self.max_nodes.0).into_iter().map(node))?;
        let leaders = objects::try_list(py, ids.iter().copied().map(self.entry))?;
        let values = self.value.map(|value| objects::try_list(py, ids.into_iter().map(value))).transpose()?;
        tuple!(py, Int(size), leaders, Int(ordered), nodes, values, ladder)
    }
}

/// Calls `svg` or `html` of `_display/notebook.py`.
pub fn draw<'py>(function: &str, container: &Object<'py>, max_nodes: usize) -> PyResult<Object<'py>> {
    imported(container.py(), "padovan._display.notebook", function)?.call1((container, Int(max_nodes)))
}
