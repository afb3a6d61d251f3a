//! The product's own forest, with the counters on and without the ladder.

use super::{Kind, LabForest, USUAL};
use crate::forest::PLASTIC_NUMBER;

pub const KIND: Kind = Kind {
    name: "padovan",
    has_active_edges: true,
    potentials: 7,
    base: PLASTIC_NUMBER,
    cut: Some(LabForest::cut),
    check: LabForest::check_ranks,
    ..USUAL
};
