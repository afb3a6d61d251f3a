//! Turning an id into a slot once it is known to be this queue's, and a slot into an id.

use super::ids::{HoldsArenaId, LastingId};
use super::prelude::*;
use crate::store::{ArenaId, HandleError};

impl<X: Payload> Queue<X> {
    pub(super) fn id_of(&self, slot: Slot<X>) -> EntryId<X> {
        EntryId { slot, epoch: self.arena_id().epoch() }
    }

    pub(super) fn slot_of(&self, id: EntryId<X>) -> Slot<X> {
        assert!(id.epoch == self.arena_id().epoch(), "the id is of another queue");
        id.slot
    }

    pub fn arena_id(&self) -> &ArenaId {
        self.store().arena_id()
    }

    /// Finds the entry that had this id and this identity, if it is here.
    pub fn resolve(
        &self,
        id: &LastingId<X, impl HoldsArenaId>,
        identity: SequenceNumber,
    ) -> Result<EntryId<X>, HandleError> {
        id.resolve(self.store(), identity).map(|slot| self.id_of(slot))
    }

    /// Whether the id is of this queue, and still names the entry of this identity.
    pub fn still_has(&self, id: EntryId<X>, identity: SequenceNumber) -> bool {
        id.epoch == self.arena_id().epoch() && self.store().holds(id.slot, identity)
    }

    /// An id that never names an entry, for a handle whose entry is gone.
    pub fn no_entry(&self) -> EntryId<X> {
        self.id_of(self.heap.forest().head)
    }

    /// What tells the entry from all others, for as long as it is queued.
    pub fn identity(&self, id: EntryId<X>) -> SequenceNumber {
        self.store().identity(self.slot_of(id))
    }

    /// What orders the entry among ties.
    pub fn sequence_number(&self, id: EntryId<X>) -> SequenceNumber {
        self.store().sequence_number(self.slot_of(id))
    }

    pub fn is_newest_first(&self, id: EntryId<X>) -> bool {
        self.store().is_newest_first(self.slot_of(id))
    }
}
