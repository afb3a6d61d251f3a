//! The paper's Padovan heap and nothing else, generic over where nodes live and over a comparison
//! that may fail.

mod check;
mod events;
mod find_min;
mod lists;
mod order;
mod potentials;
mod rank;
mod ring;
mod walk;

pub use check::{CheckError, ensure};
pub use events::{Event, Observer};
pub use lists::Forest;
pub use order::{ByBits, Order, order_by_abbreviation, precedes, uninterrupted};
pub use potentials::{PLASTIC_NUMBER, Stats};
