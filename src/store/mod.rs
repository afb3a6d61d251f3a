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
mod radix_sort;
mod renumbering;
pub mod reserve;
mod sequence_number;
mod short_tie;
mod zeroed;

pub use abbreviation::Abbreviation;
pub use arena::{Arena, HandleError, RawHandle, SlotId};
pub use arena_id::{ArenaId, Moves};
pub use array::Array;
pub use flags::Flags;
pub use hashed::Hashed;
pub use indices::{IndexStore, NodeId, TieFields};
pub use links::{Links, State};
pub use memory::{OutOfMemory, try_push, try_vec};
pub use radix_sort::{sort_by_u64, sort_by_u128};
pub use renumbering::Renumbering;
pub use sequence_number::SequenceNumber;
pub use short_tie::ShortTie;

/// Which part of the heap holds an entry. Its links mean something only in the forest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Absent,
    Forest,
    Bucket,
    Tree(Leaf),
}

/// The number of a leaf of the winner tree.
pub type Leaf = u32;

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

    fn is_exact(&self, id: Self::Id) -> bool {
        matches!(self.abbreviation(id), Abbreviation::Exact(_))
    }

    /// Of two equal priorities, the one with the lower tie-break leaves first. No two entries have the same.
    fn tie_break(&self, id: Self::Id) -> u128;

    /// Is called for each link, for nodes that keep a parent pointer.
    fn adopted(&mut self, _child: Self::Id, _parent: Self::Id) {}
}

/// What the ladder needs in addition.
pub trait Store: Nodes {
    /// Whether heaps in such a store can be melded.
    const CAN_MELD: bool = false;
    /// If not, the store knows the bits of an entry only while it is in the forest or in a bucket.
    const KEEPS_ALL_BITS: bool = true;

    fn place(&self, id: Self::Id) -> Place;

    fn move_to(&mut self, record: Record<Self::Id>, place: Place);

    fn record(&self, id: Self::Id) -> Record<Self::Id> {
        Record { bits: self.abbreviation(id).bits().unwrap_or(0), id }
    }

    /// Whether the entry may enter the ladder. All others go to the forest.
    fn fits_ladder(&self, record: Record<Self::Id>) -> bool {
        self.abbreviation(record.id).bits().is_some()
    }

    /// The entry's bits, which mean something only if it is in a bucket, and whether it is. It has no branch.
    fn bits_in_bucket(&self, id: Self::Id) -> (u64, bool) {
        (self.record(id).bits, self.place(id) == Place::Bucket)
    }

    /// If the condition holds, makes the entry absent or moves it to the tree. It has no branch.
    fn move_if(&mut self, condition: bool, id: Self::Id, place: Place);

    /// Starts to fetch the entry's place and its sort key.
    fn prefetch(&self, _id: Self::Id) {}

    fn short_tie(&self, id: Self::Id) -> ShortTie;

    /// It is false if every short tie-break is whole, which saves the tree a check.
    fn may_have_partial_ties(&self) -> bool {
        true
    }

    /// The heap calls this for each entry that starts a new block of a bucket. From that sample a store can tell
    /// how much of its memory is in use.
    fn note_in_use(&mut self, _id: Self::Id) {}
}
