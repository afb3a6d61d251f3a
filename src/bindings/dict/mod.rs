//! The native part of `PriorityDict`.

mod class;
mod iterator;
mod pickling;

pub use class::register;
