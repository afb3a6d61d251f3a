//! Nodes that never move, so that two heaps can be melded without copying either.

#![allow(unsafe_code)]

use std::ptr::NonNull;
use std::sync::Arc;

use super::chunks::Chunks;
use super::{Abbreviation, Lineage, Links, OutOfMemory, Stamp, State, Store};

/// One node: 48 bytes and the value, so a cache line with a Python item and priority.
#[repr(C)]
struct Slot<T> {
    links: Links<SlotId<T>>,
    /// The abbreviation and the stamp are taken apart here, to leave no padding.
    precision: Precision,
    edition: u32,
    serial: u64,
    bits: u64,
    value: Option<T>,
}

const _: () = assert!(size_of::<Slot<(Box<u8>, Option<Box<u8>>)>>() <= 64);

#[derive(Clone, Copy)]
enum Precision {
    Missing,
    Rough,
    Exact,
}

/// The address of a slot, for use within the crate under the rule of [`Store`].
#[repr(C, packed)]
pub struct SlotId<T>(NonNull<Slot<T>>);

// SAFETY: an id alone gives no access. That takes the arena, which is `Send` only if `T` is.
unsafe impl<T> Send for SlotId<T> {}
// SAFETY: likewise; the arena is `Sync` only if `T` is.
unsafe impl<T> Sync for SlotId<T> {}

impl<T> Clone for SlotId<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for SlotId<T> {}

impl<T> PartialEq for SlotId<T> {
    fn eq(&self, other: &Self) -> bool {
        ({ self.0 }) == { other.0 }
    }
}

impl<T> Eq for SlotId<T> {}

impl<T> std::fmt::Debug for SlotId<T> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        { self.0 }.fmt(formatter)
    }
}

/// A claim on one entry that is safe to keep for ever and to show to any arena.
pub struct Ticket<T> {
    slot: SlotId<T>,
    serial: u64,
    lineage: u64,
}

impl<T> Clone for Ticket<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Ticket<T> {}

impl<T> Ticket<T> {
    pub fn serial(&self) -> u64 {
        self.serial
    }

    /// A ticket that becomes good when the slot is filled under this serial number.
    pub fn with_serial(self, serial: u64) -> Self {
        Self { serial, ..self }
    }

    /// Whether two tickets whose lineages have the same root name the same entry.
    pub fn matches(&self, other: &Self) -> bool {
        self.slot == other.slot && self.serial == other.serial
    }
}

/// Why a ticket was not honoured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// The entry was in this arena and has left it.
    Gone,
    /// The ticket comes from another arena, or from this one before it was cleared.
    Foreign,
}

pub struct Arena<T, Home = ()> {
    slots: Chunks<Slot<T>>,
    /// The first and last released slot. They are chained through `right`.
    free: Option<(SlotId<T>, SlotId<T>)>,
    lineage: Arc<Lineage<Home>>,
}

impl<T, Home: Clone> Arena<T, Home> {
    pub fn new(home: Home) -> Self {
        Self { slots: Chunks::new(), free: None, lineage: Lineage::new(home) }
    }

    /// An empty slot. This is the only step of an insertion that can fail.
    #[inline]
    pub fn reserve(&mut self) -> Result<SlotId<T>, OutOfMemory> {
        if let Some((first, last)) = self.free {
            self.free = (first != last).then(|| (self.links(first).right, last));
            return Ok(first);
        }
        let empty = |place| Slot {
            links: Links::alone(SlotId(place), State::Absent),
            precision: Precision::Missing,
            edition: 0,
            serial: 0,
            bits: 0,
            value: None,
        };
        self.slots.add(empty).map(SlotId)
    }

    /// Puts an entry in a reserved slot.
    #[inline]
    pub fn fill(&mut self, id: SlotId<T>, value: T, abbreviation: Abbreviation, stamp: Stamp) {
        self.set_abbreviation(id, abbreviation);
        let slot = self.slot_mut(id);
        (slot.serial, slot.edition, slot.value) = (stamp.serial, stamp.edition, Some(value));
    }

    /// Empties a slot that is in no heap, and keeps it for reuse.
    #[inline]
    pub fn release(&mut self, id: SlotId<T>) -> Option<T> {
        let (next, last) = self.free.unwrap_or((id, id));
        self.free = Some((id, last));
        let slot = self.slot_mut(id);
        slot.links.right = next;
        slot.value.take()
    }

