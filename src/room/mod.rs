//! Our tuned path: entries kept by their [`Key`] alone, outside the forest.
//!
//! The few entries nearest the front stand sorted in the [`Row`], and the rest wait unsorted in
//! [`Buckets`]. Nothing here calls a comparison or changes a node. The heap moves entries between
//! the two and the forest.

mod buckets;
mod chains;
mod key;
mod parked;
mod radix;
mod row;
mod sort;
mod vector;

pub use buckets::{Buckets, HANDFUL};
pub use key::{Bucket, Key};
pub use parked::Parked;
#[cfg(feature = "python")]
pub use radix::sort_by_bits;
pub use radix::sort_by_turns;
pub use row::Row;
pub use vector::MOST_SORTED;
