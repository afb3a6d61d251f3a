//! Ids of entries that are safe to keep, and to give to any queue.
//!
//! A [`Slot`] is an address, which the arena follows with no check. So it never leaves the `queue` module. An
//! [`EntryId`] adds the arena's epoch, a number that no other arena has and that changes if the entries move. A
//! queue compares the epochs before it follows an id.

#![allow(unsafe_code)]

use super::entry::{Entry, Slot, Slots};
use crate::heap::Heap;
use crate::store::{Arena, ArenaId, HandleError, OutOfMemory, SequenceNumber};

#[derive_where::derive_where(Clone, Copy)]
pub struct EntryId<X> {
    pub(super) slot: Slot<X>,
    pub(super) epoch: u64,
}

impl<X> EntryId<X> {
    /// The id of another slot of the same queue.
    pub(super) fn beside(self, slot: Slot<X>) -> Self {
        Self { slot, ..self }
    }
}

/// The address of an entry, beside something that holds the arena id that its queue had then. That id follows
/// the entry through melds.
pub struct LastingId<X, Holder> {
    slot: Slot<X>,
    holder: Holder,
}

/// An arena id that many entry ids share.
///
/// # Safety
///
/// It must always give the same arena id.
pub unsafe trait HoldsArenaId {
    fn arena_id(&self) -> &ArenaId;
}

impl<X, Holder: HoldsArenaId> LastingId<X, Holder> {
    pub fn new(id: EntryId<X>, holder: Holder) -> Self {
        assert!(id.epoch == holder.arena_id().epoch(), "the id is of another queue");
        Self { slot: id.slot, holder }
    }

    /// The slot that now has the entry of this identity.
    pub(super) fn resolve(&self, store: &Slots<X>, identity: SequenceNumber) -> Result<Slot<X>, HandleError> {
        // SAFETY: `new` has checked that the slot was given out under this arena id.
        unsafe { store.resolve_parts(self.slot, identity, self.holder.arena_id()) }
    }

    pub fn holder(&self) -> &Holder {
        &self.holder
    }

    pub fn into_holder(self) -> Holder {
        self.holder
    }
}

pub(super) fn empty_heap<X>() -> Result<Heap<Slots<X>>, OutOfMemory> {
    // SAFETY: the queue takes a slot from outside its module only through the checks in `checking.rs`.
    Heap::in_arena(unsafe { Arena::<Entry<X>>::new() })
}
