//! `Search`: a best-first search on the user's own graph.
//!
//! `graph.rs` and `arcs.rs` read what the user holds, `progress.rs` keeps what has been found, and `steps.rs` has
//! the loop.

mod arcs;
mod class;
mod cost;
mod graph;
mod look_ahead;
mod nodes;
mod progress;
mod steps;

pub use class::PySearch;
