//! The paper's family of heaps, instrumented, on the product's own sibling lists and linking.
//!
//! [`LabHeap`] has the calls that all of them share, and a [`Kind`] has the rules in which they differ.

mod binomial;
mod classic_fibonacci;
mod fibonacci;
mod heap;
mod nodes;
mod padovan;
mod rank_pairing;
mod violation;

use std::convert::Infallible;

pub use heap::LabHeap;
use nodes::{Counters, HEAD, LabStore};

use crate::forest::{ByBits, CheckError, Event, Forest, Observer, uninterrupted};
use crate::store::State;

type LabForest = Forest<LabStore, Counters>;
type Checked = Result<(), CheckError<Infallible>>;

pub const KINDS: [Kind; 6] = [
    padovan::KIND,
    fibonacci::KIND,
    binomial::KIND,
    classic_fibonacci::KIND,
    rank_pairing::KIND,
    violation::KIND,
];

#[derive(Clone, Copy)]
pub struct Kind {
    pub name: &'static str,
    /// A classic heap caches its minimum, by comparisons that leave no edge. Its roots are `Placed`, and no
    /// child is. The other heaps make comparisons late, and keep them as edges.
    is_classic: bool,
    /// Whether only the last two children back a rank.
    pub has_active_edges: bool,
    /// The paper gives each of its heaps a prefix of the seven potentials.
    potentials: usize,
    /// The base of the logarithm that bounds the ranks.
    base: f64,
    /// Makes a node a root, and repairs the ranks above where it was. Not every kind can.
    pub cut: Option<fn(&mut LabForest, u32)>,
    /// The parent of a child, if decrease-key looks at it before it cuts.
    known_parent: fn(&LabForest, u32) -> Option<u32>,
    /// Prepares a child to become a root, because its parent is being removed.
    orphan: fn(&mut LabForest, u32),
    /// How a classic heap links roots of equal rank.
    consolidate: fn(&mut LabForest),
    /// The kind's own invariants, given sound lists.
    check: fn(&LabForest) -> Checked,
}

/// The rules that a kind has unless it says otherwise.
const USUAL: Kind = Kind {
    name: "",
    is_classic: false,
    has_active_edges: false,
    potentials: 0,
    base: 2.0,
    cut: None,
    known_parent: |_, _| None,
    orphan: |trees, v| trees.store.set_parent(v, HEAD),
    consolidate: |trees| _ = trees.consolidate(&mut ByBits(uninterrupted)),
    check: |_| Ok(()),
};

impl LabForest {
    /// Moves `v` to the roots, and repairs no rank.
    fn make_root(&mut self, v: u32) {
        self.observer.record(Event::Cut);
        self.unlink(v);
        self.push_last(HEAD, v);
        self.store.set_parent(v, HEAD);
        self.node_mut(v).state = State::Placed;
    }

    fn inner_children(&self, v: u32) -> impl Iterator<Item = u32> {
        self.children(v).filter(|&child| self.node(child).state.is_inner())
    }

    /// The answer is right only in a classic heap, where no child is `Placed`.
    fn is_root(&self, v: u32) -> bool {
        self.node(v).state == State::Placed
    }

    fn rank_of(&self, v: Option<u32>) -> i32 {
        v.map_or(-1, |v| self.node(v).rank.into())
    }
}
