//! Keeping the buckets tidy.
//!
//! An entry that leaves the buckets or changes its priority leaves its record behind. A record is
//! *live* while its entry is waiting and still has the record's bits. So a split only streams
//! through records, and touches no node. An entry that moves away and back has two live records;
//! using either makes the other stale.

use super::{Heap, Tuning, Way};
use crate::forest::{ByBits, Order, uninterrupted};
use crate::room::{Buckets, Parked, Record};
use crate::store::{Place, Store};

/// Records that melds have moved this often go to the forest, which keeps a push at O(1).
const MAX_MOVES: u8 = 3;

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
    }

    /// Empties the parked buckets into those in use. What those cannot take goes to the forest.
    #[inline(never)]
    pub(super) fn unpark<O: Order<S>>(&mut self, order: &mut O) -> Result<(), O::Error> {
        let mut unpolled = 0;
        while let Some(parked) = self.parked.last_mut() {
            let (bucket, moves) = (parked.take_lowest(), parked.moves);
            let mut buckets = self.buckets.as_mut().filter(|_| moves <= MAX_MOVES);
            buckets.iter_mut().for_each(|buckets| buckets.moves = buckets.moves.max(moves));
            parked.empty(bucket, |_, block| {
                for &record in block {
                    if record.bits <= self.limit
                        || !buckets.as_mut().is_some_and(|buckets| buckets.file(record))
                    {
                        self.trees.rescue(record);
                    }
                }
            });
            if parked.filed() == 0 {
                self.parked.drop_last();
                self.took(Way::Unpark);
            }
            unpolled += bucket.len();
            if unpolled >= T::POLL_EVERY {
                unpolled = 0;
                order.poll()?;
            }
        }
        Ok(())
    }

    /// Called when an entry has left a stale record.
    #[inline]
    pub(super) fn sweep_if_due(&mut self) {
        if self.filed() > 2 * self.len + T::PATIENCE {
            self.sweep();
        }
    }

    /// Leaves nothing parked, and exactly one record for each waiting entry.
    #[inline(never)]
    pub(super) fn sweep(&mut self) {
        self.took(Way::Sweep);
        let Ok(()) = self.unpark(&mut ByBits(uninterrupted));
        if self.filed() > self.len - self.trees.len - self.row.len()
            && let Some(buckets) = &mut self.buckets
        {
            buckets.retain(|record| self.trees.claim(record, Place::Absent));
            buckets.records().for_each(|record| self.trees.forest.store.set_place(record.id, Place::Waiting));
        }
    }

    #[inline]
    fn filed(&self) -> usize {
        self.buckets.as_ref().map_or(0, |buckets| buckets.filed())
    }
}

/// Every record of these buckets, live or not.
pub(super) fn records<'a, Id: Copy + 'a>(
    all: impl IntoIterator<Item = &'a Box<Buckets<Id>>>,
) -> impl Iterator<Item = Record<Id>> {
    all.into_iter().filter(|buckets| buckets.filed() > 0).flat_map(|buckets| buckets.records())
}
