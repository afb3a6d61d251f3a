//! The two classes, with the documentation of their methods.
//!
//! Most methods are the same in both. A macro gives each class its own, where a base class would show in
//! errors and in `help`, and would miss the interpreter's fast path.

use std::cmp::Ordering;
use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyIterator, PyList, PyTuple};
use pyo3::{PyClass, PyTraverseError, PyVisit};

use super::handle::{HandleArgument, HeapCell, Item, ItemId, NextHandle, PyHandle, new_queue};
use super::source::{Newcomers, Source, displace_back};
use super::{pickling, stand_in};
use crate::bindings::common::arguments::{Count, KeyFunction, MaxLen, Optional, TieRule};
use crate::bindings::common::drain::Drain;
use crate::bindings::common::errors;
use crate::bindings::common::inspect::{self, PyStats};
use crate::bindings::common::view::{self, DRAWN_NODES, View};
use crate::bindings::priority::Vetted;
use crate::bindings::queue::batch::{self, Batch, Popped, Reach};
use crate::bindings::queue::{self, Leaving, Options, Queue, Slots};
use crate::bindings::runtime;
use crate::bindings::runtime::call::{Call, ClassCall, Container};
use crate::bindings::runtime::flat_drop::FlatDrop;
use crate::bindings::runtime::garbage_watch::{self, Finalized};
use crate::bindings::runtime::interrupt;
use crate::bindings::runtime::lock::{Guard, Lock};
use crate::bindings::runtime::objects::{self, Int, Object, Pair, Text, error, imported, tuple};
use crate::heap::{Promise, Ties};
use crate::store::{Refusal, try_vec};

