//! The back of a double-ended queue: a second heap over the same entries, in the opposite order.
//!
//! It is built when the back is first asked for. It is only a memory of comparisons, so it may be
//! dropped at any time, as it is when memory runs out.

use std::hash::{BuildHasherDefault, Hasher};

use hashbrown::HashMap;
use pyo3::prelude::*;

use super::entry::{Id, Payload, Slots};
use super::order::ByLessThan;
use crate::bindings::runtime::signals;
use crate::forest::Order;
use crate::heap::Heap;
use crate::store::{Arena, OutOfMemory, SlotId, Stamp, Store};

/// Each node holds the id of its entry.
type Mirrors<X> = Arena<Id<X>>;
type Mirror<X> = SlotId<Id<X>>;

pub struct Back<X: Payload> {
    heap: Heap<Mirrors<X>>,
    mirrors: HashMap<Id<X>, Mirror<X>, BuildHasherDefault<AddressHasher>>,
}

impl<X: Payload> Back<X> {
    pub fn new() -> Result<Box<Self>, OutOfMemory> {
        Ok(Box::new(Self { heap: Heap::in_arena(Arena::new(()))?, mirrors: HashMap::default() }))
    }

    #[inline(never)]
    pub fn add(&mut self, store: &Slots<X>, id: Id<X>) -> Result<(), OutOfMemory> {
        let mirror = reflect(self.heap.store_mut(), &mut self.mirrors, store, id)?;
        self.heap.insert_slot(mirror);
        Ok(())
    }

    #[inline(never)]
    pub fn remove(&mut self, id: Id<X>) {
        if let Some(mirror) = self.mirrors.remove(&id) {
            self.heap.remove(mirror);
            self.heap.store_mut().release(mirror);
        }
    }

    #[inline]
    pub fn find(&mut self, store: &Slots<X>, order: ByLessThan<'_>) -> PyResult<Option<Id<X>>> {
        Ok(self
            .heap
            .find_min(&mut Backwards(order, store))?
            .map(|mirror| *self.heap.store().value(mirror.id)))
    }

    /// The last `count` entries, which all stay.
    pub fn find_many(
        &mut self,
        store: &Slots<X>,
        order: ByLessThan<'_>,
        count: usize,
    ) -> PyResult<Vec<Id<X>>> {
        let py = order.py;
        let taken = self.heap.take_front(&mut Backwards(order, store), count, |_, _| Ok(true))?;
        self.heap.put_back(&taken);
        crate::bindings::runtime::results::collect(
            py,
            taken.iter().map(|mirror| Ok(*self.heap.store().value(mirror.id))),
        )
    }

    /// The back of a copy whose entries are in `store`, where `twin` finds each.
    pub fn copy(
        &mut self,
        py: Python<'_>,
        store: &Slots<X>,
        twin: impl Fn(Id<X>) -> Id<X>,
    ) -> PyResult<Box<Self>> {
        let mut copy = Self::new()?;
        let Self { heap, mirrors } = &mut *copy;
        self.heap.copy_into(heap, |from, mirror, to| {
            signals::poll(py, mirrors.len())?;
            PyResult::Ok(reflect(to, mirrors, store, twin(*from.value(mirror)))?)
        })?;
        Ok(copy)
    }

    pub fn check(&self, store: &Slots<X>, order: ByLessThan<'_>, entries: usize) -> PyResult<()> {
        let reflects =
            |(&id, &mirror)| self.heap.store().abbreviation(mirror) == store.abbreviation(id).reversed();
        let is_whole =
            (self.heap.len(), self.mirrors.len()) == (entries, entries) && self.mirrors.iter().all(reflects);
        crate::forest::ensure::<PyErr>(is_whole, "the back mirrors each entry")?;
        Ok(self.heap.check(&mut Backwards(order, store))?)
    }

    pub fn allocated_bytes(&self) -> usize {
        size_of::<Self>()
            + self.heap.store().allocated_bytes()
            + self.heap.allocated_bytes()
            + self.mirrors.allocation_size()
    }
}

/// Makes a node with the entry's bits and stamp turned round.
fn reflect<X: Payload, Hash: std::hash::BuildHasher>(
    nodes: &mut Mirrors<X>,
    mirrors: &mut HashMap<Id<X>, Mirror<X>, Hash>,
    store: &Slots<X>,
    id: Id<X>,
) -> Result<Mirror<X>, OutOfMemory> {
    mirrors.try_reserve(1).map_err(|_| OutOfMemory)?;
    let (mirror, Stamp { serial, edition }) = (nodes.reserve()?, store.stamp(id));
    nodes.fill(mirror, id, store.abbreviation(id).reversed(), Stamp { serial: !serial, edition: !edition });
    mirrors.insert(id, mirror);
    Ok(mirror)
}

struct Backwards<'a, 'py, X: Payload>(ByLessThan<'py>, &'a Slots<X>);

impl<X: Payload> Order<Mirrors<X>> for Backwards<'_, '_, X> {
    type Error = PyErr;

    fn ahead(&mut self, mirrors: &Mirrors<X>, a: Mirror<X>, b: Mirror<X>) -> PyResult<bool> {
        self.0.ahead(self.1, *mirrors.value(b), *mirrors.value(a))
    }

    fn poll(&mut self) -> PyResult<()> {
        signals::check(self.0.py)
    }
}

#[derive(Default)]
struct AddressHasher(u64);

impl Hasher for AddressHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_usize(byte.into()));
    }

    #[inline]
    fn write_usize(&mut self, address: usize) {
        self.0 = super::entry::spread(self.0 ^ address as u64);
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}
