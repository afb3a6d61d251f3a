//! Where nodes live. The algorithm sees a [`Store`] and nothing of what the entries are.

mod abbreviation;
mod arena;
mod array;
mod chunks;
mod density;
mod flags;
mod lineage;
mod links;
pub mod memory;
mod pages;
mod stamp;
mod zeroed;

pub use abbreviation::Abbreviation;
pub use arena::{Arena, Refusal, SlotId, Ticket};
pub use array::{Array, MIDDLE_SECOND};
pub use density::Density;
pub use lineage::{Issuer, Moves};
pub use links::{Links, State};
pub use memory::{OutOfMemory, try_push, try_vec};
pub use stamp::{Reissue, Stamp};

/// Which part of the heap holds an entry. Its links mean something only in the forest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Place {
    Absent = 0,
    /// In the row or the buckets. Its key says which.
    Room,
    Forest,
}

/// Entries with lower bits always go to the forest, which leaves those values free to mean "not waiting".
pub const LOWEST_WAITING_BITS: u64 = 2;

/// An entry with its bits, which are 0 if it has none. A store may forget the bits of an absent
/// entry, so this is how entries enter and leave a heap.
#[derive(Clone, Copy, Debug)]
pub struct Record<Id> {
    pub bits: u64,
    pub id: Id,
}

/// Nodes, each named by an id.
///
/// An id may be given only to the store that issued it, or to one that has absorbed that store.
/// Ids never leave the crate: what users hold is a [`Ticket`] or an index, and both are checked.
pub trait Store {
    type Id: Copy + Eq + std::hash::Hash + std::fmt::Debug;

    fn links(&self, id: Self::Id) -> &Links<Self::Id>;

    fn links_mut(&mut self, id: Self::Id) -> &mut Links<Self::Id>;

    fn place(&self, id: Self::Id) -> Place;

    fn move_to(&mut self, record: Record<Self::Id>, place: Place);

    fn abbreviation(&self, id: Self::Id) -> Abbreviation;

    #[inline]
    fn record(&self, id: Self::Id) -> Record<Self::Id> {
        Record { bits: self.abbreviation(id).bits().unwrap_or(0), id }
    }

    #[inline]
    fn is_exact(&self, id: Self::Id) -> bool {
        matches!(self.abbreviation(id), Abbreviation::Exact(_))
    }

    /// Of two equal priorities, the one with the lower stamp leaves first.
    fn stamp(&self, id: Self::Id) -> Stamp;

    /// The order of the row. Of equal bits the rough come first, so one look at the front tells
    /// whether a tie needs the forest.
    #[inline]
    fn leaves_before(&self, a: Record<Self::Id>, b: Record<Self::Id>) -> bool {
        let tie = |id| (self.is_exact(id), self.stamp(id));
        a.bits < b.bits || a.bits == b.bits && tie(a.id) < tie(b.id)
    }

    /// The entry's bits if it is in the room, and else less than [`LOWEST_WAITING_BITS`].
    fn waiting_bits(&self, id: Self::Id) -> u64;

    /// Marks a waiting entry, and unmarks it, with no memory to spare for that.
    fn toggle_top_bit(&mut self, id: Self::Id);

    /// A summary of the entry's place among equal bits, for the buckets to split on. It never
    /// contradicts [`Self::leaves_before`], but two entries may have the same.
    fn tie_word(&self, id: Self::Id) -> u64;

    /// Hears of each link, for the lab's heaps that keep a parent pointer.
    fn adopted(&mut self, _child: Self::Id, _parent: Self::Id) {}
}
