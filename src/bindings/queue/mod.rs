//! A heap of Python objects by Python priorities, which the containers of objects share.

mod admission;
mod bulk;
mod changes;
mod entry;
mod order;
mod parts;
mod reading;

pub use changes::Old;
pub use entry::{Entry, Id, Payload};
pub use order::Returned;
pub use parts::{Options, Queue, Ties};
pub use reading::Extent;
