//! Where a new or changed entry goes: to the front row if its key is at most the limit, to a bucket if it is
//! above the limit, and to the forest if it has no abbreviated key or the ladder is not in use.
//!
//! The usual case is inlined into the caller. Each other case is one call at its end, which keeps that caller
//! short.

use super::{Heap, Transfer, Tuning};
use crate::ladder::{Batch, LARGE_BATCH, Ladder, SMALL_BATCH, SortKey};
use crate::store::hints::rare;
use crate::store::{MIN_LADDER_BITS, OutOfMemory, Place, Record, Store, try_vec};

impl<S: Store, T: Tuning> Heap<S, T> {
    /// Finds a place for an entry that has none.
    #[inline(always)]
    pub(super) fn place(&mut self, record: Record<S::Id>) {
        if !self.place_in_window(record, None) {
            self.place_outside_window(record);
        }
    }

    /// The usual case of an insertion or a change. It returns false, and does nothing, if the key is outside
    /// the window. An entry that stays in its `old_bucket` needs no new id.
    #[inline(always)]
    pub(super) fn place_in_window(&mut self, record: Record<S::Id>, old_bucket: Option<usize>) -> bool {
        let Some(ladder) = self.ladder.as_mut().filter(|ladder| ladder.window().contains(record.bits)) else {
            return false;
        };
        let bucket = ladder.window().bucket_for(record.bits);
        self.trees.forest.store.move_to(record, Place::Ladder);
        if old_bucket != Some(bucket) && !ladder.insert_if_space(bucket, record.id) {
            rare();
            self.insert_in_new_block(bucket, record.id);
        }
        true
    }

    /// The buckets grow only here and when the row is spilled, so stale ids are counted at those times.
    #[inline(never)]
    fn insert_in_new_block(&mut self, bucket: usize, id: S::Id) {
        if self.ladder.as_mut().is_some_and(|ladder| ladder.insert(bucket, id).is_ok()) {
            self.store_mut().note_in_use(id);
            self.spread_early_if_due();
            self.sweep_if_due();
        } else {
            self.trees.take_from_ladder(id);
        }
    }

    #[inline(never)]
    fn place_outside_window(&mut self, record: Record<S::Id>) {
        if self.limit.is_below(self.store(), record) {
            self.place_in_any_rung(record);
        } else if self.row.len() < self.row_max.into() && record.bits >= MIN_LADDER_BITS {
            self.store_mut().move_to(record, Place::Ladder);
            let shifted = self.row.insert(&self.trees.forest.store, record);
            if shifted > T::MANY_TIES && self.limit.bits != u64::MAX {
                self.note_long_insertion(shifted);
            }
        } else {
            self.place_with_no_free_slot(record);
        }
    }

    #[inline(never)]
    fn place_in_any_rung(&mut self, record: Record<S::Id>) {
        let ladder = self.ladder.as_mut().expect("there are buckets for the keys above the limit");
        let bucket = ladder.find_bucket(&self.trees.forest.store, record);
        self.trees.forest.store.move_to(record, Place::Ladder);
        if !ladder.insert_if_space(bucket, record.id) {
            self.insert_in_new_block(bucket, record.id);
        }
    }

    /// Reacts to an insertion into the row that has shifted so many records.
    ///
    /// If those all tie with the new entry, more such entries are likely to follow, as in a flood or a
    /// breadth-first search. Each would shift the others again. So the limit moves to the new entry, and
    /// later ties get a bucket.
    #[inline(never)]
    fn note_long_insertion(&mut self, shifted: usize) {
        let behind = self.row.len() - 1 - shifted;
        let (new, front) = (self.row[behind], self.row[self.row.len() - 1]);
        if new.bits == front.bits && self.store().is_exact(front.id) && self.ensure_bucket_for_ties(new.bits)
        {
            self.count_transfer(Transfer::LimitAmongTies, 1);
            self.lower_limit(SortKey::of(self.store(), new), behind);
        } else {
            self.note_shift(shifted);
        }
        self.sweep_if_due();
    }

    /// Gives the keys with these bits a bucket of their own, so that they are not sorted with greater keys
    /// again and again. Returns false if there is no place for another rung.
    fn ensure_bucket_for_ties(&mut self, bits: u64) -> bool {
        let last_tie = SortKey::last_with(bits);
        self.limit < last_tie || self.add_tail_up_to(last_tie)
    }

    /// Adds a rung that is only a tail, up to a key that is at most the limit. The caller then lowers the
    /// limit. Returns false if there is no place for another rung.
    pub(super) fn add_tail_up_to(&mut self, last_key: SortKey) -> bool {
        let may_add_rung = self.ladder.as_ref().is_some_and(|ladder| ladder.rung_count() < T::MAX_RUNGS);
        may_add_rung && self.ensure_rung_up_to(last_key).is_ok()
    }

    /// A long row is cheap to pop from, but costly to shift. If it keeps being shifted, it goes back to the
    /// buckets.
    #[inline(always)]
    pub(super) fn note_shift(&mut self, shifted: usize) {
        if shifted > T::SHORT_ROW {
            self.long_shifts += 1;
            if usize::from(self.long_shifts) > T::LONG_SHIFTS {
                self.eager_spreads = T::EAGER_SPREADS;
                self.spill();
            }
        }
    }

