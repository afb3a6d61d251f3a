//! Melding two heaps in O(1), and finishing that work at the next find-min.

use super::{Heap, Transfer, Tuning};
use crate::forest::Order;
use crate::ladder::{LARGE_BATCH, Pending};
use crate::store::{Arena, MIN_LADDER_BITS, Record, Store};

/// Ids that melds have moved more often than this go to the forest, so that a push stays O(1).
const MAX_MELDS: u8 = 3;

impl<V, T: Tuning> Heap<Arena<V>, T> {
    /// Takes over the other heap's entries and handles. O(1).
    pub fn meld(&mut self, mut other: Self) {
        self.store_mut().absorb(other.store_mut());
        self.meld_ladders(&mut other);
        let forest = &mut self.trees.forest;
        forest.observer.absorb(&other.trees.forest.observer);
        forest.promote_children(other.trees.forest.head);
        forest.store.release(other.trees.forest.head);
        self.trees.len += other.trees.len;
        self.len += other.len;
    }

    /// The fuller ladder stays in use. The other one's front row goes to the forest, and its buckets become
    /// pending.
    fn meld_ladders(&mut self, other: &mut Self) {
        let fullness = |heap: &Self| (heap.ids_in_buckets(), heap.uses_ladder(), heap.row.len());
        if fullness(other) > fullness(self) {
            std::mem::swap(&mut self.row, &mut other.row);
            std::mem::swap(&mut self.ladder, &mut other.ladder);
            self.set_limit(other.limit);
        }
        self.trees.insert_path(other.row.iter().rev().copied());
        self.pending.append(std::mem::replace(&mut other.pending, Pending::none()));
        if let Some(mut ladder) = other.ladder.take().filter(|ladder| ladder.id_count() > 0) {
            ladder.melds += 1;
            self.pending.append(Pending::one(ladder));
        }
        self.find_mins = 0;
        self.was_melded = true;
    }
}

impl<S: Store, T: Tuning> Heap<S, T> {
    /// Moves the entries of the pending ladders to the buckets in use. Those that do not belong there go to
    /// the forest.
    ///
    /// A pending id counts as live whatever its entry's key is. That key may have changed within the range of
    /// a bucket in use, and then nothing was inserted there.
    #[inline(never)]
    pub(super) fn empty_pending_ladders<O: Order<S>>(&mut self, order: &mut O) -> Result<(), O::Error> {
        let mut ids = [self.filler(); LARGE_BATCH];
        let mut since_poll = 0;
        while let Some(pending) = self.pending.last_mut() {
            if pending.id_count() == 0 {
                self.pending.drop_last();
                continue;
            }
            let melds = pending.melds;
            let mut detached = pending.pop_lowest();
            while let Some(count @ 1..) =
                self.pending.last_mut().map(|pending| pending.take_some(&mut detached, &mut ids))
            {
                ids[..count].iter().for_each(|&id| self.adopt(id, melds));
                self.count_transfer(Transfer::Pending, count);
                since_poll += count;
            }
            if since_poll >= T::POLL_EVERY {
                since_poll = 0;
                order.poll()?;
            }
        }
        Ok(())
    }

    /// Finds a place for the entry of a pending id, which so many melds have moved.
    #[inline]
    fn adopt(&mut self, id: S::Id, melds: u8) {
        let record = Record { bits: self.store().ladder_bits(id), id };
        let is_above_limit = self.limit.is_below(self.store(), record);
        if let Some(ladder) = self.ladder.as_mut().filter(|_| is_above_limit && melds <= MAX_MELDS) {
            ladder.melds = ladder.melds.max(melds);
            self.insert_in_bucket_or_forest(record);
        } else if is_above_limit || record.bits >= MIN_LADDER_BITS && !self.row.contains(record) {
            self.trees.insert_root(record);
        }
    }
}
