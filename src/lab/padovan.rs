//! The product's own heap, with the counters on and without the ladder.

use super::{Checked, Counters, Cutting, LabForest, LabStore, Variant};
use crate::forest::{ByBits, Stats, uninterrupted};
use crate::heap::Heap;
use crate::store::Store;

pub type Padovan = Heap<LabStore, Counters>;

impl Variant for Padovan {
    fn trees(&self) -> &LabForest {
        self.forest()
    }

    fn nodes_mut(&mut self) -> &mut LabStore {
        self.store_mut()
    }

    fn insert(&mut self, v: u32) {
        Heap::insert(self, self.store().record(v));
    }

    fn find_min(&mut self) -> Option<u32> {
        let Ok(min) = Heap::find_min(self, &mut ByBits(uninterrupted));
        min.map(|min| min.id)
    }

    fn remove_min(&mut self, min: u32) {
        Heap::remove_min(self, min);
    }

    fn cutting(&mut self) -> Option<&mut dyn Cutting> {
        Some(self)
    }

    fn check_ranks(&self) -> Checked {
        self.forest().check_ranks()
    }

    fn stats(&self) -> Stats {
        Heap::stats(self)
    }

    fn has_active_edges(&self) -> bool {
        true
    }
}

impl Cutting for Padovan {
    fn decreased(&mut self, v: u32) {
        self.change(v, true, |store| store.bits(v));
    }

    fn remove(&mut self, v: u32) {
        Heap::remove(self, v);
    }
}
