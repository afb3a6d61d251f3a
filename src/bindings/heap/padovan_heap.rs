//! What `PadovanHeap` adds to the [shared methods](super::methods): melding.

use std::cmp::Ordering;

use pyo3::exceptions::PyValueError;
use pyo3::types::PyTuple;

use super::class::HeapCore;
use super::pickling;
use super::source::Source;
use crate::bindings::prelude::*;
use crate::bindings::queue::{Options, Ties};

type This<'a, 'py> = Call<'a, 'py, HeapCore>;

/// A priority queue of (item, priority) entries, with handles for changing or removing them.
///
/// The front is the lowest priority, or the highest with `reverse=True`. A priority needs only
/// `<`; items are never compared. Where no priority is given it is `key(item)`, computed once, or
/// else the item itself. Equal priorities leave in the order they were added, or with
/// `ties="changed"` in the order they were last set. Iteration has no order; `peek_many` has.
///
/// `items` and `priorities` are added as by `extend`. A call that raises changes no entry.
#[pyclass(module = "padovan", frozen, extends = HeapCore)]
pub struct PadovanHeap;

#[pymethods]
impl PadovanHeap {
    #[new]
    #[classmethod]
    #[pyo3(signature = (items = Optional(None), priorities = None, *, key = None, reverse = false, ties = Ties::Added))]
    #[pyo3(text_signature = "(items=(), priorities=None, *, key=None, reverse=False, ties='added')")]
    fn new<'py>(
        class: ClassCall<'py>,
        items: Optional<'_, 'py>,
        priorities: Option<&Object<'py>>,
        key: Option<KeyFunction>,
        reverse: bool,
        ties: Ties,
    ) -> PyResult<PyClassInitializer<Self>> {
        let items = items.or_empty(class.0);
        let source = Source::columns(&items, priorities, key);
        Ok(Self::on(HeapCore::from_source(source, Options { reverse, ties }, None)?))
    }

    /// Return a heap of (item, priority) pairs, as `pop`, `drain` and `iter` give them.
    ///
    /// >>> PadovanHeap.from_entries([("a", 3), ("b", 1)]).pop()
    /// ('b', 1)
    #[classmethod]
    #[pyo3(signature = (entries, *, key = None, reverse = false, ties = Ties::Added))]
    #[pyo3(text_signature = "($cls, entries, *, key=None, reverse=False, ties='added')")]
    fn from_entries(
        class: ClassCall<'_>,
        entries: &Object<'_>,
        key: Option<KeyFunction>,
        reverse: bool,
        ties: Ties,
    ) -> PyResult<Py<Self>> {
        let source = Source::entries(entries, key);
        Py::new(class.0, Self::on(HeapCore::from_source(source, Options { reverse, ties }, None)?))
    }

    /// Move all entries of `other` into this heap. O(1) amortized, with no comparison.
    ///
    /// `other` is left empty and usable, and its handles now belong to this heap. Raises
    /// ValueError for the heap itself or one with the opposite `reverse`.
    ///
    /// >>> heap, other = PadovanHeap({"a": 3}), PadovanHeap({"b": 1})
    /// >>> heap.meld(other)
    /// >>> heap.peek(), len(other)
    /// (('b', 1), 0)
    fn meld(this: This<'_, '_>, other: &Bound<'_, Self>) -> PyResult<()> {
        let py = this.py();
        let other = other.as_super().get().state();
        // Locking by address keeps a.meld(b) and b.meld(a) from waiting for each other.
        let (mut ours, mut theirs) = match std::ptr::from_ref(this.state()).cmp(&std::ptr::from_ref(other)) {
            Ordering::Equal => return Err(error::<PyValueError>("cannot meld a heap with itself")),
            Ordering::Less => (this.lock()?, other.acquire(py)?),
            Ordering::Greater => other.acquire(py).and_then(|theirs| Ok((this.lock()?, theirs)))?,
        };
        ours.meld(py, &mut theirs)
    }

    /// Return an independent heap of the same items and priorities. O(n), with no comparison.
    ///
    /// The copy keeps the comparisons made so far. This heap's handles do not work on it.
    fn copy(this: This<'_, '_>) -> PyResult<Py<Self>> {
        Py::new(this.py(), Self::on(this.copy()?))
    }

    fn __reduce__<'py>(this: This<'_, 'py>) -> PyResult<Bound<'py, PyTuple>> {
        let py = this.py();
        (py.get_type::<Self>(), (), pickling::save(py, this.state())?).into_pyobject(py)
    }
}

impl PadovanHeap {
    fn on(core: HeapCore) -> PyClassInitializer<Self> {
        PyClassInitializer::from(core).add_subclass(Self)
    }
}

impl<'a, 'py> From<&'a Bound<'py, PadovanHeap>> for This<'a, 'py> {
    fn from(object: &'a Bound<'py, PadovanHeap>) -> Self {
        object.as_super().into()
    }
}
