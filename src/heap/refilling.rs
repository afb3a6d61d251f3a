//! Refilling the front row from the lowest bucket, once the row has run out.
//!
//! A small bucket is sorted and becomes the row. A large one is spread over a new, finer rung. Each move of
//! an id is paid for from the ladder's account, to which each insertion adds a constant. If the account
//! cannot pay, the bucket goes to the forest. So no sample, however misleading, makes an insertion cost more
//! than O(1).

use super::{Heap, Transfer, Tuning};
use crate::forest::Order;
use crate::ladder::{BLOCK, Batch, Bucket, LARGE_BATCH, Ladder, Plan, SMALL_BATCH, Sizing, SortKey, Spacing};
use crate::store::{Place, Record, Store};

impl<S: Store, T: Tuning> Heap<S, T> {
    /// Takes one step toward refilling the row, which must be empty. The row may still be empty afterwards.
    #[inline(never)]
    pub(super) fn open_lowest_bucket<O: Order<S>>(&mut self, order: &mut O) -> Result<(), O::Error> {
        let entries = self.ladder_len();
        let ladder = self.ladder_mut();
        let size = ladder.lowest_len();
        // With no bucket left behind it, a long row would be spilled again by the next push.
        let needs_a_rung = ladder.is_at_last_bucket() && !Self::fits_row_alone(entries);
        let avoids_long_row = self.eager_spreads > 0 && size > 2 * T::SHORT_ROW;
        if size > T::SMALL_BUCKET || needs_a_rung || avoids_long_row {
            self.eager_spreads = self.eager_spreads.saturating_sub(1);
            self.spread_lowest_bucket(size);
            return if size >= T::POLL_EVERY { order.poll() } else { Ok(()) };
        }
        if self.row.reserve(size.max(T::BATCH).next_power_of_two(), self.filler()).is_err() {
            self.move_lowest_bucket_to_forest();
        } else if size <= T::BATCH {
            self.fill_row::<SMALL_BATCH>();
        } else {
            self.fill_row::<LARGE_BATCH>();
        }
        self.row.iter().for_each(|record| order.prefetch(self.store(), record.id));
        Ok(())
    }

    /// The margin keeps a heap whose size hovers around a short row from building rungs at every call.
    fn fits_row_alone(entries: usize) -> bool {
        entries <= T::SHORT_ROW * 3 / 4
    }

    #[inline(never)]
    fn fill_row<const N: usize>(&mut self) {
        const { assert!(T::BATCH <= SMALL_BATCH && T::SMALL_BUCKET <= T::LONG_ROW && T::LONG_ROW <= LARGE_BATCH) };
        let mut ids = [[self.filler(); N]; 2];
        let ids = ids.as_flattened_mut();
        let (count, last_key) = self.ladder_mut().open(T::BATCH, ids);
        let mut batch = Batch::<_, N>::new(self.filler());
        batch.gather(self.store_mut(), &ids[..count], last_key);
        self.row.fill(&mut self.trees.forest.store, &batch);
        self.count_transfer(Transfer::BucketsToRow, count);
        self.long_shifts = 0;

        if let Some(front) = self.row.front() {
            self.store_mut().note_in_use(front.id);
        }

        let len = self.row.len();
        if len == self.ladder_len() && Self::fits_row_alone(len) {
            self.count_transfer(Transfer::AllToRow, len);
            self.ladder_mut().clear();
            self.set_limit(SortKey::MAX);
        } else {
            self.set_limit(last_key);
            if len > T::SHORT_ROW {
                self.end_long_row_at_its_back();
            }
        }
    }

    /// Timers that each go to the back again would shift all of a long row. With the limit at the row's back
    /// they go to a bucket instead. That is one of their own, so that they are not sorted with later keys
    /// each time.
    #[inline(never)]
    fn end_long_row_at_its_back(&mut self) {
        let back = self.row[0];
        let limit = if self.store().is_exact(back.id) {
            SortKey::of(self.store(), back)
        } else {
            SortKey::last_with(back.bits)
        };
        if limit < self.limit && self.add_tail_up_to(self.limit) {
            self.set_limit(limit);
        }
    }

    /// Makes a rung of a bucket that has `size` ids.
    #[inline(never)]
    fn spread_lowest_bucket(&mut self, size: usize) {
        let last_key = self.ladder_mut().lowest_last_key();
        let spacing = match self.plan(size, last_key) {
            Plan::Spread(spacing) => spacing,
            Plan::Compare(key) => return self.move_equal_keys_to_forest(key, size),
        };
        let filler = self.filler();
        if !self.make_way_for_a_rung() || !self.ladder_mut().try_pay(size, T::MOVES_PER_INSERTION) {
            return self.move_lowest_bucket_to_forest();
        }
        let Ok(detached) = self.ladder_mut().replace_lowest(spacing, filler) else {
            return self.move_lowest_bucket_to_forest();
        };
        self.count_transfer(transfer_for(&spacing), size);
        self.set_limit(self.limit);
        self.redistribute(detached, last_key, |_, _| false);
    }

    /// A heap that is only being filled has all its ids in one bucket. Spreading that bucket once, while it
    /// is of middle size, lets all later entries skip it.
    #[inline]
    pub(super) fn spread_early_if_due(&mut self) {
        let is_due = |ladder: &Ladder<S::Id>| {
            ladder.id_count() / BLOCK == T::EARLY_BLOCKS && ladder.is_at_last_bucket()
        };
        if self.ladder.as_deref().is_some_and(is_due) && !self.has_pending() {
            self.spread_early();
        }
    }

