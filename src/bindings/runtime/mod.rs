//! Living with CPython: threads, the collector, signals, shutdown and deep nesting.

pub mod collector;
pub mod lock;
pub mod results;
pub mod trash;
