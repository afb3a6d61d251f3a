//! Choosing what to ask a judge whose answers are so costly that only their number matters.
//!
//! All that is known is one heap-ordered tree. A question is two siblings, and its answer puts the
//! loser under the winner for good, so no pair comes up twice and no answers can form a cycle. The
//! settled items are the path from the root, as far as it does not branch.

mod census;
#[cfg(test)]
mod tests;
mod tournament;

pub use tournament::{MAX_ITEMS, Match, Tournament};
