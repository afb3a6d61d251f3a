//! Where an entry goes: to the row if its key is at most the limit, to the buckets if it is above
//! it, and to the forest if it has no bits or the room is shut.
//!
//! The limit never lies below the buckets' base, less one, so every key has a place. When the row
//! overflows, the limit comes down, and if need be the base with it.

use super::{Heap, Transfer, Tuning};
use crate::room::{Bucket, Buckets, Key, MOST_SORTED};
use crate::store::{LOWEST_WAITING_BITS, OutOfMemory, Place, Record, Store, memory, try_vec};

/// A spill follows many pushes into the row. Each pays for moving this many ids.
const CREDIT_A_PUSH: usize = 8;

impl<S: Store, T: Tuning> Heap<S, T> {
    /// Finds a place for an entry that has none.
    #[inline(always)]
    pub(super) fn place(&mut self, record: Record<S::Id>) {
        if self.limit.is_below(self.store(), record) {
            self.file(record);
        } else if self.row.len() < self.row_max.into() && record.bits >= LOWEST_WAITING_BITS {
            self.seat(record);
        } else {
            self.place_with_no_seat(record);
        }
    }

    /// Whatever is rare ends the call, so that the usual way has no registers to save.
    #[inline(always)]
    fn file(&mut self, record: Record<S::Id>) {
        let store = &mut self.trees.forest.store;
        store.move_to(record, Place::Room);
        let Some(buckets) = &mut self.buckets else { return self.trees.rescue(record.id) };
        let bucket = buckets.bucket_for(store, record);
        if !buckets.file_at_once(bucket, record.id) {
            self.file_or_plant(bucket, record.id);
        }
    }

    #[inline(never)]
    fn file_or_plant(&mut self, bucket: Bucket, id: S::Id) {
        if !self.buckets.as_mut().is_some_and(|buckets| buckets.file_in(bucket, id)) {
            self.trees.rescue(id);
        }
    }

    #[inline(never)]
    fn seat(&mut self, record: Record<S::Id>) {
        self.store_mut().move_to(record, Place::Room);
        if self.row.insert(&self.trees.forest.store, record) > T::SHORT_ROW {
            self.note_long_shift();
        }
    }

    /// A long row is cheap to pop from, but dear to shift. One that keeps being shifted is spilt.
    #[inline(never)]
    pub(super) fn note_long_shift(&mut self) {
        self.long_shifts += 1;
        if usize::from(self.long_shifts) > T::LONG_SHIFTS {
            self.spill();
        }
    }

    #[inline(never)]
    fn place_with_no_seat(&mut self, record: Record<S::Id>) {
        if record.bits >= LOWEST_WAITING_BITS && self.row.is_open() && self.make_a_seat() {
            return self.place(record);
        }
        self.trees.plant_root(record);
        if self.len >= T::ROOM_FROM && record.bits >= LOWEST_WAITING_BITS && !self.row.is_open() {
            self.open_room();
        }
    }

    /// Widens the full row, or spills it. False if there is no memory for either.
    fn make_a_seat(&mut self) -> bool {
        let seats = (2 * self.row.len()).next_power_of_two().clamp(T::SHORT_ROW, T::LONG_ROW);
        if !self.row.reserve(seats, self.trees.forest.head) {
            return false;
        }
        self.set_limit(self.limit);
        while self.row.len() >= self.row_max.into() {
            self.spill();
        }
        true
    }

    /// The row may grow long only while there are buckets behind it.
    #[inline]
    pub(super) fn set_limit(&mut self, limit: Key) {
        let most = if limit == Key::MAX { T::SHORT_ROW } else { T::LONG_ROW };
        self.limit = limit;
        self.row_max = most.min(self.row.capacity()) as u16;
    }

    /// Moves the back of the row to the buckets or, if they cannot take it, to the forest.
    fn spill(&mut self) {
        self.long_shifts = 0;
        let Some(limit) = self.lower_limit() else {
            let half = self.row.len().div_ceil(2);
            self.took(Transfer::RowToForest, half);
            self.trees.plant_path(self.row[..half].iter().rev().copied());
            return self.row.drop_back(half);
        };
        let count = self.count_above(limit);
        self.took(Transfer::RowToBuckets, count);
        self.set_limit(limit);
        (0..count).for_each(|position| self.file(self.row[position]));
        self.row.drop_back(count);
    }

    /// A limit that frees much of the row, with the buckets made ready for the keys above it.
    ///
    /// It is as near the front as the base allows. Keeping half of the row made work with many
    /// decreases three times as slow, since each shifts the row.
    fn lower_limit(&mut self) -> Option<Key> {
        let front = Key::of(self.store(), self.row.front()?);
        let middle = Key::of(self.store(), self.row[self.row.len() / 2]);
        if self.count_above(middle) < self.row.len().div_ceil(4) {
            return None;
        }
        if self.buckets.is_none() {
            memory::check(OutOfMemory::Entries).ok()?;
        }
        let buckets = self.buckets.get_or_insert_with(Buckets::new);
        buckets.earn(CREDIT_A_PUSH * T::LONG_ROW / 2);
        if buckets.filed() == 0 {
            buckets.raise_base(front);
        }
        if buckets.base().previous() <= middle {
            return Some(front.max(buckets.base().previous()));
        }
        let moved = buckets.lower_base(middle)?;
        self.took(Transfer::BaseLowered, moved);
        Some(middle)
    }

    fn count_above(&self, limit: Key) -> usize {
        self.row.partition_point(|&record| limit.is_below(self.store(), record))
    }

    /// Opens the room, and moves in what has no comparison to remember.
    #[cold]
    pub(super) fn open_room(&mut self) {
        const { assert!(T::SHORT_ROW <= T::SMALL_BUCKET && T::SMALL_BUCKET <= T::LONG_ROW) };
        const { assert!(T::LONG_ROW <= MOST_SORTED) };
        let most = self.trees.len.min(T::LONG_ROW);
        let Ok(mut moving) = try_vec(most) else { return };
        if !self.row.reserve(most + 1, self.trees.forest.head) {
            return;
        }
        self.set_limit(Key::MAX);
        self.trees.take_unordered(most, &mut moving);
        self.took(Transfer::ForestToRoom, moving.len());
        moving.iter().for_each(|&record| self.store_mut().move_to(record, Place::Room));
        self.row.fill(&self.trees.forest.store, &moving);
    }
}
