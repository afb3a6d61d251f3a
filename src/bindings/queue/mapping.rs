//! What makes a queue a mapping: a hash table over its entries, and their order of insertion.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::prelude::*;
use crate::bindings::priority::is_constant;
use crate::forest::{CheckError, ensure};

pub type MappedId = EntryId<Mapped>;
pub type Mapping = Queue<Mapped>;

/// What an entry of a mapping holds besides its priority.
pub struct Mapped {
    pub key: Py<PyAny>,
    pub value: Py<PyAny>,
    listing: Listing,
}

/// An entry's place in the hash table and in the list of keys.
#[derive(Clone, Copy)]
pub struct Listing {
    hash: u64,
    /// The neighbours in insertion order. They stay as they are when the entry leaves, so that it can
    /// be put back between them.
    older: Option<Slot<Mapped>>,
    newer: Option<Slot<Mapped>>,
}

#[derive(Default)]
pub struct Table {
    /// Each id is stored with its hash, so that neither a failed lookup nor a resize reads a node.
    by_hash: HashTable<(u64, Slot<Mapped>)>,
    oldest: Option<Slot<Mapped>>,
    newest: Option<Slot<Mapped>>,
}

impl Payload for Mapped {
    type Index = Table;
    type Rest = Listing;
    const HAS_VALUE: bool = true;
    const WAY_OUT: &'static str = "Delete the key or assign it another value; neither needs this comparison.";

    fn item(&self) -> &Py<PyAny> {
        &self.key
    }

    fn value(&self) -> Option<&Py<PyAny>> {
        Some(&self.value)
    }

    fn value_mut(&mut self) -> Option<&mut Py<PyAny>> {
        Some(&mut self.value)
    }

    fn into_rest(self, py: Python<'_>) -> Listing {
        self.key.drop_ref(py);
        self.value.drop_ref(py);
        self.listing
    }

    fn rebuild(key: Py<PyAny>, value: Py<PyAny>, listing: Listing) -> Self {
        Self { key, value, listing }
    }

    fn clone_ref(&self, py: Python<'_>) -> Self {
        let listing = Listing { older: None, newer: None, ..self.listing };
        Self { key: self.key.clone_ref(py), value: self.value.clone_ref(py), listing }
    }

    fn reserve(table: &mut Table) -> Result<(), OutOfMemory> {
        table.by_hash.try_reserve(1, |entry| entry.0).map_err(|_| OutOfMemory::Entries)
    }

    /// Adds the entry to the hash table, and to the list between its remembered neighbours. If it remembers
    /// no newer one, it becomes the newest.
    fn register(table: &mut Table, store: &mut Slots<Self>, id: Slot<Mapped>) {
        let Listing { hash, older, newer } = store.value(id).payload.listing;
        table.by_hash.insert_unique(hash, (hash, id), |entry| entry.0);
        table.join(store, if newer.is_some() { older } else { table.newest }, Some(id));
        table.join(store, Some(id), newer);
    }

    /// Takes the entry out of the hash table and the list. It calls neither `hash` nor `==`.
    fn unregister(table: &mut Table, store: &mut Slots<Self>, id: Slot<Mapped>) {
        let Listing { hash, older, newer } = store.value(id).payload.listing;
        if let Ok(entry) = table.by_hash.find_entry(hash, |candidate| candidate.1 == id) {
            entry.remove();
        }
        table.join(store, older, newer);
    }

    fn check(table: &Table, store: &Slots<Self>, len: usize) -> Result<(), CheckError<PyErr>> {
        let listing = |id| store.value(id).payload.listing;
        let listed = || std::iter::successors(table.oldest, |&id| listing(id).newer);
        let is_indexed = |id| table.by_hash.find(listing(id).hash, |entry| entry.1 == id).is_some();
        let indexed = table.by_hash.len() == len && listed().all(is_indexed);
        ensure(indexed, "the hash table holds exactly the entries of the heap")?;
        let ordered = listed().map(|id| store.identity(id)).is_sorted();
        ensure(ordered && listed().count() == len, "keys are listed in order of arrival")
    }
}

impl Table {
    pub fn allocated_bytes(&self) -> usize {
        self.by_hash.allocation_size()
    }

    /// Makes two entries neighbours. `None` stands for the end of the list.
    fn join(&mut self, store: &mut Slots<Mapped>, older: Option<Slot<Mapped>>, newer: Option<Slot<Mapped>>) {
        match older {
            Some(id) => store.value_mut(id).payload.listing.newer = newer,
            None => self.oldest = newer,
        }
        match newer {
            Some(id) => store.value_mut(id).payload.listing.older = older,
            None => self.newest = older,
        }
    }
}

