//! The methods that only `PadovanHeap` has, with their documentation.

use std::cmp::Ordering;
use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::batch::Source;
use super::classes::PadovanHeap;
use super::handle::Handle;
use super::methods::with_common_methods;
use super::pickling;
use super::shared::{Object, Shared};
use super::state::{Id, Pair, State};
use crate::bindings::common::arguments::{Count, KeyFunction, Optional};
use crate::bindings::common::errors::{self, Promise};
use crate::bindings::priority::Priority;
use crate::bindings::queue::{Options, Ties};
use crate::bindings::queue::{Queue, Returned};
use crate::bindings::runtime::results;
use crate::bindings::runtime::threads;

impl PadovanHeap {
    /// What `repr` adds about a size limit.
    fn limit(&self) -> &'static str {
        ""
    }
}

with_common_methods! {
    impl PadovanHeap {
        #[new]
        #[pyo3(signature = (items = Optional(None), priorities = None, *, key = None, reverse = false, ties = Ties::Added))]
        #[pyo3(text_signature = "(items=(), priorities=None, *, key=None, reverse=False, ties='added')")]
        fn new<'py>(
            py: Python<'py>,
            items: Optional<'_, 'py>,
            priorities: Option<&Object<'py>>,
            key: Option<KeyFunction>,
            reverse: bool,
            ties: Ties,
        ) -> PyResult<Self> {
            threads::enter();
            let mut state = State::empty(py, Options { reverse, ties }, key)?;
            if items.0.is_some() || priorities.is_some() {
                let (items, queue) = (items.or_empty(py), &mut state.queue);
                let source = Source { items: &items, priorities, key: state.key.as_ref() };
                source.for_each(|item, priority| Priority::with(priority, |priority| queue.insert(item.unbind(), priority)).map(drop))?;
            }
            Ok(Self { shared: Shared::holding(py, state) })
        }

        /// Add an entry and return its handle. O(1) amortized, with no comparison.
        ///
        /// Raises ValueError for NaN, and TypeError for a priority that has no order or is of a
        /// built-in kind that cannot be compared with those already here.
        #[pyo3(signature = (item, priority = Optional(None)))]
        #[pyo3(text_signature = "($self, item, priority=padovan._omitted.OMITTED)")]
        fn push<'py>(&self, item: &Object<'py>, priority: Optional<'_, 'py>) -> PyResult<Bound<'py, Handle>> {
            Priority::with(self.shared.priority_object(item, priority)?, |priority| self.shared.push(item.py(), |state| state.queue.insert(item.clone().unbind(), priority)))
        }

        /// Add entries as `extend` does, and return their handles in the same order.
        #[pyo3(signature = (items, priorities = None))]
        fn push_many<'py>(&self, items: &Object<'py>, priorities: Option<&Object<'py>>) -> PyResult<Bound<'py, PyList>> {
            let py = items.py();
            let batch = Source { items, priorities, key: self.shared.key(py)?.as_ref() }.read()?;
            let handles = |state: &mut State, ids: &[Id]| results::list(py, ids.iter().map(|&id| Handle::to(py, state, id)));
            self.shared.lock(py)?.extend(py, &batch, handles)
        }

        /// Add all of the entries, or none if one is refused. O(1) each, with no comparison.
        ///
        /// `priorities` must be as long as `items`. A mapping given alone, to a heap with no `key`,
        /// maps items to priorities. Another heap given alone contributes its entries.
        #[pyo3(signature = (items, priorities = None))]
        fn extend<'py>(&self, items: &Object<'py>, priorities: Option<&Object<'py>>) -> PyResult<()> {
            let py = items.py();
            let batch = Source { items, priorities, key: self.shared.key(py)?.as_ref() }.read()?;
            self.shared.lock(py)?.extend(py, &batch, |_, _| Ok(()))
        }

        /// Return the handle of the front entry, or raise EmptyError. It costs what `peek` does.
        fn peek_handle(&self, py: Python<'_>) -> PyResult<Handle> {
            self.shared.at_front(py, |state, front| Ok(Handle::to(py, state, front)))
        }

        /// Push, then pop. O(log n) amortized.
        ///
        /// The new entry comes straight back only if it is strictly ahead of all others.
        #[pyo3(signature = (item, priority = Optional(None)))]
        #[pyo3(text_signature = "($self, item, priority=padovan._omitted.OMITTED)")]
        fn pushpop<'py>(&self, item: &Object<'py>, priority: Optional<'_, 'py>) -> PyResult<Pair> {
            Priority::with(self.shared.priority_object(item, priority)?, |priority| {
            let py = item.py();
            let mut state = self.shared.lock(py)?;
            match state.queue.front(py)? {
                Some(front) if !state.queue.is_ahead(priority, front)? => Ok(state.exchange(front, item, priority)?.0),
                _ => Ok((item.clone().unbind(), Returned::Object(priority.object.clone().unbind()))),
            }})
        }

        /// Pop, then push. Raises EmptyError, and adds nothing, if the heap is empty. O(log n) amortized.
        #[pyo3(signature = (item, priority = Optional(None)))]
        #[pyo3(text_signature = "($self, item, priority=padovan._omitted.OMITTED)")]
        fn replace<'py>(&self, item: &Object<'py>, priority: Optional<'_, 'py>) -> PyResult<Pair> {
            let priority = self.shared.priority_of(item, priority)?;
            self.shared.at_front(item.py(), |state, front| Ok(state.exchange(front, item, &priority)?.0))
        }

        /// Lower an entry's priority, or leave it equal; a higher one raises ValueError.
        ///
        /// O(1) amortized, or O(log n) with `reverse=True`, where it is a move back.
        fn decrease_key(&self, handle: HandleArgument<'_, '_>, priority: Object<'_>) -> PyResult<()> {
            let priority = Priority::new(priority)?;
            self.shared.at_handle(&handle, |state, id| state.queue.move_as_promised(id, &priority, Promise::Decrease)).map(drop)
        }

        /// Raise an entry's priority, or leave it equal; a lower one raises ValueError.
        ///
        /// O(log n) amortized, or O(1) with `reverse=True`, where it is a move forward.
        fn increase_key(&self, handle: HandleArgument<'_, '_>, priority: Object<'_>) -> PyResult<()> {
            let priority = Priority::new(priority)?;
            self.shared.at_handle(&handle, |state, id| state.queue.move_as_promised(id, &priority, Promise::Increase)).map(drop)
        }

        /// Read every priority again, as `update(handle)` does, or none if one is refused.
        ///
        /// O(n), with no comparison. The order among equal priorities stays as it was.
        fn refresh(&self, py: Python<'_>) -> PyResult<()> {
            let mut released = Vec::new();
            let State { queue, key, .. } = &mut *self.shared.lock(py)?;
            let read = |queue: &Queue<_>, id| match &*key {
                Some(key) => KeyFunction::apply(Some(key), Py::bind(queue.payload(id), py)),
                None => queue.priority(py, id).into_pyobject(py),
            };
            queue.refresh(py, &mut released, read)
        }

        /// Move all entries of `other` into this heap. O(1) amortized, with no comparison.
        ///
        /// `other` is left empty and usable, and its handles now belong to this heap. Raises
        /// ValueError for the heap itself or one with the opposite `reverse`.
        fn meld(&self, py: Python<'_>, other: &Self) -> PyResult<()> {
            let (ours, theirs) = (&self.shared, &other.shared);
            // Locking by address keeps a.meld(b) and b.meld(a) from waiting for each other.
            let (mut ours, mut theirs) = match Arc::as_ptr(&ours.0).cmp(&Arc::as_ptr(&theirs.0)) {
                Ordering::Equal => return Err(PyValueError::new_err("cannot meld a heap with itself")),
                Ordering::Less => (ours.lock(py)?, theirs.lock(py)?),
                Ordering::Greater => theirs.lock(py).and_then(|theirs| Ok((ours.lock(py)?, theirs)))?,
            };
            ours.meld(py, &mut theirs)
        }

        /// Return an independent heap of the same items and priorities. O(n), with no comparison.
        ///
        /// The copy keeps the comparisons made so far. This heap's handles do not work on it.
        fn copy(&self, py: Python<'_>) -> PyResult<Self> {
            Ok(Self { shared: self.shared.copy(py)? })
        }

        /// Which of equal priorities leaves first: the one "added" first, or "changed" longest ago.
        #[getter]
        fn ties(&self, py: Python<'_>) -> PyResult<&'static str> {
            Ok(self.shared.lock(py)?.queue.options.ties.name())
        }

        fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
            (py.get_type::<Self>(), (), self.__getstate__(py)?).into_pyobject(py)
        }

        fn __setstate__(&self, state: &Object<'_>) -> PyResult<()> {
            let loaded = pickling::load(state)?;
            let _old = self.shared.lock(state.py())?.replace(loaded);
            Ok(())
        }
    }
}
