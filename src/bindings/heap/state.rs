//! What a `PadovanHeap` holds under its lock.

use std::sync::{Arc, Weak};

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::batch::Batch;
use super::handle::{Handle, Owner};
use crate::bindings::common::arguments::KeyFunction;
use crate::bindings::common::errors::Promise;
use crate::bindings::priority::Priority;
use crate::bindings::queue::order::Returned;
use crate::bindings::queue::{self, Payload, Queue};
use crate::bindings::runtime::lock::{Counted, Lock};
use crate::bindings::runtime::results;
use crate::store::try_vec;

pub type Item = Py<PyAny>;
pub type Id = queue::Id<Item>;
pub type Pair = (Item, Returned);
/// Handles do not keep their heap alive.
pub type Home = Weak<Lock<State>>;

impl Payload for Item {
    type Home = Home;
    const WAY_OUT: &'static str =
        "Find the entry among handles(), then remove() or update() it; neither needs this comparison.";

    #[inline]
    fn item(&self) -> &Py<PyAny> {
        self
    }

    fn clone_ref(&self, py: Python<'_>) -> Self {
        Py::clone_ref(self, py)
    }

    #[inline]
    fn objects(&self) -> impl IntoIterator<Item = &Py<PyAny>> {
        [self]
    }
}

pub struct State {
    pub queue: Queue<Item>,
    pub key: Option<KeyFunction>,
    /// Holds the lineage of the queue's arena, for new handles to share.
    pub owner: Py<Owner>,
}

impl Counted for State {
    #[inline]
    fn count(&self) -> usize {
        self.queue.heap.len()
    }
}

impl State {
    /// This allocates a Python object, so no lock may be held.
    pub fn new(py: Python<'_>, queue: Queue<Item>, key: Option<KeyFunction>) -> PyResult<Self> {
        let owner = Py::new(py, Owner(Arc::clone(queue.store().lineage())))?;
        Ok(Self { queue, key, owner })
    }

    pub fn empty(py: Python<'_>) -> PyResult<Self> {
        Self::new(py, Queue::new(false)?, None)
    }

    pub fn key(&self, py: Python<'_>) -> Option<KeyFunction> {
        self.key.as_ref().map(|key| key.clone_ref(py))
    }

    /// Puts `new` in this one's place, and cuts this one's handles off from the heap.
    #[must_use]
    pub fn replace(&mut self, new: Self) -> Self {
        let old = self.hand_over(new);
        old.queue.store().lineage().set_home(Home::new());
        old
    }

    /// Gives this one's options to an empty state.
    pub fn successor(&mut self, mut empty: Self) -> Self {
        (empty.key, empty.queue.direction) = (self.key.take(), self.queue.direction);
        empty
    }

    pub fn meld(&mut self, py: Python<'_>, donor: &mut Self, empty: Self) -> PyResult<()> {
        if self.queue.direction != donor.queue.direction {
            return Err(PyValueError::new_err("cannot meld heaps that differ in reverse"));
        }
        self.queue.vet_meld(py, &donor.queue)?;
        let successor = donor.successor(empty);
        let Self { queue, owner, .. } = donor.hand_over(successor);
        self.queue.meld(queue);
        if Arc::ptr_eq(&owner.get().0, self.queue.store().lineage()) {
            self.owner = owner;
        }
        Ok(())
    }

    #[inline]
    pub fn handle(&self, py: Python<'_>, id: Id) -> Handle {
        Handle { ticket: self.queue.store().ticket(id), owner: self.owner.clone_ref(py) }
    }

    #[inline(always)]
    pub fn pop(&mut self, py: Python<'_>) -> PyResult<Option<Pair>> {
        Ok(self.queue.front(py)?.map(|front| self.take_front(front)))
    }

    #[inline]
    pub fn remove(&mut self, id: Id) -> Pair {
        self.queue.heap.remove(id);
        self.queue.release(id)
    }

    /// Swaps the front entry for a new one, whose insertion cannot fail: it reuses the slot.
    #[inline]
    pub fn replace_front(
        &mut self,
        front: Id,
        item: &Bound<'_, PyAny>,
        priority: &Priority<'_>,
    ) -> PyResult<Pair> {
        self.queue.vet(priority, 1)?;
        let old = self.take_front(front);
        self.queue.insert(item.clone().unbind(), priority)?;
        Ok(old)
    }

    /// Returns the old priority object, if there was one.
    #[inline]
    pub fn move_as_promised(
        &mut self,
        id: Id,
        new: &Priority<'_>,
        promise: Promise,
    ) -> PyResult<Option<Py<PyAny>>> {
        let (py, decreases) = (new.object.py(), promise == Promise::Decrease);
        if self.queue.is_less(new, id, decreases)? {
            return Err(promise.broken(&self.queue.priority(py, id).into_bound_py_any(py)?, &new.object));
        }
        Ok(self.queue.reprioritize(id, new, decreases != self.queue.direction.reverse))
    }

    /// Adds the whole batch and reports on the new entries, or adds nothing.
    pub fn extend<R>(
        &mut self,
        py: Python<'_>,
        batch: &Batch<'_>,
        report: impl FnOnce(&Self, &[Id]) -> PyResult<R>,
    ) -> PyResult<R> {
        let (mut added, company) = (try_vec(batch.len())?, self.queue.company.clone_ref(py));
        let outcome = batch.iter().try_for_each(|(item, priority)| {
            added.push(self.queue.insert(item.clone().unbind(), priority)?);
            results::poll(py, added.len())
        });
        outcome.and_then(|()| report(self, &added)).inspect_err(|_| {
            // The batch still holds these objects, so no finalizer runs here.
            added.iter().for_each(|&id| drop(self.remove(id)));
            self.queue.company = company;
        })
    }

    fn hand_over(&mut self, new: Self) -> Self {
        new.queue.store().lineage().set_home(self.queue.store().lineage().find().1);
        std::mem::replace(self, new)
    }

    #[inline]
    fn take_front(&mut self, front: Id) -> Pair {
        self.queue.heap.remove_min(front);
        self.queue.release(front)
    }
}
