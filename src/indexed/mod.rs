//! A heap of the indices below a capacity, by priorities of one or two 64-bit numbers.
//!
//! Python calls and Numba-compiled ones both end here, with priorities as a [`Format`] gives them.

mod batch;
mod bound;
mod columns;
mod fault;
mod format;
mod number;
mod queue;

pub use batch::{BatchError, Operation};
pub use bound::Bound;
pub use columns::{Columns, Elements};
pub use fault::Fault;
pub use format::{Format, Key, Tiebreak};
pub use number::{Codec, Dtype, Number};
pub use queue::{Allowed, Entry, IndexQueue, MAX_CAPACITY};
