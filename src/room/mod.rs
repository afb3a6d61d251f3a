//! Our tuned path: entries kept by their bits alone, outside the forest.
//!
//! Nothing here looks at a node. The few entries nearest the front stand sorted in the [`Row`],
//! and the rest wait unsorted in [`Buckets`].

mod buckets;
mod parked;
mod radix;
mod row;
mod vector;

pub use buckets::{BLOCK, Buckets};
pub use parked::Parked;
pub use radix::sort_by_bits;
pub use row::Row;
pub use vector::MOST_SORTED;

/// An entry as the room knows it. Packed, so that a 32-bit id makes it 12 bytes.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub struct Record<Id> {
    pub bits: u64,
    pub id: Id,
}
