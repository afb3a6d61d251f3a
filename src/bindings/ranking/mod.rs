//! The part of `Ranking` that chooses questions. It knows items only by their positions, and
//! `padovan._ranking` does the rest.

mod class;
mod pickling;

pub use class::Tournament;
