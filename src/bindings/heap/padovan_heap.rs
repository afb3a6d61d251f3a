//! The methods of `PadovanHeap`, with their documentation.

use pyo3::types::{PyIterator, PyList, PyTuple};

use super::calls::HeapClass;
use super::handle::{Handle, HandleArgument};
use super::pickling;
use super::shared::Shared;
use super::source::Source;
use super::state::{EntryPair, State};
use crate::bindings::prelude::*;
use crate::bindings::queue::{Extent, Options, Ties};
use crate::bindings::runtime::garbage_watch::Finalized;

type This<'a, 'py> = Call<'a, 'py, PadovanHeap>;
type List<'py> = Bound<'py, PyList>;

/// A priority queue of (item, priority) entries, with handles for changing or removing them.
///
/// The front is the lowest priority, or the highest with `reverse=True`. A priority needs only
/// `<`; items are never compared. Where no priority is given it is `key(item)`, computed once, or
/// else the item itself. Equal priorities leave in the order they were added, or with
/// `ties="changed"` in the order they were last set. Iteration has no order; `peek_many` has.
///
/// `items` and `priorities` are added as by `extend`. A call that raises changes no entry.
#[pyclass(module = "padovan", frozen, generic, weakref)]
pub struct PadovanHeap {
    shared: Shared,
}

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
    ) -> PyResult<Self> {
        Self::from_source(
            Source::columns(&items.or_empty(class.0), priorities, key),
            Options { reverse, ties },
        )
    }

    /// Return a heap of (item, priority) pairs, as `pop`, `drain` and `iter` give them.
    ///
    /// >>> PadovanHeap.from_entries([("a", 3), ("b", 1)]).pop()
    /// ('b', 1)
    #[classmethod]
    #[pyo3(signature = (entries, *, key = None, reverse = false, ties = Ties::Added))]
    #[pyo3(text_signature = "($cls, entries, *, key=None, reverse=False, ties='added')")]
    fn from_entries(
        _class: ClassCall<'_>,
        entries: &Object<'_>,
        key: Option<KeyFunction>,
        reverse: bool,
        ties: Ties,
    ) -> PyResult<Self> {
        Self::from_source(Source::entries(entries, key), Options { reverse, ties })
    }

    /// Add an entry and return its handle. O(1) amortized, with no comparison.
    ///
    /// Raises ValueError for NaN, and TypeError for a priority that has no order or is of a
    /// built-in kind that cannot be compared with those already here.
    ///
    /// >>> heap = PadovanHeap(key=len)
    /// >>> heap.push("pear").priority
    /// 4
    #[pyo3(signature = (item, priority = Optional(None)))]
    #[pyo3(text_signature = "($self, item, priority=padovan._omitted.OMITTED)")]
    fn push<'py>(
        this: This<'_, 'py>,
        item: &Object<'py>,
        priority: Optional<'_, 'py>,
    ) -> PyResult<Bound<'py, Handle>> {
        this.push(item, priority)
    }

    /// Add entries as `extend` does, and return their handles in the same order.
    #[pyo3(signature = (items, priorities = None))]
    fn push_many<'py>(
        this: This<'_, 'py>,
        items: &Object<'py>,
        priorities: Option<&Object<'py>>,
    ) -> PyResult<List<'py>> {
        this.push_many(items, priorities)
    }

    /// Add all of the entries, or none if one is refused. O(1) each, with no comparison.
    ///
    /// `priorities` must be as long as `items`. A mapping given alone, to a heap with no `key`,
    /// maps items to priorities. Another heap given alone contributes its entries.
    ///
    /// >>> heap = PadovanHeap()
    /// >>> heap.extend("ab", [3, 1])
    /// >>> heap.peek()
    /// ('b', 1)
    #[pyo3(signature = (items, priorities = None))]
    fn extend<'py>(
        this: This<'_, 'py>,
        items: &Object<'py>,
        priorities: Option<&Object<'py>>,
    ) -> PyResult<()> {
        this.extend(items, priorities)
    }

    /// Return the front (item, priority), or raise EmptyError.
    ///
    /// O(1) amortized. It makes the comparisons put off so far, so a second peek makes none.
    ///
    /// >>> PadovanHeap({"a": 3, "b": 1}).peek()
    /// ('b', 1)
    fn peek(this: This<'_, '_>) -> PyResult<EntryPair> {
        this.peek()
    }

    /// Return the handle of the front entry, or raise EmptyError. It costs what `peek` does.
    fn peek_handle(this: This<'_, '_>) -> PyResult<Handle> {
        this.peek_handle()
    }

    /// Return the first `count` entries in order, and leave them and their handles as they are.
    ///
    /// O(log n) amortized each; popping them afterwards needs no further comparison.
    fn peek_many<'py>(this: This<'_, 'py>, count: Count) -> PyResult<List<'py>> {
        this.peek_many(count.0)
    }

    /// Remove and return the front (item, priority), or raise EmptyError. O(log n) amortized.
    ///
    /// >>> PadovanHeap({"a": 3, "b": 1}, reverse=True).pop()
    /// ('a', 3)
    fn pop(this: This<'_, '_>) -> PyResult<EntryPair> {
        this.pop()
    }

    /// Remove and return the first `count` entries in order, or all if there are fewer.
    ///
    /// O(log n) amortized each. If a comparison raises, none is removed.
    fn pop_many<'py>(this: This<'_, 'py>, count: Count) -> PyResult<List<'py>> {
        this.pop_front(Extent::Count(count.0))
    }

    /// Remove and return, in order and in one step, every entry up to and including the priority `bound`.
    ///
    /// O(log n) amortized each. If a comparison raises, none is removed.
    ///
    /// >>> PadovanHeap({"a": 3, "b": 1, "c": 2}).pop_until(2)
    /// [('b', 1), ('c', 2)]
    fn pop_until<'py>(this: This<'_, 'py>, bound: Object<'py>) -> PyResult<List<'py>> {
        this.pop_front(Extent::Until(&Priority::new(bound)?))
    }

    /// Return an iterator that pops one entry at each step. Pushing meanwhile is fine.
    ///
    /// >>> list(PadovanHeap({"a": 3, "b": 1}).drain())
    /// [('b', 1), ('a', 3)]
    fn drain(this: This<'_, '_>) -> Drain {
        this.drain()
    }

    /// Push, then pop. O(log n) amortized.
    ///
    /// The new entry comes straight back only if it is strictly ahead of all others.
    ///
    /// >>> PadovanHeap({"a": 3}).pushpop("b", 1)
    /// ('b', 1)
    #[pyo3(signature = (item, priority = Optional(None)))]
    #[pyo3(text_signature = "($self, item, priority=padovan._omitted.OMITTED)")]
    fn pushpop<'py>(
        this: This<'_, 'py>,
        item: &Object<'py>,
        priority: Optional<'_, 'py>,
    ) -> PyResult<EntryPair> {
        this.pushpop(item, priority)
    }

    /// Pop, then push. Raises EmptyError, and adds nothing, if the heap is empty. O(log n) amortized.
    ///
    /// >>> PadovanHeap({"a": 3}).replace("b", 1)
    /// ('a', 3)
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
    ///
    /// Raises InvalidHandleError if the entry is gone or belongs to another heap.
    ///
    /// >>> heap = PadovanHeap({"a": 3})
    /// >>> heap.remove(heap.push("b", 5))
    /// ('b', 5)
    fn remove<'py>(this: This<'_, 'py>, handle: HandleArgument<'_, 'py>) -> PyResult<EntryPair> {
        this.remove(handle)
    }

    /// Remove the handle's entry if it is still here, in one step, and return whether it was.
    ///
    /// The live handle of another heap raises InvalidHandleError.
    fn discard<'py>(this: This<'_, 'py>, handle: HandleArgument<'_, 'py>) -> PyResult<bool> {
        this.discard(handle)
    }

    /// Change an entry's priority in either direction. It never calls a `<` of yours.
    ///
    /// With no priority given it is `key(item)` again, or with no key the entry's own priority,
    /// read again. Call that after changing a priority in place, before any other call.
    ///
    /// O(log n) amortized, or O(1) toward the front for numbers, strings, times and tuples of them.
    ///
    /// >>> heap = PadovanHeap({"a": 3, "b": 1})
    /// >>> heap.update(heap.peek_handle(), 9)
    /// >>> heap.peek()
    /// ('a', 3)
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
    ///
    /// O(1) amortized, or O(log n) with `reverse=True`, where it is a move back.
    ///
    /// >>> heap = PadovanHeap({"a": 3})
    /// >>> heap.decrease_key(heap.push("b", 5), 1)
    /// >>> heap.peek()
    /// ('b', 1)
    fn decrease_key<'py>(
        this: This<'_, 'py>,
        handle: HandleArgument<'_, 'py>,
        priority: Object<'py>,
    ) -> PyResult<()> {
        this.move_as_promised(handle, priority, Promise::Decrease)
    }

    /// Raise an entry's priority, or leave it equal; a lower one raises ValueError.
    ///
    /// O(log n) amortized, or O(1) with `reverse=True`, where it is a move forward.
    fn increase_key<'py>(
        this: This<'_, 'py>,
        handle: HandleArgument<'_, 'py>,
        priority: Object<'py>,
    ) -> PyResult<()> {
        this.move_as_promised(handle, priority, Promise::Increase)
    }

    /// Read every priority again, as `update(handle)` does, or none if one is refused.
    ///
    /// O(n), with no comparison. The order among equal priorities stays as it was.
    fn refresh(this: This<'_, '_>) -> PyResult<()> {
        this.refresh()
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
    fn meld(this: This<'_, '_>, other: &Self) -> PyResult<()> {
        this.meld(other)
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
    ///
    /// The copy keeps the comparisons made so far. This heap's handles do not work on it.
    fn copy(this: This<'_, '_>) -> PyResult<Self> {
        Ok(Self { shared: this.copy()? })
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
        (py.get_type::<Self>(), (), Self::__getstate__(this)?).into_pyobject(py)
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.shared.traverse(&visit)
    }

    fn __clear__(&self, py: Python<'_>) -> PyResult<()> {
        self.shared.break_cycles(py)
    }
}

impl PadovanHeap {
    fn from_source(source: Source<'_, '_>, options: Options) -> PyResult<Self> {
        let py = source.py();
        Ok(Self { shared: Shared::new(py, State::from_source(source, options, None)?) })
    }
}

impl Container for PadovanHeap {
    type State = State;

    fn state(&self) -> &Lock<State> {
        &self.shared.state
    }
}

impl HeapClass for PadovanHeap {
    fn maxlen(&self) -> Option<usize> {
        None
    }
}

impl Finalized for PadovanHeap {
    fn finalize(&self, py: Python<'_>) {
        self.shared.finalize(py);
    }
}