    #[inline]
    pub fn value(&self, id: SlotId<T>) -> &T {
        self.slot(id).value.as_ref().expect("the slot of an entry is filled")
    }

    #[inline]
    pub fn value_mut(&mut self, id: SlotId<T>) -> &mut T {
        self.slot_mut(id).value.as_mut().expect("the slot of an entry is filled")
    }

    #[inline]
    pub fn set_abbreviation(&mut self, id: SlotId<T>, abbreviation: Abbreviation) {
        let slot = self.slot_mut(id);
        (slot.precision, slot.bits) = match abbreviation {
            Abbreviation::Missing => (Precision::Missing, 0),
            Abbreviation::Rough(bits) => (Precision::Rough, bits),
            Abbreviation::Exact(bits) => (Precision::Exact, bits),
        };
    }

    /// Every value once, in time linear in the most that the arena has held.
    pub fn values(&self) -> impl Iterator<Item = &T> {
        self.slots.iter().filter_map(|slot| slot.value.as_ref())
    }

    /// Takes over the other's slots, ids and tickets, in O(1).
    pub fn absorb(&mut self, other: Self) {
        self.slots.absorb(other.slots);
        self.lineage = self.lineage.unite(&other.lineage);
        self.free = match (self.free, other.free) {
            (Some((first, last)), Some((next, new_last))) => {
                self.links_mut(last).right = next;
                Some((first, new_last))
            }
            (free, None) | (None, free) => free,
        };
    }

    /// What the holder of a ticket must keep beside it.
    pub fn lineage(&self) -> &Arc<Lineage<Home>> {
        &self.lineage
    }

    #[inline]
    pub fn ticket(&self, id: SlotId<T>) -> Ticket<T> {
        Ticket { slot: id, serial: self.slot(id).serial, lineage: self.lineage.number() }
    }

    /// The ticket's slot, which is not read until it is known to be ours.
    #[inline]
    pub fn redeem(&self, ticket: Ticket<T>, issuer: &Arc<Lineage<Home>>) -> Result<SlotId<T>, Refusal> {
        let inherited = || ticket.lineage == issuer.number() && Arc::ptr_eq(&issuer.find().0, &self.lineage);
        if ticket.lineage != self.lineage.number() && !inherited() {
            return Err(Refusal::Foreign);
        }
        let slot = self.slot(ticket.slot);
        if slot.serial == ticket.serial && slot.value.is_some() {
            Ok(ticket.slot)
        } else {
            Err(Refusal::Gone)
        }
    }

    pub fn allocated_bytes(&self) -> usize {
        self.slots.allocated_bytes()
    }

    #[inline]
    fn slot(&self, id: SlotId<T>) -> &Slot<T> {
        // SAFETY: `id` came from `reserve` or `redeem` on this arena or one it absorbed, so it
        // points into `self.slots`, which frees nothing before it is dropped.
        unsafe { { id.0 }.as_ref() }
    }

    #[inline]
    fn slot_mut(&mut self, id: SlotId<T>) -> &mut Slot<T> {
        // SAFETY: as in `slot`, and `&mut self` excludes every other borrow of a slot.
        unsafe { { id.0 }.as_mut() }
    }
}

impl<T, Home: Clone> Store for Arena<T, Home> {
    type Id = SlotId<T>;

    #[inline]
    fn links(&self, id: Self::Id) -> &Links<Self::Id> {
        &self.slot(id).links
    }

    #[inline]
    fn links_mut(&mut self, id: Self::Id) -> &mut Links<Self::Id> {
        &mut self.slot_mut(id).links
    }

    #[inline]
    fn abbreviation(&self, id: Self::Id) -> Abbreviation {
        let slot = self.slot(id);
        match slot.precision {
            Precision::Missing => Abbreviation::Missing,
            Precision::Rough => Abbreviation::Rough(slot.bits),
            Precision::Exact => Abbreviation::Exact(slot.bits),
        }
    }

    #[inline]
    fn stamp(&self, id: Self::Id) -> Stamp {
        let slot = self.slot(id);
        Stamp { serial: slot.serial, edition: slot.edition }
    }

    #[inline]
    fn prefetch(&self, id: Self::Id) {
        super::prefetch(self.slot(id));
    }
}
