//! Python objects as priorities: validating them, abbreviating them and comparing them.
//!
//! A priority is read once, usually with no lock held, into an [encoding](crate::encoding).

mod classes;
mod common_kind;
mod compare;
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

pub use common_kind::CommonKind;
pub use compare::{fixed_order, is_less};
pub use numbers::real;
pub use own_order::OwnOrder;
pub use reader::ValidPriority;

/// pyo3 panics if it cannot make a class, so that must not be left until memory is short.
pub fn prepare(py: pyo3::Python<'_>) -> pyo3::PyResult<()> {
    field_order::FieldOrder::of_lists(py)?;
    field_order::cache(py).map(drop)
}
