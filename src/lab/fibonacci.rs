//! The Fibonacci heap of the paper's section 1, with the outer children of its concluding remarks.
//!
//! It has a parent link. Where the classic heap cuts a child that has lost two ranks, this one
//! keeps the edge and makes the child outer.

use super::{Checked, Cutting, HEAD, LabForest, LabStore, Variant};
use crate::forest::{Event, Observer, Stats};
use crate::store::State;

const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;

pub struct Fibonacci(pub LabForest);

impl Variant for Fibonacci {
    fn trees(&self) -> &LabForest {
        &self.0
    }

    fn nodes_mut(&mut self) -> &mut LabStore {
        &mut self.0.store
    }

    fn insert(&mut self, v: u32) {
        self.0.insert_under(HEAD, v);
    }

    fn find_min(&mut self) -> Option<u32> {
        self.0.link_all()
    }

    fn remove_min(&mut self, min: u32) {
        self.0.disown_children(min);
        self.0.remove_root(min);
    }

    fn cutting(&mut self) -> Option<&mut dyn Cutting> {
        Some(self)
    }

    fn check_ranks(&self) -> Checked {
        self.0.check_fibonacci()
    }

    fn stats(&self) -> Stats {
        self.0.stats_with(4, GOLDEN_RATIO)
    }
}

impl Cutting for Fibonacci {
    fn decreased(&mut self, v: u32) {
        let trees = &mut self.0;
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

    fn remove(&mut self, v: u32) {
        self.decreased(v);
        self.remove_min(v);
    }
}