macro_rules! methods_of_both {
    (impl $class:ident { $($own:tt)* }) => {
        #[pymethods]
        impl $class {
            $($own)*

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
                let py = this.py();
                Vetted::with(
                    this.priority_of(item, priority)?,
                    #[inline(always)]
                    |priority| {
                        let mut queue = this.lock()?;
                        let handle = NextHandle::of(py, &mut queue)?;
                        if this.maxlen().is_some_and(|maxlen| queue.len() >= maxlen) {
                            return push_when_full(queue, handle, item, priority);
                        }
                        let id = queue.insert(item.clone().unbind(), priority)?;
                        Ok(handle.to(id, queue.store().identity(id)))
                    },
                )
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
                let py = this.py();
                let key = this.key()?;
                let newcomers = source(items, priorities, key.is_some())?.read(key.as_ref())?;
                this.add_all(&newcomers, |queue, ids| {
                    objects::try_list(py, ids.iter().map(|&id| PyHandle::to(py, queue, id)))
                })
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
                let py = this.py();
                let key = this.key()?;
                let mut source = source(items, priorities, key.is_some())?;
                // The source is sifted apart from the heap, so that a failure half-way changes nothing.
                if this.maxlen().is_some() {
                    let mut best = this.lock()?.sibling(py)?;
                    source.pour(py, &mut best, this.maxlen())?;
                    source = Source::of_queue(py, &mut best, Slots::identity)?;
                }
                this.add_all(&source.read(key.as_ref())?, |_, _| Ok(()))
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
                let mut queue = this.lock()?;
                let front = queue.front(this.py())?.ok_or_else(empty)?;
                PyHandle::to(this.py(), &mut queue, front)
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
            fn pop<'py>(this: Call<'_, 'py, Self>) -> PyResult<Leaving<'py>> {
                this.lock()?.pop(this.py())?.ok_or_else(empty)
            }

            /// Remove and return the first `count` entries in order, or all if there are fewer.
            ///
            /// O(log n) amortized each. If a comparison raises, none is removed.
            ///
            /// >>> PadovanHeap("ab", [3, 1]).pop_many(5)
            /// [('b', 1), ('a', 3)]
            fn pop_many<'py>(this: Call<'_, 'py, Self>, count: Count) -> PyResult<Popped<'py>> {
                batch::pop_front(this.py(), this.contents(), Reach::Count(count.0))
            }

            /// Remove and return, in order and in one step, every entry up to and including the priority `bound`.
            ///
            /// O(log n) amortized each. If a comparison raises, none is removed.
            ///
            /// >>> PadovanHeap({"a": 3, "b": 1, "c": 2}).pop_until(2)
            /// [('b', 1), ('c', 2)]
            fn pop_until<'py>(this: Call<'_, 'py, Self>, bound: Object<'py>) -> PyResult<Popped<'py>> {
                let bound = Vetted::new(bound)?;
                batch::pop_front(this.py(), this.contents(), Reach::Until(&bound))
            }

            /// Return an iterator that pops one entry at each step. Pushing meanwhile is fine.
            ///
            /// >>> list(PadovanHeap({"a": 3, "b": 1}).drain())
            /// [('b', 1), ('a', 3)]
            fn drain(this: Call<'_, '_, Self>) -> Drain {
                Drain::new(this.object, |heap| {
                    let leaving = Call::from(heap.cast::<Self>()?).lock()?.pop(heap.py())?;
                    Ok(leaving.map(|leaving| leaving.pair))
                })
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
                Vetted::with(this.priority_of(item, priority)?, |priority| {
                    let mut queue = this.lock()?;
                    match queue.front(this.py())? {
                        Some(front) if !queue.would_lead(priority, front)? => {
                            Ok(queue.exchange(front, item.clone().unbind(), priority)?.0.pair)
                        }
                        _ => Pair(item, priority.original()).into_pyobject(this.py()),
                    }
                })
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
            ) -> PyResult<Leaving<'py>> {
                let priority = Vetted::new(this.priority_of(item, priority)?)?;
                let mut queue = this.lock()?;
                let front = queue.front(this.py())?.ok_or_else(empty)?;
                Ok(queue.exchange(front, item.clone().unbind(), &priority)?.0)
            }

            /// Remove and return the handle's (item, priority). O(log n) amortized, with no comparison.
            ///
            /// Raises InvalidHandleError if the entry is gone or belongs to another heap.
            ///
            /// >>> heap = PadovanHeap({"a": 3})
            /// >>> heap.remove(heap.push("b", 5))
            /// ('b', 5)
            fn remove<'py>(
                this: Call<'_, 'py, Self>,
                handle: HandleArgument<'_, 'py>,
            ) -> PyResult<Leaving<'py>> {
                this.at_handle(&handle, |queue, id| queue.remove(this.py(), id))
            }

            /// Remove the handle's entry if it is still here, in one step, and return whether it was.
            ///
            /// The live handle of another heap raises InvalidHandleError.
            fn discard<'py>(this: Call<'_, 'py, Self>, handle: HandleArgument<'_, 'py>) -> PyResult<bool> {
                let mut queue = this.lock()?;
                let removed = handle.try_redeem(&queue).map(|id| queue.discard(id));
                drop(queue);
                match removed {
                    Err(Refusal::Foreign) if handle.names_an_entry(this.py())? => {
                        Err(handle.refused(Refusal::Foreign))
                    }
                    _ => Ok(removed.is_ok()),
                }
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
                this: Call<'_, 'py, Self>,
                handle: HandleArgument<'_, 'py>,
                priority: Optional<'_, 'py>,
            ) -> PyResult<()> {
                let Some(priority) = priority.0 else { return this.read_again(&handle) };
                let priority = Vetted::new(priority.to_owned())?;
                this.at_handle(&handle, |queue, id| queue.update(id, &priority)).map(drop)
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
                let py = this.py();
                batch::refresh(py, this.contents(), |queue, id| current_priority(py, queue, id))
            }

            /// Return a handle to each entry, in no promised order. O(n), with no comparison.
            fn handles<'py>(this: Call<'_, 'py, Self>) -> PyResult<Bound<'py, PyList>> {
                let py = this.py();
                let mut queue = this.lock()?;
                objects::try_list(py, queue.ids(py)?.into_iter().map(|id| PyHandle::to(py, &mut queue, id)))
            }

            /// Remove every entry and give the memory back. O(n).
            fn clear(this: Call<'_, '_, Self>) -> PyResult<()> {
                queue::swap(this.lock()?, |old| Ok(old.sibling(this.py())?))
            }

            /// Whether the highest priority is the front.
            #[getter]
            fn reverse(this: Call<'_, '_, Self>) -> PyResult<bool> {
                Ok(this.lock()?.options.reverse)
            }

            /// The rule for equal priorities: "added", "changed" or "newest".
            #[getter]
            fn ties(this: Call<'_, '_, Self>) -> PyResult<Text<&'static str>> {
                Ok(Text(this.lock()?.options.ties.name()))
            }

            /// Return the shape of the heap. O(n), with no comparison.
            fn stats(this: Call<'_, '_, Self>) -> PyResult<PyStats> {
                Ok(this.lock()?.heap.stats().into())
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

            fn __contains__<'py>(
                this: Call<'_, 'py, Self>,
                handle: HandleArgument<'_, 'py>,
            ) -> PyResult<bool> {
                Ok(handle.try_redeem(&*this.lock()?).is_ok())
            }

            fn __iter__<'py>(this: Call<'_, 'py, Self>) -> PyResult<Bound<'py, PyIterator>> {
                let py = this.py();
                let mut queue = this.lock()?;
                let pairs = objects::try_list(py, queue.ids(py)?.into_iter().map(|id| queue.pair(py, id)))?;
                drop(queue);
                pairs.try_iter()
            }

            fn __repr__(this: Call<'_, '_, Self>) -> PyResult<Text<String>> {
                let reverse = this
                    .contents()
                    .acquire_unless_stuck(this.py())?
                    .is_some_and(|queue| queue.options.reverse);
                let summary = inspect::summary(this.contents().count(), reverse);
                let limit = this.maxlen().map_or_else(String::new, |maxlen| format!(", maxlen {maxlen}"));
                Ok(Text(format!("<{}: {summary}{limit}>", <Self as PyClass>::NAME)))
            }

            fn __sizeof__(this: Call<'_, '_, Self>) -> PyResult<Int> {
                Ok(Int(size_of::<Self>() + size_of_val(this.contents()) + this.lock()?.allocated_bytes()))
            }

            /// Return an independent heap of the same items and priorities. O(n), with no comparison.
            ///
            /// The copy keeps the comparisons made so far. This heap's handles do not work on it.
            fn copy(this: Call<'_, '_, Self>) -> PyResult<Self> {
                let copy = this.lock()?.copy(this.py())?;
                Ok(Self::holding(copy, this.maxlen()))
            }

            fn __copy__(this: Call<'_, '_, Self>) -> PyResult<Self> {
                Self::copy(this)
            }

            fn __getstate__<'py>(this: Call<'_, 'py, Self>) -> PyResult<Object<'py>> {
                pickling::save(this.py(), &mut *this.lock()?)
            }

            fn __setstate__(this: Call<'_, '_, Self>, state: &Object<'_>) -> PyResult<()> {
                let loaded = pickling::load(state, this.maxlen())?;
                queue::swap(this.lock()?, |_| Ok(loaded))
            }

            fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
                self.cell.watch.traverse(&visit)?;
                stand_in::traverse(&self.cell, &visit)
            }

            fn __clear__(&self) -> PyResult<()> {
                self.cell.watch.doom_for_good();
                let empty = new_queue(Options::default(), None)?;
                let _old = self.cell.queue.try_acquire().map(|mut queue| queue.replace(empty));
                Ok(())
            }
        }

        impl Container for $class {
            type Contents = Queue<Item>;

            fn contents(&self) -> &Lock<Queue<Item>> {
                &self.cell.queue
            }
        }

        impl Finalized for $class {
            fn finalize(&self, py: Python<'_>) {
                self.cell.note_finalized(py);
            }
        }
    };
}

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
struct PyPadovanHeap {
    cell: FlatDrop<Arc<HeapCell>>,
}

