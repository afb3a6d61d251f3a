//! Python objects as priorities: vetting them, abbreviating them and comparing them.
//!
//! A priority is read once, with no lock held, into a [code](crate::code).

mod classes;
mod common_kind;
mod compare;
mod kinds;
mod nan;
mod numbers;
mod numpy_scalars;
mod own_order;
mod reader;
mod text;
mod times;

pub use common_kind::CommonKind;
pub use compare::{is_less, lasting_order};
pub use numbers::real;
pub use own_order::OwnOrder;
pub use reader::Vetted;
