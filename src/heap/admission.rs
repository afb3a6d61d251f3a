//! How entries get from the waiting room into the forest.

use super::Heap;
use super::forest::Forest;
use super::order::Order;
use super::room::Record;
use super::sort::sort_by_bits;
use super::tuning::{Event, Tuning};
use crate::store::{Abbreviation, Store};

impl<S: Store, T: Tuning> Heap<S, T> {
    /// Whether no waiting entry can be ahead of `root`, the minimum of the forest.
    #[inline]
    pub(super) fn beats_room(&self, root: Option<S::Id>) -> bool {
        self.waiting == 0
            || root
                .and_then(|root| self.forest.store.abbreviation(root).bits())
                .is_some_and(|bits| self.rooms.front().is_none_or(|room| room.is_all_above(bits)))
    }

    /// Admits the lowest bucket to the forest, or splits it if it is large. A split moves each
    /// record down at least one of the eleven levels, so the entry's push pays for all of them.
    #[inline(never)]
    pub(super) fn open_lowest_bucket<O: Order<S>>(&mut self, order: &mut O) -> Result<(), O::Error> {
        let Some(room) = self.rooms.front_mut() else { return Ok(()) };
        room.open_lowest();
        let (lowest, highest) = (room.backlog.iter()).fold((u64::MAX, 0), |(lowest, highest), record| {
            (record.bits.min(lowest), record.bits.max(highest))
        });
        if room.backlog.len() > T::SMALL_BUCKET && lowest != highest {
            self.forest.tuning.record(Event::Split);
            room.raise_limit(lowest);
            return self.file_backlog(order, true);
        }
        room.raise_limit(highest);
        room.reset_limit_if_empty();
        self.forest.claim(&mut room.backlog);
        self.waiting -= room.backlog.len();
        self.forest.plant_in_order(&mut room.backlog);
        room.backlog.clear();
        Ok(())
    }
}

impl<S: Store, T: Tuning> Forest<S, T> {
    /// Plants the entries as one path of placed children, a valid tree of rank 0, from which each
    /// pop takes O(1). Entries that their abbreviations cannot order become siblings instead, and
    /// are compared only if their turn comes.
    #[inline]
    fn plant_in_order(&mut self, records: &mut [Record<S::Id>]) {
        sort_by_bits(records, |record| record.bits);
        let mut parent = self.head;
        for tied in records.chunk_by_mut(|a, b| a.bits == b.bits) {
            let is_exact =
                |record: &Record<S::Id>| matches!(self.store.abbreviation(record.id), Abbreviation::Exact(_));
            if tied.len() == 1 || !tied.iter().all(is_exact) {
                parent = self.plant_siblings(parent, tied);
                continue;
            }
            for record in &mut *tied {
                record.bits = self.store.stamp(record.id).serial;
            }
            sort_by_bits(tied, |record| record.bits);
            for twins in tied.chunk_by(|a, b| a.bits == b.bits) {
                parent = self.plant_siblings(parent, twins);
            }
        }
    }

    /// Returns the last node planted.
    #[inline]
    fn plant_siblings(&mut self, parent: S::Id, records: &[Record<S::Id>]) -> S::Id {
        records.iter().fold(parent, |_, record| {
            self.plant(parent, record.id);
            record.id
        })
    }
}