methods_of_both! {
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
            let source = first_source(class.0, items, priorities, key.is_some())?;
            filled(class.0, source, Options { reverse, ties: ties.0 }, key, None)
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
            let source = source_of_heap(entries)?.map_or_else(|| Source::of_entries(entries), Ok)?;
            filled(class.0, source, Options { reverse, ties: ties.0 }, key, None)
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
            let py = this.py();
            let other = other.get().contents();
            // Locking by address keeps a.meld(b) and b.meld(a) from waiting for each other.
            let (mut ours, mut theirs) =
                match std::ptr::from_ref(this.contents()).cmp(&std::ptr::from_ref(other)) {
                    Ordering::Equal => return Err(error::<PyValueError>("cannot meld a heap with itself")),
                    Ordering::Less => (this.lock()?, other.acquire(py)?),
                    Ordering::Greater => other.acquire(py).and_then(|theirs| Ok((this.lock()?, theirs)))?,
                };
            stand_in::meld(py, &this.cell, &mut ours, &mut theirs)
        }

        fn __reduce__<'py>(this: Call<'_, 'py, Self>) -> PyResult<Bound<'py, PyTuple>> {
            let py = this.py();
            tuple!(py, py.get_type::<Self>(), (), Self::__getstate__(this)?)
        }
    }
}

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
#[pyclass(module = "padovan", name = "DoubleEndedHeap", frozen, generic, weakref)]
struct PyDoubleEndedHeap {
    cell: FlatDrop<Arc<HeapCell>>,
    maxlen: Option<usize>,
}

