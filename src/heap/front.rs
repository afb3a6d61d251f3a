//! Finding the front among the row, the forest and the buckets.
//!
//! The row's front is the first of the room, and the forest's root the first of the rest. Their
//! bits and turns usually tell which leads. Where only a full comparison can, the row's entries
//! move to the forest, which is the one place where comparisons are made and kept.

use super::{Heap, Transfer, Tuning};
use crate::forest::Order;
use crate::room::Key;
use crate::store::{LOWEST_WAITING_BITS, Record, Store};

impl<S: Store, T: Tuning> Heap<S, T> {
    /// The front entry. O(1) amortized; a second call compares nothing.
    #[inline(always)]
    pub fn find_min<O: Order<S>>(&mut self, order: &mut O) -> Result<Option<Record<S::Id>>, O::Error> {
        match self.row.front() {
            Some(front) if self.trees.len == 0 && self.parked.is_empty() && self.leads_the_room(front) => {
                Ok(Some(front))
            }
            _ => self.search(order),
        }
    }

    /// Whether the row's front is clear of ties that bits cannot settle.
    #[inline]
    fn leads_the_room(&self, front: Record<S::Id>) -> bool {
        self.store().is_exact(front.id)
            || match self.row[..] {
                [.., next, _] => next.bits != front.bits,
                _ => Key::last_with(front.bits) <= self.limit,
            }
    }

    #[inline(never)]
    fn search<O: Order<S>>(&mut self, order: &mut O) -> Result<Option<Record<S::Id>>, O::Error> {
        if !self.row.is_open() {
            self.open_room_if_busy();
        }
        if !self.parked.is_empty() {
            self.unpark(order)?;
        }
        loop {
            let root = self.trees.forest.find_min(order)?.map(|root| self.store().record(root));
            if self.len == self.trees.len {
                return Ok(root);
            }
            match (root, self.row.front()) {
                (Some(root), None) if self.leads_the_buckets(root) => return Ok(Some(root)),
                (_, None) => self.open_lowest(order)?,
                // Only a full comparison can place a root that has no bits.
                (Some(root), Some(_)) if self.store().abbreviation(root.id).bits().is_none() => {
                    self.plant_front(Transfer::RowToForest, u64::MAX);
                }
                (Some(root), Some(front)) if root.bits < front.bits => return Ok(Some(root)),
                (Some(root), Some(front)) if root.bits == front.bits => {
                    let store = self.store();
                    if store.is_exact(root.id) && store.is_exact(front.id) {
                        return Ok(Some(if store.leaves_before(root, front) { root } else { front }));
                    }
                    self.plant_front(Transfer::TiesToForest, front.bits);
                }
                (_, Some(front)) if self.leads_the_room(front) => return Ok(Some(front)),
                (_, Some(front)) => self.plant_front(Transfer::TiesToForest, front.bits),
            }
        }
    }

    fn leads_the_buckets(&self, root: Record<S::Id>) -> bool {
        let store = self.store();
        if store.is_exact(root.id) {
            !self.limit.is_below(store, root)
        } else {
            store.abbreviation(root.id).bits().is_some_and(|bits| Key::last_with(bits) <= self.limit)
        }
    }

    #[inline]
    fn open_room_if_busy(&mut self) {
        self.searches = self.searches.saturating_add(1);
        let is_busy = (self.len > T::BUSY_FROM && !self.was_melded) || T::BUSY_AFTER < self.searches.into();
        let forest = &self.trees.forest;
        let can_wait = |root| forest.store.record(root).bits >= LOWEST_WAITING_BITS;
        if is_busy && forest.last_child(forest.head).is_some_and(can_wait) {
            self.open_room();
        }
    }

    /// Moves the front of the row, up to these bits, to the forest.
    fn plant_front(&mut self, way: Transfer, bits: u64) {
        let start = self.row.partition_point(|record| record.bits > bits);
        self.took(way, self.row.len() - start);
        self.trees.plant_path(self.row[start..].iter().rev().copied());
        self.row.truncate(start);
    }
}
