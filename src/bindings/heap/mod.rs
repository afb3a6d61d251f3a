//! `PadovanHeap`: its methods and their documentation.

mod batch;
mod handle;
mod pickling;
mod state;

use std::sync::Arc;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyIterator, PyList, PyTuple};
use pyo3::{IntoPyObjectExt, PyTraverseError, PyVisit};

use self::handle::Handle;
use self::state::{Id, Pair, State};
use crate::bindings::common::arguments::{Count, KeyFunction, Optional};
use crate::bindings::common::drain::Drain;
use crate::bindings::common::errors::{self, Promise, type_name};
use crate::bindings::common::inspect::{self, DRAWN_NODES, Stats};
use crate::bindings::priority::Priority;
use crate::bindings::queue::Queue;
use crate::bindings::queue::order::Returned;
use crate::bindings::runtime::lock::Lock;
use crate::bindings::runtime::results;
use crate::bindings::runtime::trash::Shallow;

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<PadovanHeap>()?;
    module.add_class::<Handle>()?;
    module.add_class::<pickling::Directory>()?;
    module.add_function(wrap_pyfunction!(pickling::restore_handle, module)?)
}

type Object<'py> = Bound<'py, PyAny>;

/// A priority queue of (item, priority) entries, with handles for changing or removing them.
///
/// The front is the lowest priority, or the highest with `reverse=True`. A priority needs only
/// `<`; items are never compared. Equal priorities leave in the order they were added. Where no
/// priority is given it is `key(item)`, computed once, or else the item itself.
///
/// `items` and `priorities` are added as by `extend`. A call that raises changes no entry.
#[pyclass(module = "padovan", frozen, generic, weakref)]
pub struct PadovanHeap {
    state: Shallow<Arc<Lock<State>>>,
}

impl PadovanHeap {
    fn holding(state: State) -> Self {
        let lineage = Arc::clone(state.queue.store().lineage());
        let state = Arc::new(Lock::new(state));
        lineage.set_home(Arc::downgrade(&state));
        Self { state: Shallow::new(state) }
    }

    #[inline(always)]
    fn priority_of<'py>(&self, item: &Object<'py>, given: Optional<'_, 'py>) -> PyResult<Priority<'py>> {
        Priority::new(match given.0 {
            Some(priority) => priority.to_owned(),
            None => KeyFunction::apply(self.key(item.py())?.as_ref(), item)?,
        })
    }

    fn key(&self, py: Python<'_>) -> PyResult<Option<KeyFunction>> {
        Ok(self.state.acquire(py)?.key(py))
    }

    #[inline]
    fn at_front<R>(&self, py: Python<'_>, act: impl FnOnce(&mut State, Id) -> PyResult<R>) -> PyResult<R> {
        let mut state = self.state.acquire(py)?;
        let front = state.queue.front(py)?.ok_or_else(|| errors::empty("heap"))?;
        act(&mut state, front)
    }

    /// What `act` returns is dropped, if at all, after the lock is released.
    #[inline]
    fn at_handle<R>(
        &self,
        handle: &Bound<'_, Handle>,
        act: impl FnOnce(&mut State, Id) -> PyResult<R>,
    ) -> PyResult<R> {
        let mut state = self.state.acquire(handle.py())?;
        let id = handle.get().redeem(&state)?;
        act(&mut state, id)
    }

    fn pairs_by_arrival<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let queue = &mut self.state.acquire(py)?.queue;
        results::list(py, queue.by_arrival(py)?.into_iter().map(|(_, id)| queue.pair(py, id)))
    }
}