methods_of_both! {
    impl PyDoubleEndedHeap {
        #[new]
        #[classmethod]
        #[pyo3(signature = (items = Optional(None), priorities = None, *, key = None, reverse = false, maxlen = None, ties = TieRule(Ties::Added)))]
        #[pyo3(text_signature = "(items=(), priorities=None, *, key=None, reverse=False, maxlen=None, ties='added')")]
        fn new<'py>(
            class: ClassCall<'py>,
            items: Optional<'_, 'py>,
            priorities: Option<&Object<'py>>,
            key: Option<KeyFunction>,
            reverse: bool,
            maxlen: Option<MaxLen>,
            ties: TieRule,
        ) -> PyResult<Self> {
            let source = first_source(class.0, items, priorities, key.is_some())?;
            filled(class.0, source, Options { reverse, ties: ties.0 }, key, maxlen.map(|maxlen| maxlen.0))
        }

        /// Return a heap of (item, priority) pairs, as `pop`, `drain` and `iter` give them.
        ///
        /// >>> DoubleEndedHeap.from_entries([("a", 3), ("b", 1)]).pop_back()
        /// ('a', 3)
        #[classmethod]
        #[pyo3(signature = (entries, *, key = None, reverse = false, maxlen = None, ties = TieRule(Ties::Added)))]
        #[pyo3(text_signature = "($cls, entries, *, key=None, reverse=False, maxlen=None, ties='added')")]
        fn from_entries<'py>(
            class: ClassCall<'py>,
            entries: &Object<'py>,
            key: Option<KeyFunction>,
            reverse: bool,
            maxlen: Option<MaxLen>,
            ties: TieRule,
        ) -> PyResult<Self> {
            let source = source_of_heap(entries)?.map_or_else(|| Source::of_entries(entries), Ok)?;
            filled(class.0, source, Options { reverse, ties: ties.0 }, key, maxlen.map(|maxlen| maxlen.0))
        }

        /// Return the (item, priority) that would leave last, or raise EmptyError. O(1) amortized.
        fn peek_back<'py>(this: Call<'_, 'py, Self>) -> PyResult<Object<'py>> {
            let mut queue = this.lock()?;
            let back = queue.back(this.py())?.ok_or_else(empty)?;
            queue.pair(this.py(), back)
        }

        /// Remove and return the (item, priority) that would leave last, or raise EmptyError.
        ///
        /// >>> DoubleEndedHeap({"a": 3, "b": 1}).pop_back()
        /// ('a', 3)
        fn pop_back<'py>(this: Call<'_, 'py, Self>) -> PyResult<Leaving<'py>> {
            let mut queue = this.lock()?;
            let back = queue.back(this.py())?.ok_or_else(empty)?;
            queue.remove(this.py(), back)
        }

        /// As `push`, but return the (item, priority) that `maxlen` dropped, or None.
        ///
        /// The entry that was dropped may be the new one.
        ///
        /// >>> best = DoubleEndedHeap({"a": 3}, maxlen=2)
        /// >>> best.offer("b", 1), best.offer("c", 2), best.offer("d", 9)
        /// (None, ('a', 3), ('d', 9))
        #[pyo3(signature = (item, priority = Optional(None)))]
        #[pyo3(text_signature = "($self, item, priority=padovan._omitted.OMITTED)")]
        fn offer<'py>(
            this: Call<'_, 'py, Self>,
            item: &Object<'py>,
            priority: Optional<'_, 'py>,
        ) -> PyResult<Option<Leaving<'py>>> {
            let priority = Vetted::new(this.priority_of(item, priority)?)?;
            let mut queue = this.lock()?;
            if this.maxlen.is_none_or(|maxlen| queue.len() < maxlen) {
                return queue.insert(item.clone().unbind(), &priority).map(|_| None);
            }
            Ok(Some(match displace_back(&mut queue, item, &priority)? {
                Some((dropped, _)) => dropped,
                None => Leaving { pair: tuple!(this.py(), item, priority.original())?.into_any(), _priority: None },
            }))
        }

        /// The most entries that the heap keeps, or None.
        #[getter(maxlen)]
        fn limit(this: Call<'_, '_, Self>) -> Option<Int> {
            this.maxlen.map(Int)
        }

        fn _known_back<'py>(this: Call<'_, 'py, Self>) -> PyResult<Option<Object<'py>>> {
            let queue = this.lock()?;
            queue.known_back().map(|id| queue.pair(this.py(), id)).transpose()
        }

        fn __reduce__<'py>(this: Call<'_, 'py, Self>) -> PyResult<Bound<'py, PyTuple>> {
            let py = this.py();
            let keywords = py.get_type::<PyDict>().call0()?;
            keywords.set_item(Text("maxlen"), this.maxlen.map(Int))?;
            let arguments = tuple!(py, py.get_type::<Self>(), (), keywords)?;
            tuple!(py, imported(py, "copyreg", "__newobj_ex__")?, arguments, Self::__getstate__(this)?)
        }
    }
}

