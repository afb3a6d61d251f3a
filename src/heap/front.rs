//! Finding the front among the tree, the forest and the buckets.
//!
//! The tree's front is the first entry of the ladder, and the forest's root is the first of the rest. Their
//! sort keys usually tell which of the two leads. If only a full comparison can tell, the tree's entries move
//! to the forest, which is the one place where comparisons are made and remembered.

use super::{Heap, Transfer, Tuning};
use crate::forest::Order;
use crate::ladder::SortKey;
use crate::store::{Leaf, Record, Store};

impl<S: Store, T: Tuning> Heap<S, T> {
    /// The front entry. O(1) amortized. A second call compares nothing.
    #[inline(always)]
    pub fn find_min<O: Order<S>>(&mut self, order: &mut O) -> Result<Option<Record<S::Id>>, O::Error> {
        match self.known_min() {
            Some(front) => Ok(Some(front)),
            None => Ok(self.search(order)?.map(|front| self.record(front))),
        }
    }

    /// The fast path of [`Self::find_min`]: the tree's front, if no other entry could be ahead of it.
    #[inline(always)]
    pub fn known_min(&mut self) -> Option<Record<S::Id>> {
        if self.trees.len > 0 || self.has_pending() {
            return None;
        }
        self.tree.front_unless_stale(&self.trees.forest.store).filter(|&front| self.leads_the_ladder(front))
    }

    /// An entry that is likely to leave soon, if this is called once after each pop. `cursor` is for this
    /// method alone. The id may be stale.
    #[inline(always)]
    pub fn upcoming(&mut self, cursor: &mut Leaf) -> Option<S::Id> {
        // A tree of one batch is too small to look ahead in.
        let is_one_batch = self.tree.leaves() <= T::SMALL_BUCKET && self.limit.bits < u64::MAX;
        match self.ladder.as_mut().filter(|_| is_one_batch) {
            Some(ladder) => ladder.upcoming(),
            None => self.tree.winner_around(std::mem::replace(cursor, self.tree.next_leaf())),
        }
    }

    /// Whether the tree's front has no tie that needs a full comparison.
    #[inline]
    fn leads_the_ladder(&self, front: Record<S::Id>) -> bool {
        self.store().is_exact(front.id)
            || SortKey::last_with(front.bits) <= self.limit && !self.tree.front_has_an_equal()
    }

    /// It returns only the id, which fits in a register. A record would come back through memory.
    #[inline(never)]
    fn search<O: Order<S>>(&mut self, order: &mut O) -> Result<Option<S::Id>, O::Error> {
        if self.has_pending() {
            self.empty_pending_ladders(order)?;
        }
        loop {
            let root = self.trees.forest.find_min(order)?;
            if self.ladder_len() == 0 {
                return Ok(root);
            }
            let store = &self.trees.forest.store;
            match (root.map(|root| store.record(root)), self.tree.front(store)) {
                (Some(root), None) if self.leads_the_buckets(root) => return Ok(Some(root.id)),
                (_, None) => self.open_lowest_bucket(order)?,
                // Only a full comparison can place a root that has no abbreviated key.
                (Some(root), Some(_)) if store.abbreviation(root.id).bits().is_none() => {
                    self.move_front_to_forest(u64::MAX)
                }
                (Some(root), Some(front)) if root.bits < front.bits => return Ok(Some(root.id)),
                (Some(root), Some(front)) if root.bits == front.bits => {
                    if store.is_exact(root.id) && store.is_exact(front.id) {
                        return Ok([root.id, front.id].into_iter().min_by_key(|&v| store.tie_break(v)));
                    }
                    self.move_front_to_forest(front.bits);
                }
                (_, Some(front)) if self.leads_the_ladder(front) => return Ok(Some(front.id)),
                (_, Some(front)) => self.move_front_to_forest(front.bits),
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

    /// Moves the entries of the tree that have at most these bits to the forest, as one path of placed children.
    /// That is a valid tree of rank 0, from which each pop takes O(1). An entry that is not known to follow the one
    /// before becomes its sibling instead, so that the two are compared only if they reach the front.
    fn move_front_to_forest(&mut self, bits: u64) {
        let mut parent = self.filler();
        let mut previous: Option<Record<S::Id>> = None;
        while let Some(front) = self.tree.front(&self.trees.forest.store).filter(|front| front.bits <= bits) {
            if let Some(ahead) =
                previous.filter(|ahead| ahead.bits != front.bits || self.store().is_exact(ahead.id))
            {
                parent = ahead.id;
            }
            self.tree.remove_front();
            self.trees.insert_under(parent, front);
            self.count_transfer(Transfer::TreeToForest, 1);
            previous = Some(front);
        }
    }
}
