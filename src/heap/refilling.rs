//! Refilling the tree from the lowest bucket, once the tree has run out.
//!
//! A small bucket goes into the tree. A large one is spread over a new, finer rung. Each move of an id is paid
//! for from the ladder's account, to which each insertion adds a constant. If the account cannot pay, the bucket
//! goes to the forest. So no sample, however misleading, makes an insertion cost more than O(1).

use super::{Heap, Transfer, Tuning};
use crate::forest::Order;
use crate::ladder::{BLOCK, Bucket, MAX_BATCH, Plan, SAMPLE, Sizing, SortKey, gather, take_if_live};
use crate::store::{Place, Record, Store};

impl<S: Store, T: Tuning> Heap<S, T> {
    /// Takes one step toward refilling the tree, which must be empty. It may still be empty afterwards.
    #[inline(never)]
    pub(super) fn open_lowest_bucket<O: Order<S>>(&mut self, order: &mut O) -> Result<(), O::Error> {
        const { assert!(T::BATCH <= T::SMALL_BUCKET && 2 * T::SMALL_BUCKET <= T::MAX_LEAVES) };
        let size = self.ladder_mut().lowest_len();
        // The margin keeps a heap whose size hovers around a full tree from building a rung at every call.
        if self.ladder_mut().is_at_last_bucket() && self.ladder_len() <= T::MAX_LEAVES / 2 {
            self.empty_lowest_bucket(Transfer::AllToTree, Self::place_anywhere);
        } else if size > T::SMALL_BUCKET {
            self.spread_lowest_bucket();
        } else {
            self.refill_tree();
            self.tree.records().for_each(|record| order.prefetch(self.store(), record.id));
        }
        if size >= T::POLL_EVERY { order.poll() } else { Ok(()) }
    }

    /// The tree has had the memory for this since it first overflowed.
    #[inline(never)]
    fn refill_tree(&mut self) {
        let mut ids = [self.filler(); MAX_BATCH + BLOCK];
        let (count, last_key) = self.ladder_mut().open(T::BATCH, &mut ids);
        let store = &mut self.trees.forest.store;
        let leaves = count.max(T::BATCH).next_power_of_two();
        self.tree
            .fill(store, leaves, &ids[..count], |store, id, place| take_if_live(store, id, last_key, place));
        self.count_transfer(Transfer::Refill, count);
        self.set_limit(last_key);
    }

    /// Makes a rung of the lowest bucket.
    #[inline(never)]
    pub(super) fn spread_lowest_bucket(&mut self) {
        let (size, last_key) = (self.ladder_mut().lowest_len(), self.ladder_mut().lowest_last_key());
        let plan = self.plan(size, last_key);
        if !self.ladder_mut().try_pay(size, T::MOVES_PER_INSERTION) {
            return self.move_lowest_bucket_to_forest();
        }
        let spacing = match plan {
            Plan::Spread(spacing) => spacing,
            Plan::Compare(key) => return self.move_equal_keys_to_forest(key),
        };
        let filler = self.filler();
        let detached = self.make_way_for_a_rung().then(|| self.ladder_mut().replace_lowest(spacing, filler));
        let Some(Ok(detached)) = detached else { return self.move_lowest_bucket_to_forest() };
        self.count_transfer(Transfer::NewRung, size);
        self.set_limit(self.limit);
        self.redistribute(detached, last_key, Self::insert_in_bucket_or_forest::<true>);
    }

    /// Samples the lowest bucket, and decides from that what to do with it.
    fn plan(&mut self, size: usize, last_key: SortKey) -> Plan {
        let mut ids = [self.filler(); SAMPLE];
        let mut records = [Record { bits: 0, id: self.filler() }; SAMPLE];
        // A small bucket is not worth a large sample.
        let count = self.ladder_mut().sample_lowest(&mut ids[..(size / 16).clamp(SAMPLE / 2, SAMPLE)]);
        let live = gather(self.store_mut(), &ids[..count], last_key, &mut records);
        let mut sample = [SortKey::MAX; SAMPLE];
        for (key, &record) in sample.iter_mut().zip(live) {
            self.store_mut().move_to(record, Place::Bucket);
            *key = SortKey::of(self.store(), record);
        }
        let entries = (size as u64 * live.len() as u64 / count as u64) as usize;
        let sizing = Sizing { entries, per_bucket: T::PER_BUCKET, max_buckets: T::MAX_BUCKETS };
        Plan::from_sample(&mut sample[..live.len()], sizing, self.limit, last_key)
    }

