//! `padovan.lab.Heap`.

use pyo3::exceptions::{PyKeyError, PyNotImplementedError, PyValueError};

use crate::bindings::common::arguments::clamped;
use crate::bindings::prelude::*;
use crate::lab::{Cutting, KINDS, Kind, Nodes};
use crate::store::{Abbreviation, State};

type This<'a, 'py> = Call<'a, 'py, Heap>;

type Pair = (u32, f64);

pub struct Specimen {
    kind: Box<dyn Kind>,
    len: usize,
}

impl Counted for Specimen {
    fn count(&self) -> usize {
        self.len
    }
}

impl Specimen {
    fn pair(&self, id: u32) -> Pair {
        (id - 1, Abbreviation::decode_float(self.kind.trees().store.bits(id)))
    }

    fn front(&mut self) -> PyResult<u32> {
        self.kind.find_min().ok_or_else(|| errors::empty("heap"))
    }

    fn cutting(&mut self) -> PyResult<&mut dyn Cutting> {
        let refusal =
            || PyNotImplementedError::new_err("a binomial heap has neither decrease_key nor remove");
        self.kind.cutting().ok_or_else(refusal)
    }

    fn node_of(&mut self, entry: i64) -> PyResult<u32> {
        self.cutting()?;
        let trees = self.kind.trees();
        let id = u32::try_from(entry.saturating_add(1)).ok().filter(|&id| (id as usize) < trees.store.len());
        let id = id.filter(|&id| trees.node(id).state != State::Absent);
        id.ok_or_else(|| PyKeyError::new_err(format!("entry {entry} is not in the heap")))
    }
}

fn bits(priority: f64) -> PyResult<u64> {
    if priority.is_nan() {
        return Err(PyValueError::new_err("a priority cannot be NaN, which has no place in any order"));
    }
    Ok(Abbreviation::encode_float(priority))
}

/// One of the paper's family of heaps, for floats, counting its comparisons and its steps.
///
/// `kind` is one of `KINDS`. Entries are numbered from 0, and of equal priorities the lowest number
/// leaves first. It is an instrument: it keeps a node for every entry ever pushed.
#[pyclass(module = "padovan.lab", frozen, weakref)]
pub struct Heap {
    specimen: Lock<Specimen>,
    name: &'static str,
}

impl Container for Heap {
    type State = Specimen;

    fn state(&self) -> &Lock<Specimen> {
        &self.specimen
    }
}

#[pymethods]
impl Heap {
    #[new]
    #[classmethod]
    #[pyo3(signature = (kind = "padovan"), text_signature = "(kind='padovan')")]
    fn new(_class: ClassCall<'_>, kind: &str) -> PyResult<Self> {
        let Some((name, make)) = KINDS.into_iter().find(|known| known.0 == kind) else {
            let known = KINDS.map(|known| known.0).join(", ");
            return Err(PyValueError::new_err(format!("unknown kind '{kind}'; the kinds are {known}")));
        };
        Ok(Self { specimen: Lock::new(Specimen { kind: make(Nodes::new()?), len: 0 }), name })
    }

    /// Add an entry and return its number.
    fn push(this: This<'_, '_>, priority: f64) -> PyResult<u32> {
        let mut specimen = this.lock()?;
        let id = specimen.kind.nodes_mut().add(bits(priority)?)?;
        specimen.kind.insert(id);
        specimen.len += 1;
        Ok(specimen.pair(id).0)
    }

    /// Return the lowest (entry, priority), or raise EmptyError.
    fn peek(this: This<'_, '_>) -> PyResult<Pair> {
        let mut specimen = this.lock()?;
        let min = specimen.front()?;
        Ok(specimen.pair(min))
    }

    /// Remove and return the lowest (entry, priority), or raise EmptyError.
    fn pop(this: This<'_, '_>) -> PyResult<Pair> {
        let mut specimen = this.lock()?;
        let min = specimen.front()?;
        specimen.kind.remove_min(min);
        specimen.len -= 1;
        Ok(specimen.pair(min))
    }

