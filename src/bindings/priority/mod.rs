//! Python objects as priorities: validating them, abbreviating them and comparing them.
//!
//! A priority is read once, usually with no lock held, into an [encoding](crate::encoding).

mod amounts;
mod changes;
mod class_cache;
mod classes;
mod common_kind;
mod compare;
mod decision;
mod field_order;
mod kinds;
mod nan;
mod numbers;
mod numpy_scalars;
mod own_order;
mod reader;
pub mod snapshot;
mod text;
mod times;
mod unordered;

use crate::bindings::common::prelude::*;

pub use amounts::{Amount, amount};
pub use changes::{fixed_order, is_constant, meet_in_a_mutable_object};
pub use common_kind::CommonKind;
pub use compare::is_less;
pub use numbers::real;
pub use own_order::OwnOrder;
pub use reader::ValidPriority;
pub use unordered::check_first_elements;

/// A push reads this many levels of nested sequences.
const MAX_NESTING: u8 = 4;

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    // pyo3 panics if it cannot make a class, so that must not be left until memory is short.
    field_order::FieldOrder::of_lists(module.py())?;
    module.add_function(wrap_pyfunction!(kinds::kind_of_order, module)?)
}
