//! Fredman and Tarjan's Fibonacci heap, with a parent link. It uses the state `Critical` as that paper's
//! mark.

use super::eager::Rules;
use super::{Checked, HEAD, LabForest};
use crate::forest::{Event, Observer};
use crate::store::State;

pub struct CascadingCuts;

impl Rules for CascadingCuts {
    fn known_parent(trees: &LabForest, v: u32) -> Option<u32> {
        Some(trees.store.parent(v))
    }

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

    fn orphan(trees: &mut LabForest, v: u32) {
        trees.store.set_parent(v, HEAD);
    }

    fn check(trees: &LabForest) -> Checked {
        trees.check_fibonacci()
    }
}
