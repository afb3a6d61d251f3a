//! Where an entry goes: to the row if its bits are at most the limit, to the buckets if they are
//! above it, and to the forest if it has none or the room is shut.

use super::{Heap, Tuning, Way};
use crate::room::{BLOCK, Buckets, MOST_SORTED, Record};
use crate::store::{Place, Store, try_vec};

/// The limit while the buckets are empty.
pub(super) const NO_LIMIT: u64 = u64::MAX;

impl<S: Store, T: Tuning> Heap<S, T> {
    /// Finds a place for a node that has none.
    #[inline(always)]
    pub(super) fn place(&mut self, v: S::Id) {
        let Some(bits) = self.store().abbreviation(v).bits() else { return self.plant(v) };
        let record = Record { bits, id: v };
        if bits > self.limit {
            self.file(record);
        } else if self.row.len() < self.row_max.into() {
            self.seat(record);
        } else {
            self.place_with_no_seat(record);
        }
    }

    #[inline]
    pub(super) fn plant(&mut self, v: S::Id) {
        self.trees.plant(self.trees.forest.head, v);
    }

    #[inline(always)]
    fn file(&mut self, record: Record<S::Id>) {
        if self.buckets.as_mut().is_some_and(|buckets| buckets.file(record)) {
            self.store_mut().set_place(record.id, Place::Waiting);
        } else {
            self.plant(record.id);
        }
    }

    #[inline(always)]
    fn seat(&mut self, record: Record<S::Id>) {
        self.store_mut().set_place(record.id, Place::Row);
        self.row.insert(record, |v| self.trees.tie(v));
    }

    #[inline(never)]
    fn place_with_no_seat(&mut self, record: Record<S::Id>) {
        if !self.row.is_open() || !self.widen_row() {
            self.plant(record.id);
            if self.len >= T::ROOM_FROM && !self.row.is_open() {
                self.open_room();
            }
            return;
        }
        if self.row.len() >= self.row_max.into() {
            self.spill();
        }
        if record.bits > self.limit { self.file(record) } else { self.seat(record) }
    }

    /// Gives the row all the memory that it can need. It opens with less, for a heap that stays small.
    fn widen_row(&mut self) -> bool {
        let is_wide = self.row.reserve(2 * T::SMALL_BUCKET + BLOCK);
        self.set_limit(self.limit);
        is_wide
    }

    /// The row may grow long only while there are buckets behind it.
    #[inline]
    pub(super) fn set_limit(&mut self, limit: u64) {
        self.limit = limit;
        let most =
            if limit == NO_LIMIT { T::SHORT_ROW.min(self.row.capacity()) } else { 2 * T::SMALL_BUCKET };
        self.row_max = most as u16;
    }

    /// Makes the buckets take records from `bits` up, if they can afford to.
    pub(super) fn lower_limit(&mut self, bits: u64) -> bool {
        if self.buckets.is_none() && self.widen_row() {
            self.buckets = Buckets::new();
        }
        let Some(buckets) = &mut self.buckets else { return false };
        buckets.credit += 4 * T::SMALL_BUCKET;
        let is_lowered = buckets.lower_base(bits, |record| self.trees.rescue(record));
        if is_lowered {
            self.set_limit(bits - 1);
        }
        is_lowered
    }

    /// Moves the back half of the row to the buckets. If that would part equal bits, or cost too
    /// much, it goes to the forest.
    fn spill(&mut self) {
        let (half, bits) = (self.row.len() / 2, self.row[self.row.len() / 2 - 1].bits);
        let count = self.row.partition_point(|record| record.bits >= bits);
        if count < self.row.len() && self.lower_limit(bits) {
            self.took(Way::RowToBuckets);
            (0..count).for_each(|position| self.file(self.row[position]));
            self.row.remove_range(..count);
        } else {
            self.took(Way::RowToForest);
            self.trees.plant_path(self.row[..half].iter().rev().copied());
            self.row.remove_range(..half);
        }
    }

    /// Opens the room, and moves in what has no comparison to remember: a small forest that exact
    /// bits alone have ordered, or else the latest childless roots.
    #[cold]
    pub(super) fn open_room(&mut self) {
        const { assert!(T::SHORT_ROW <= T::SMALL_BUCKET && T::SMALL_BUCKET <= MOST_SORTED) };
        let most = self.trees.len.min(T::ROOM_FROM);
        let (Ok(mut moving), true) = (try_vec(most), self.row.reserve(2 * most.max(2))) else {
            return;
        };
        self.set_limit(NO_LIMIT);
        let (trees, forest) = (&self.trees, &self.trees.forest);
        let all = || forest.preorder().map(|(v, _)| v);
        if trees.len <= T::ROOM_FROM && all().all(|v| trees.is_exact(v)) {
            moving.extend(all());
        } else {
            let latest =
                std::iter::successors(forest.last_child(forest.head), |&v| forest.previous_sibling(v));
            let can_wait =
                |&v: &S::Id| forest.first_child(v).is_none() && forest.store.abbreviation(v).bits().is_some();
            moving.extend(latest.take(T::ROOM_FROM).filter(can_wait));
        }
        if moving.len() == self.trees.len {
            self.trees.forest.forget_all();
        } else {
            moving.iter().for_each(|&v| self.trees.forest.uproot(v));
        }
        self.trees.len -= moving.len();
        moving.iter().for_each(|_| self.took(Way::ForestToRoom));
        if moving.len() >= T::SMALL_BUCKET {
            self.lower_limit(1);
            return moving.into_iter().for_each(|v| self.place(v));
        }
        for id in moving {
            self.store_mut().set_place(id, Place::Row);
            self.row
                .stage(&[Record { bits: self.store().abbreviation(id).bits().unwrap_or_default(), id }], 1);
        }
        self.row.sort(|v| self.trees.tie(v));
    }
}
