//! Where nodes live. The algorithm sees a [`Store`] and nothing of what the entries are.

mod abbreviation;
mod arena;
mod arena_id;
mod array;
mod chunks;
mod density;
mod flags;
mod hashed;
pub mod hints;
mod indices;
mod links;
pub mod memory;
mod pages;
#[cfg(feature = "python")]
mod radix_sort;
#[cfg(any(test, feature = "python"))]
mod renumbering;
#[cfg(feature = "python")]
pub mod reserve;
mod sequence_number;
mod zeroed;

pub use abbreviation::Abbreviation;
#[cfg(feature = "python")]
pub use arena::HandleError;
pub use arena::{Arena, RawHandle, SlotId};
pub use arena_id::{ArenaId, Moves};
pub use array::Array;
pub use hashed::Hashed;
pub use indices::{IndexStore, TieFields};
pub use links::{Links, State};
#[cfg(any(test, feature = "python"))]
pub use memory::try_push;
pub use memory::{OutOfMemory, try_vec};
#[cfg(feature = "python")]
pub use radix_sort::{sort_by_u64, sort_by_u128};
#[cfg(any(test, feature = "python"))]
pub use renumbering::Renumbering;
pub use sequence_number::SequenceNumber;

/// Which part of the heap holds an entry. Its links mean something only in the forest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Place {
    Absent = 0,
    /// The entry is in the front row or in a bucket. Its sort key says which.
    Ladder,
    Forest,
}

/// Entries with lower bits always go to the forest. That leaves those values free to mean "not in the
/// ladder".
pub const MIN_LADDER_BITS: u64 = 2;

/// An entry's id with the *bits* of its abbreviated key, which are 0 if it has none. A store may forget the
/// bits of an absent entry, so this is how entries enter and leave a heap.
#[derive(Clone, Copy, Debug)]
pub struct Record<Id> {
    pub bits: u64,
    pub id: Id,
}

/// All that the forest asks of its nodes.
///
/// An id may be given only to the store that issued it, or to one that has absorbed that store.
/// Ids never leave the crate: what users hold is a [`RawHandle`] or an index, and both are checked.
pub trait Nodes {
    type Id: Copy + Eq + std::hash::Hash + std::fmt::Debug;

    fn links(&self, id: Self::Id) -> &Links<Self::Id>;

    fn links_mut(&mut self, id: Self::Id) -> &mut Links<Self::Id>;

    fn abbreviation(&self, id: Self::Id) -> Abbreviation;

    /// Of two equal priorities, the one with the lower tie-break leaves first. No two entries have the same.
    fn tie_break(&self, id: Self::Id) -> u128;

    /// Is called for each link, for nodes that keep a parent pointer.
    fn adopted(&mut self, _child: Self::Id, _parent: Self::Id) {}
}

/// What the ladder needs in addition.
pub trait Store: Nodes {
    /// Whether heaps in such a store can be melded.
    const CAN_MELD: bool = false;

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

    /// The order of the front row. Of equal bits, prefixes come before exact keys. So the front alone tells
    /// whether a tie needs a full comparison.
    #[inline]
    fn leaves_before(&self, a: Record<Self::Id>, b: Record<Self::Id>) -> bool {
        let tie = |id| (self.is_exact(id), self.tie_break(id));
        a.bits < b.bits || a.bits == b.bits && tie(a.id) < tie(b.id)
    }

    /// The entry's bits if it is in the ladder, and otherwise less than [`MIN_LADDER_BITS`].
    fn ladder_bits(&self, id: Self::Id) -> u64;

    /// Makes the entry absent if the condition holds, with no branch.
    fn make_absent_if(&mut self, id: Self::Id, condition: bool);

    /// Is called for one entry in every twenty or thirty, so that a store can tell how much of its memory is
    /// in use.
    #[inline]
    fn note_in_use(&mut self, _id: Self::Id) {}

    /// False if the upper 64 bits of every tie-break are the same, which saves a sort from reading them.
    #[inline]
    fn has_wide_tie_breaks(&self) -> bool {
        true
    }
}
