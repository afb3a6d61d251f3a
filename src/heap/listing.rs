//! Listing the entries of a heap, wherever they are.

use super::{Heap, Tuning};
use crate::ladder::Ladder;
use crate::store::{Place, Store};

impl<S: Store, T: Tuning> Heap<S, T> {
    /// Every entry once, in no promised order. O(n) amortized.
    pub fn ids(&mut self) -> impl Iterator<Item = S::Id> {
        self.sweep();
        self.trees.forest.preorder().map(|(v, _)| v).chain(self.ladder_ids())
    }

    /// Every entry at least once.
    pub fn ids_with_repeats(&self) -> impl Iterator<Item = S::Id> {
        self.forest().preorder().map(|(v, _)| v).chain(self.outside_the_forest())
    }

    /// An entry may come more than once.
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

    /// The tree, and then the buckets. After a sweep each entry comes once.
    pub(super) fn ladder_ids(&self) -> impl Iterator<Item = S::Id> {
        self.in_tree().chain(self.ladder.iter().flat_map(|ladder| ladder.ids()))
    }
}
