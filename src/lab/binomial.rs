//! The lazy binomial heap of the paper's section 1: the two phases of find-min, and no cut.

use super::{Checked, Kind, LabForest, USUAL};
use crate::forest::ensure;

pub const KIND: Kind = Kind { name: "binomial", potentials: 3, check, ..USUAL };

fn check(trees: &LabForest) -> Checked {
    let rank = |v| trees.node(v).rank;
    let is_binomial = |(v, _)| trees.inner_children(v).map(rank).eq(0..rank(v));
    ensure(trees.preorder().all(is_binomial), "a node of rank r has inner children of ranks 0 to r - 1")
}
