//! What every class shares: arguments, errors, inspection and the pickle format.

pub mod arguments;

pub mod errors;
pub mod inspect;
pub mod iterator;
pub mod pickle;
pub mod prelude;
pub mod view;
