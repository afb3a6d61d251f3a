//! The calls of a heap, which are the same for every kind.

use super::{Checked, HEAD, Kind, LabForest, LabStore};
use crate::forest::{ByBits, Event, Observer, Stats, ensure, precedes, uninterrupted};
use crate::store::{OutOfMemory, State};

pub struct LabHeap {
    pub kind: Kind,
    pub trees: LabForest,
    pub len: usize,
    /// The cached minimum. It stays `None` unless the kind is a classic one.
    min: Option<u32>,
}

impl LabHeap {
    pub fn new(kind: Kind) -> Result<Self, OutOfMemory> {
        Ok(Self { kind, trees: LabForest::new(LabStore::new()?, HEAD), len: 0, min: None })
    }

    pub fn push(&mut self, bits: u64) -> Result<(), OutOfMemory> {
        let v = self.trees.store.add(bits)?;
        self.trees.insert_under(HEAD, v);
        self.offer(v);
        self.len += 1;
        Ok(())
    }

    pub fn find_min(&mut self) -> Option<u32> {
        if self.kind.is_classic {
            return self.min;
        }
        let Ok(min) = self.trees.find_min(&mut ByBits(uninterrupted));
        min
    }

    pub fn remove_root(&mut self, root: u32) {
        let mut child = self.trees.node(root).child;
        while child != root {
            if self.kind.is_classic {
                self.trees.node_mut(child).state = State::Placed;
            }
            (self.kind.orphan)(&mut self.trees, child);
            child = self.trees.right(child);
        }
        self.trees.remove_root(root);
        self.len -= 1;
        if self.min.take_if(|min| *min == root).is_some() {
            (self.kind.consolidate)(&mut self.trees);
            let mut root = self.trees.node(HEAD).child;
            while root != HEAD {
                self.trees.observer.record(Event::RootVisit);
                self.offer(root);
                root = self.trees.right(root);
            }
        }
    }

    /// Lowers a priority, or leaves it equal. The kind must be able to cut.
    pub fn decrease(&mut self, v: u32, bits: u64) {
        self.trees.store.set_bits(v, bits);
        let parent = (self.kind.known_parent)(&self.trees, v);
        if parent.is_none_or(|parent| self.is_ahead(v, parent)) {
            self.cut(v);
            self.offer(v);
        }
    }

    pub fn cut(&mut self, v: u32) {
        if let Some(cut) = self.kind.cut.filter(|_| !(self.kind.is_classic && self.trees.is_root(v))) {
            cut(&mut self.trees, v);
        }
    }

    /// Finds the lowest root for inspection, and so leaves the counters as they are.
    pub fn lowest_root(&self) -> Option<u32> {
        self.trees.children(HEAD).min_by_key(|&root| (self.trees.store.bits(root), root))
    }

    pub fn stats(&self) -> Stats {
        let mut stats = self.trees.stats(self.kind.base);
        stats.potentials.truncate(self.kind.potentials);
        stats
    }

    pub fn check(&self) -> Checked {
        let trees = &self.trees;
        trees.check_links(self.len)?;
        trees.check_order(&mut ByBits(uninterrupted))?;
        if self.kind.is_classic {
            ensure(self.min == self.lowest_root(), "the cached minimum is the lowest root")?;
            let knows_its_depth = |(v, depth)| trees.is_root(v) == (depth == 0);
            ensure(trees.preorder().all(knows_its_depth), "each root knows that it is one")?;
        }
        (self.kind.check)(trees)
    }

    /// Makes the root the cached minimum if it is lower. Only a classic heap caches one.
    fn offer(&mut self, root: u32) {
        if self.kind.is_classic && self.min.is_none_or(|min| min != root && self.is_ahead(root, min)) {
            self.min = Some(root);
        }
    }

    fn is_ahead(&mut self, a: u32, b: u32) -> bool {
        self.trees.observer.record(Event::Comparison);
        precedes(&self.trees.store, &mut ByBits(uninterrupted), a, b) == Ok(true)
    }
}
