//! Ids of entries that are safe to keep, and to give to any queue.
//!
//! A [`Slot`] is an address, which the arena follows with no check. So it never leaves the `queue` module. An
//! [`EntryId`] adds the queue's *stamp*, a number that no other queue ever has. A queue gets a new stamp whenever
//! its entries may move, and compares the stamps before it follows an id.

#![allow(unsafe_code)]

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::entry::{Entry, Slot, Slots};
use crate::heap::Heap;
use crate::store::{Arena, ArenaId, HandleError, OutOfMemory, SequenceNumber};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Stamp(u64);

impl Stamp {
    pub fn new() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Relaxed))
    }
}

pub struct EntryId<X> {
    pub(super) slot: Slot<X>,
    pub(super) stamp: Stamp,
}

impl<X> Clone for EntryId<X> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<X> Copy for EntryId<X> {}

impl<X> EntryId<X> {
    /// The id of another slot of the same queue.
    #[inline]
    pub(super) fn beside(self, slot: Slot<X>) -> Self {
        Self { slot, ..self }
    }
}

/// A queue's arena id at one time. It can follow the entries of that time through melds.
pub struct Origin {
    pub(super) arena_id: ArenaId,
    pub(super) stamp: Stamp,
}

impl Origin {
    pub fn arena_id(&self) -> &ArenaId {
        &self.arena_id
    }
}

/// The address of an entry, beside something that holds the [`Origin`] of its queue.
pub struct LastingId<X, Holder> {
    slot: Slot<X>,
    holder: Holder,
}

/// An [`Origin`] that many ids share.
///
/// # Safety
///
/// It must always give the same origin.
pub unsafe trait HoldsOrigin {
    fn origin(&self) -> &Origin;
}

impl<X, Holder: HoldsOrigin> LastingId<X, Holder> {
    #[inline]
    pub fn new(id: EntryId<X>, holder: Holder) -> Self {
        assert!(id.stamp == holder.origin().stamp, "the id is of another queue");
        Self { slot: id.slot, holder }
    }

    /// The slot that now has the entry of this identity.
    #[inline]
    pub(super) fn resolve(&self, store: &Slots<X>, identity: SequenceNumber) -> Result<Slot<X>, HandleError> {
        // SAFETY: `new` has checked that the slot was given out under this arena id.
        unsafe { store.resolve_parts(self.slot, identity, &self.holder.origin().arena_id) }
    }

    #[inline]
    pub fn holder(&self) -> &Holder {
        &self.holder
    }

    #[inline]
    pub fn into_holder(self) -> Holder {
        self.holder
    }
}

pub(super) fn empty_heap<X>() -> Result<Heap<Slots<X>>, OutOfMemory> {
    // SAFETY: the queue takes a slot from outside its module only through the checks in `checking.rs`.
    Heap::in_arena(unsafe { Arena::<Entry<X>>::new() })
}
