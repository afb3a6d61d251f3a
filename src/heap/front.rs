//! Finding the front among the row, the forest and the buckets.

use super::placing::NO_LIMIT;
use super::{Heap, Tuning, Way};
use crate::forest::Order;
use crate::room::{Record, sort_by_bits};
use crate::store::{Place, Store, try_vec};

impl<S: Store, T: Tuning> Heap<S, T> {
    /// The front node. O(1) amortized; a second call compares nothing.
    #[inline(always)]
    pub fn find_min<O: Order<S>>(&mut self, order: &mut O) -> Result<Option<S::Id>, O::Error> {
        if self.trees.len == 0
            && self.parked.is_empty()
            && let Some(front) = self.front_of_row()
        {
            return Ok(Some(front.id));
        }
        self.search(order)
    }

    /// The front of the row, unless it ties with the next in a way that bits cannot settle.
    #[inline(always)]
    fn front_of_row(&self) -> Option<Record<S::Id>> {
        let (&front, behind) = self.row.split_last()?;
        (self.trees.is_exact(front.id) || behind.last().is_none_or(|next| next.bits != front.bits))
            .then_some(front)
    }

    #[inline(never)]
    fn search<O: Order<S>>(&mut self, order: &mut O) -> Result<Option<S::Id>, O::Error> {
        if !self.row.is_open() {
            self.open_room_if_busy();
        }
        if !self.parked.is_empty() {
            self.unpark(order)?;
        }
        loop {
            let root = self.trees.forest.find_min(order)?;
            if self.len == self.trees.len {
                return Ok(root);
            }
            let root = root.map(|root| (root, self.store().abbreviation(root).bits()));
            let Some(&front) = self.row.last() else {
                let lowest = self.buckets.as_ref().and_then(|buckets| buckets.lowest());
                match (root, lowest) {
                    (Some((root, Some(bits))), Some((bucket, _))) if bits < bucket.lowest => {
                        return Ok(Some(root));
                    }
                    (_, Some((bucket, level))) => self.open_lowest(order, bucket.len(), level)?,
                    (_, None) => unreachable!("each waiting entry has a record"),
                }
                continue;
            };
            match root {
                Some((root, Some(bits))) if bits < front.bits => return Ok(Some(root)),
                Some((root, Some(bits))) if bits == front.bits => {
                    if self.trees.is_exact(root) && self.trees.is_exact(front.id) {
                        return Ok(Some(if self.trees.tie(root) < self.trees.tie(front.id) {
                            root
                        } else {
                            front.id
                        }));
                    }
                    self.plant_front(Way::TiesToForest, front.bits);
                }
                // Only a full comparison can place a root that has no bits.
                Some((_, None)) => self.plant_front(Way::RowToForest, u64::MAX),
                _ if self.front_of_row().is_some() => return Ok(Some(front.id)),
                _ => self.plant_front(Way::TiesToForest, front.bits),
            }
        }
    }

    #[inline]
    fn open_room_if_busy(&mut self) {
        self.searches = self.searches.saturating_add(1);
        let forest = &self.trees.forest;
        let has_bits = |root| forest.store.abbreviation(root).bits().is_some();
        if (self.len > T::BUSY_FROM || T::BUSY_AFTER < self.searches.into())
            && forest.last_child(forest.head).is_some_and(has_bits)
        {
            self.open_room();
        }
    }

    /// Moves the front of the row, up to these bits, to the forest.
    pub(super) fn plant_front(&mut self, way: Way, bits: u64) {
        self.took(way);
        let start = self.row.partition_point(|record| record.bits > bits);
        self.trees.plant_path(self.row[start..].iter().rev().copied());
        self.row.remove_range(start..);
    }

    /// A split moves each record down at least one of the eleven levels, so its push pays for all.
    #[inline(never)]
    fn open_lowest<O: Order<S>>(&mut self, order: &mut O, size: usize, level: usize) -> Result<(), O::Error> {
        let Some(buckets) = &mut self.buckets else { return Ok(()) };
        if size <= T::PREFETCHED && self.len > T::CACHED {
            buckets.lowest_records().for_each(|record| self.trees.forest.store.prefetch(record.id));
        }
        // If the row took most of the heap, most pushes would have to shift it.
        let is_too_much = level > 0 && size > T::SHORT_ROW.max(self.len / 2);
        if size <= T::SMALL_BUCKET && !is_too_much {
            self.fill_row(order, level);
        } else if level > 0 {
            self.limit = buckets.lowest().map_or(self.limit, |(bucket, _)| bucket.lowest - 1);
            buckets.split_lowest(|record| self.trees.rescue(record));
            self.took(Way::Split);
        } else {
            self.plant_equal_bits();
        }
        if size >= T::POLL_EVERY { order.poll() } else { Ok(()) }
    }

    /// Sorts the lowest bucket into the empty row. A split leaves buckets of one or two, too few to
    /// be worth a sort each, so its neighbours come along.
    #[inline]
    fn fill_row<O: Order<S>>(&mut self, order: &O, level: usize) {
        let Some(buckets) = &mut self.buckets else { return };
        while let Some((bucket, next_level)) = buckets.lowest()
            && (self.row.is_empty() || next_level == level && self.row.len() + bucket.len() <= T::BATCH)
        {
            buckets.drain_lowest(|block, count| self.row.stage(block, count));
        }
        let mut highest = 0;
        self.row.retain(|record| {
            highest = highest.max(record.bits);
            self.trees.claim(record, Place::Row)
        });
        let limit = if buckets.filed() == 0 { NO_LIMIT } else { highest };
        self.set_limit(limit);
        self.row.iter().for_each(|record| order.warm(self.store(), record.id));
        self.row.sort(|v| self.trees.tie(v));
        self.took(Way::BucketToRow);
    }

    /// A flood of one priority becomes a path in order of arrival, at no comparison if it is exact.
    fn plant_equal_bits(&mut self) {
        self.took(Way::BucketToForest);
        let (Some(buckets), trees) = (&mut self.buckets, &mut self.trees) else { return };
        let bucket = buckets.take_lowest();
        let mut exact = try_vec(bucket.len()).unwrap_or_default();
        buckets.empty(bucket, |_, block| {
            for &record in block {
                if exact.len() == exact.capacity() || !trees.is_exact(record.id) {
                    if trees.is_live(record) {
                        trees.plant(trees.forest.head, record.id);
                    }
                } else if trees.claim(record, Place::Forest) {
                    exact.push(Record { bits: trees.forest.store.stamp(record.id).serial, ..record });
                }
            }
        });
        // A bucket hands over its newest block first.
        exact.reverse();
        sort_by_bits(&mut exact, |record| record.bits);
        for twins in exact.chunk_by_mut(|a, b| a.bits == b.bits).filter(|twins| twins.len() > 1) {
            sort_by_bits(twins, |record| trees.forest.store.stamp(record.id).edition.into());
        }
        trees.plant_path(exact.into_iter());
    }
}