trait HeapClass: Container<Contents = Queue<Item>> {
    fn holding(queue: Queue<Item>, maxlen: Option<usize>) -> Self;

    fn maxlen(&self) -> Option<usize>;
}

impl HeapClass for PyPadovanHeap {
    fn holding(queue: Queue<Item>, _: Option<usize>) -> Self {
        Self { cell: FlatDrop::new(HeapCell::new(queue)) }
    }

    fn maxlen(&self) -> Option<usize> {
        None
    }
}

impl HeapClass for PyDoubleEndedHeap {
    fn holding(queue: Queue<Item>, maxlen: Option<usize>) -> Self {
        Self { cell: FlatDrop::new(HeapCell::new(queue)), maxlen }
    }

    fn maxlen(&self) -> Option<usize> {
        self.maxlen
    }
}

#[expect(private_bounds, reason = "only this file calls these steps")]
impl<'py, Class: HeapClass> Call<'_, 'py, Class> {
    fn key(&self) -> PyResult<Option<KeyFunction>> {
        Ok(self.lock()?.key(self.py()))
    }

    /// The priority that was given, or else `key(item)`.
    #[inline(always)]
    fn priority_of(&self, item: &Object<'py>, given: Optional<'_, 'py>) -> PyResult<Object<'py>> {
        match given.0 {
            Some(priority) => Ok(priority.to_owned()),
            None => KeyFunction::apply(self.key()?.as_ref(), item),
        }
    }

    /// What `act` returns is dropped, if at all, after the lock is released.
    #[inline(always)]
    fn at_handle<R>(
        &self,
        handle: &PyHandle,
        act: impl FnOnce(&mut Queue<Item>, ItemId) -> PyResult<R>,
    ) -> PyResult<R> {
        let mut queue = self.lock()?;
        let id = handle.redeem(&queue)?;
        act(&mut queue, id)
    }

    #[inline(always)]
    fn move_as_promised(&self, handle: &PyHandle, priority: Object<'py>, promise: Promise) -> PyResult<()> {
        let new = Vetted::new(priority)?;
        match self.at_handle(handle, |queue, id| queue.move_as_promised(id, &new, promise))? {
            Ok(_) => Ok(()),
            Err(old) => errors::broken(promise, &old, new.original()),
        }
    }

    /// Reads an entry's priority again and sets it, all under the lock, so that no older reading can win.
    #[inline(never)]
    fn read_again(&self, handle: &PyHandle) -> PyResult<()> {
        // The new priority outlives the lock, since dropping it may run a finalizer.
        let mut new = None;
        self.at_handle(handle, |queue, id| {
            let priority = current_priority(self.py(), queue, id)?;
            queue.update(id, new.insert(Vetted::new(priority)?))
        })
        .map(drop)
    }

    /// Adds them all, lets `finish` see the new entries, and drops those beyond `maxlen`; or adds nothing.
    fn add_all<R>(
        &self,
        newcomers: &Newcomers<'py>,
        finish: impl Fn(&mut Queue<Item>, &[ItemId]) -> PyResult<R>,
    ) -> PyResult<R> {
        let py = self.py();
        interrupt::undone_if_interrupted(py, |last_check| {
            let ((result, _dropped), _) = Batch::run(py, &mut *self.lock()?, |batch| {
                for (item, priority) in newcomers {
                    batch.insert(item.clone().unbind(), priority)?;
                }
                let result = finish(batch.queue, &batch.added)?;
                let excess = self.maxlen().map_or(0, |maxlen| batch.queue.len().saturating_sub(maxlen));
                let last = if excess > 0 { batch.queue.back_many(py, excess)? } else { Vec::new() };
                let mut dropped = try_vec(excess)?;
                last_check.before_commit(newcomers.len())?;
                dropped.extend(last.into_iter().map(|id| batch.queue.discard(id)));
                Ok((result, dropped))
            })?;
            Ok(result)
        })
    }
}

