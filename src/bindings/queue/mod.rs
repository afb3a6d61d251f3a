//! A heap of Python objects, ordered by Python priorities. It is all that a container of objects holds under
//! its lock.
//!
//! `Queue` has the single calls. [`Batch`], [`pop_front`] and [`refresh`] undo their work if they fail. A call
//! makes its result before it changes anything. It returns the objects that have left, for the caller to drop
//! once it has unlocked, since dropping one may run a finalizer.

mod adapting;
mod back;
mod batch;
mod calls;
mod changing;
mod checking;
mod entry;
mod ids;
mod key_rules;
pub mod mapping;
pub mod methods;
mod order;
mod popping;
pub mod prelude;
mod reading;
mod refreshing;
mod restoring;
mod whole;

pub use batch::Batch;
pub use calls::install_and_unlock;
pub use ids::{HoldsArenaId, LastingId};
pub use popping::pop_front;
pub use reading::{in_order, remove_if};
pub use refreshing::refresh;
