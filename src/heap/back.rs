//! The back of a double-ended queue: a second heap over the same entries, in the opposite order.
//!
//! Each of its nodes *mirrors* one entry, with the abbreviated key and the tie-break reversed. It only
//! remembers comparisons, so it may be dropped at any time, as it is when memory runs out.

use rustc_hash::FxHashMap;

use super::{Heap, Leaders};
use crate::forest::{CheckError, Order, ensure};
use crate::store::{Arena, Nodes, OutOfMemory, SequenceNumber, SlotId};

type Mirrors<V> = Arena<SlotId<V>>;
type MirrorId<V> = SlotId<SlotId<V>>;

pub struct Back<V> {
    /// Each node holds the id of its entry.
    heap: Heap<Mirrors<V>>,
    mirrors: FxHashMap<SlotId<V>, MirrorId<V>>,
}

impl<V> Back<V> {
    pub fn new() -> Result<Box<Self>, OutOfMemory> {
        // SAFETY: no mirror's id leaves this file, and each comes from this heap or from `mirrors`.
        #[allow(unsafe_code)]
        let arena = unsafe { Arena::new() };
        Ok(Box::new(Self { heap: Heap::in_arena(arena)?, mirrors: FxHashMap::default() }))
    }

    #[inline(never)]
    pub fn add(&mut self, entries: &Arena<V>, id: SlotId<V>) -> Result<(), OutOfMemory> {
        let mirror = reflect(self.heap.store_mut(), &mut self.mirrors, entries, id)?;
        self.heap.insert_slot(mirror);
        Ok(())
    }

    #[inline(never)]
    pub fn remove(&mut self, id: SlotId<V>) {
        if let Some(mirror) = self.mirrors.remove(&id) {
            self.heap.remove(mirror);
            self.heap.store_mut().release(mirror);
        }
    }

    pub fn find<O: Order<Arena<V>>>(
        &mut self,
        entries: &Arena<V>,
        order: O,
    ) -> Result<Option<SlotId<V>>, O::Error> {
        let last = self.heap.find_min(&mut Backwards { order, entries })?;
        Ok(last.map(|mirror| *self.heap.store().value(mirror.id)))
    }

    /// The last entry, if it takes no further comparison to tell.
    pub fn known(&self) -> Option<SlotId<V>> {
        let Leaders { ids, ordered } = self.heap.leaders(1);
        ids[..ordered].first().map(|&mirror| *self.heap.store().value(mirror))
    }

    /// The last `count` entries, which all stay.
    pub fn find_many<O: Order<Arena<V>, Error: From<OutOfMemory>>>(
        &mut self,
        entries: &Arena<V>,
        order: O,
        count: usize,
    ) -> Result<impl Iterator<Item = SlotId<V>> + use<'_, V, O>, O::Error> {
        let mirrors = self.heap.peek_many(&mut Backwards { order, entries }, count)?;
        Ok(mirrors.into_iter().map(|mirror| *self.heap.store().value(mirror.id)))
    }

    /// The back for a copy of the queue. `entries` is the copy's arena, and `duplicate` finds the copy of
    /// each of our entries.
    pub fn copy<E: From<OutOfMemory>>(
        &mut self,
        entries: &Arena<V>,
        mut duplicate: impl FnMut(SlotId<V>) -> Result<SlotId<V>, E>,
    ) -> Result<Box<Self>, E> {
        let mut copy = Self::new()?;
        let Self { heap, mirrors } = &mut *copy;
        self.heap.copy_into(heap, |from, mirror, to| {
            Ok::<_, E>(reflect(to, mirrors, entries, duplicate(*from.value(mirror))?)?)
        })?;
        Ok(copy)
    }

    pub fn check<O: Order<Arena<V>>>(
        &self,
        entries: &Arena<V>,
        order: O,
        len: usize,
    ) -> Result<(), CheckError<O::Error>> {
        let reflects =
            |(&id, &mirror)| self.heap.store().abbreviation(mirror) == entries.abbreviation(id).reversed();
        let is_whole =
            self.heap.len() == len && self.mirrors.len() == len && self.mirrors.iter().all(reflects);
        ensure(is_whole, "the back mirrors each entry")?;
        self.heap.check(&mut Backwards { order, entries })
    }

    pub fn allocated_bytes(&self) -> usize {
        let table = self.mirrors.capacity() * size_of::<(SlotId<V>, MirrorId<V>)>();
        size_of::<Self>() + self.heap.store().allocated_bytes() + self.heap.allocated_bytes() + table
    }
}

fn reflect<V>(
    nodes: &mut Mirrors<V>,
    mirrors: &mut FxHashMap<SlotId<V>, MirrorId<V>>,
    entries: &Arena<V>,
    id: SlotId<V>,
) -> Result<MirrorId<V>, OutOfMemory> {
    mirrors.try_reserve(1).map_err(|_| OutOfMemory::Entries)?;
    let mirror = nodes.reserve()?;
    let sequence_number = entries.sequence_number(id);
    nodes.fill(
        mirror,
        id,
        entries.abbreviation(id).reversed(),
        SequenceNumber { edition: !sequence_number.edition, ..sequence_number },
    );
    nodes.set_newest_first(mirror, !entries.is_newest_first(id));
    mirrors.insert(id, mirror);
    Ok(mirror)
}

/// The order of the entries, reversed, for their mirrors.
struct Backwards<'a, V, O> {
    order: O,
    entries: &'a Arena<V>,
}

impl<V, O: Order<Arena<V>>> Order<Mirrors<V>> for Backwards<'_, V, O> {
    type Error = O::Error;

    fn ahead(&mut self, mirrors: &Mirrors<V>, a: MirrorId<V>, b: MirrorId<V>) -> Result<bool, O::Error> {
        self.order.ahead(self.entries, *mirrors.value(b), *mirrors.value(a))
    }

    fn poll(&mut self) -> Result<(), O::Error> {
        self.order.poll()
    }
}