    /// Lower an entry's priority, or leave it equal. An absent entry raises KeyError, a higher
    /// priority ValueError, and a binomial heap NotImplementedError.
    fn decrease_key(this: This<'_, '_>, entry: &Object<'_>, priority: f64) -> PyResult<()> {
        let entry = clamped(entry)?;
        let bits = bits(priority)?;
        let mut specimen = this.lock()?;
        let id = specimen.node_of(entry)?;
        let old = specimen.pair(id).1;
        if old < priority {
            return Err(PyValueError::new_err(format!(
                "decrease_key would raise the priority from {old} to {priority}"
            )));
        }
        specimen.kind.nodes_mut().set_bits(id, bits);
        specimen.cutting()?.decreased(id);
        Ok(())
    }

    /// Remove and return (entry, priority). An absent entry raises KeyError, and a binomial heap
    /// NotImplementedError.
    fn remove(this: This<'_, '_>, entry: &Object<'_>) -> PyResult<Pair> {
        let entry = clamped(entry)?;
        let mut specimen = this.lock()?;
        let id = specimen.node_of(entry)?;
        specimen.cutting()?.remove(id);
        specimen.len -= 1;
        Ok(specimen.pair(id))
    }

    /// Which of `KINDS` this is.
    #[getter]
    fn kind(this: This<'_, '_>) -> &'static str {
        this.name
    }

    /// The comparisons between entries so far.
    #[getter]
    fn comparisons(this: This<'_, '_>) -> PyResult<u64> {
        Ok(this.lock()?.kind.trees().observer.comparisons)
    }

    /// The pushes, cuts, removals, roots visited, links, children placed and rank rules applied so far.
    #[getter]
    fn steps(this: This<'_, '_>) -> PyResult<u64> {
        Ok(this.lock()?.kind.trees().observer.steps)
    }

    /// The number of children of the lowest root: the new roots that a pop after a peek leaves.
    #[getter]
    fn front_degree(this: This<'_, '_>) -> PyResult<usize> {
        let specimen = this.lock()?;
        let trees = specimen.kind.trees();
        let lowest = trees.children(trees.head).min_by_key(|&root| (trees.store.bits(root), root));
        Ok(lowest.map_or(0, |root| trees.children(root).count()))
    }

    /// Return the shape of the heap, with those potentials that the paper gives for this kind.
    fn stats(this: This<'_, '_>) -> PyResult<Stats> {
        Ok(Stats(this.lock()?.kind.stats()))
    }

    /// Verify this kind's invariants; AssertionError names a broken one. The counters do not move.
    fn check(this: This<'_, '_>) -> PyResult<()> {
        let specimen = this.lock()?;
        Ok(specimen.kind.check(specimen.len)?)
    }

    /// Return a drawing of up to `max_nodes` nodes as SVG. It changes nothing.
    #[pyo3(signature = (max_nodes = Count(DRAWN_NODES)), text_signature = "($self, max_nodes=200)")]
    fn to_svg<'py>(this: This<'_, 'py>, max_nodes: Count) -> PyResult<Object<'py>> {
        view::svg(this.object, max_nodes)
    }

    fn _repr_html_<'py>(this: This<'_, 'py>) -> PyResult<Object<'py>> {
        view::html(this.object)
    }

    fn _view(this: This<'_, '_>, max_nodes: Count, rows: Count) -> PyResult<View> {
        let specimen = this.lock()?;
        let kind = &specimen.kind;
        View::of_forest(this.py(), kind.trees(), (max_nodes.0, rows.0), kind.has_active_edges(), |id| {
            specimen.pair(id)
        })
    }

    fn __len__(this: This<'_, '_>) -> usize {
        this.specimen.count()
    }

    fn __repr__(this: This<'_, '_>) -> String {
        format!("<{} heap: {}>", this.name, inspect::summary(this.specimen.count(), false))
    }
}
