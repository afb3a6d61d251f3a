//! What a heap with handles holds under its lock.

use pyo3::types::PyTuple;

use super::class::Home;
use crate::bindings::prelude::*;
use crate::bindings::queue::{self, Options, Payload, Queue, Returned};
use crate::bindings::runtime::untracked::{self, Untracked};
use crate::store::Issuer;

pub type Batch<'py> = Vec<(Bound<'py, PyAny>, Priority<'py>)>;
pub type Item = Py<PyAny>;
pub type Id = queue::Id<Item>;
pub type EntryPair = Pair<Item, Returned>;

impl Payload for Item {
    type Home = Home;
    const WAY_OUT: &'static str =
        "Find the entry among handles(), then remove() or update() it; neither needs this comparison.";

    fn item(&self) -> &Py<PyAny> {
        self
    }

    fn clone_ref(&self, py: Python<'_>) -> Self {
        Py::clone_ref(self, py)
    }

    fn objects(&self) -> impl IntoIterator<Item = &Py<PyAny>> {
        [self]
    }
}

/// The issuer of a heap's tickets as a Python object: a handle shares it without an atomic
/// operation, and pickle's memo ties the copies of a heap and its handles together through it.
#[pyclass(module = "padovan._core", frozen)]
pub struct Owner(pub Issuer<Home>);

/// It leads to its heap only by a weak reference, so dropping it drops no Python object.
impl Untracked for Owner {
    #[inline(always)]
    fn release(self, _: Python<'_>) {}
}

#[pymethods]
impl Owner {
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        (imported(py, "padovan._core", "Directory")?, ()).into_pyobject(py)
    }
}

pub struct State {
    pub queue: Queue<Item>,
    pub key: Option<KeyFunction>,
    /// For new handles to share. Making one never starts the collector.
    pub owner: Py<Owner>,
}

impl Counted for State {
    fn count(&self) -> usize {
        self.queue.len()
    }
}

impl State {
    pub fn new(py: Python<'_>, queue: Queue<Item>, key: Option<KeyFunction>) -> PyResult<Self> {
        let owner = untracked::new(py, Owner(queue.store().issuer().clone()))?.unbind();
        Ok(Self { queue, key, owner })
    }

    pub fn empty(py: Python<'_>, options: Options, key: Option<KeyFunction>) -> PyResult<Self> {
        Self::new(py, Queue::new(options)?, key)
    }

    pub fn key(&self, py: Python<'_>) -> Option<KeyFunction> {
        self.key.as_ref().map(|key| key.clone_ref(py))
    }

    /// Puts `new` in this one's place, and cuts this one's handles off from the heap.
    #[must_use]
    pub fn replace(&mut self, new: Self) -> Self {
        new.owner.get().0.set_home(self.owner.get().0.home());
        self.owner.get().0.set_home(Home::new());
        std::mem::replace(self, new)
    }

    pub fn meld(&mut self, py: Python<'_>, donor: &mut Self) -> PyResult<()> {
        let Self { queue, owner, .. } = Self::empty(py, Options::default(), None)?;
        owner.get().0.set_home(donor.owner.get().0.home());
        self.queue.meld(py, &mut donor.queue, queue)?;
        let donors = std::mem::replace(&mut donor.owner, owner);
        if donors.get().0.era() == self.queue.store().issuer().era() {
            self.owner = donors;
        }
        // Without the memory to compact, the heap is as good as it was.
        if self.queue.heap.is_bloated()
            && let Ok(owner) = Py::new(py, Owner(self.owner.get().0.successor()))
            && self.queue.heap.compact(&owner.get().0).is_ok()
        {
            self.owner = owner;
        }
        Ok(())
    }

    #[inline(always)]
    pub fn pop(&mut self, py: Python<'_>) -> PyResult<Option<EntryPair>> {
        let Some(front) = self.queue.front(py)? else { return Ok(None) };
        self.queue.heap.remove_min(front);
        Ok(Some(self.release(front)))
    }

    pub fn remove(&mut self, id: Id) -> EntryPair {
        self.queue.heap.remove(id);
        self.release(id)
    }

    #[inline(always)]
    fn release(&mut self, id: Id) -> EntryPair {
        let (item, priority) = self.queue.release(id);
        Pair(item, priority)
    }

    /// Swaps an entry for a new one, whose insertion cannot fail: it reuses the slot.
    #[inline(always)]
    pub fn exchange(
        &mut self,
        id: Id,
        item: &Bound<'_, PyAny>,
        priority: &Priority<'_>,
    ) -> PyResult<(EntryPair, Id)> {
        let bits = self.queue.admit(priority, 1)?;
        let old = self.remove(id);
        let new = self.queue.heap.store_mut().reserve()?;
        self.queue.fill(new, item.clone().unbind(), priority, bits, crate::bindings::runtime::now(item.py()));
        Ok((old, new))
    }

    /// Adds the whole batch and lets `finish` see the new entries, or adds nothing.
    pub fn extend<R>(
        &mut self,
        py: Python<'_>,
        batch: &Batch<'_>,
        finish: impl FnOnce(&mut Self, &[Id]) -> PyResult<R>,
    ) -> PyResult<R> {
        let mut added = try_vec(batch.len())?;
        let common_kind = self.queue.common_kind.clone_ref(py);
        let outcome = batch.iter().try_for_each(|(item, priority)| {
            added.push(self.queue.insert(item.clone().unbind(), priority)?);
            signals::poll(py, added.len())
        });
        outcome.and_then(|()| finish(self, &added)).inspect_err(|_| {
            // The batch still holds these objects, so no finalizer runs here.
            added.iter().for_each(|&id| drop(self.remove(id)));
            self.queue.common_kind = common_kind;
        })
    }
}
