//! Fredman and Tarjan's Fibonacci heap, with a parent link. It uses the state `Critical` as that paper's
//! mark.

use super::{HEAD, Kind, LabForest, USUAL, fibonacci};
use crate::forest::{Event, Observer};
use crate::store::State;

pub const KIND: Kind = Kind {
    name: "classic-fibonacci",
    is_classic: true,
    cut: Some(cut),
    known_parent: |trees, v| Some(trees.store.parent(v)).filter(|&parent| parent != HEAD),
    check: fibonacci::check,
    ..USUAL
};

/// Cuts `v` off, and then each marked ancestor. The first unmarked one is marked, unless it is a root.
fn cut(trees: &mut LabForest, mut v: u32) {
    loop {
        let parent = trees.store.parent(v);
        trees.make_root(v);
        trees.observer.record(Event::Rule3);
        let node = trees.node_mut(parent);
        node.rank -= 1;
        match node.state {
            State::Critical => v = parent,
            State::Noncritical => {
                node.state = State::Critical;
                return;
            }
            _ => return,
        }
    }
}
