//! How entries get from the waiting room into the forest.

use super::Heap;
use super::tuning::{Tuning, Way};
use crate::forest::Forest;
use crate::forest::Order;
use crate::room::Record;
use crate::room::sort_by_bits;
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

    /// Admits the lowest bucket to the forest, or splits it if it is large or wholly behind `root`.
    /// A split moves each record down at least one of the eleven levels, so its push pays for all.
    #[inline(never)]
    pub(super) fn open_lowest_bucket<O: Order<S>>(
        &mut self,
        order: &mut O,
        root: Option<S::Id>,
    ) -> Result<(), O::Error> {
        let Some(room) = self.rooms.front_mut() else { return Ok(()) };
        let level = room.open_lowest();
        let front = root.and_then(|root| self.forest.store.abbreviation(root).bits()).unwrap_or(u64::MAX);
        let lowest = room.backlog.iter().fold(front, |lowest, record| lowest.min(record.bits));
        let is_large = room.backlog.len() > T::SMALL_BUCKET && level > 0;
        if is_large || (lowest == front && room.backlog.iter().all(|record| record.bits > front)) {
            self.forest.observer.took(Way::Split);
            room.raise_limit(lowest);
            return self.file_backlog(order, true);
        }
        room.open_neighbours(level, T::SMALL_BUCKET / 2);
        room.backlog.iter().for_each(|record| self.forest.store.prefetch(record.id));
        sort_by_bits(&mut room.backlog, |record| record.bits);
        room.raise_limit(room.backlog.last().map_or(lowest, |highest| highest.bits));
        room.reset_limit_if_empty();
        self.forest.claim(&mut room.backlog);
        self.waiting -= room.backlog.len();
        room.backlog.iter().for_each(|record| order.warm(&self.forest.store, record.id));
        self.forest.plant_in_order(&mut room.backlog);
        room.backlog.clear();
        Ok(())
    }
}

impl<S: Store, T: Tuning> Forest<S, T> {
    /// Plants sorted entries as one path of placed children, a valid tree of rank 0, from which each
    /// pop takes O(1). Entries that their abbreviations cannot order become siblings instead, and
    /// are compared only if their turn comes.
    #[inline]
    fn plant_in_order(&mut self, records: &mut [Record<S::Id>]) {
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
