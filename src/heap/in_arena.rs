//! What only a heap in an arena does: filling slots, and giving back the memory that melds pile up.

use super::{Heap, Tuning};
use crate::store::{Abbreviation, Arena, Moves, OutOfMemory, SlotId, Store, try_vec};

/// A heap is bloated when it has this many times the memory that its entries need, and some more.
const BLOAT: usize = 4;
const SLACK_BYTES: usize = 64 << 10;

impl<V, T: Tuning> Heap<Arena<V>, T> {
    /// An empty heap in the arena, which may have slots reserved already.
    pub fn in_arena(mut arena: Arena<V>) -> Result<Self, OutOfMemory> {
        let head = arena.reserve().map_err(|_| OutOfMemory::Container)?;
        Ok(Self::new(arena, head))
    }

    /// Adds the entry that a slot has been filled with.
    pub fn insert_slot(&mut self, id: SlotId<V>) {
        self.insert(self.store().record(id));
    }

    /// Calls [`Self::change`] for an entry whose new priority or tie-break has already been written to its
    /// slot.
    pub fn change_key(&mut self, id: SlotId<V>, abbreviation: Abbreviation, is_decrease: bool) {
        self.change(id, is_decrease, |store| {
            store.set_abbreviation(id, abbreviation);
            store.record(id).bits
        });
    }

    /// Whether the heap holds far more memory than it needs. A meld brings all of the donor's memory with it.
    pub(super) fn is_bloated(&self) -> bool {
        let store = self.store();
        store.allocated_bytes() + self.pending.allocated_bytes()
            > BLOAT * store.bytes_for(self.len) + SLACK_BYTES
    }

    /// Moves the entries to fresh memory, and keeps every comparison. Handles stay valid, but ids do not. The
    /// operations that caused the waste pay for this.
    pub fn compact(&mut self) -> Result<(), OutOfMemory> {
        let mut fresh = Self::in_arena(self.store().sibling())?;
        let mut moves = Moves::default();
        let mut pairs = try_vec(self.len)?;
        moves.try_reserve(self.len).map_err(|_| OutOfMemory::Workspace)?;
        self.copy_into(&mut fresh, |from, old, to| {
            let new = to.reserve_duplicate(from, old, |sequence_number| sequence_number)?;
            moves.insert(from.identity(old), new.address());
            pairs.push((old, new));
            Ok::<_, OutOfMemory>(new)
        })?;
        fresh.store_mut().succeed(self.store_mut(), &pairs, moves);
        std::mem::swap(&mut fresh.trees.forest.observer, &mut self.trees.forest.observer);
        *self = fresh;
        Ok(())
    }
}
