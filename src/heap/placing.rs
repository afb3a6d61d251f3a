//! Where a new or changed entry goes: to the tree if its key is at most the limit, to a bucket if it is above
//! the limit, and to the forest if it does not fit the ladder.
//!
//! The usual cases are inlined into the caller. Each other case is one call at its end, which keeps that caller
//! short.

use super::{Heap, Transfer, Tuning};
use crate::ladder::{Ladder, SortKey, Tree};
use crate::store::hints::rare;
use crate::store::{Leaf, OutOfMemory, Place, Record, Store};

impl<S: Store, T: Tuning> Heap<S, T> {
    /// Finds a place for an entry that has none.
    #[inline(always)]
    pub(super) fn place(&mut self, record: Record<S::Id>) {
        if self.is_clearly_for_the_tree(record) && !self.tree.is_full() {
            self.tree.insert(&mut self.trees.forest.store, record);
        } else if !self.place_in_window(record, None) {
            self.place_anywhere(record);
        }
    }

    /// Whether the bits alone show that the entry belongs in the tree.
    pub(super) fn is_clearly_for_the_tree(&self, record: Record<S::Id>) -> bool {
        record.bits < self.limit.bits && self.store().fits_ladder(record)
    }

    /// The usual way into a bucket. It returns false, and does nothing, if the key is outside the window. An
    /// entry whose `old_bits` belong in the same bucket needs no new id.
    #[inline(always)]
    pub(super) fn place_in_window(&mut self, record: Record<S::Id>, old_bits: Option<u64>) -> bool {
        let store = &mut self.trees.forest.store;
        let is_in_window =
            |ladder: &&mut Box<Ladder<_>>| ladder.window.contains(record.bits) && store.fits_ladder(record);
        let Some(ladder) = self.ladder.as_mut().filter(is_in_window) else { return false };
        let window = ladder.window;
        let bucket = window.bucket_for(record.bits);
        let stays = old_bits.is_some_and(|bits| window.contains(bits) && window.bucket_for(bits) == bucket);
        store.move_to(record, Place::Bucket);
        if !stays && !ladder.buckets.insert_if_space(bucket, record.id) {
            rare();
            self.insert_in_new_block(bucket, record.id);
        }
        true
    }

    /// The buckets grow only here and when the tree overflows, so stale ids are counted at those times.
    #[inline(never)]
    fn insert_in_new_block(&mut self, bucket: usize, id: S::Id) {
        if self.ladder_mut().buckets.insert(bucket, id).is_ok() {
            self.store_mut().note_in_use(id);
            self.sweep_if_due();
        } else {
            self.trees.take_from_buckets(id);
        }
    }

    #[inline(never)]
    pub(super) fn place_anywhere(&mut self, record: Record<S::Id>) {
        let store = &mut self.trees.forest.store;
        // A heap that has never had two entries allocates no tree.
        if !store.fits_ladder(record) || self.len == 1 && self.tree.leaves() == 0 {
            self.trees.insert_root(record);
        } else if let Some(ladder) = self.ladder.as_mut().filter(|_| self.limit.is_below(store, record)) {
            let bucket = ladder.find_bucket(store, record);
            store.move_to(record, Place::Bucket);
            if !ladder.buckets.insert_if_space(bucket, record.id) {
                self.insert_in_new_block(bucket, record.id);
            }
        } else if !self.tree.is_full() {
            self.tree.insert(store, record);
        } else {
            self.place_beside_a_full_tree(record);
        }
    }

    #[inline(never)]
    fn place_beside_a_full_tree(&mut self, record: Record<S::Id>) {
        // Meanwhile a sweep must not take an old id of the entry for live.
        self.store_mut().move_to(record, Place::Absent);
        let outcome = if self.tree.leaves() < T::MAX_LEAVES { self.grow_tree() } else { self.overflow() };
        match outcome {
            Ok(()) => self.place_anywhere(record),
            Err(_) => self.trees.insert_root(record),
        }
    }

    fn grow_tree(&mut self) -> Result<(), OutOfMemory> {
        let leaves = self.tree.leaves();
        self.tree.grow((2 * leaves).max(T::FIRST_LEAVES), self.filler())?;
        self.count_transfer(Transfer::Growth, leaves);
        // The heap's first entry would otherwise make each pop look into the forest.
        if leaves == 0
            && let Some(first) = self.trees.take_only_entry()
        {
            self.place_anywhere(first);
        }
        Ok(())
    }

    /// Moves the limit down to the tree's front, and all other entries of the tree to the buckets.
    fn overflow(&mut self) -> Result<(), OutOfMemory> {
        let filler = self.filler();
        let ladder = match &mut self.ladder {
            Some(ladder) => ladder,
            None => self.ladder.insert(Ladder::new()?),
        };
        let is_first = ladder.rung_count() == 0;
        if is_first {
            ladder.add_first_rung(filler)?;
        }
        let front = self.tree.front(&self.trees.forest.store).expect("the tree is full");
        self.set_limit(SortKey::of(self.store(), front));
        self.count_transfer(Transfer::Overflow, self.tree.leaves());
        for leaf in 0..self.tree.leaves() as Leaf {
            match self.tree.record_at(leaf).filter(|record| record.id != front.id) {
                Some(record) if self.limit.is_below(self.store(), record) => {
                    self.insert_in_bucket_or_forest::<false>(record)
                }
                Some(equal_prefix) => self.trees.insert_root(equal_prefix),
                None => {}
            }
        }
        // In front of buckets a tree seldom needs more than one batch, so a smaller one takes over if it can.
        let mut smaller = Tree::new();
        if is_first && smaller.grow(T::SMALL_BUCKET.next_power_of_two(), filler).is_ok() {
            self.tree = smaller;
        }
        self.tree.clear(T::FIRST_LEAVES);
        self.tree.insert(&mut self.trees.forest.store, front);
        // In a heap that is only being filled, a rung now saves all later entries one move.
        if is_first && self.ids_in_buckets() > T::SMALL_BUCKET {
            self.spread_lowest_bucket();
        }
        self.sweep_if_due();
        Ok(())
    }

    /// Sets the limit, and the window that depends on it. This must also follow any change to the rungs.
    pub(super) fn set_limit(&mut self, limit: SortKey) {
        self.limit = limit;
        if let Some(ladder) = &mut self.ladder {
            ladder.update_window(limit.bits);
        }
    }

    /// Inserts an entry whose key is above the limit. Unlike [`Self::place`] it never starts a sweep, so it
    /// can be used while other entries are being moved.
    #[inline(always)]
    pub(super) fn insert_in_bucket_or_forest<const IN_FINEST: bool>(&mut self, record: Record<S::Id>) {
        let store = &mut self.trees.forest.store;
        store.move_to(record, Place::Bucket);
        let inserted = self.ladder.as_mut().map(|ladder| ladder.insert_record::<IN_FINEST, S>(store, record));
        if inserted != Some(Ok(())) {
            self.trees.insert_root(record);
        }
    }
}
