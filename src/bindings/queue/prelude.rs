//! The names that most code around a queue needs, with the common ones.

pub use super::calls::Queue;
pub use super::entry::{Entry, Payload, Removed};
pub(super) use super::entry::{Slot, Slots};
pub use super::ids::EntryId;
pub use super::order::{Options, Side};
pub use crate::bindings::common::prelude::*;
pub use crate::bindings::priority::ValidPriority;
