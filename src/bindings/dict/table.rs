//! What a `PriorityDict` holds under its lock: a queue, a hash table over it, and insertion order.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::bindings::prelude::*;
use crate::bindings::queue::{self, Old, Payload, Queue, Returned};
use crate::forest::ensure;

pub type Id = queue::Id<Mapped>;

pub struct Mapped {
    pub key: Py<PyAny>,
    pub value: Py<PyAny>,
    hash: u64,
    /// The neighbours in insertion order.
    pub older: Option<Id>,
    pub newer: Option<Id>,
}

impl Payload for Mapped {
    type Home = ();
    const WAY_OUT: &'static str = "Delete the key or assign it another value; neither needs this comparison.";

    fn item(&self) -> &Py<PyAny> {
        &self.key
    }

    fn clone_ref(&self, py: Python<'_>) -> Self {
        Self {
            key: self.key.clone_ref(py),
            value: self.value.clone_ref(py),
            older: None,
            newer: None,
            ..*self
        }
    }

    fn objects(&self) -> impl IntoIterator<Item = &Py<PyAny>> {
        [&self.key, &self.value]
    }
}

/// A key with its value, and the priority that the value stands for.
pub struct Assignment<'py> {
    pub key: Bound<'py, PyAny>,
    pub value: Bound<'py, PyAny>,
    pub priority: Priority<'py>,
}

/// Objects that have left the table, to be dropped once it is unlocked.
pub type Displaced = (Py<PyAny>, Old);
pub type Removed = (Mapped, Returned);

/// The wide tag aligns the packed id, which would otherwise be copied in pieces.
#[repr(u64)]
pub enum Lookup {
    Found(Id),
    Vacant { hash: u64 },
}

pub struct Table {
    pub queue: Queue<Mapped>,
    pub key_function: Option<KeyFunction>,
    /// With the hash at hand, neither a miss nor a resize touches a node.
    index: HashTable<(u64, Id)>,
    pub oldest: Option<Id>,
    pub newest: Option<Id>,
}

impl Counted for Table {
    fn count(&self) -> usize {
        self.queue.heap.len()
    }
}

impl Table {
    pub fn new(queue: Queue<Mapped>, key_function: Option<KeyFunction>) -> Self {
        Self { queue, key_function, index: HashTable::new(), oldest: None, newest: None }
    }

    #[inline(always)]
    pub fn find(&self, key: &Bound<'_, PyAny>) -> PyResult<Lookup> {
        let hash = FxBuildHasher.hash_one(key.hash()?);
        for &(_, id) in self.index.iter_hash(hash).filter(|candidate| candidate.0 == hash) {
            let known = self.queue.payload(id).key.bind(key.py());
            if known.is(key) || known.eq(key)? {
                return Ok(Lookup::Found(id));
            }
        }
        Ok(Lookup::Vacant { hash })
    }

    pub fn get(&self, key: &Bound<'_, PyAny>) -> PyResult<Option<Id>> {
        Ok(if let Lookup::Found(id) = self.find(key)? { Some(id) } else { None })
    }

    pub fn value(&self, py: Python<'_>, id: Id) -> Py<PyAny> {
        self.queue.payload(id).value.clone_ref(py)
    }

    #[inline(always)]
    pub fn add(&mut self, hash: u64, new: &Assignment<'_>) -> PyResult<Id> {
        self.reserve(1)?;
        let id = self.queue.insert(new.mapped(hash), &new.priority)?;
        self.enlist(id);
        Ok(id)
    }

    #[inline(always)]
    pub fn assign(&mut self, new: &Assignment<'_>) -> PyResult<Option<Displaced>> {
        match self.find(&new.key)? {
            Lookup::Vacant { hash } => self.add(hash, new).map(|_| None),
            Lookup::Found(id) => {
                let old = self.queue.update(id, &new.priority)?;
                Ok(Some((self.set_value(id, new), old)))
            }
        }
    }

    /// Assigns as if the key had been deleted first.
    pub fn assign_afresh(&mut self, new: &Assignment<'_>) -> PyResult<Option<Removed>> {
        match self.find(&new.key)? {
            Lookup::Vacant { hash } => self.add(hash, new).map(|_| None),
            Lookup::Found(id) => {
                self.reserve(1)?;
                self.queue.admit(&new.priority, 1)?;
                let old = self.remove(id);
                self.add(old.0.hash, new)?;
                Ok(Some(old))
            }
        }
    }

