//! The names that most files of this folder need, with the common ones.

pub use super::shared::Shared;
pub use crate::bindings::common::prelude::*;
pub use crate::forest::ByBits;
pub use crate::indexed::*;
pub use crate::store::IndexStore;
