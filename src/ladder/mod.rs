//! A ladder queue (Tang, Goh and Thng, ACM TOMACS 15(3), 2005), for entries that their [`SortKey`] can order.
//!
//! The few entries nearest the front are sorted in the [`FrontRow`], which that paper calls "Bottom". The
//! others lie unsorted in the buckets of the [`Ladder`]. Nothing here calls the user's comparison or touches
//! a link. The `heap` module decides when entries move between the front row, the buckets and the forest.

mod batch;
mod buckets;
mod front_row;
mod pending;
mod rung;
mod rungs;
mod sample;
mod sort_key;
mod vector;

pub use batch::{Batch, LARGE_BATCH, SMALL_BATCH};
pub use buckets::{BLOCK, Bucket};
pub use front_row::FrontRow;
pub use pending::Pending;
pub use rung::Spacing;
pub use rungs::Ladder;
pub use sample::{Plan, Sizing};
pub use sort_key::SortKey;