    /// Collapses half of the rungs if there are too many. Returns false if the account cannot pay for that.
    fn make_way_for_a_rung(&mut self) -> bool {
        let filler = self.filler();
        let Some(ladder) = self.ladder.as_mut().filter(|ladder| ladder.rung_count() >= T::MAX_RUNGS) else {
            return true;
        };
        let cost = ladder.collapse_cost(T::MAX_RUNGS / 2);
        if !ladder.try_pay(cost, T::MOVES_PER_INSERTION) {
            return false;
        }
        ladder.collapse(T::MAX_RUNGS / 2, &mut [filler; MAX_BATCH], |id| self.trees.take_from_buckets(id));
        self.set_limit(self.limit);
        self.count_transfer(Transfer::Collapse, cost);
        true
    }

    /// Moves the entries up to `key` to the forest. The others stay in the bucket.
    fn move_equal_keys_to_forest(&mut self, key: SortKey) {
        let ladder = self.ladder_mut();
        let (size, last_key, detached) =
            (ladder.lowest_len(), ladder.lowest_last_key(), ladder.detach_lowest());
        self.count_transfer(Transfer::BucketToForest, size);
        self.set_limit(key);
        self.redistribute(detached, last_key, |heap, record| match key.is_below(heap.store(), record) {
            true => heap.insert_in_bucket_or_forest::<true>(record),
            false => heap.trees.insert_root(record),
        });
    }

    /// This always works, since it takes O(1) for each id and needs no memory.
    #[cold]
    fn move_lowest_bucket_to_forest(&mut self) {
        self.empty_lowest_bucket(Transfer::BucketToForest, |heap, record| heap.trees.insert_root(record));
    }

    /// Moves the limit past the lowest bucket, whose entries `place` must put elsewhere.
    fn empty_lowest_bucket(&mut self, transfer: Transfer, place: impl Fn(&mut Self, Record<S::Id>)) {
        let size = self.ladder_mut().lowest_len();
        self.count_transfer(transfer, size);
        let (last_key, detached) = (self.ladder_mut().lowest_last_key(), self.ladder_mut().pop_lowest());
        self.set_limit(last_key);
        self.redistribute(detached, last_key, place);
    }

    /// Calls `place` for each live entry of the lowest bucket, which has been detached.
    #[inline(never)]
    fn redistribute(
        &mut self,
        mut detached: Bucket<S::Id>,
        last_key: SortKey,
        place: impl Fn(&mut Self, Record<S::Id>),
    ) {
        let mut ids = [self.filler(); MAX_BATCH];
        let mut records = [Record { bits: 0, id: self.filler() }; MAX_BATCH];
        let before = self.ids_in_buckets();
        while let count @ 1.. = self.ladder_mut().buckets.take_some(&mut detached, &mut ids) {
            gather(self.store_mut(), &ids[..count], last_key, &mut records)
                .iter()
                .for_each(|&record| place(self, record));
        }
        let ladder = self.ladder_mut();
        ladder.note_reinserted(ladder.id_count() - before);
    }
}

/// What a test needs to play against the sample.
#[cfg(test)]
impl<S: Store, T: Tuning> Heap<S, T> {
    /// The ids that would be sampled if the lowest bucket were spread now. There are none if it is small.
    pub fn next_sample(&self) -> Vec<S::Id> {
        let mut ids = vec![self.filler(); SAMPLE];
        let large = self
            .ladder
            .as_ref()
            .filter(|ladder| ladder.rung_count() > 0 && ladder.lowest_len() > T::SMALL_BUCKET);
        let count = large.map_or(0, |ladder| ladder.sample_lowest(&mut ids));
        ids.truncate(count);
        ids
    }

    pub fn limit_bits(&self) -> u64 {
        self.limit.bits
    }

    /// Takes one step of a find-min, if the tree is empty and the buckets are not.
    pub fn open_one_bucket(&mut self) {
        if self.in_tree().next().is_none() && self.ladder_len() > 0 {
            let Ok(()) = self.open_lowest_bucket(&mut crate::forest::ByBits(crate::forest::uninterrupted));
        }
    }
}