    /// Makes all of the assignments or none. What can fail goes first, with the additions.
    pub fn assign_all(&mut self, py: Python<'_>, batch: &[Assignment<'_>]) -> PyResult<Vec<Displaced>> {
        let mut added = try_vec(batch.len())?;
        let mut changed = try_vec(batch.len())?;
        let common_kind = self.queue.common_kind.clone_ref(py);
        let outcome = batch.iter().enumerate().try_for_each(|(position, new)| {
            match self.find(&new.key)? {
                Lookup::Vacant { hash } => {
                    let id = self.add(hash, new)?;
                    added.push(id);
                    // Among ties it must come after the changes that precede it.
                    if !changed.is_empty() && self.queue.options.ties == queue::Ties::Changed {
                        self.queue.prepare_change(id)?;
                        changed.push((id, new));
                    }
                }
                Lookup::Found(id) => {
                    self.queue.admit(&new.priority, 0)?;
                    self.queue.prepare_change(id)?;
                    changed.push((id, new));
                }
            }
            signals::poll(py, position)
        });
        let mut displaced = outcome.and_then(|()| Ok(try_vec(changed.len())?)).inspect_err(|_| {
            // The batch still holds these objects, so no finalizer runs here.
            added.iter().for_each(|&id| drop(self.remove(id)));
            self.queue.common_kind = common_kind;
        })?;
        for (id, new) in changed {
            let old = self.queue.commit_change(id, &new.priority, self.queue.bits_of(&new.priority), false);
            displaced.push((self.set_value(id, new), old));
        }
        Ok(displaced)
    }

    /// Assigns a value that is known to be strictly ahead of the old one.
    #[inline]
    pub fn advance(&mut self, id: Id, new: &Assignment<'_>) -> PyResult<Displaced> {
        let old = self.queue.reprioritize(id, &new.priority, true)?;
        Ok((self.set_value(id, new), old))
    }

    fn set_value(&mut self, id: Id, new: &Assignment<'_>) -> Py<PyAny> {
        std::mem::replace(&mut self.queue.payload_mut(id).value, new.value.clone().unbind())
    }

    pub fn remove(&mut self, id: Id) -> Removed {
        self.queue.heap.remove(id);
        self.release(id)
    }

    /// Forgets an entry that has left the heap. It calls neither `hash` nor `==`.
    #[inline(always)]
    pub fn release(&mut self, id: Id) -> Removed {
        let &Mapped { hash, older, newer, .. } = self.queue.payload(id);
        if let Ok(entry) = self.index.find_entry(hash, |candidate| candidate.1 == id) {
            entry.remove();
        }
        self.join(older, newer);
        self.queue.release(id)
    }

    pub fn in_order(&self) -> impl Iterator<Item = Id> {
        std::iter::successors(self.oldest, |&id| self.queue.payload(id).newer)
    }

    pub fn copy(&mut self, py: Python<'_>) -> PyResult<Self> {
        let mut copy =
            Self::new(self.queue.copy(py)?, self.key_function.as_ref().map(|key| key.clone_ref(py)));
        copy.reserve(self.count())?;
        for (position, (_, id)) in copy.queue.by_arrival(py)?.into_iter().enumerate() {
            signals::poll(py, position)?;
            copy.enlist(id);
        }
        Ok(copy)
    }

    pub fn reserve(&mut self, additional: usize) -> Result<(), OutOfMemory> {
        self.index.try_reserve(additional, |entry| entry.0).map_err(|_| OutOfMemory::Entries)
    }

    /// Makes an entry of the queue the newest of the table, which has room for it.
    #[inline(always)]
    pub fn enlist(&mut self, id: Id) {
        let hash = self.queue.payload(id).hash;
        self.index.insert_unique(hash, (hash, id), |entry| entry.0);
        self.join(self.newest, Some(id));
        self.newest = Some(id);
    }

    pub fn check(&self, py: Python<'_>) -> PyResult<()> {
        self.queue.check(py)?;
        let is_indexed = |id| self.index.find(self.queue.payload(id).hash, |entry| entry.1 == id).is_some();
        let indexed = self.index.len() == self.count() && self.in_order().all(is_indexed);
        ensure::<PyErr>(indexed, "the hash table holds exactly the entries of the heap")?;
        let ordered = self.in_order().map(|id| self.queue.store().identity(id)).is_sorted();
        Ok(ensure::<PyErr>(
            ordered && self.in_order().count() == self.count(),
            "keys are listed in order of arrival",
        )?)
    }

    pub fn allocated_bytes(&self) -> usize {
        self.queue.allocated_bytes() + self.index.allocation_size()
    }

    /// Makes two entries neighbours. `None` stands for the end of the list.
    fn join(&mut self, older: Option<Id>, newer: Option<Id>) {
        *older.map_or(&mut self.oldest, |id| &mut self.queue.payload_mut(id).newer) = newer;
        *newer.map_or(&mut self.newest, |id| &mut self.queue.payload_mut(id).older) = older;
    }
}

impl Assignment<'_> {
    pub fn mapped(&self, hash: u64) -> Mapped {
        Mapped {
            key: self.key.clone().unbind(),
            value: self.value.clone().unbind(),
            hash,
            older: None,
            newer: None,
        }
    }
}
