//! The paper's family of heaps, instrumented, on the product's own sibling lists and linking.
//!
//! Three make comparisons late and keep them as edges. Three cache their minimum ([`eager`]).

mod binomial;
mod classic_fibonacci;
mod eager;
mod fibonacci;
mod nodes;
mod padovan;
mod rank_pairing;
mod violation;

use std::convert::Infallible;

use eager::Eager;
pub use nodes::{Counters, HEAD, LabStore};

use crate::forest::{ByBits, CheckError, Event, Forest, Observer, Stats, ensure, uninterrupted};
use crate::store::State;

pub type LabForest = Forest<LabStore, Counters>;
pub type Checked = Result<(), CheckError<Infallible>>;
type Make = fn(LabStore) -> Box<dyn Variant>;

pub const KINDS: [(&str, Make); 6] = [
    ("padovan", |nodes| Box::new(padovan::Padovan::new(nodes, HEAD))),
    ("fibonacci", |nodes| Box::new(fibonacci::Fibonacci(LabForest::new(nodes, HEAD)))),
    ("binomial", |nodes| Box::new(binomial::Binomial(LabForest::new(nodes, HEAD)))),
    ("classic-fibonacci", |nodes| Box::new(Eager::<classic_fibonacci::CascadingCuts>::new(nodes))),
    ("rank-pairing", |nodes| Box::new(Eager::<rank_pairing::HalfTrees>::new(nodes))),
    ("violation", |nodes| Box::new(Eager::<violation::Violations>::new(nodes))),
];

/// One kind of heap. The caller makes the nodes and writes their priorities.
pub trait Variant: Send {
    fn trees(&self) -> &LabForest;

    fn nodes_mut(&mut self) -> &mut LabStore;

    fn insert(&mut self, v: u32);

    fn find_min(&mut self) -> Option<u32>;

    /// Removes the node that `find_min` has just returned.
    fn remove_min(&mut self, min: u32);

    /// The heap as one that can cut an edge, if its kind can.
    fn cutting(&mut self) -> Option<&mut dyn Cutting>;

    /// The kind's own invariants, given sound lists.
    fn check_ranks(&self) -> Checked;

    fn stats(&self) -> Stats;

    /// Whether only the last two children back a rank.
    fn has_active_edges(&self) -> bool {
        false
    }

    fn check(&self, size: usize) -> Checked {
        self.trees().check_links(size)?;
        self.trees().check_order(&mut ByBits(uninterrupted))?;
        self.check_ranks()
    }
}

/// How one variant of the family cuts nodes and repairs ranks.
pub trait Cutting {
    /// The priority of `v` has just been lowered, or left equal.
    fn decreased(&mut self, v: u32);

    fn remove(&mut self, v: u32);
}

impl LabForest {
    /// Both phases of the paper's find-min.
    fn link_all(&mut self) -> Option<u32> {
        let Ok(min) = self.find_min(&mut ByBits(uninterrupted));
        min
    }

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

    /// For the kinds with a fourth link: the children of `v` are about to become roots.
    fn disown_children(&mut self, v: u32) {
        let mut child = self.node(v).child;
        while child != v {
            self.store.set_parent(child, HEAD);
            child = self.node(child).right;
        }
    }

    /// The invariants of both Fibonacci heaps.
    fn check_fibonacci(&self) -> Checked {
        for v in self.preorder().map(|(v, _)| v).chain([HEAD]) {
            ensure(
                self.children(v).all(|child| self.store.parent(child) == v),
                "each child knows its parent",
            )?;
            let rhos = self.inner_children(v).map(|child| self.node(child).rho());
            let backs_the_rank = rhos.zip(0..).all(|(rho, position)| rho >= position);
            ensure(v == HEAD || backs_the_rank, "the i-th inner child has ρ of at least i - 1")?;
            let is_counted = self.inner_children(v).count() == usize::from(self.node(v).rank);
            ensure(v == HEAD || is_counted, "a rank is the number of inner children")?;
        }
        Ok(())
    }

    /// The paper gives each of its heaps a prefix of the seven potentials.
    fn stats_with(&self, potentials: usize, base: f64) -> Stats {
        let mut stats = self.stats(base);
        stats.potentials.truncate(potentials);
        stats
    }
}
