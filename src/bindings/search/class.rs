//! The Python class `Search`.

use super::arcs::Weight;
use super::cost::{Combine, Cost, Sign};
use super::graph::Graph;
use super::nodes::Key;
use super::progress::Progress;
use super::steps::{Search, Step, read_cost};
use crate::bindings::common::arguments::{callable, one_of};
use crate::bindings::common::errors::missing_key;
use crate::bindings::common::prelude::*;

type SearchCall<'a, 'py> = Call<'a, 'py, PySearch>;

/// A best-first search that goes only as far as it is asked to, and goes on from there when asked again.
///
/// `graph` gives a node's arcs, and is never copied. It is a mapping, a sequence by node number, a function,
/// or a NetworkX graph. A node's arcs are a mapping from neighbour to weight, or an iterable of
/// (neighbour, weight). A weight of inf is no arc.
///
/// `source` is a node, which costs 0. A list or a set is several, and a dict gives each its own cost.
///
/// `weight` is for arcs that hold something else than a weight. A string is the key of the weight in what
/// they hold, and a function turns that into the weight. A number says that the arcs are bare neighbours,
/// each of that weight.
///
/// `heuristic` estimates the cost that remains from a node, which makes this A*. It is called once for each.
///
/// `combine` makes a neighbour's cost from a node's cost and an arc's weight. "sum" finds shortest paths,
/// "max" those whose worst arc is least, and "last" Prim's spanning tree. With the last two, weights may be
/// negative, a source's cost counts only if a dict gave it, and there can be no heuristic.
///
/// Iterating settles one (node, cost) at each step. If your own code raises, nothing is lost, and the next
/// call goes on.
///
/// >>> roads = {"a": {"b": 7, "c": 2}, "b": {"d": 1}, "c": {"b": 3}}
/// >>> Search(roads, "a").path("d")
/// ['a', 'c', 'b', 'd']
#[pyclass(module = "padovan", name = "Search", frozen, generic, weakref)]
pub struct PySearch(FlatDrop<Box<Search>>);

container!(PySearch, Progress, self.0.progress);

