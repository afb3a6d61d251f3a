//! A heap of indices, by priorities of one or two 64-bit numbers.
//!
//! Calls from Python, C, Numba and Rust all end here, with priorities as a [`Format`] gives them.

mod batch;
mod calls;
mod codec;
mod fault;
mod format;
mod number;
mod queue;

pub use batch::{Cutoff, Elements, Operation, UndoLog};
pub use calls::{IndexEntry, Indexed};
pub use codec::Dtype;
pub use fault::Fault;
pub use format::{Bits, Dtypes, Format};
pub use number::Number;
pub use queue::IndexQueue;
pub(crate) use queue::with_either;