/// A key with its value, and the priority that the value stands for.
pub struct Assignment<'py> {
    pub key: Object<'py>,
    pub value: Object<'py>,
    pub priority: ValidPriority<'py>,
}

impl Assignment<'_> {
    pub fn mapped(&self, hash: u64) -> Mapped {
        let listing = Listing { hash, older: None, newer: None };
        Mapped { key: self.key.clone().unbind(), value: self.value.clone().unbind(), listing }
    }
}

/// The result of looking up a key.
pub enum Lookup {
    Found(MappedId),
    Vacant { hash: u64 },
}

/// An old value and priority, to be dropped once the mapping is unlocked.
pub type Displaced<'py> = (Object<'py>, Option<Object<'py>>);

impl Mapping {
    #[inline(always)]
    pub fn find(&self, key: &Object<'_>) -> PyResult<Lookup> {
        let hash = FxBuildHasher.hash_one(key.hash()?);
        for &(_, slot) in self.index.by_hash.iter_hash(hash).filter(|candidate| candidate.0 == hash) {
            let id = self.id_of(slot);
            let known = self.payload(id).key.bind(key.py());
            if known.is(key) || known.eq(key)? {
                return Ok(Lookup::Found(id));
            }
        }
        Ok(Lookup::Vacant { hash })
    }

    pub fn get(&self, key: &Object<'_>) -> PyResult<Option<MappedId>> {
        Ok(if let Lookup::Found(id) = self.find(key)? { Some(id) } else { None })
    }

    pub fn assign<'py>(&mut self, new: &Assignment<'py>) -> PyResult<Option<Displaced<'py>>> {
        match self.find(&new.key)? {
            Lookup::Vacant { hash } => self.insert(new.mapped(hash), &new.priority).map(|_| None),
            Lookup::Found(id) => {
                self.update(id, &new.priority).map(|old| Some((self.swap_value(id, new.value.clone()), old)))
            }
        }
    }

    /// Assigns as if the key had been deleted first. That displaces the old key too.
    pub fn assign_at_end(&mut self, new: &Assignment<'_>) -> PyResult<Option<Entry<Mapped>>> {
        match self.find(&new.key)? {
            Lookup::Vacant { hash } => self.insert(new.mapped(hash), &new.priority).map(|_| None),
            Lookup::Found(id) => {
                let mapped = new.mapped(self.payload(id).listing.hash);
                Ok(Some(self.replace_entry(id, mapped, &new.priority)?.0))
            }
        }
    }

    /// Assigns the value if [`Queue::relax`] takes its priority.
    pub fn relax_value<'py>(
        &mut self,
        id: MappedId,
        new: &Assignment<'py>,
    ) -> PyResult<Option<Displaced<'py>>> {
        let has_same_source = self.key_function().is_some()
            && new.value.is(&self.payload(id).value)
            && !is_constant(&new.value)?;
        let relaxed = self.relax(id, &new.priority, has_same_source)?;
        Ok(relaxed.map(|old| (self.swap_value(id, new.value.clone()), old)))
    }

    /// An assignment of this entry's value and stored priority to another key. It calls no key function.
    pub fn assignment_like<'py>(&self, id: MappedId, key: Object<'py>) -> PyResult<Assignment<'py>> {
        let py = key.py();
        let value = self.payload(id).value.bind(py).clone();
        Ok(Assignment { key, value, priority: ValidPriority::stored(self.stored_priority(py, id)?)? })
    }

    /// The entries in order of insertion.
    pub fn listed(&self) -> impl Iterator<Item = MappedId> {
        std::iter::successors(self.listed_after(None, false), |&id| self.listed_after(Some(id), false))
    }

    /// The entry that was inserted after this one, or before it. `None` stands for the end of the list.
    pub fn listed_after(&self, id: Option<MappedId>, backwards: bool) -> Option<MappedId> {
        let (older, newer) = match id.map(|id| self.payload(id).listing) {
            Some(listing) => (listing.older, listing.newer),
            None => (self.index.newest, self.index.oldest),
        };
        if backwards { older } else { newer }.map(|slot| self.id_of(slot))
    }

    pub fn copy_with_table(&mut self, py: Python<'_>) -> PyResult<Self> {
        let mut copy = self.copy(py)?;
        copy.index.by_hash.try_reserve(self.len(), |entry| entry.0).map_err(|_| OutOfMemory::Entries)?;
        for (position, (_, id)) in copy.sorted_by(py, Self::identity)?.into_iter().enumerate() {
            signals::poll(py, position)?;
            copy.register(copy.slot_of(id));
        }
        Ok(copy)
    }
}