#[pymethods]
impl PySearch {
    #[new]
    #[classmethod]
    #[pyo3(signature = (graph, source, *, weight = None, heuristic = None, combine = Combine::Sum))]
    #[pyo3(text_signature = "(graph, source, *, weight=None, heuristic=None, combine='sum')")]
    fn new<'py>(
        _class: ClassCall<'py>,
        graph: &Object<'py>,
        source: &Object<'py>,
        weight: Option<&Object<'py>>,
        heuristic: Option<&Object<'py>>,
        combine: Combine,
    ) -> PyResult<Self> {
        let heuristic =
            heuristic.map(|given| callable(given, "heuristic must be callable or None")).transpose()?;
        if heuristic.is_some() && combine != Combine::Sum {
            return Err(error::<PyValueError>("a heuristic needs combine='sum'"));
        }
        let search = Search::new(Graph::new(graph)?, source, Weight::new(weight), heuristic, combine)?;
        Ok(Self(FlatDrop::new(Box::new(search))))
    }

    /// Search until the node is settled, and return its cost. Raises NoPathError if it cannot be reached.
    ///
    /// >>> Search({"a": {"b": 7, "c": 2}, "c": {"b": 3}}, "a").cost("b")
    /// 5
    fn cost<'py>(this: SearchCall<'_, 'py>, node: Object<'py>) -> PyResult<Object<'py>> {
        let (progress, id) = this.0.reach(node)?;
        progress.rows()[id].cost.to_object(this.py())
    }

    /// Search as `cost` does, and return the nodes from a source to this one.
    ///
    /// >>> Search([[1], [2], []], 0, weight=1).path(2)
    /// [0, 1, 2]
    fn path<'py>(this: SearchCall<'_, 'py>, node: Object<'py>) -> PyResult<Object<'py>> {
        let (progress, id) = this.0.reach(node)?;
        progress.path(this.py(), id)
    }

    /// Search as `cost` does, and return the node before this one, or None for a source.
    fn parent<'py>(this: SearchCall<'_, 'py>, node: Object<'py>) -> PyResult<Py<PyAny>> {
        let (progress, id) = this.0.reach(node)?;
        // The head's node is None.
        Ok(progress.rows()[progress.rows()[id].parent].node.clone_ref(this.py()))
    }

    /// Settle every node, or each whose cost plus estimate is at most `limit`.
    ///
    /// Returns a new dict of all the nodes settled so far, in order, with their costs.
    ///
    /// >>> Search({"a": {"b": 7, "c": 2}, "c": {"b": 3}}, "a").run(4)
    /// {'a': 0, 'c': 2}
    #[pyo3(signature = (limit = None))]
    fn run<'py>(this: SearchCall<'_, 'py>, limit: Option<&Object<'py>>) -> PyResult<Bound<'py, PyDict>> {
        let py = this.py();
        let limit = limit.map(|limit| read_cost(limit, || Ok("the limit".into()))).transpose()?;
        this.0
            .advance(this.py(), |progress, id| {
                let is_beyond = match (&limit, progress.total(id)) {
                    (None, _) => false,
                    (Some((_, sign)), Cost::Start) => {
                        *sign == Sign::Negative && this.0.combine == Combine::Sum
                    }
                    (Some((limit, _)), total) => limit.is_less(py, total)?,
                };
                Ok(if is_beyond { Step::Stop } else { Step::Settle })
            })?
            .settled_costs(py)
    }

    /// A live, read-only mapping of the settled nodes to their costs. It never advances the search.
    #[getter]
    fn settled<'py>(this: SearchCall<'_, 'py>) -> PyResult<Object<'py>> {
        static VIEW: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let import = || imported(this.py(), "padovan._settled", "Settled").map(Bound::unbind);
        VIEW.get_or_try_init(this.py(), import)?.bind(this.py()).call1((this.object,))
    }

    fn _settled_cost<'py>(this: SearchCall<'_, 'py>, node: Object<'py>) -> PyResult<Object<'py>> {
        let key = Key::of(node)?;
        let progress = this.lock()?;
        let id = progress.find_settled(&key)?.ok_or_else(|| missing_key(&key.node))?;
        progress.rows()[id].cost.to_object(this.py())
    }

    fn _settled_nodes<'py>(this: SearchCall<'_, 'py>) -> PyResult<Bound<'py, PyList>> {
        let progress = this.lock()?;
        objects::list(this.py(), progress.settled().map(|id| &progress.rows()[id].node))
    }

    fn _settled_count(this: SearchCall<'_, '_>) -> Int {
        Int(this.0.progress.count())
    }

    fn __iter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __next__<'py>(this: SearchCall<'_, 'py>) -> PyResult<Option<Object<'py>>> {
        let mut pair = None;
        this.0.advance(this.py(), |progress, id| {
            let row = &progress.rows()[id];
            pair = Some(Pair(&row.node, row.cost.to_object(this.py())?).into_pyobject(this.py())?);
            Ok(Step::SettleAndStop)
        })?;
        Ok(pair)
    }

    fn __repr__(this: SearchCall<'_, '_>) -> PyResult<Text<String>> {
        let progress = this.0.progress.acquire_unless_deadlocked(this.py())?;
        let waiting =
            progress.map_or_else(String::new, |progress| format!(", {} waiting", progress.waiting()));
        Ok(Text(format!("<Search: {} settled{waiting}>", this.0.progress.count())))
    }

    fn __sizeof__(this: SearchCall<'_, '_>) -> PyResult<Int> {
        Ok(Int(size_of::<Self>() + size_of::<Search>() + this.lock()?.allocated_bytes()))
    }

    fn __reduce__(&self) -> PyResult<()> {
        Err(error::<PyTypeError>("a Search cannot be pickled or copied; keep the result of run() instead"))
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.0.traverse(&visit)
    }

    /// The arguments are older than the search. So a cycle through one has a mutable object in it, which the
    /// collector clears.
    fn __clear__(&self, py: Python<'_>) -> PyResult<()> {
        self.0.clear(py)
    }
}

impl FromPyObject<'_, '_> for Combine {
    type Error = PyErr;

    fn extract(given: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        one_of("combine", &given, [("sum", Self::Sum), ("max", Self::Max), ("last", Self::Last)].into_iter())
    }
}
