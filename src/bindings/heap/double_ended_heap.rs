//! What `DoubleEndedHeap` adds to the [shared methods](super::methods): the back, and `maxlen`.

use pyo3::types::{IntoPyDict, PyTuple};

use super::class::HeapCore;
use super::pickling;
use super::source::Source;
use super::state::EntryPair;
use crate::bindings::common::arguments::MaxLen;
use crate::bindings::prelude::*;
use crate::bindings::queue::{Options, Ties};

type This<'a, 'py> = Call<'a, 'py, HeapCore>;

/// A priority queue with a back as well as a front, and optionally a size limit.
///
/// The entries form one sequence, so the back is the entry that `pop` would give last. An end that is
/// never asked for costs no comparison. Once the back is in use, each change of priority is O(log n).
/// All else is as in `PadovanHeap`, but that it cannot meld.
///
/// Past `maxlen` entries the back is dropped, as by `pop_back`. If that is the new entry, its handle is
/// not alive. `extend` then takes O(maxlen) memory, however long the iterable is. `pushpop` and `replace`
/// keep the length, and so never drop the back.
///
/// >>> heap = DoubleEndedHeap({"a": 3}, maxlen=1)
/// >>> heap.push("b", 1).alive, heap.push("c", 5).alive
/// (True, False)
#[pyclass(module = "padovan", frozen, extends = HeapCore)]
pub struct DoubleEndedHeap {
    pub maxlen: Option<usize>,
}

#[pymethods]
impl DoubleEndedHeap {
    #[new]
    #[classmethod]
    #[pyo3(signature = (items = Optional(None), priorities = None, *, key = None, reverse = false, maxlen = None, ties = Ties::Added))]
    #[pyo3(
        text_signature = "(items=(), priorities=None, *, key=None, reverse=False, maxlen=None, ties='added')"
    )]
    fn new<'py>(
        class: ClassCall<'py>,
        items: Optional<'_, 'py>,
        priorities: Option<&Object<'py>>,
        key: Option<KeyFunction>,
        reverse: bool,
        maxlen: Option<MaxLen>,
        ties: Ties,
    ) -> PyResult<PyClassInitializer<Self>> {
        let items = items.or_empty(class.0);
        let source = Source::columns(&items, priorities, key);
        let maxlen = maxlen.map(|maxlen| maxlen.0);
        Ok(Self::on(HeapCore::from_source(source, Options { reverse, ties }, maxlen)?, maxlen))
    }

    /// Return a heap of (item, priority) pairs, as `pop`, `drain` and `iter` give them.
    #[classmethod]
    #[pyo3(signature = (entries, *, key = None, reverse = false, maxlen = None, ties = Ties::Added))]
    #[pyo3(text_signature = "($cls, entries, *, key=None, reverse=False, maxlen=None, ties='added')")]
    fn from_entries(
        class: ClassCall<'_>,
        entries: &Object<'_>,
        key: Option<KeyFunction>,
        reverse: bool,
        maxlen: Option<MaxLen>,
        ties: Ties,
    ) -> PyResult<Py<Self>> {
        let source = Source::entries(entries, key);
        let maxlen = maxlen.map(|maxlen| maxlen.0);
        Py::new(class.0, Self::on(HeapCore::from_source(source, Options { reverse, ties }, maxlen)?, maxlen))
    }

    /// Return the (item, priority) that would leave last, or raise EmptyError. O(1) amortized.
    fn peek_back(this: This<'_, '_>) -> PyResult<EntryPair> {
        let queue = &mut this.lock()?.queue;
        let back = queue.back(this.py())?.ok_or_else(|| errors::empty("heap"))?;
        Ok(queue.pair(this.py(), back))
    }

    /// Remove and return the (item, priority) that would leave last, or raise EmptyError.
    ///
    /// >>> DoubleEndedHeap({"a": 3, "b": 1}).pop_back()
    /// ('a', 3)
    fn pop_back(this: This<'_, '_>) -> PyResult<EntryPair> {
        let mut state = this.lock()?;
        let back = state.queue.back(this.py())?.ok_or_else(|| errors::empty("heap"))?;
        Ok(state.remove(back))
    }

    /// Return an independent heap of the same items and priorities. O(n), with no comparison.
    ///
    /// The copy keeps the comparisons made so far. This heap's handles do not work on it.
    fn copy(this: This<'_, '_>) -> PyResult<Py<Self>> {
        Py::new(this.py(), Self::on(this.copy()?, this.maxlen()))
    }

    /// The most entries that the heap keeps, or None.
    #[getter]
    fn maxlen(this: This<'_, '_>) -> Option<usize> {
        this.maxlen()
    }

    fn _known_back(this: This<'_, '_>) -> PyResult<Option<EntryPair>> {
        let queue = &this.lock()?.queue;
        Ok(queue.known_back().map(|id| queue.pair(this.py(), id)))
    }

    fn __reduce__<'py>(this: This<'_, 'py>) -> PyResult<Bound<'py, PyTuple>> {
        let py = this.py();
        let make = imported(py, "copyreg", "__newobj_ex__")?;
        let arguments = (py.get_type::<Self>(), (), [("maxlen", this.maxlen())].into_py_dict(py)?);
        (make, arguments, pickling::save(py, this.state())?).into_pyobject(py)
    }
}

impl DoubleEndedHeap {
    fn on(core: HeapCore, maxlen: Option<usize>) -> PyClassInitializer<Self> {
        PyClassInitializer::from(core).add_subclass(Self { maxlen })
    }
}

impl<'a, 'py> From<&'a Bound<'py, DoubleEndedHeap>> for This<'a, 'py> {
    fn from(object: &'a Bound<'py, DoubleEndedHeap>) -> Self {
        object.as_super().into()
    }
}
