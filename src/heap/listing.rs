//! Listing the entries of a heap, wherever they are.

use super::{Heap, Tuning};
use crate::ladder::Ladder;
use crate::store::{Place, Store};

impl<S: Store, T: Tuning> Heap<S, T> {
    /// Every entry once, in no promised order. O(n) amortized.
    pub fn ids(&mut self) -> impl Iterator<Item = S::Id> {
        self.sweep();
        self.ids_with_repeats()
    }

    /// Every entry at least once.
    pub fn ids_with_repeats(&self) -> impl Iterator<Item = S::Id> {
        self.forest().preorder().map(|(v, _)| v).chain(self.outside_the_forest())
    }

    /// An entry may come more than once, except after a sweep.
    pub(super) fn outside_the_forest(&self) -> impl Iterator<Item = S::Id> {
        let in_buckets = self.all_ladders().flat_map(|ladder| ladder.ids());
        self.in_tree().chain(in_buckets.filter(|&id| self.store().place(id) == Place::Bucket))
    }

    pub fn in_tree(&self) -> impl Iterator<Item = S::Id> {
        self.tree.records().map(|record| record.id)
    }

    /// The ladder in use, and the pending ones.
    pub(super) fn all_ladders(&self) -> impl Iterator<Item = &Ladder<S::Id>> {
        self.ladder.iter().chain(self.pending.iter()).map(Box::as_ref)
    }
}
