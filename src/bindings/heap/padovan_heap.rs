//! The Python class `PadovanHeap`: its signatures and docstrings. `methods.rs` has what it shares with the
//! other heap.

use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::{PyIterator, PyList, PyTuple};
use pyo3::{PyTraverseError, PyVisit};

use super::handle::{HandleArgument, HeapCell, Item, PyHandle};
use super::methods::{self, HeapClass, empty};
use super::{pickling, stand_in};
use crate::bindings::common::arguments::{Count, KeyFunction, Optional, TieRule};
use crate::bindings::common::drain::Drain;
use crate::bindings::common::inspect::PyStats;
use crate::bindings::common::view::{self, DRAWN_NODES, View};
use crate::bindings::queue::batch::Popped;
use crate::bindings::queue::{Options, Queue, Removed};
use crate::bindings::runtime::call::{Call, ClassCall, Container};
use crate::bindings::runtime::flat_drop::FlatDrop;
use crate::bindings::runtime::garbage_watch::Finalized;
use crate::bindings::runtime::lock::Lock;
use crate::bindings::runtime::objects::{Int, Object, Text, tuple};
use crate::heap::{Promise, Ties};

/// A priority queue of (item, priority) entries, with handles for changing or removing them.
///
/// The front is the lowest priority, or the highest with `reverse=True`. A priority needs only
/// `<`; items are never compared. Where no priority is given it is `key(item)`, computed once, or
/// else the item itself. Equal priorities leave in the order they were added; with
/// `ties="changed"` in the order they were last set, and with `ties="newest"` in the opposite of that.
/// Iteration has no order; `peek_many` has.
///
/// `items` and `priorities` are added as by `extend`. A call that raises changes no entry.
#[pyclass(module = "padovan", name = "PadovanHeap", frozen, generic, weakref)]
pub struct PyPadovanHeap {
    cell: FlatDrop<Arc<HeapCell>>,
}

