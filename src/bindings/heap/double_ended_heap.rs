//! The methods of `DoubleEndedHeap`, with their documentation.

use pyo3::types::{IntoPyDict, PyIterator, PyList, PyTuple};

use super::calls::HeapClass;
use super::handle::{Handle, HandleArgument};
use super::pickling;
use super::shared::Shared;
use super::source::Source;
use super::state::{EntryPair, State};
use crate::bindings::common::arguments::MaxLen;
use crate::bindings::prelude::*;
use crate::bindings::queue::{Extent, Options, Ties};
use crate::bindings::runtime::garbage_watch::Finalized;

type This<'a, 'py> = Call<'a, 'py, DoubleEndedHeap>;
type List<'py> = Bound<'py, PyList>;

/// A priority queue with a back as well as a front, and optionally a size limit.
///
/// The entries form one sequence, so the back is the entry that `pop` would give last. Past `maxlen`
/// entries the back is dropped. An end that is never asked for costs no comparison. Once the back is
/// in use, each change of priority is O(log n). All else is as in `PadovanHeap`, but that it cannot meld.
#[pyclass(module = "padovan", frozen, generic, weakref)]
pub struct DoubleEndedHeap {
    shared: Shared,
    maxlen: Option<usize>,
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
    ) -> PyResult<Self> {
        Self::from_source(
            Source::columns(&items.or_empty(class.0), priorities, key),
            Options { reverse, ties },
            maxlen,
        )
    }

    /// Return a heap of (item, priority) pairs, as `pop`, `drain` and `iter` give them.
    #[classmethod]
    #[pyo3(signature = (entries, *, key = None, reverse = false, maxlen = None, ties = Ties::Added))]
    #[pyo3(text_signature = "($cls, entries, *, key=None, reverse=False, maxlen=None, ties='added')")]
    fn from_entries(
        _class: ClassCall<'_>,
        entries: &Object<'_>,
        key: Option<KeyFunction>,
        reverse: bool,
        maxlen: Option<MaxLen>,
        ties: Ties,
    ) -> PyResult<Self> {
        Self::from_source(Source::entries(entries, key), Options { reverse, ties }, maxlen)
    }

    /// Add an entry and return its handle. O(1) amortized, with no comparison, until the heap is full.
    ///
    /// Past `maxlen` the back is dropped, as by `pop_back`. If that is the new entry, its handle is
    /// not alive. A priority is refused as by `PadovanHeap.push`.
    ///
    /// >>> heap = DoubleEndedHeap({"a": 3}, maxlen=1)
    /// >>> heap.push("b", 1).alive, heap.push("c", 5).alive
    /// (True, False)
    #[pyo3(signature = (item, priority = Optional(None)))]
    #[pyo3(text_signature = "($self, item, priority=padovan._omitted.OMITTED)")]
    fn push<'py>(
        this: This<'_, 'py>,
        item: &Object<'py>,
        priority: Optional<'_, 'py>,
    ) -> PyResult<Bound<'py, Handle>> {
        this.push(item, priority)
    }

    /// Add entries as `extend` does, and return their handles. Those of dropped entries are not alive.
    #[pyo3(signature = (items, priorities = None))]
    fn push_many<'py>(
        this: This<'_, 'py>,
        items: &Object<'py>,
        priorities: Option<&Object<'py>>,
    ) -> PyResult<List<'py>> {
        this.push_many(items, priorities)
    }

    /// Push all of the entries, or none if one is refused.
    ///
    /// The arguments are those of `PadovanHeap.extend`. With a `maxlen` it takes O(maxlen)
    /// memory, however long the iterable is.
    ///
    /// >>> heap = DoubleEndedHeap(key=len, maxlen=2)
    /// >>> heap.extend(["pear", "banana", "fig"])
    /// >>> heap.pop_many(3)
    /// [('fig', 3), ('pear', 4)]
    #[pyo3(signature = (items, priorities = None))]
    fn extend<'py>(
        this: This<'_, 'py>,
        items: &Object<'py>,
        priorities: Option<&Object<'py>>,
    ) -> PyResult<()> {
        this.extend(items, priorities)
    }

    /// Return the front (item, priority), or raise EmptyError. O(1) amortized.
    fn peek(this: This<'_, '_>) -> PyResult<EntryPair> {
        this.peek()
    }

    /// Return the handle of the front entry, or raise EmptyError. It costs what `peek` does.
    fn peek_handle(this: This<'_, '_>) -> PyResult<Handle> {
        this.peek_handle()
    }

    /// Return the first `count` entries in order, and leave them and their handles as they are.
    fn peek_many<'py>(this: This<'_, 'py>, count: Count) -> PyResult<List<'py>> {
        this.peek_many(count.0)
    }

    /// Return the (item, priority) that would leave last, or raise EmptyError. O(1) amortized.
    fn peek_back(this: This<'_, '_>) -> PyResult<EntryPair> {
        this.peek_back()
    }

    /// Remove and return the front (item, priority), or raise EmptyError. O(log n) amortized.
    ///
    /// >>> DoubleEndedHeap({"a": 3, "b": 1}).pop()
    /// ('b', 1)
    fn pop(this: This<'_, '_>) -> PyResult<EntryPair> {
        this.pop()
    }

    /// Remove and return the (item, priority) that would leave last, or raise EmptyError.
    ///
    /// >>> DoubleEndedHeap({"a": 3, "b": 1}).pop_back()
    /// ('a', 3)
    fn pop_back(this: This<'_, '_>) -> PyResult<EntryPair> {
        this.pop_back()
    }

    /// Remove and return the first `count` entries in order, or all if there are fewer.
    fn pop_many<'py>(this: This<'_, 'py>, count: Count) -> PyResult<List<'py>> {
        this.pop_front(Extent::Count(count.0))
    }

    /// Remove and return, in order and in one step, every entry up to and including `bound`.
    fn pop_until<'py>(this: This<'_, 'py>, bound: Object<'py>) -> PyResult<List<'py>> {
        this.pop_front(Extent::Until(&Priority::new(bound)?))
    }

    /// Return an iterator that pops one entry at each step. Pushing meanwhile is fine.
    fn drain(this: This<'_, '_>) -> Drain {
        this.drain()
    }

    /// Push, then pop. The length stays as it is, so the back is never dropped.
    #[pyo3(signature = (item, priority = Optional(None)))]
    #[pyo3(text_signature = "($self, item, priority=padovan._omitted.OMITTED)")]
    fn pushpop<'py>(
        this: This<'_, 'py>,
        item: &Object<'py>,
        priority: Optional<'_, 'py>,
    ) -> PyResult<EntryPair> {
        this.pushpop(item, priority)
    }

    /// Pop, then push, or raise EmptyError. The length stays as it is, so the back is never dropped.
    #[pyo3(signature = (item, priority = Optional(None)))]
    #[pyo3(text_signature = "($self, item, priority=padovan._omitted.OMITTED)")]
    fn replace<'py>(
        this: This<'_, 'py>,
        item: &Object<'py>,
        priority: Optional<'_, 'py>,
    ) -> PyResult<EntryPair> {
        this.replace(item, priority)
    }

    /// Remove and return the handle's (item, priority). O(log n) amortized, with no comparison.
    fn remove<'py>(this: This<'_, 'py>, handle: HandleArgument<'_, 'py>) -> PyResult<EntryPair> {
        this.remove(handle)
    }

    /// Remove the handle's entry if it is still here, in one step, and return whether it was.
    fn discard<'py>(this: This<'_, 'py>, handle: HandleArgument<'_, 'py>) -> PyResult<bool> {
        this.discard(handle)
    }

    /// Change an entry's priority in either direction, as `PadovanHeap.update` does.
    ///
    /// >>> heap = DoubleEndedHeap({"a": 3, "b": 1})
    /// >>> heap.update(heap.peek_handle(), 9)
    /// >>> heap.peek_back()
    /// ('b', 9)
    #[pyo3(signature = (handle, priority = Optional(None)))]
    #[pyo3(text_signature = "($self, handle, priority=padovan._omitted.OMITTED)")]
    fn update<'py>(
        this: This<'_, 'py>,
        handle: HandleArgument<'_, 'py>,
        priority: Optional<'_, 'py>,
    ) -> PyResult<()> {
        this.update(handle, priority)
    }

    /// Lower an entry's priority, or leave it equal; a higher one raises ValueError.
    fn decrease_key<'py>(
        this: This<'_, 'py>,
        handle: HandleArgument<'_, 'py>,
        priority: Object<'py>,
    ) -> PyResult<()> {
        this.move_as_promised(handle, priority, Promise::Decrease)
    }

    /// Raise an entry's priority, or leave it equal; a lower one raises ValueError.
    fn increase_key<'py>(
        this: This<'_, 'py>,
        handle: HandleArgument<'_, 'py>,
        priority: Object<'py>,
    ) -> PyResult<()> {
        this.move_as_promised(handle, priority, Promise::Increase)
    }

    /// Read every priority again, as `update(handle)` does, or none if one is refused.
    fn refresh(this: This<'_, '_>) -> PyResult<()> {
        this.refresh()
    }

    /// Return a handle to each entry, in no promised order. O(n), with no comparison.
    fn handles<'py>(this: This<'_, 'py>) -> PyResult<List<'py>> {
        this.handles()
    }

    /// Remove every entry and give the memory back. O(n).
    fn clear(this: This<'_, '_>) -> PyResult<()> {
        this.clear()
    }

    /// Return an independent heap of the same items and priorities. O(n), with no comparison.
    fn copy(this: This<'_, '_>) -> PyResult<Self> {
        Ok(Self { shared: this.copy()?, maxlen: this.maxlen })
    }

    /// Whether the highest priority is the front.
    #[getter]
    fn reverse(this: This<'_, '_>) -> PyResult<bool> {
        Ok(this.lock()?.queue.options.reverse)
    }

    /// Which of equal priorities leaves first: the one "added" first, or "changed" longest ago.
    #[getter]
    fn ties(this: This<'_, '_>) -> PyResult<&'static str> {
        Ok(this.lock()?.queue.options.ties.name())
    }

    /// The most entries that the heap keeps, or None.
    #[getter]
    fn maxlen(this: This<'_, '_>) -> Option<usize> {
        this.maxlen
    }

    /// Return the shape of the heap. O(n), with no comparison.
    fn stats(this: This<'_, '_>) -> PyResult<Stats> {
        Ok(Stats(this.lock()?.queue.heap.stats()))
    }

    /// Verify every invariant; AssertionError names a broken one. O(n), one comparison an edge.
    fn check(this: This<'_, '_>) -> PyResult<()> {
        this.lock()?.queue.check(this.py())
    }

    /// Return a drawing of up to `max_nodes` nodes as SVG. It compares and changes nothing.
    #[pyo3(signature = (max_nodes = Count(DRAWN_NODES)), text_signature = "($self, max_nodes=200)")]
    fn to_svg<'py>(this: This<'_, 'py>, max_nodes: Count) -> PyResult<Object<'py>> {
        view::svg(this.object, max_nodes)
    }

    fn _repr_html_<'py>(this: This<'_, 'py>) -> PyResult<Object<'py>> {
        view::html(this.object)
    }

    fn _known_back(this: This<'_, '_>) -> PyResult<Option<EntryPair>> {
        let queue = &this.lock()?.queue;
        Ok(queue.known_back().map(|id| queue.pair(this.py(), id)))
    }

    fn _view(this: This<'_, '_>, max_nodes: Count, rows: Count) -> PyResult<View> {
        this.view(max_nodes.0, rows.0)
    }

    fn __len__(this: This<'_, '_>) -> usize {
        this.state().count()
    }

    fn __contains__<'py>(this: This<'_, 'py>, handle: HandleArgument<'_, 'py>) -> PyResult<bool> {
        this.contains(handle)
    }

    fn __iter__<'py>(this: This<'_, 'py>) -> PyResult<Bound<'py, PyIterator>> {
        this.entries()?.try_iter()
    }

    fn __repr__(this: This<'_, '_>) -> PyResult<String> {
        this.repr()
    }

    fn __sizeof__(this: This<'_, '_>) -> PyResult<usize> {
        this.size_in_bytes()
    }

    fn __copy__(this: This<'_, '_>) -> PyResult<Self> {
        Self::copy(this)
    }

    fn __getstate__<'py>(this: This<'_, 'py>) -> PyResult<Bound<'py, PyTuple>> {
        pickling::save(this.py(), this.state())
    }

    fn __setstate__(this: This<'_, '_>, state: &Object<'_>) -> PyResult<()> {
        pickling::load_into(this.state(), state, this.maxlen())
    }

    fn __reduce__<'py>(this: This<'_, 'py>) -> PyResult<Bound<'py, PyTuple>> {
        let py = this.py();
        let arguments = (py.get_type::<Self>(), (), [("maxlen", this.maxlen)].into_py_dict(py)?);
        (py.import("copyreg")?.getattr("__newobj_ex__")?, arguments, Self::__getstate__(this)?)
            .into_pyobject(py)
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.shared.traverse(&visit)
    }

    fn __clear__(&self, py: Python<'_>) -> PyResult<()> {
        self.shared.break_cycles(py)
    }
}

impl DoubleEndedHeap {
    fn from_source(source: Source<'_, '_>, options: Options, maxlen: Option<MaxLen>) -> PyResult<Self> {
        let py = source.py();
        let maxlen = maxlen.map(|maxlen| maxlen.0);
        Ok(Self { shared: Shared::new(py, State::from_source(source, options, maxlen)?), maxlen })
    }
}

impl Container for DoubleEndedHeap {
    type State = State;

    fn state(&self) -> &Lock<State> {
        &self.shared.state
    }
}

impl HeapClass for DoubleEndedHeap {
    fn maxlen(&self) -> Option<usize> {
        self.maxlen
    }
}

impl Finalized for DoubleEndedHeap {
    fn finalize(&self, py: Python<'_>) {
        self.shared.finalize(py);
    }
}
