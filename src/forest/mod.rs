//! The paper's Padovan heap and nothing else, generic over where nodes live and over a comparison
//! that may fail.

#[cfg(any(test, feature = "python"))]
mod check;
mod events;
mod find_min;
mod lists;
mod order;
mod potentials;
mod rank;
mod ring;
mod walk;

#[cfg(any(test, feature = "python"))]
pub use check::{CheckError, ensure};
#[cfg(any(test, feature = "python"))]
pub use events::Event;
pub use events::Observer;
pub use lists::Forest;
pub use order::{ByBits, Order, uninterrupted};
#[cfg(feature = "python")]
pub use order::{order_by_abbreviation, precedes};
pub use potentials::{PLASTIC_NUMBER, Stats};
