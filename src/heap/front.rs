//! Finding the front among the front row, the forest and the buckets.
//!
//! The row's front is the first entry of the ladder, and the forest's root is the first of the rest. Their
//! sort keys usually tell which of the two leads. If only a full comparison can tell, the row's entries move
//! to the forest, which is the one place where comparisons are made and remembered.

use super::{Heap, Transfer, Tuning};
use crate::forest::Order;
use crate::ladder::SortKey;
use crate::store::{MIN_LADDER_BITS, Record, Store};

impl<S: Store, T: Tuning> Heap<S, T> {
    /// The front entry. O(1) amortized. A second call compares nothing.
    #[inline]
    pub fn find_min<O: Order<S>>(&mut self, order: &mut O) -> Result<Option<Record<S::Id>>, O::Error> {
        match self.known_min() {
            Some(front) => Ok(Some(front)),
            None => self.search(order),
        }
    }

    /// The fast path of [`Self::find_min`]: the row's front, if no other entry could be ahead of it.
    #[inline]
    pub fn known_min(&self) -> Option<Record<S::Id>> {
        self.row
            .front()
            .filter(|&front| self.trees.len == 0 && !self.has_pending() && self.leads_the_ladder(front))
    }

    /// Whether the row's front has no tie that needs a full comparison.
    #[inline]
    fn leads_the_ladder(&self, front: Record<S::Id>) -> bool {
        self.store().is_exact(front.id)
            || match self.row[..] {
                [.., next, _] => next.bits != front.bits,
                _ => SortKey::last_with(front.bits) <= self.limit,
            }
    }

    #[inline(never)]
    fn search<O: Order<S>>(&mut self, order: &mut O) -> Result<Option<Record<S::Id>>, O::Error> {
        if !self.uses_ladder() {
            self.start_using_ladder_if_busy();
        }
        if self.has_pending() {
            self.empty_pending_ladders(order)?;
        }
        loop {
            let root = self.trees.forest.find_min(order)?.map(|root| self.store().record(root));
            if self.ladder_len() == 0 {
                return Ok(root);
            }
            match (root, self.row.front()) {
                (Some(root), None) if self.leads_the_buckets(root) => return Ok(Some(root)),
                (_, None) => self.open_lowest_bucket(order)?,
                // Only a full comparison can place a root that has no abbreviated key.
                (Some(root), Some(_)) if self.store().abbreviation(root.id).bits().is_none() => {
                    self.move_front_to_forest(Transfer::RowToForest, u64::MAX);
                }
                (Some(root), Some(front)) if root.bits < front.bits => return Ok(Some(root)),
                (Some(root), Some(front)) if root.bits == front.bits => {
                    let store = self.store();
                    if store.is_exact(root.id) && store.is_exact(front.id) {
                        return Ok(Some(if store.leaves_before(root, front) { root } else { front }));
                    }
                    self.move_front_to_forest(Transfer::TiesToForest, front.bits);
                }
                (_, Some(front)) if self.leads_the_ladder(front) => return Ok(Some(front)),
                (_, Some(front)) => self.move_front_to_forest(Transfer::TiesToForest, front.bits),
            }
        }
    }

    /// Whether the root is known to be ahead of every entry in the buckets.
    fn leads_the_buckets(&self, root: Record<S::Id>) -> bool {
        let store = self.store();
        if store.is_exact(root.id) {
            !self.limit.is_below(store, root)
        } else {
            store.abbreviation(root.id).bits().is_some_and(|bits| SortKey::last_with(bits) <= self.limit)
        }
    }

    #[inline]
    fn start_using_ladder_if_busy(&mut self) {
        self.find_mins = self.find_mins.saturating_add(1);
        let is_busy = (self.len > T::BUSY_FROM && !self.was_melded) || T::BUSY_AFTER < self.find_mins.into();
        let forest = &self.trees.forest;
        let fits_ladder = |root| forest.store.record(root).bits >= MIN_LADDER_BITS;
        if is_busy && forest.last_child(forest.head).is_some_and(fits_ladder) {
            self.start_using_ladder();
        }
    }

    /// Moves the entries of the row that have at most these bits to the forest.
    fn move_front_to_forest(&mut self, transfer: Transfer, bits: u64) {
        let start = self.row.partition_point(|record| record.bits > bits);
        self.count_transfer(transfer, self.row.len() - start);
        self.trees.insert_path(self.row[start..].iter().rev().copied());
        self.row.truncate(start);
    }
}
