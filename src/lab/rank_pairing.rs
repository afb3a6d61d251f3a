//! Haeupler, Sen and Tarjan's rank-pairing heap, with the type-2 rank rule and multipass linking.
//!
//! Its half trees are the sibling lists read as binary trees. The left child of a node is its last
//! child, the right child is its previous sibling, and so `right` is the link to the binary parent.

use super::{Checked, Kind, LabForest, USUAL};
use crate::forest::{Event, Observer, ensure};

pub const KIND: Kind =
    Kind { name: "rank-pairing", is_classic: true, cut: Some(cut), orphan, check, ..USUAL };

/// A root is one above its only child. Any other node is one above its higher child, unless its
/// children differ by more than one.
fn due_rank(trees: &LabForest, v: u32) -> u8 {
    let left = trees.rank_of(trees.last_child(v));
    let right = if trees.is_root(v) { left } else { trees.rank_of(trees.previous_sibling(v)) };
    (left.max(right) + i32::from(left.abs_diff(right) <= 1)) as u8
}

fn cut(trees: &mut LabForest, v: u32) {
    let mut above = trees.node(v).right;
    trees.make_root(v);
    orphan(trees, v);
    loop {
        trees.observer.record(Event::Rule3);
        let rank = due_rank(trees, above);
        let old_rank = std::mem::replace(&mut trees.node_mut(above).rank, rank);
        if rank == old_rank || trees.is_root(above) {
            return;
        }
        above = trees.node(above).right;
    }
}

fn orphan(trees: &mut LabForest, v: u32) {
    trees.node_mut(v).rank = due_rank(trees, v);
}

fn check(trees: &LabForest) -> Checked {
    ensure(
        trees.preorder().all(|(v, _)| trees.node(v).rank == due_rank(trees, v)),
        "every rank obeys the type-2 rule",
    )
}
