//! The lazy binomial heap of the paper's section 1: the two phases of find-min, and no cut.

use super::{Checked, Cutting, HEAD, LabForest, LabStore, Variant};
use crate::forest::{Stats, ensure};

pub struct Binomial(pub LabForest);

impl Variant for Binomial {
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
        self.0.remove_root(min);
    }

    fn cutting(&mut self) -> Option<&mut dyn Cutting> {
        None
    }

    fn check_ranks(&self) -> Checked {
        let rank = |v| self.0.node(v).rank;
        let is_binomial = |(v, _)| self.0.inner_children(v).map(rank).eq(0..rank(v));
        ensure(self.0.preorder().all(is_binomial), "a node of rank r has inner children of ranks 0 to r - 1")
    }

    fn stats(&self) -> Stats {
        self.0.stats_with(3, 2.0)
    }
}