#[pymethods]
impl PyPadovanHeap {
    #[new]
    #[classmethod]
    #[pyo3(signature = (items = Optional(None), priorities = None, *, key = None, reverse = false, ties = TieRule(Ties::Added)))]
    #[pyo3(text_signature = "(items=(), priorities=None, *, key=None, reverse=False, ties='added')")]
    fn new<'py>(
        class: ClassCall<'py>,
        items: Optional<'_, 'py>,
        priorities: Option<&Object<'py>>,
        key: Option<KeyFunction>,
        reverse: bool,
        ties: TieRule,
    ) -> PyResult<Self> {
        let source = methods::first_source(class.0, items, priorities, key.is_some())?;
        methods::filled(class.0, Queue::new(Options { reverse, ties: ties.0 }, key)?, source)
    }

    /// Return a heap of (item, priority) pairs, as `pop`, `drain` and `iter` give them.
    ///
    /// >>> PadovanHeap.from_entries([("a", 3), ("b", 1)]).pop()
    /// ('b', 1)
    #[classmethod]
    #[pyo3(signature = (entries, *, key = None, reverse = false, ties = TieRule(Ties::Added)))]
    #[pyo3(text_signature = "($cls, entries, *, key=None, reverse=False, ties='added')")]
    fn from_entries<'py>(
        class: ClassCall<'py>,
        entries: &Object<'py>,
        key: Option<KeyFunction>,
        reverse: bool,
        ties: TieRule,
    ) -> PyResult<Self> {
        let source = methods::source_of_entries(entries)?;
        methods::filled(class.0, Queue::new(Options { reverse, ties: ties.0 }, key)?, source)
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
    fn meld(this: Call<'_, '_, Self>, other: &Bound<'_, Self>) -> PyResult<()> {
        methods::meld(this.py(), &this.cell, &other.get().cell)
    }

    fn __reduce__<'py>(this: Call<'_, 'py, Self>) -> PyResult<Bound<'py, PyTuple>> {
        let py = this.py();
        tuple!(py, py.get_type::<Self>(), (), Self::__getstate__(this)?)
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
        this: Call<'_, 'py, Self>,
        item: &Object<'py>,
        priority: Optional<'_, 'py>,
    ) -> PyResult<Bound<'py, PyHandle>> {
        methods::push(this, item, priority)
    }

    /// Add entries as `extend` does, and return their handles in the same order.
    ///
    /// >>> heap = PadovanHeap()
    /// >>> [handle.priority for handle in heap.push_many("ab", [2, 1])]
    /// [2, 1]
    #[pyo3(signature = (items, priorities = None))]
    fn push_many<'py>(
        this: Call<'_, 'py, Self>,
        items: &Object<'py>,
        priorities: Option<&Object<'py>>,
    ) -> PyResult<Bound<'py, PyList>> {
        methods::push_many(this, items, priorities)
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
        this: Call<'_, 'py, Self>,
        items: &Object<'py>,
        priorities: Option<&Object<'py>>,
    ) -> PyResult<()> {
        methods::extend(this, items, priorities)
    }

    /// Return the front (item, priority), or raise EmptyError.
    ///
    /// O(1) amortized. It makes the comparisons put off so far, so a second peek makes none.
    ///
    /// >>> PadovanHeap({"a": 3, "b": 1}).peek()
    /// ('b', 1)
    fn peek<'py>(this: Call<'_, 'py, Self>) -> PyResult<Object<'py>> {
        this.lock()?.peek(this.py())?.ok_or_else(empty)
    }

    /// Return the handle of the front entry, or raise EmptyError. It costs what `peek` does.
    fn peek_handle<'py>(this: Call<'_, 'py, Self>) -> PyResult<Bound<'py, PyHandle>> {
        methods::peek_handle(this)
    }

    /// Return the first `count` entries in order, and leave them and their handles as they are.
    ///
    /// O(log n) amortized each; popping them afterwards needs no further comparison.
    ///
    /// >>> PadovanHeap("abc", [3, 1, 2]).peek_many(2)
    /// [('b', 1), ('c', 2)]
    fn peek_many<'py>(this: Call<'_, 'py, Self>, count: Count) -> PyResult<Bound<'py, PyList>> {
        this.lock()?.peek_many(this.py(), count.0)
    }

    /// Remove and return the front (item, priority), or raise EmptyError. O(log n) amortized.
    ///
    /// >>> PadovanHeap({"a": 3, "b": 1}, reverse=True).pop()
    /// ('a', 3)
    fn pop<'py>(this: Call<'_, 'py, Self>) -> PyResult<Removed<'py>> {
        this.lock()?.pop(this.py())?.ok_or_else(empty)
    }

    /// Remove and return the first `count` entries in order, or all if there are fewer.
    ///
    /// O(log n) amortized each. If a comparison raises, none is removed.
    ///
    /// >>> PadovanHeap("ab", [3, 1]).pop_many(5)
    /// [('b', 1), ('a', 3)]
    fn pop_many<'py>(this: Call<'_, 'py, Self>, count: Count) -> PyResult<Popped<'py>> {
        methods::pop_many(this, count)
    }

    /// Remove and return, in order and in one step, every entry up to and including the priority `bound`.
    ///
    /// O(log n) amortized each. If a comparison raises, none is removed.
    ///
    /// >>> PadovanHeap({"a": 3, "b": 1, "c": 2}).pop_until(2)
    /// [('b', 1), ('c', 2)]
    fn pop_until<'py>(this: Call<'_, 'py, Self>, bound: Object<'py>) -> PyResult<Popped<'py>> {
        methods::pop_until(this, bound)
    }

    /// Return an iterator that pops one entry at each step. Pushing meanwhile is fine.
    ///
    /// >>> list(PadovanHeap({"a": 3, "b": 1}).drain())
    /// [('b', 1), ('a', 3)]
    fn drain(this: Call<'_, '_, Self>) -> Drain {
        methods::drain(this)
    }

    /// Push, then pop. O(log n) amortized.
    ///
    /// The new entry comes straight back only if it would leave before all others.
    ///
    /// >>> PadovanHeap({"a": 3}).pushpop("b", 1)
    /// ('b', 1)
    #[pyo3(signature = (item, priority = Optional(None)))]
    #[pyo3(text_signature = "($self, item, priority=padovan._omitted.OMITTED)")]
    fn pushpop<'py>(
        this: Call<'_, 'py, Self>,
        item: &Object<'py>,
        priority: Optional<'_, 'py>,
    ) -> PyResult<Object<'py>> {
        methods::pushpop(this, item, priority)
    }

    /// Pop, then push. Raises EmptyError, and adds nothing, if the heap is empty. O(log n) amortized.
    ///
    /// >>> PadovanHeap({"a": 3}).replace("b", 1)
    /// ('a', 3)
    #[pyo3(signature = (item, priority = Optional(None)))]
    #[pyo3(text_signature = "($self, item, priority=padovan._omitted.OMITTED)")]
    fn replace<'py>(
        this: Call<'_, 'py, Self>,
        item: &Object<'py>,
        priority: Optional<'_, 'py>,
    ) -> PyResult<Removed<'py>> {
        methods::replace(this, item, priority)
    }

    /// Remove and return the handle's (item, priority). O(log n) amortized, with no comparison.
    ///
    /// Raises InvalidHandleError if the entry is gone or belongs to another heap.
    ///
    /// >>> heap = PadovanHeap({"a": 3})
    /// >>> heap.remove(heap.push("b", 5))
    /// ('b', 5)
    fn remove<'py>(this: Call<'_, 'py, Self>, handle: HandleArgument<'_, 'py>) -> PyResult<Removed<'py>> {
        this.at_handle(&handle, |queue, id| queue.remove(this.py(), id))
    }

    /// Remove the handle's entry if it is still here, in one step, and return whether it was.
    ///
    /// The live handle of another heap raises InvalidHandleError.
    fn discard<'py>(this: Call<'_, 'py, Self>, handle: HandleArgument<'_, 'py>) -> PyResult<bool> {
        methods::discard(this, handle)
    }

    /// Change an entry's priority in either direction. It never calls a `<` of yours.
    ///
    /// With no priority given it is `key(item)` again, or with no key the entry's own priority,
    /// read again. Call that after changing a priority in place.
    ///
    /// O(log n) amortized, or O(1) toward the front for priorities that take the fast path.
    ///
    /// >>> heap = PadovanHeap({"a": 3, "b": 1})
    /// >>> heap.update(heap.peek_handle(), 9)
    /// >>> heap.peek()
    /// ('a', 3)
    #[pyo3(signature = (handle, priority = Optional(None)))]
    #[pyo3(text_signature = "($self, handle, priority=padovan._omitted.OMITTED)")]
    fn update<'py>(
        this: Call<'_, 'py, Self>,
        handle: HandleArgument<'_, 'py>,
        priority: Optional<'_, 'py>,
    ) -> PyResult<()> {
        methods::update(this, handle, priority)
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
        this: Call<'_, 'py, Self>,
        handle: HandleArgument<'_, 'py>,
        priority: Object<'py>,
    ) -> PyResult<()> {
        this.move_as_promised(&handle, priority, Promise::Decrease)
    }

    /// Raise an entry's priority, or leave it equal; a lower one raises ValueError.
    ///
    /// O(log n) amortized, or O(1) with `reverse=True`, where it is a move forward.
    fn increase_key<'py>(
        this: Call<'_, 'py, Self>,
        handle: HandleArgument<'_, 'py>,
        priority: Object<'py>,
    ) -> PyResult<()> {
        this.move_as_promised(&handle, priority, Promise::Increase)
    }

    /// Read every priority again, as `update(handle)` does, or none if one is refused.
    ///
    /// O(n), with no comparison. The order among equal priorities stays as it was.
    fn refresh(this: Call<'_, '_, Self>) -> PyResult<()> {
        methods::refresh(this)
    }

    /// Return a handle to each entry, in no promised order. O(n), with no comparison.
    fn handles<'py>(this: Call<'_, 'py, Self>) -> PyResult<Bound<'py, PyList>> {
        methods::handles(this)
    }

    /// Remove every entry and give the memory back. O(n).
    fn clear(this: Call<'_, '_, Self>) -> PyResult<()> {
        methods::clear(this)
    }

    /// Whether the highest priority is the front.
    #[getter]
    fn reverse(this: Call<'_, '_, Self>) -> PyResult<bool> {
        Ok(this.lock()?.options().reverse)
    }

    /// The rule for equal priorities: "added", "changed" or "newest".
    #[getter]
    fn ties(this: Call<'_, '_, Self>) -> PyResult<Text<&'static str>> {
        Ok(Text(this.lock()?.options().ties.name()))
    }

    /// Return the shape of the heap. O(n), with no comparison.
    fn stats(this: Call<'_, '_, Self>) -> PyResult<PyStats> {
        Ok(this.lock()?.stats().into())
    }

    /// Verify every invariant; AssertionError names a broken one. O(n), one comparison an edge.
    fn check(this: Call<'_, '_, Self>) -> PyResult<()> {
        this.lock()?.check(this.py())
    }

    /// Return a drawing of up to `max_nodes` nodes as SVG. It compares and changes nothing.
    #[pyo3(signature = (max_nodes = Count(DRAWN_NODES)), text_signature = "($self, max_nodes=200)")]
    fn to_svg<'py>(this: Call<'_, 'py, Self>, max_nodes: Count) -> PyResult<Object<'py>> {
        view::svg(this.object, max_nodes)
    }

    fn _repr_html_<'py>(this: Call<'_, 'py, Self>) -> PyResult<Object<'py>> {
        view::html(this.object)
    }

    fn _view<'py>(this: Call<'_, 'py, Self>, max_nodes: Count, rows: Count) -> PyResult<View<'py>> {
        this.lock()?.view(this.py(), max_nodes, rows)
    }

    fn __len__(this: Call<'_, '_, Self>) -> usize {
        this.contents().count()
    }

    fn __contains__<'py>(this: Call<'_, 'py, Self>, handle: HandleArgument<'_, 'py>) -> PyResult<bool> {
        Ok(handle.try_resolve(&*this.lock()?).is_ok())
    }

    fn __iter__<'py>(this: Call<'_, 'py, Self>) -> PyResult<Bound<'py, PyIterator>> {
        methods::iter(this)
    }

    fn __repr__(this: Call<'_, '_, Self>) -> PyResult<Text<String>> {
        methods::repr(this)
    }

    fn __sizeof__(this: Call<'_, '_, Self>) -> PyResult<Int> {
        methods::size_of_heap(this)
    }

    /// Return an independent heap of the same items and priorities. O(n), with no comparison.
    ///
    /// The copy keeps the comparisons made so far. This heap's handles do not work on it.
    fn copy(this: Call<'_, '_, Self>) -> PyResult<Self> {
        Ok(Self::holding(this.lock()?.copy(this.py())?))
    }

    fn __copy__(this: Call<'_, '_, Self>) -> PyResult<Self> {
        Self::copy(this)
    }

    fn __getstate__<'py>(this: Call<'_, 'py, Self>) -> PyResult<Object<'py>> {
        pickling::save(this.py(), &mut *this.lock()?)
    }

    fn __setstate__(this: Call<'_, '_, Self>, state: &Object<'_>) -> PyResult<()> {
        methods::set_state(this, state)
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        stand_in::traverse(&self.cell, &visit)
    }

    fn __clear__(&self) -> PyResult<()> {
        self.cell.clear_for_collector()
    }
}

impl HeapClass for PyPadovanHeap {
    fn holding(queue: Queue<Item>) -> Self {
        Self { cell: FlatDrop::new(HeapCell::new(queue)) }
    }
}

impl Container for PyPadovanHeap {
    type Contents = Queue<Item>;

    fn contents(&self) -> &Lock<Queue<Item>> {
        &self.cell.queue
    }
}

impl Finalized for PyPadovanHeap {
    fn finalize(&self, py: Python<'_>) {
        self.cell.note_finalized(py);
    }
}
