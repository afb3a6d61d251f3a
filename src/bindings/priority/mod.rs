//! Python objects as priorities: vetting them, abbreviating them and comparing them.
//!
//! A priority is read once, with no lock held, into bits and a [`shape`]. Bits may be compared only
//! as far as shapes agree, so each container keeps a [`Scheme`] that cuts them down to that.

mod classes;
mod code;
mod company;
mod compare;
mod kinds;
mod lasting;
mod numbers;
mod numpy_scalars;
mod own_order;
mod reader;
mod scheme;
mod shape;
mod text;
mod times;

pub use company::Company;
pub use compare::is_less;
pub use lasting::lasting_order;
pub use numbers::real;
pub use own_order::OwnOrder;
pub use reader::Priority;
pub use scheme::Scheme;
