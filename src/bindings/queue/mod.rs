//! A heap of Python objects by Python priorities. It is all that a container of objects holds under its lock.
//!
//! [`Queue`] has the single calls, and [`batch`] those that must undo their work if they fail. A call
//! makes its result before it changes anything, and hands back the objects that left, for the caller to
//! drop once it has unlocked.

mod admission;
pub mod batch;
mod calls;
mod entry;
mod order;

pub use calls::{Options, Queue, swap};
pub use entry::{Entry, EntryId, Leaving, Payload, Slots};
