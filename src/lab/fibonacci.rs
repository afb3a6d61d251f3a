//! The Fibonacci heap of the paper's section 1, with the outer children of its concluding remarks.
//!
//! It has a parent link. Where the classic heap cuts a child that has lost two ranks, this one
//! keeps the edge and makes the child outer.

use super::{Checked, HEAD, Kind, LabForest, USUAL};
use crate::forest::{Event, Observer, ensure};
use crate::store::State;

const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;

pub const KIND: Kind =
    Kind { name: "fibonacci", potentials: 4, base: GOLDEN_RATIO, cut: Some(cut), check, ..USUAL };

fn cut(trees: &mut LabForest, v: u32) {
    let mut parent = trees.store.parent(v);
    let was_inner = trees.node(v).state.is_inner();
    trees.make_root(v);
    // Cascading rank decrements. An outer child backs no rank, so they stop at one.
    while was_inner && parent != HEAD {
        trees.observer.record(Event::Rule3);
        trees.node_mut(parent).rank -= 1;
        let grandparent = trees.store.parent(parent);
        match trees.node(parent).state {
            State::Critical if grandparent != HEAD => {
                trees.observer.record(Event::Placing);
                trees.unlink(parent);
                trees.push_first(grandparent, parent);
                trees.node_mut(parent).state = State::Placed;
            }
            State::Noncritical => return trees.node_mut(parent).state = State::Critical,
            _ => return,
        }
        parent = grandparent;
    }
}

/// The invariants of both Fibonacci heaps.
pub fn check(trees: &LabForest) -> Checked {
    for v in trees.preorder().map(|(v, _)| v).chain([HEAD]) {
        ensure(trees.children(v).all(|child| trees.store.parent(child) == v), "each child knows its parent")?;
        let rhos = trees.inner_children(v).map(|child| trees.node(child).rho());
        let backs_the_rank = rhos.zip(0..).all(|(rho, position)| rho >= position);
        ensure(v == HEAD || backs_the_rank, "the i-th inner child has ρ of at least i - 1")?;
        let is_counted = trees.inner_children(v).count() == usize::from(trees.node(v).rank);
        ensure(v == HEAD || is_counted, "a rank is the number of inner children")?;
    }
    Ok(())
}