    #[cold]
    fn spread_early(&mut self) {
        let (size, filler) = (self.ids_in_buckets(), self.filler());
        // The entries of the row are marked absent meanwhile, so that their stale ids are not taken for live.
        self.mark_row(Place::Absent);
        if let Plan::Spread(spacing) = self.plan(size, SortKey::MAX)
            && self.ladder_mut().try_pay(size, T::MOVES_PER_INSERTION)
            && let Ok(detached) = self.ladder_mut().replace_lowest(spacing, filler)
        {
            self.count_transfer(Transfer::EarlyRung, size);
            self.set_limit(self.limit);
            self.redistribute(detached, SortKey::MAX, |_, _| false);
        }
        self.mark_row(Place::Ladder);
    }

    /// Samples the lowest bucket, and decides from that what to do with it.
    fn plan(&mut self, size: usize, last_key: SortKey) -> Plan {
        let filler = self.filler();
        let mut ids = [filler; SMALL_BATCH];
        // A small bucket is not worth a large sample.
        let wanted = (size / 16).clamp(SMALL_BATCH / 2, SMALL_BATCH);
        let count = self.ladder_mut().sample_lowest(&mut ids[..wanted]);
        let mut batch = Batch::<_, SMALL_BATCH>::new(filler);
        batch.gather(self.store_mut(), &ids[..count], last_key);
        let mut sample = [Record { bits: 0, id: filler }; SMALL_BATCH];
        let sample = &mut sample[..batch.len()];
        batch.sort_into(self.store_mut(), sample);
        let entries = (size as u64 * sample.len() as u64 / count as u64) as usize;
        let sizing = Sizing { entries, per_bucket: T::PER_BUCKET, max_buckets: T::MAX_BUCKETS };
        Plan::from_sample(self.store(), sample, sizing, self.limit, last_key)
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
        ladder.collapse(T::MAX_RUNGS / 2, &mut [filler; LARGE_BATCH], |id| self.trees.take_from_ladder(id));
        self.set_limit(self.limit);
        self.count_transfer(Transfer::Collapse, cost);
        true
    }

    /// Moves the entries up to `key` to the forest. The others stay in the bucket, if the account can pay for
    /// that.
    fn move_equal_keys_to_forest(&mut self, key: SortKey, size: usize) {
        let ladder = self.ladder_mut();
        if !ladder.try_pay(size, T::MOVES_PER_INSERTION) {
            return self.move_lowest_bucket_to_forest();
        }
        let (last_key, detached) = (ladder.lowest_last_key(), ladder.detach_lowest());
        self.count_transfer(Transfer::EqualKeysToForest, size);
        self.set_limit(key);
        self.redistribute(detached, last_key, |store, record| !key.is_below(store, record));
    }

    /// The way out of every difficulty: it takes O(1) for each id, and needs no memory.
    #[cold]
    fn move_lowest_bucket_to_forest(&mut self) {
        let ladder = self.ladder_mut();
        let (size, last_key, detached) = (ladder.lowest_len(), ladder.lowest_last_key(), ladder.pop_lowest());
        self.count_transfer(Transfer::BucketToForest, size);
        self.set_limit(last_key);
        self.redistribute(detached, last_key, |_, _| true);
    }

    /// Gives the live entries of the lowest bucket, which has been detached, a new bucket or a place in the
    /// forest.
    #[inline(never)]
    fn redistribute(
        &mut self,
        mut detached: Bucket<S::Id>,
        last_key: SortKey,
        goes_to_forest: impl Fn(&S, Record<S::Id>) -> bool,
    ) {
        let mut ids = [self.filler(); LARGE_BATCH];
        let mut batch = Batch::<_, LARGE_BATCH>::new(self.filler());
        let before = self.ladder_mut().id_count();
        while let count @ 1.. = self.ladder_mut().take_some(&mut detached, &mut ids) {
            batch.gather(self.store_mut(), &ids[..count], last_key);
            let ladder = self.ladder.as_deref_mut().expect("the bucket came from the ladder");
            let trees = &mut self.trees;
            for record in batch.records() {
                let store = &mut trees.forest.store;
                store.move_to(record, Place::Ladder);
                if goes_to_forest(store, record) || ladder.insert_in_finest(store, record).is_err() {
                    trees.insert_root(record);
                }
            }
        }
        let ladder = self.ladder_mut();
        ladder.note_reinserted(ladder.id_count() - before);
    }

    #[inline]
    fn ladder_mut(&mut self) -> &mut Ladder<S::Id> {
        self.ladder.as_mut().expect("an entry of the ladder that is not in the front row is in a bucket")
    }
}

fn transfer_for(spacing: &Spacing) -> Transfer {
    match (spacing.count, spacing.goes_by_bits()) {
        (0, _) => Transfer::NewTail,
        (_, true) => Transfer::NewRung,
        (_, false) => Transfer::NewRungOfTies,
    }
}

/// What a test needs to play against the sample.
#[cfg(test)]
impl<S: Store, T: Tuning> Heap<S, T> {
    /// The ids that would be sampled if the lowest bucket were spread now. There are none if it is small.
    pub fn next_sample(&self) -> Vec<S::Id> {
        let mut ids = vec![self.filler(); SMALL_BATCH];
        let is_large =
            |ladder: &&Ladder<S::Id>| ladder.rung_count() > 0 && ladder.lowest_len() > T::SMALL_BUCKET;
        let count =
            self.ladder.as_deref().filter(is_large).map_or(0, |ladder| ladder.sample_lowest(&mut ids));
        ids.truncate(count);
        ids
    }

    pub fn limit_bits(&self) -> u64 {
        self.limit.bits
    }

    /// Takes one step of a find-min, if the row is empty and the buckets are not.
    pub fn open_one_bucket(&mut self) {
        if self.row.is_empty() && self.ladder_len() > 0 {
            let Ok(()) = self.open_lowest_bucket(&mut crate::forest::ByBits(crate::forest::uninterrupted));
        }
    }
}
