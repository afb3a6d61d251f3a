//! What the classic heaps share: a cached minimum, kept by comparisons that leave no edge.

use std::marker::PhantomData;

use super::{Checked, Cutting, HEAD, LabForest, LabStore, Variant};
use crate::forest::{ByBits, Event, Observer, Stats, ensure, precedes, uninterrupted};
use crate::store::State;

/// How one classic heap keeps its ranks. A root is `Placed`, and no child is.
pub trait Rules: Send {
    const HAS_ACTIVE_EDGES: bool = false;

    /// The parent of the child `v`, if decrease-key looks at it before it cuts.
    fn known_parent(trees: &LabForest, v: u32) -> Option<u32>;

    /// Makes the child `v` a root, and repairs the ranks above where it was.
    fn cut(trees: &mut LabForest, v: u32);

    /// The child `v` is about to become a root, because its parent is being removed.
    fn orphan(trees: &mut LabForest, v: u32);

    /// Links roots of equal rank.
    fn consolidate(trees: &mut LabForest) {
        let Ok(()) = trees.consolidate(&mut ByBits(uninterrupted));
    }

    fn check(trees: &LabForest) -> Checked;
}

pub struct Eager<R> {
    trees: LabForest,
    min: Option<u32>,
    rules: PhantomData<R>,
}

impl LabForest {
    pub(super) fn is_root(&self, v: u32) -> bool {
        self.node(v).state == State::Placed
    }

    pub(super) fn rank_of(&self, v: Option<u32>) -> i32 {
        v.map_or(-1, |v| self.node(v).rank.into())
    }

    fn is_ahead(&mut self, a: u32, b: u32) -> bool {
        self.observer.record(Event::Comparison);
        let Ok(is_ahead) = precedes(&self.store, &mut ByBits(uninterrupted), a, b);
        is_ahead
    }
}

impl<R: Rules> Eager<R> {
    pub fn new(nodes: LabStore) -> Self {
        Self { trees: LabForest::new(nodes, HEAD), min: None, rules: PhantomData }
    }

    fn offer(&mut self, root: u32) {
        if self.min.is_none_or(|min| min != root && self.trees.is_ahead(root, min)) {
            self.min = Some(root);
        }
    }

    fn remove_root(&mut self, root: u32) {
        let mut child = self.trees.node(root).child;
        while child != root {
            self.trees.node_mut(child).state = State::Placed;
            R::orphan(&mut self.trees, child);
            child = self.trees.node(child).right;
        }
        self.trees.remove_root(root);
    }
}

impl<R: Rules> Variant for Eager<R> {
    fn trees(&self) -> &LabForest {
        &self.trees
    }

    fn nodes_mut(&mut self) -> &mut LabStore {
        &mut self.trees.store
    }

    fn insert(&mut self, v: u32) {
        self.trees.insert_under(HEAD, v);
        self.offer(v);
    }

    fn find_min(&mut self) -> Option<u32> {
        self.min
    }

    fn remove_min(&mut self, min: u32) {
        self.remove_root(min);
        R::consolidate(&mut self.trees);
        self.min = None;
        let mut root = self.trees.node(HEAD).child;
        while root != HEAD {
            self.trees.observer.record(Event::RootVisit);
            self.offer(root);
            root = self.trees.node(root).right;
        }
    }

    fn cutting(&mut self) -> Option<&mut dyn Cutting> {
        Some(self)
    }

    fn check_ranks(&self) -> Checked {
        let trees = &self.trees;
        let lowest = trees.children(HEAD).min_by_key(|&root| (trees.store.bits(root), root));
        ensure(self.min == lowest, "the cached minimum is the lowest root")?;
        ensure(
            trees.preorder().all(|(v, depth)| trees.is_root(v) == (depth == 0)),
            "each root knows that it is one",
        )?;
        R::check(trees)
    }

    fn stats(&self) -> Stats {
        self.trees.stats_with(0, 2.0)
    }

    fn has_active_edges(&self) -> bool {
        R::HAS_ACTIVE_EDGES
    }
}

impl<R: Rules> Cutting for Eager<R> {
    fn decreased(&mut self, v: u32) {
        if !self.trees.is_root(v) {
            if R::known_parent(&self.trees, v).is_some_and(|parent| !self.trees.is_ahead(v, parent)) {
                return;
            }
            R::cut(&mut self.trees, v);
        }
        self.offer(v);
    }

    fn remove(&mut self, v: u32) {
        if !self.trees.is_root(v) {
            R::cut(&mut self.trees, v);
        }
        if self.min == Some(v) { self.remove_min(v) } else { self.remove_root(v) }
    }
}
