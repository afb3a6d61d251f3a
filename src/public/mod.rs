//! The heaps as a Rust program sees them.

mod collection;
mod index_heap;
mod padovan_heap;
mod priority;

pub use index_heap::IndexHeap;
pub use padovan_heap::{Handle, InvalidHandle, PadovanHeap};
pub use priority::{IndexPriority, Priority};
