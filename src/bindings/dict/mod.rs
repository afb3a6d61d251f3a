//! The native part of `PriorityDict`.

mod class;
mod iterator;
mod pickling;
mod table;

pub use class::register;
