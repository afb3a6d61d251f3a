//! `padovan.lab.Heap`.

use crate::bindings::common::inspect::{self, PyStats};
use crate::bindings::common::prelude::*;
use crate::bindings::common::view::{self, DRAWN_NODES, View, Viewer};
use crate::lab::{KINDS, LabHeap};
use crate::store::State;

type LabCall<'a, 'py> = Call<'a, 'py, PyLabHeap>;

impl Counted for LabHeap {
    type Shortcuts = ();

    fn count(&self) -> usize {
        self.len
    }
}

impl LabHeap {
    fn priority(&self, id: u32) -> f64 {
        Abbreviation::decode_float(self.trees.store.bits(id))
    }

    fn pair<'py>(&self, py: Python<'py>, id: u32) -> PyResult<Object<'py>> {
        Pair(Int(id - 1), Number::Float(self.priority(id))).into_pyobject(py)
    }

    fn front(&mut self) -> PyResult<u32> {
        self.find_min().ok_or_else(|| errors::empty("heap"))
    }

    /// The node of an entry that is to be cut.
    fn node_of(&self, entry: i64) -> PyResult<u32> {
        if self.kind.cut.is_none() {
            return Err(error::<PyNotImplementedError>(
                "a binomial heap has neither decrease_key nor remove",
            ));
        }
        let trees = &self.trees;
        let id = u32::try_from(entry.saturating_add(1)).ok().filter(|&id| (id as usize) < trees.store.len());
        let id = id.filter(|&id| trees.node(id).state != State::Absent);
        id.ok_or_else(|| error::<PyKeyError>(format!("entry {entry} is not in the heap")))
    }
}

fn bits(priority: f64) -> PyResult<u64> {
    if priority.is_nan() {
        return Err(error::<PyValueError>("a priority cannot be NaN, which has no place in any order"));
    }
    Ok(Abbreviation::encode_float(priority))
}

/// One of the paper's family of heaps, for floats, counting its comparisons and its steps.
///
/// `kind` is one of `KINDS`. Entries are numbered from 0, and of equal priorities the lowest number
/// leaves first. It is an instrument: it keeps a node for every entry ever pushed.
#[pyclass(module = "padovan.lab", name = "Heap", frozen, weakref)]
pub struct PyLabHeap {
    heap: Lock<LabHeap>,
    name: &'static str,
}

container!(PyLabHeap, LabHeap, self.heap);

#[pymethods]
impl PyLabHeap {
    #[new]
    #[classmethod]
    #[pyo3(signature = (kind = "padovan"), text_signature = "(kind='padovan')")]
    fn new(_class: ClassCall<'_>, kind: &str) -> PyResult<Self> {
        let Some(kind) = KINDS.into_iter().find(|known| known.name == kind) else {
            let known = KINDS.map(|known| known.name).join(", ");
            return Err(error::<PyValueError>(format!("unknown kind '{kind:.60}'; the kinds are {known}")));
        };
        Ok(Self { heap: Lock::new(LabHeap::new(kind)?), name: kind.name })
    }

    /// Add an entry and return its number.
    fn push<'py>(this: LabCall<'_, 'py>, priority: f64) -> PyResult<Object<'py>> {
        let mut heap = this.lock()?;
        let entry = Int(heap.trees.store.len() - 1).into_pyobject(this.py())?;
        heap.push(bits(priority)?)?;
        Ok(entry)
    }

    /// Return the lowest (entry, priority), or raise EmptyError.
    fn peek<'py>(this: LabCall<'_, 'py>) -> PyResult<Object<'py>> {
        let mut heap = this.lock()?;
        let min = heap.front()?;
        heap.pair(this.py(), min)
    }

    /// Remove and return the lowest (entry, priority), or raise EmptyError.
    fn pop<'py>(this: LabCall<'_, 'py>) -> PyResult<Object<'py>> {
        let mut heap = this.lock()?;
        let min = heap.front()?;
        let entry = heap.pair(this.py(), min)?;
        heap.remove_root(min);
        Ok(entry)
    }

