//! The native part of `PriorityDict`.

mod class;
mod iterator;
mod methods;
mod pickling;
mod table;

pub use class::DictCore;
pub use iterator::DictIterator;
