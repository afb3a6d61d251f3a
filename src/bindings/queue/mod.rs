//! A heap of Python objects by Python priorities, which the containers of objects share.

mod entry;
pub mod order;
mod single;

pub use entry::{Entry, Id, Payload};
pub use single::Queue;