    /// Lower an entry's priority, or leave it equal. An absent entry raises KeyError, a higher
    /// priority ValueError, and a binomial heap NotImplementedError.
    fn decrease_key(this: LabCall<'_, '_>, entry: &Object<'_>, priority: f64) -> PyResult<()> {
        let entry = clamped(entry)?;
        let bits = bits(priority)?;
        let mut heap = this.lock()?;
        let id = heap.node_of(entry)?;
        let old = heap.priority(id);
        if old < priority {
            return Err(error::<PyValueError>(format!(
                "decrease_key would raise the priority from {old} to {priority}"
            )));
        }
        heap.decrease(id, bits);
        Ok(())
    }

    /// Remove and return (entry, priority). An absent entry raises KeyError, and a binomial heap
    /// NotImplementedError.
    fn remove<'py>(this: LabCall<'_, 'py>, entry: &Object<'_>) -> PyResult<Object<'py>> {
        let entry = clamped(entry)?;
        let mut heap = this.lock()?;
        let id = heap.node_of(entry)?;
        let entry = heap.pair(this.py(), id)?;
        heap.cut(id);
        heap.remove_root(id);
        Ok(entry)
    }

    /// Which of `KINDS` this is.
    #[getter]
    fn kind(this: LabCall<'_, '_>) -> Text<&'static str> {
        Text(this.name)
    }

    /// The comparisons between entries so far.
    #[getter]
    fn comparisons(this: LabCall<'_, '_>) -> PyResult<Int<u64>> {
        Ok(Int(this.lock()?.trees.observer.comparisons))
    }

    /// The pushes, cuts, removals, roots visited, links, children placed and rank rules applied so far.
    #[getter]
    fn steps(this: LabCall<'_, '_>) -> PyResult<Int<u64>> {
        Ok(Int(this.lock()?.trees.observer.steps))
    }

    /// The number of children of the lowest root: the new roots that a pop after a peek leaves.
    #[getter]
    fn front_degree(this: LabCall<'_, '_>) -> PyResult<Int> {
        let heap = this.lock()?;
        Ok(Int(heap.lowest_root().map_or(0, |root| heap.trees.children(root).count())))
    }

    /// Return the shape of the heap, with those potentials that the paper gives for this kind.
    fn stats(this: LabCall<'_, '_>) -> PyResult<PyStats> {
        Ok(this.lock()?.stats().into())
    }

    /// Verify this kind's invariants; AssertionError names a broken one. The counters do not move.
    fn check(this: LabCall<'_, '_>) -> PyResult<()> {
        Ok(this.lock()?.check()?)
    }

    /// Return a drawing of up to `max_nodes` nodes as SVG. It changes nothing.
    #[pyo3(signature = (max_nodes = Count(DRAWN_NODES)), text_signature = "($self, max_nodes=200)")]
    fn to_svg<'py>(this: LabCall<'_, 'py>, max_nodes: Count) -> PyResult<Object<'py>> {
        view::draw("svg", this.object, max_nodes.0)
    }

    fn _repr_html_<'py>(this: LabCall<'_, 'py>) -> PyResult<Object<'py>> {
        view::draw("html", this.object, DRAWN_NODES)
    }

    fn _view<'py>(this: LabCall<'_, 'py>, max_nodes: Count, rows: Count) -> PyResult<View<'py>> {
        let py = this.py();
        let heap = this.lock()?;
        let viewer = Viewer { py, max_nodes, rows, entry: &|id| heap.pair(py, id), value: None };
        viewer.forest(&heap.trees, heap.kind.has_active_edges)
    }

    fn __len__(this: LabCall<'_, '_>) -> usize {
        this.heap.count()
    }

    fn __repr__(this: LabCall<'_, '_>) -> Text<String> {
        Text(format!("<{} heap: {}>", this.name, inspect::summary(this.heap.count(), false)))
    }
}
