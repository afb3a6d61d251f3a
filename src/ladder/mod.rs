//! A ladder queue (Tang, Goh and Thng, ACM TOMACS 15(3), 2005), for entries that their [`SortKey`] can order.
//!
//! The entries nearest the front are in a winner [`Tree`], which takes the place of that paper's sorted
//! "Bottom". The others lie unsorted in the buckets of the [`Ladder`]. Nothing here calls the user's comparison
//! or touches a link. The `heap` module decides when entries move between the tree, the buckets and the forest.

mod batch;
mod buckets;
mod node;
mod pending;
mod rung;
mod rungs;
mod sample;
mod sort_key;
mod tree;

pub use batch::{MAX_BATCH, gather, take_if_live};
pub use buckets::{BLOCK, Bucket};
pub use node::MAX_LEAVES;
pub use pending::Pending;
pub use rungs::Ladder;
pub use sample::{Plan, SAMPLE, Sizing};
pub use sort_key::SortKey;
#[cfg(test)]
pub use tree::MATCHES;
pub use tree::Tree;