    /// Follows [`Self::note_shift`] once every entry has its place again, since a sweep needs that.
    #[inline]
    pub(super) fn sweep_after_shift(&mut self, shifted: usize) {
        if shifted > T::SHORT_ROW {
            self.sweep_if_due();
        }
    }

    #[inline(never)]
    fn place_with_no_free_slot(&mut self, record: Record<S::Id>) {
        let fits_ladder = record.bits >= MIN_LADDER_BITS;
        if fits_ladder && self.uses_ladder() && self.free_a_slot().is_ok() {
            self.place(record);
            return self.sweep_if_due();
        }
        self.trees.insert_root(record);
        if fits_ladder && !self.uses_ladder() && self.len >= T::LADDER_FROM {
            self.start_using_ladder();
        }
    }

    /// Gives the full row more capacity, or spills it.
    fn free_a_slot(&mut self) -> Result<(), OutOfMemory> {
        let capacity = (self.row.len() + 1).next_power_of_two().max(T::SHORT_ROW).min(self.longest_row());
        self.row.reserve(capacity, self.filler())?;
        self.set_limit(self.limit);
        while self.row.len() >= self.row_max.into() {
            self.spill();
        }
        Ok(())
    }

    /// The row may grow long only while there are buckets behind it.
    #[inline]
    fn longest_row(&self) -> usize {
        if self.limit == SortKey::MAX { T::SHORT_ROW } else { T::LONG_ROW }
    }

    /// Sets the limit, and what depends on it. This must also follow any change to the rungs.
    #[inline]
    pub(super) fn set_limit(&mut self, limit: SortKey) {
        self.limit = limit;
        self.row_max = self.longest_row().min(self.row.capacity()) as u16;
        if let Some(ladder) = &mut self.ladder {
            ladder.update_window(limit.bits);
        }
    }

    /// Moves all of the row but its front to the buckets. If they cannot take it, its back half goes to the
    /// forest.
    ///
    /// Keeping half of the row would make a program with many decreases three times as slow, since each
    /// shifts the row.
    #[inline(never)]
    fn spill(&mut self) {
        self.long_shifts = 0;
        let front = SortKey::of(self.store(), self.row[self.row.len() - 1]);
        let count = self.row.partition_point(|&record| front.is_below(self.store(), record));
        if count < self.row.len().div_ceil(4) || self.ensure_rung_up_to(SortKey::MAX).is_err() {
            let half = self.row.len().div_ceil(2);
            self.count_transfer(Transfer::RowToForest, half);
            self.trees.insert_path(self.row[..half].iter().rev().copied());
            return self.row.drop_back(half);
        }
        // The limit goes halfway to the next key. If the front is far ahead of a crowd, the entries that
        // follow it then still go to the row, and the crowd can fall for long before it reaches the limit.
        let gap = self.row[count - 1].bits - front.bits;
        self.lower_limit(if gap > 0 { SortKey::last_with(front.bits + gap / 2) } else { front }, count);
    }

    /// Sets a limit that the last `count` entries of the row are above, and moves those to the buckets.
    fn lower_limit(&mut self, limit: SortKey, count: usize) {
        self.count_transfer(Transfer::RowToBuckets, count);
        self.set_limit(limit);
        for position in (0..count).rev() {
            self.insert_in_bucket_or_forest(self.row[position]);
        }
        self.row.drop_back(count);
    }

    /// Inserts an entry whose key is above the limit. Unlike [`Self::place`] it never starts a sweep, so it
    /// can be used while other entries are being moved.
    #[inline(always)]
    pub(super) fn insert_in_bucket_or_forest(&mut self, record: Record<S::Id>) {
        let store = &mut self.trees.forest.store;
        store.move_to(record, Place::Ladder);
        if self.ladder.as_mut().is_none_or(|ladder| ladder.insert_record(store, record).is_err()) {
            self.trees.insert_root(record);
        }
    }

    fn ensure_rung_up_to(&mut self, last_key: SortKey) -> Result<(), OutOfMemory> {
        let filler = self.filler();
        let ladder = match &mut self.ladder {
            Some(ladder) => ladder,
            None => self.ladder.insert(Ladder::new()?),
        };
        ladder.ensure_rung_up_to(last_key, filler)
    }

    /// Allocates the front row, and moves to the ladder the entries that have no comparison to remember.
    #[inline(never)]
    pub(super) fn start_using_ladder(&mut self) {
        let most = self.trees.len.min(T::LONG_ROW);
        let Ok(mut moving) = try_vec(most) else { return };
        if self.row.reserve((most + 1).next_power_of_two().min(T::LONG_ROW), self.filler()).is_err() {
            return;
        }
        self.set_limit(SortKey::MAX);
        self.trees.take_uncompared(most, &mut moving);
        self.count_transfer(Transfer::ForestToLadder, moving.len());
        // One sort is cheapest for a heap that is now only emptied. The next push spills a long row.
        if moving.len() <= SMALL_BATCH {
            let batch = Batch::<_, SMALL_BATCH>::of(&moving, self.filler());
            self.row.fill(&mut self.trees.forest.store, &batch);
        } else {
            let batch = Batch::<_, LARGE_BATCH>::of(&moving, self.filler());
            self.row.fill(&mut self.trees.forest.store, &batch);
        }
    }
}