/// `key(item)` or, with no key, the entry's own priority.
fn current_priority<'py>(py: Python<'py>, queue: &Queue<Item>, id: ItemId) -> PyResult<Object<'py>> {
    match &queue.key {
        Some(key) => KeyFunction::apply(Some(key), queue.payload(id).bind(py)),
        None => queue.priority(py, id),
    }
}

fn empty() -> PyErr {
    errors::empty("heap")
}

#[inline(never)]
fn push_when_full<'py>(
    mut queue: Guard<'_, Queue<Item>>,
    handle: NextHandle<'py>,
    item: &Object<'py>,
    priority: &Vetted<'py>,
) -> PyResult<Bound<'py, PyHandle>> {
    let displaced = displace_back(&mut queue, item, priority)?;
    let handle = match displaced {
        Some((_, id)) => handle.to(id, queue.store().identity(id)),
        None => handle.to(queue.heap.forest().head, runtime::now(item.py())),
    };
    drop((queue, displaced));
    Ok(handle)
}

fn filled<'py, Class: HeapClass>(
    py: Python<'py>,
    source: Source<'py>,
    options: Options,
    key: Option<KeyFunction>,
    maxlen: Option<usize>,
) -> PyResult<Class> {
    let mut queue = new_queue(options, key)?;
    source.pour(py, &mut queue, maxlen)?;
    Ok(Class::holding(queue, maxlen))
}

fn first_source<'py>(
    py: Python<'py>,
    items: Optional<'_, 'py>,
    priorities: Option<&Object<'py>>,
    has_key: bool,
) -> PyResult<Source<'py>> {
    match (items.0, priorities) {
        (None, None) => Ok(Source::Nothing),
        _ => source(&items.or_empty(py), priorities, has_key),
    }
}

fn source<'py>(
    items: &Object<'py>,
    priorities: Option<&Object<'py>>,
    has_key: bool,
) -> PyResult<Source<'py>> {
    let of_heap = if priorities.is_none() { source_of_heap(items)? } else { None };
    of_heap.map_or_else(|| Source::of_columns(items, priorities, has_key), Ok)
}

/// The entries of a heap of either class, in their order among ties.
fn source_of_heap<'py>(object: &Object<'py>) -> PyResult<Option<Source<'py>>> {
    let py = object.py();
    let lock = match (object.cast_exact::<PyPadovanHeap>(), object.cast_exact::<PyDoubleEndedHeap>()) {
        (Ok(heap), _) => heap.get().contents(),
        (_, Ok(heap)) => heap.get().contents(),
        _ => return Ok(None),
    };
    Source::of_queue(py, &mut *lock.acquire(py)?, Slots::stamp).map(Some)
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    garbage_watch::listen::<PyPadovanHeap>(module.py());
    garbage_watch::listen::<PyDoubleEndedHeap>(module.py());
    module.add_class::<PyPadovanHeap>()?;
    module.add_class::<PyDoubleEndedHeap>()
}
