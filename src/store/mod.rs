//! Where nodes live. The algorithm sees a [`Store`] and nothing of what the entries are.

mod abbreviation;
mod arena;
mod array;
mod chunks;
mod density;
mod flags;
mod hashed;
mod indices;
mod lineage;
mod links;
pub mod memory;
mod pages;
mod stamp;
mod zeroed;

pub use abbreviation::Abbreviation;
#[cfg(feature = "python")]
pub use arena::Refusal;
pub use arena::{Arena, SlotId, Ticket};
pub use array::Array;
pub use hashed::Hashed;
pub use indices::{IndexStore, TieFields};
pub use lineage::{Issuer, Moves};
pub use links::{Links, State};
pub use memory::{OutOfMemory, try_push, try_vec};
#[cfg(any(test, feature = "python", feature = "fuzzing"))]
pub use stamp::Reissue;
pub use stamp::Stamp;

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

/// All that the forest asks of its nodes.
///
/// An id may be given only to the store that issued it, or to one that has absorbed that store.
/// Ids never leave the crate: what users hold is a [`Ticket`] or an index, and both are checked.
pub trait Nodes {
    type Id: Copy + Eq + std::hash::Hash + std::fmt::Debug;

    fn links(&self, id: Self::Id) -> &Links<Self::Id>;

    fn links_mut(&mut self, id: Self::Id) -> &mut Links<Self::Id>;

    fn abbreviation(&self, id: Self::Id) -> Abbreviation;

    /// Of two equal priorities, the one with the lower turn leaves first. No two entries have the same.
    fn turn(&self, id: Self::Id) -> u128;

    /// Hears of each link, for nodes that keep a parent pointer.
    fn adopted(&mut self, _child: Self::Id, _parent: Self::Id) {}
}

/// What the room asks beside that.
pub trait Store: Nodes {
    fn place(&self, id: Self::Id) -> Place;

    fn move_to(&mut self, record: Record<Self::Id>, place: Place);

    #[inline]
    fn record(&self, id: Self::Id) -> Record<Self::Id> {
        Record { bits: self.abbreviation(id).bits().unwrap_or(0), id }
    }

    #[inline]
    fn is_exact(&self, id: Self::Id) -> bool {
        matches!(self.abbreviation(id), Abbreviation::Exact(_))
    }

    /// The order of the row. Of equal bits the rough come first, so one look at the front tells
    /// whether a tie needs the forest.
    #[inline]
    fn leaves_before(&self, a: Record<Self::Id>, b: Record<Self::Id>) -> bool {
        let tie = |id| (self.is_exact(id), self.turn(id));
        a.bits < b.bits || a.bits == b.bits && tie(a.id) < tie(b.id)
    }

    /// The entry's bits if it is in the room, and else less than [`LOWEST_WAITING_BITS`].
    fn waiting_bits(&self, id: Self::Id) -> u64;

    /// Marks a waiting entry, and unmarks it, with no memory to spare for that.
    fn toggle_top_bit(&mut self, id: Self::Id);

    /// A summary of the entry's turn, for the buckets to split on. It never contradicts
    /// [`Self::leaves_before`], but two entries may have the same.
    fn tie_word(&self, id: Self::Id) -> u64;
}
