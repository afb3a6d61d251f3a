//! The methods that `PadovanHeap` and `DoubleEndedHeap` share, beyond those of every
//! [queue](crate::bindings::queue::methods).

// A class imports these together with the macro.
pub(super) use crate::bindings::common::inspect;
pub(super) use crate::bindings::heap::cell::{HeapCell, Item};
pub(super) use crate::bindings::heap::handle::{HandleArgument, NextHandle, PyHandle};
pub(super) use crate::bindings::heap::source::Source;
pub(super) use crate::bindings::heap::steps::{empty, push_when_full};
pub(super) use crate::bindings::heap::{filling, pickling, stand_in};
pub(super) use crate::bindings::queue::{self, methods::*};
pub(super) use crate::bindings::runtime::garbage_watch::Finalized;
pub(super) use crate::store::HandleError;

/// Gives a class its own methods and the shared ones. The first two strings are the signatures that `help`
/// shows. The constructors have a parameter for a size limit if the class names one.
macro_rules! heap_methods {
    (
        new $new:literal;
        from_entries $from_entries:literal;
        impl $class:ident as $name:literal $(with $maxlen:ident)? { $($own_methods:tt)* }
    ) => {
        queue_methods! { impl $class as $name of "item, priority" {
            #[new]
            #[classmethod]
            #[pyo3(signature = (items = Optional(None), priorities = None, *, key = None, reverse = false, $($maxlen = None,)? ties = TieRule(Ties::Added)))]
            #[pyo3(text_signature = $new)]
            fn new<'py>(
                class: ClassCall<'py>,
                items: Optional<'_, 'py>,
                priorities: Option<&Object<'py>>,
                key: Option<KeyFunction>,
                reverse: bool,
                $($maxlen: Option<MaxLen>,)?
                ties: TieRule,
            ) -> PyResult<Self> {
                let source = Source::of_constructor(class.0, items, priorities, key.is_some())?;
                let mut queue = Queue::new(Options { reverse, ties: ties.0 }, key)?;
                $(queue = queue.with_maxlen($maxlen.map(|maxlen| maxlen.0));)?
                filling::fill(class.0, &mut queue, source).map(|()| Self::holding(queue))
            }

            /// Return a heap of (item, priority) pairs, as `pop`, `drain` and `iter` give them.
            ///
            #[doc = concat!(">>> ", $name, r#".from_entries([("a", 3), ("b", 1)]).pop()"#)]
            /// ('b', 1)
            #[classmethod]
            #[pyo3(signature = (entries, *, key = None, reverse = false, $($maxlen = None,)? ties = TieRule(Ties::Added)))]
            #[pyo3(text_signature = $from_entries)]
            fn from_entries<'py>(
                class: ClassCall<'py>,
                entries: &Object<'py>,
                key: Option<KeyFunction>,
                reverse: bool,
                $($maxlen: Option<MaxLen>,)?
                ties: TieRule,
            ) -> PyResult<Self> {
                let source = Source::of_entries(entries)?;
                let mut queue = Queue::new(Options { reverse, ties: ties.0 }, key)?;
                $(queue = queue.with_maxlen($maxlen.map(|maxlen| maxlen.0));)?
                filling::fill(class.0, &mut queue, source).map(|()| Self::holding(queue))
            }

            $($own_methods)*

            /// Add an entry and return its handle. O(1) amortized, with no comparison.
            ///
            /// Raises ValueError for NaN, and TypeError for a priority that has no order or is of a
            /// built-in kind that cannot be compared with those already here.
            ///
            #[doc = concat!(">>> heap = ", $name, "(key=len)")]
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
                ValidPriority::with(
                    this.priority_of(item, priority)?,
                    #[inline(always)]
                    |priority| {
                        let mut queue = this.lock()?;
                        let handle = NextHandle::of(py, &mut queue)?;
                        if queue.is_full() {
                            return push_when_full(queue, handle, item, priority);
                        }
                        let id = queue.insert(item.clone().unbind(), priority)?;
                        Ok(handle.to(id, queue.identity(id)))
                    },
                )
            }

            /// Add entries as `extend` does, and return their handles in the same order.
            ///
            #[doc = concat!(">>> heap = ", $name, "()")]
            /// >>> [handle.priority for handle in heap.push_many("ab", [2, 1])]
            /// [2, 1]
            #[pyo3(signature = (items, priorities = None))]
            fn push_many<'py>(
                this: Call<'_, 'py, Self>,
                items: &Object<'py>,
                priorities: Option<&Object<'py>>,
            ) -> PyResult<Option<Bound<'py, PyList>>> {
                let py = this.py();
                let key = this.key()?;
                let incoming = Source::of_arguments(items, priorities, key.is_some())?.read(key.as_ref())?;
                this.add_all(&incoming, |queue, ids| {
                    objects::try_list(py, ids.iter().map(|&id| PyHandle::to(py, queue, id)))
                })
            }

            /// Add all of the entries, or none if one is refused. O(1) each, with no comparison.
            ///
            /// `priorities` must be as long as `items`. A mapping given alone, to a heap with no `key`,
            /// maps items to priorities. Another heap given alone contributes its entries.
            ///
            #[doc = concat!(">>> heap = ", $name, "()")]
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
                let mut source = Source::of_arguments(items, priorities, key.is_some())?;
                // The best `maxlen` entries are first picked in a queue of their own, so that a failure
                // half-way changes nothing.
                if this.lock()?.maxlen().is_some() {
                    let mut best = this.lock()?.sibling(py)?;
                    filling::fill(py, &mut best, source)?;
                    source = Source::of_queue(py, &mut best, Queue::identity)?;
                }
                this.add_all(&source.read(key.as_ref())?, |_, _| Ok(())).map(drop)
            }

            /// Return the front (item, priority), or raise EmptyError.
            ///
            /// O(1) amortized. It makes the comparisons put off so far, so a second peek makes none.
            ///
            #[doc = concat!(">>> ", $name, r#"({"a": 3, "b": 1}).peek()"#)]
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

            /// Remove and return the front (item, priority), or raise EmptyError. O(log n) amortized.
            ///
            #[doc = concat!(">>> ", $name, r#"({"a": 3, "b": 1}, reverse=True).pop()"#)]
            /// ('a', 3)
            fn pop<'py>(this: Call<'_, 'py, Self>) -> PyResult<Removed<'py>> {
                this.lock()?.pop(this.py())?.ok_or_else(empty)
            }

            /// Push, then pop. O(log n) amortized.
            ///
            /// The new entry comes straight back only if it would leave before all others.
            ///
            #[doc = concat!(">>> ", $name, r#"({"a": 3}).pushpop("b", 1)"#)]
            /// ('b', 1)
            #[pyo3(signature = (item, priority = Optional(None)))]
            #[pyo3(text_signature = "($self, item, priority=padovan._omitted.OMITTED)")]
            fn pushpop<'py>(
                this: Call<'_, 'py, Self>,
                item: &Object<'py>,
                priority: Optional<'_, 'py>,
            ) -> PyResult<Removed<'py>> {
                ValidPriority::with(this.priority_of(item, priority)?, |priority| {
                    let mut queue = this.lock()?;
                    match queue.front(this.py())? {
                        Some(front) if !queue.would_leave_before(priority, front)? => {
                            Ok(queue.replace(front, item.clone().unbind(), priority)?.0)
                        }
                        _ => Removed::never_added(item, priority.original()),
                    }
                })
            }

            /// Pop, then push. Raises EmptyError, and adds nothing, if the heap is empty. O(log n) amortized.
            ///
            #[doc = concat!(">>> ", $name, r#"({"a": 3}).replace("b", 1)"#)]
            /// ('a', 3)
            #[pyo3(signature = (item, priority = Optional(None)))]
            #[pyo3(text_signature = "($self, item, priority=padovan._omitted.OMITTED)")]
            fn replace<'py>(
                this: Call<'_, 'py, Self>,
                item: &Object<'py>,
                priority: Optional<'_, 'py>,
            ) -> PyResult<Removed<'py>> {
                let priority = ValidPriority::new(this.priority_of(item, priority)?)?;
                let mut queue = this.lock()?;
                let front = queue.front(this.py())?.ok_or_else(empty)?;
                Ok(queue.replace(front, item.clone().unbind(), &priority)?.0)
            }

            /// Remove and return the handle's (item, priority). O(log n) amortized, with no comparison.
            ///
            /// Raises InvalidHandleError if the entry is gone or belongs to another heap.
            ///
            #[doc = concat!(">>> heap = ", $name, r#"({"a": 3})"#)]
            /// >>> heap.remove(heap.push("b", 5))
            /// ('b', 5)
            fn remove<'py>(this: Call<'_, 'py, Self>, handle: HandleArgument<'_>) -> PyResult<Removed<'py>> {
                this.at_handle(&handle, |queue, id| queue.remove(this.py(), id))
            }

            /// Remove the handle's entry if it is still here, in one step, and return whether it was.
            ///
            /// The live handle of another heap raises InvalidHandleError.
            fn discard(this: Call<'_, '_, Self>, handle: HandleArgument<'_>) -> PyResult<bool> {
                let mut queue = this.lock()?;
                let removed = handle.try_resolve(&queue).map(|id| queue.discard(id));
                drop(queue);
                match removed {
                    Err(HandleError::Foreign) if handle.names_an_entry(this.py())? => {
                        Err(handle.refused(HandleError::Foreign))
                    }
                    _ => Ok(removed.is_ok()),
                }
            }

            /// Change an entry's priority in either direction. It never calls a `<` of yours.
            ///
            /// With no priority given it is `key(item)` again, or with no key the entry's own priority,
            /// read again. Call that after changing a priority in place.
            ///
            /// O(log n) amortized, or O(1) toward the front for priorities that take the fast path.
            ///
            #[doc = concat!(">>> heap = ", $name, r#"({"a": 3, "b": 1})"#)]
            /// >>> heap.update(heap.peek_handle(), 9)
            /// >>> heap.peek()
            /// ('a', 3)
            #[pyo3(signature = (handle, priority = Optional(None)))]
            #[pyo3(text_signature = "($self, handle, priority=padovan._omitted.OMITTED)")]
            fn update<'py>(
                this: Call<'_, 'py, Self>,
                handle: HandleArgument<'_>,
                priority: Optional<'_, 'py>,
            ) -> PyResult<()> {
                let Some(priority) = priority.0 else { return this.read_again(&handle) };
                let priority = ValidPriority::new(priority.to_owned())?;
                this.at_handle(&handle, |queue, id| queue.update(id, &priority)).map(drop)
            }

            /// Lower an entry's priority, or leave it equal; a higher one raises ValueError.
            ///
            /// O(1) amortized, or O(log n) with `reverse=True`, where it is a move back.
            ///
            #[doc = concat!(">>> heap = ", $name, r#"({"a": 3})"#)]
            /// >>> heap.decrease_key(heap.push("b", 5), 1)
            /// >>> heap.peek()
            /// ('b', 1)
            fn decrease_key<'py>(
                this: Call<'_, 'py, Self>,
                handle: HandleArgument<'_>,
                priority: Object<'py>,
            ) -> PyResult<()> {
                this.move_as_promised(&handle, priority, Promise::Decrease)
            }

            /// Raise an entry's priority, or leave it equal; a lower one raises ValueError.
            ///
            /// O(log n) amortized, or O(1) with `reverse=True`, where it is a move forward.
            fn increase_key<'py>(
                this: Call<'_, 'py, Self>,
                handle: HandleArgument<'_>,
                priority: Object<'py>,
            ) -> PyResult<()> {
                this.move_as_promised(&handle, priority, Promise::Increase)
            }

            /// Return a list of the entries' handles, in no promised order. O(n), with no comparison.
            ///
            /// With `in_order=True` it is an iterator like `in_order()`, so that an entry found can be removed.
            #[pyo3(signature = (*, in_order = false))]
            fn handles<'py>(this: Call<'_, 'py, Self>, in_order: bool) -> PyResult<Object<'py>> {
                let py = this.py();
                if in_order {
                    let handles =
                        queue::in_order(this, |queue, py, id| Ok(PyHandle::to(py, queue, id)?.into_any()))?;
                    return Ok(Bound::new(py, handles)?.into_any());
                }
                let mut queue = this.lock()?;
                let handles = queue.ids(py)?.map(|id| PyHandle::to(py, &mut queue, id));
                objects::try_list(py, handles).map(Bound::into_any)
            }

            fn __contains__(this: Call<'_, '_, Self>, handle: HandleArgument<'_>) -> PyResult<bool> {
                Ok(handle.try_resolve(&*this.lock()?).is_ok())
            }

            fn __iter__<'py>(this: Call<'_, 'py, Self>) -> PyResult<Bound<'py, PyIterator>> {
                let py = this.py();
                let mut queue = this.lock()?;
                let pairs = objects::try_list(py, queue.ids(py)?.map(|id| queue.pair(py, id)))?;
                drop(queue);
                pairs.try_iter()
            }

            fn __repr__(this: Call<'_, '_, Self>) -> PyResult<Text<String>> {
                let queue = this.contents().acquire_unless_deadlocked(this.py())?;
                let (reverse, maxlen) =
                    queue.map_or((false, None), |queue| (queue.options().reverse, queue.maxlen()));
                let summary = inspect::summary(this.contents().count(), reverse);
                let limit = maxlen.map_or_else(String::new, |maxlen| format!(", maxlen {maxlen}"));
                Ok(Text(format!("<{}: {summary}{limit}>", $name)))
            }

            fn __sizeof__(this: Call<'_, '_, Self>) -> PyResult<Int> {
                Ok(Int(size_of::<Self>() + size_of_val(this.contents()) + this.lock()?.allocated_bytes()))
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
                let maxlen = this.lock()?.maxlen();
                let loaded = pickling::load(state, maxlen)?;
                queue::install_and_unlock(this.lock()?, |_| Ok(loaded))
            }

            fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
                stand_in::traverse(&self.cell, &visit)
            }

            fn __clear__(&self) -> PyResult<()> {
                self.cell.clear_for_collector()
            }
        }}

        impl $class {
            fn holding(queue: Queue<Item>) -> Self {
                Self { cell: FlatDrop::new(HeapCell::new(queue)) }
            }
        }

        container!($class, Queue<Item>, self.cell.queue);

        impl Finalized for $class {
            fn finalize(&self, py: Python<'_>) {
                self.cell.note_finalized(py);
            }
        }
    };
}
pub(super) use heap_methods;
