//! Keeping the buckets tidy: joining two rooms in a meld, and sweeping out stale ids.

use super::{Heap, Transfer, Tuning};
use crate::forest::{ByBits, Order, uninterrupted};
use crate::room::{Buckets, Parked};
use crate::store::{LOWEST_WAITING_BITS, Record, Store};

/// Ids that melds have moved this often go to the forest, which keeps a push at O(1).
const MAX_MOVES: u8 = 3;
/// A stale id is small, and a sweep is a cache miss for each. So many are let be.
const IDS_AN_ENTRY: usize = 4;

impl<S: Store, T: Tuning> Heap<S, T> {
    /// Takes over another heap's room in O(1). The fuller one stays in use; of the other, the row
    /// is planted and the buckets are parked.
    pub(super) fn join_rooms(&mut self, other: &mut Self) {
        let fullness = |heap: &Self| (heap.filed(), heap.row.is_open(), heap.row.len());
        if fullness(other) > fullness(self) {
            std::mem::swap(&mut self.row, &mut other.row);
            std::mem::swap(&mut self.buckets, &mut other.buckets);
            self.set_limit(other.limit);
        }
        self.trees.plant_path(other.row.iter().rev().copied());
        self.parked.append(std::mem::replace(&mut other.parked, Parked::none()));
        if let Some(mut buckets) = other.buckets.take().filter(|buckets| buckets.filed() > 0) {
            buckets.moves += 1;
            self.parked.append(Parked::one(buckets));
        }
        self.searches = 0;
        self.was_melded = true;
    }

    /// Empties the parked buckets into those in use. What those cannot take goes to the forest.
    ///
    /// A parked id counts as live while its entry waits at all, since that entry may have changed
    /// its key within the range of a bucket in use, and so not have been filed there.
    #[inline(never)]
    pub(super) fn unpark<O: Order<S>>(&mut self, order: &mut O) -> Result<(), O::Error> {
        let mut unpolled = 0;
        while let Some(parked) = self.parked.last_mut() {
            let Some(bucket) = parked.lowest() else {
                self.parked.drop_last();
                continue;
            };
            let size = parked.len_of(bucket);
            let mut buckets = self.buckets.as_mut().filter(|_| parked.moves <= MAX_MOVES);
            if let Some(buckets) = &mut buckets {
                buckets.moves = buckets.moves.max(parked.moves);
            }
            parked.drain(bucket, |_, ids| {
                for &id in ids {
                    let store = &self.trees.forest.store;
                    let record = Record { bits: store.waiting_bits(id), id };
                    let has_a_place = if self.limit.is_below(store, record) {
                        buckets.as_mut().is_some_and(|buckets| buckets.file(store, record))
                    } else {
                        record.bits < LOWEST_WAITING_BITS || self.row.holds(record)
                    };
                    if !has_a_place {
                        self.trees.plant_root(record);
                    }
                }
            });
            self.took(Transfer::Unpark, size);
            unpolled += size;
            if unpolled >= T::POLL_EVERY {
                unpolled = 0;
                order.poll()?;
            }
        }
        Ok(())
    }

    /// Called when an entry has left a stale id behind.
    #[inline]
    pub(super) fn sweep_if_due(&mut self) {
        if self.filed() > IDS_AN_ENTRY * self.len + T::PATIENCE {
            self.sweep();
        }
    }

    /// Leaves nothing parked, and exactly one id for each entry in the buckets. It needs no memory.
    #[inline(never)]
    pub(super) fn sweep(&mut self) {
        let Ok(()) = self.unpark(&mut ByBits(uninterrupted));
        if self.filed() == self.len - self.trees.len - self.row.len() {
            return;
        }
        self.took(Transfer::Sweep, self.filed());
        let Some(buckets) = &mut self.buckets else { return };
        let store = &mut self.trees.forest.store;
        for bucket in buckets.occupied() {
            let range = buckets.range_of(bucket);
            // An entry that is kept is put out of the range for a while, so that it is kept only once.
            buckets.drain(bucket, |buckets, ids| {
                for &id in ids {
                    if range.holds(store, self.limit, id) && buckets.file_in(bucket, id) {
                        store.toggle_top_bit(id);
                    }
                }
            });
            buckets.blocks_of(bucket).flatten().for_each(|&id| store.toggle_top_bit(id));
        }
    }

    /// The buckets in use, and the parked ones.
    pub(super) fn all_buckets(&self) -> impl Iterator<Item = &Buckets<S::Id>> {
        self.buckets.iter().chain(self.parked.iter()).map(Box::as_ref)
    }

    #[inline]
    fn filed(&self) -> usize {
        self.buckets.as_ref().map_or(0, |buckets| buckets.filed())
    }
}
