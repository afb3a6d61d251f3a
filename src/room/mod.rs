//! Our tuned path: entries kept by their bits alone, outside the forest.

mod buckets;
mod sort;

pub use buckets::{Record, Room};
pub use sort::sort_by_bits;