#[pymethods]
impl PadovanHeap {
    #[new]
    #[pyo3(signature = (items = Optional(None), priorities = None, *, key = None, reverse = false))]
    #[pyo3(text_signature = "(items=(), priorities=None, *, key=None, reverse=False)")]
    fn new<'py>(
        py: Python<'py>,
        items: Optional<'_, 'py>,
        priorities: Option<&Object<'py>>,
        key: Option<KeyFunction>,
        reverse: bool,
    ) -> PyResult<Self> {
        let items = items.0.map_or_else(|| PyTuple::empty(py).into_any(), Borrowed::to_owned);
        let batch = batch::read(&items, priorities, key.as_ref())?;
        let mut state = State::new(py, Queue::new(reverse)?, key)?;
        state.extend(py, &batch, |_, _| Ok(()))?;
        Ok(Self::holding(state))
    }

    /// Add an entry and return its handle. O(1), with no comparison.
    ///
    /// Raises ValueError for NaN, and TypeError for a priority that has no order or is of a
    /// built-in kind that cannot be compared with those already here.
    #[pyo3(signature = (item, priority = Optional(None)))]
    fn push<'py>(&self, item: &Object<'py>, priority: Optional<'_, 'py>) -> PyResult<Bound<'py, Handle>> {
        let (py, priority) = (item.py(), self.priority_of(item, priority)?);
        let mut state = self.state.acquire(py)?;
        let id = state.queue.insert(item.clone().unbind(), &priority)?;
        let handle = state.handle(py, id);
        drop(state);
        let (ticket, owner) = (handle.ticket, handle.owner.clone_ref(py).into_bound(py));
        Bound::new(py, handle).or_else(|no_memory| {
            let mut state = self.state.acquire(py)?;
            if let Ok(id) = state.queue.store().redeem(ticket, &owner.get().0) {
                state.remove(id);
            }
            Err(no_memory)
        })
    }

    /// Add entries as `extend` does, and return their handles in the same order.
    #[pyo3(signature = (items, priorities = None))]
    fn push_many<'py>(
        &self,
        items: &Object<'py>,
        priorities: Option<&Object<'py>>,
    ) -> PyResult<Bound<'py, PyList>> {
        let py = items.py();
        let batch = batch::read(items, priorities, self.key(py)?.as_ref())?;
        let handles =
            |state: &State, ids: &[Id]| results::list(py, ids.iter().map(|&id| state.handle(py, id)));
        self.state.acquire(py)?.extend(py, &batch, handles)
    }

    /// Add all of the entries, or none if one is refused. O(1) each, with no comparison.
    ///
    /// `priorities` must be as long as `items`. A mapping given alone, to a heap with no `key`,
    /// maps items to priorities. Another PadovanHeap given alone contributes its entries.
    #[pyo3(signature = (items, priorities = None))]
    fn extend<'py>(&self, items: &Object<'py>, priorities: Option<&Object<'py>>) -> PyResult<()> {
        let py = items.py();
        let batch = batch::read(items, priorities, self.key(py)?.as_ref())?;
        self.state.acquire(py)?.extend(py, &batch, |_, _| Ok(()))
    }

    /// Return the front (item, priority), or raise EmptyError.
    ///
    /// O(1) amortized. It makes the comparisons put off so far, so a second peek makes none.
    fn peek(&self, py: Python<'_>) -> PyResult<Pair> {
        self.at_front(py, |state, front| Ok(state.queue.pair(py, front)))
    }

    /// Return the handle of the front entry, or raise EmptyError. It costs what `peek` does.
    fn peek_handle(&self, py: Python<'_>) -> PyResult<Handle> {
        self.at_front(py, |state, front| Ok(state.handle(py, front)))
    }

    /// Remove and return the front (item, priority), or raise EmptyError. O(log n) amortized.
    fn pop(&self, py: Python<'_>) -> PyResult<Pair> {
        self.state.acquire(py)?.pop(py)?.ok_or_else(|| errors::empty("heap"))
    }

    /// Push, then pop. The new entry comes straight back only if it is strictly ahead of all
    /// others. O(log n) amortized.
    #[pyo3(signature = (item, priority = Optional(None)))]
    fn pushpop<'py>(&self, item: &Object<'py>, priority: Optional<'_, 'py>) -> PyResult<Pair> {
        let (py, priority) = (item.py(), self.priority_of(item, priority)?);
        let mut state = self.state.acquire(py)?;
        match state.queue.front(py)? {
            Some(front) if !state.queue.is_ahead(&priority, front)? => {
                state.replace_front(front, item, &priority)
            }
            _ => Ok((item.clone().unbind(), Returned::Object(priority.object.unbind()))),
        }
    }

    /// Pop, then push. Raises EmptyError, and adds nothing, if the heap is empty. O(log n) amortized.
    #[pyo3(signature = (item, priority = Optional(None)))]
    fn replace<'py>(&self, item: &Object<'py>, priority: Optional<'_, 'py>) -> PyResult<Pair> {
        let priority = self.priority_of(item, priority)?;
        self.at_front(item.py(), |state, front| state.replace_front(front, item, &priority))
    }

    /// Remove and return the first `count` entries in order, or all if there are fewer.
    /// O(log n) amortized each. If a comparison raises, none is removed.
    fn pop_many<'py>(&self, py: Python<'py>, count: Count) -> PyResult<Bound<'py, PyList>> {
        let queue = &mut self.state.acquire(py)?.queue;
        let (list, taken) = queue.take_front(py, count.0, |queue, id| queue.pair(py, id))?;
        // The list holds these objects, so no finalizer runs here.
        taken.into_iter().for_each(|id| drop(queue.release(id)));
        Ok(list)
    }

    /// Return the first `count` entries in order, and leave them and their handles as they are.
    /// O(log n) amortized each; popping them afterwards needs no further comparison.
    fn peek_many<'py>(&self, py: Python<'py>, count: Count) -> PyResult<Bound<'py, PyList>> {
        self.state.acquire(py)?.queue.peek_many(py, count.0, |queue, id| queue.pair(py, id))
    }

    /// Return an iterator that pops one entry at each step. Pushing meanwhile is fine.
    fn drain(this: &Bound<'_, Self>) -> Drain {
        Drain::new(this, |heap| {
            let py = heap.py();
            let pair = heap.cast::<Self>()?.get().state.acquire(py)?.pop(py)?;
            pair.map(|pair| pair.into_bound_py_any(py)).transpose()
        })
    }

    /// Remove and return the handle's (item, priority). O(log n) amortized, with no comparison.
    ///
    /// Raises InvalidHandleError if the entry is gone or belongs to another heap.
    fn remove(&self, handle: &Bound<'_, Handle>) -> PyResult<Pair> {
        self.at_handle(handle, |state, id| Ok(state.remove(id)))
    }

    /// Lower an entry's priority, or leave it equal; a higher one raises ValueError.
    ///
    /// One comparison. O(1) amortized, or O(log n) with `reverse=True`, where it is a move back.
    fn decrease_key(&self, handle: &Bound<'_, Handle>, priority: Object<'_>) -> PyResult<()> {
        let priority = Priority::new(priority)?;
        self.at_handle(handle, |state, id| state.move_as_promised(id, &priority, Promise::Decrease)).map(drop)
    }

    /// Raise an entry's priority, or leave it equal; a lower one raises ValueError.
    ///
    /// One comparison. O(log n) amortized, or O(1) with `reverse=True`, where it is a move forward.
    fn increase_key(&self, handle: &Bound<'_, Handle>, priority: Object<'_>) -> PyResult<()> {
        let priority = Priority::new(priority)?;
        self.at_handle(handle, |state, id| state.move_as_promised(id, &priority, Promise::Increase)).map(drop)
    }

    /// Change an entry's priority in either direction. It keeps its place among equal priorities.
    ///
    /// One comparison. O(1) amortized toward the front and O(log n) away from it. After changing
    /// a priority in place, pass that same object here before any other call.
    fn update(&self, handle: &Bound<'_, Handle>, priority: Object<'_>) -> PyResult<()> {
        let priority = Priority::new(priority)?;
        let update = |State { queue, .. }: &mut State, id| {
            let is_same =
                queue.store().value(id).priority.as_ref().is_some_and(|old| old.is(&priority.object));
            let keeps_its_lead = queue.keeps_its_lead(&priority, id, is_same)?;
            Ok(queue.reprioritize(id, &priority, keeps_its_lead))
        };
        self.at_handle(handle, update).map(drop)
    }

    /// Move all entries of `other` into this heap. O(1), with no comparison.
    ///
    /// `other` is left empty and usable, and its handles now belong to this heap. Raises
    /// ValueError for the heap itself or one with the opposite `reverse`.
    fn meld(&self, py: Python<'_>, other: &Self) -> PyResult<()> {
        let empty = State::empty(py)?;
        // Locking by address keeps a.meld(b) and b.meld(a) from waiting for each other.
        let (mut ours, mut theirs) = match Arc::as_ptr(&self.state).cmp(&Arc::as_ptr(&other.state)) {
            std::cmp::Ordering::Equal => return Err(PyValueError::new_err("cannot meld a heap with itself")),
            std::cmp::Ordering::Less => (self.state.acquire(py)?, other.state.acquire(py)?),
            std::cmp::Ordering::Greater => {
                let theirs = other.state.acquire(py)?;
                (self.state.acquire(py)?, theirs)
            }
        };
        ours.meld(py, &mut theirs, empty)
    }

    /// Return a handle to each entry, in no promised order. O(n), with no comparison.
    fn handles<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let mut state = self.state.acquire(py)?;
        results::list(py, state.queue.ids(py)?.into_iter().map(|id| state.handle(py, id)))
    }

    /// Remove every entry and give the memory back. O(n).
    fn clear(&self, py: Python<'_>) -> PyResult<()> {
        let empty = State::empty(py)?;
        let mut state = self.state.acquire(py)?;
        let successor = state.successor(empty);
        let old = state.replace(successor);
        drop((state, old));
        Ok(())
    }

    /// Return an independent heap of the same items and priorities. O(n), with no comparison.
    ///
    /// The copy keeps the comparisons made so far. This heap's handles do not work on it.
    fn copy(&self, py: Python<'_>) -> PyResult<Self> {
        let mut state = self.state.acquire(py)?;
        let (queue, key) = (state.queue.copy(py)?, state.key(py));
        drop(state);
        State::new(py, queue, key).map(Self::holding)
    }

    /// Whether the highest priority is the front.
    #[getter]
    fn reverse(&self, py: Python<'_>) -> PyResult<bool> {
        Ok(self.state.acquire(py)?.queue.direction.reverse)
    }

    /// Return the shape of the heap. O(n), with no comparison.
    fn stats(&self, py: Python<'_>) -> PyResult<Stats> {
        Ok(Stats(self.state.acquire(py)?.queue.heap.stats()))
    }

    /// Verify every invariant; AssertionError names a broken one. O(n), one comparison an edge.
    fn check(&self, py: Python<'_>) -> PyResult<()> {
        self.state.acquire(py)?.queue.check(py)
    }

    /// Return a drawing of up to `max_nodes` nodes as SVG. It compares and changes nothing.
    #[pyo3(signature = (max_nodes = Count(DRAWN_NODES)), text_signature = "($self, max_nodes=200)")]
    fn to_svg<'py>(&self, py: Python<'py>, max_nodes: Count) -> PyResult<Object<'py>> {
        let sketch = self.state.acquire(py)?.queue.sketch(py, max_nodes.0)?;
        sketch.draw(py, "PadovanHeap")
    }

    fn _repr_html_<'py>(this: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        inspect::html(this)
    }

    fn __len__(&self) -> usize {
        self.state.count()
    }

    fn __contains__(&self, handle: &Object<'_>) -> PyResult<bool> {
        let Ok(handle) = handle.cast::<Handle>() else {
            let found = type_name(&handle.get_type());
            return Err(PyTypeError::new_err(format!(
                "'in' takes a Handle, not '{found}'; to look entries up by item, use a PriorityDict"
            )));
        };
        Ok(handle.get().try_redeem(&*self.state.acquire(handle.py())?).is_ok())
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        let mut state = self.state.acquire(py)?;
        let pairs = results::list(py, state.queue.ids(py)?.into_iter().map(|id| state.queue.pair(py, id)))?;
        drop(state);
        pairs.try_iter()
    }

    fn __repr__(&self) -> String {
        let reverse = self.state.try_acquire().is_some_and(|state| state.queue.direction.reverse);
        format!("<PadovanHeap: {}>", inspect::summary(self.state.count(), reverse))
    }

    fn __sizeof__(&self, py: Python<'_>) -> PyResult<usize> {
        Ok(size_of::<Self>() + size_of::<Lock<State>>() + self.state.acquire(py)?.queue.allocated_bytes())
    }

    fn __copy__(&self, py: Python<'_>) -> PyResult<Self> {
        self.copy(py)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        (py.get_type::<Self>(), (), self.__getstate__(py)?).into_pyobject(py)
    }

    fn __getstate__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        pickling::save(py, &self.state)
    }

    fn __setstate__(&self, state: &Object<'_>) -> PyResult<()> {
        let loaded = pickling::load(state)?;
        let _old = self.state.acquire(state.py())?.replace(loaded);
        Ok(())
    }

    /// A locked heap is in use, and so reachable: its objects may count as held from outside.
    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        let Some(state) = self.state.try_acquire() else { return Ok(()) };
        visit.call(state.key.as_ref().map(|key| &key.0))?;
        state.queue.traverse(visit)
    }

    fn __clear__(&self, py: Python<'_>) -> PyResult<()> {
        let empty = State::empty(py)?;
        let _old = self.state.try_acquire().map(|mut state| state.replace(empty));
        Ok(())
    }
}
