//! Melding two heaps in O(1), and finishing that work at the next find-min.

use super::{Heap, NO_WALK, Transfer, Tuning};
use crate::forest::Order;
use crate::ladder::{MAX_BATCH, Pending};
use crate::store::{Arena, Place, Store};

/// Ids that melds have moved more often than this go to the forest, so that a push stays O(1).
const MAX_MELDS: u8 = 3;

impl<V, T: Tuning> Heap<Arena<V>, T> {
    /// Takes over the other heap's entries and handles. O(1) amortized. Ids do not stay valid, since the heap
    /// may be [compacted](Self::compact).
    pub fn meld(&mut self, mut other: Self) {
        self.store_mut().absorb(other.store_mut());
        self.meld_ladders(&mut other);
        let forest = &mut self.trees.forest;
        forest.observer.absorb(&other.trees.forest.observer);
        forest.promote_children(other.trees.forest.head);
        forest.store.release(other.trees.forest.head);
        self.trees.len += other.trees.len;
        (self.len, self.walk_token) = (self.len + other.len, NO_WALK);
        // In the forest no later meld moves these entries again.
        for record in other.tree.records() {
            self.trees.insert_root(record);
            self.count_transfer(Transfer::Meld, 1);
        }
        if self.is_bloated() {
            // If there is no memory to compact the heap, it simply stays as large as it is.
            let _ = self.compact();
        }
    }

    /// The fuller ladder stays in use, with its tree. The other one's buckets become pending, and its tree is
    /// left in `other`.
    fn meld_ladders(&mut self, other: &mut Self) {
        let fullness = |heap: &Self| (heap.ids_in_buckets(), heap.len);
        if fullness(other) > fullness(self) {
            std::mem::swap(&mut self.tree, &mut other.tree);
            std::mem::swap(&mut self.ladder, &mut other.ladder);
            self.set_limit(other.limit);
        }
        self.pending.append(std::mem::take(&mut other.pending));
        if let Some(mut ladder) = other.ladder.take().filter(|ladder| ladder.id_count() > 0) {
            ladder.melds += 1;
            self.pending.append(Pending::one(ladder));
        }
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
        let mut ids = [self.filler(); MAX_BATCH];
        let mut since_poll = 0;
        while let Some(pending) = self.pending.last_mut() {
            if pending.id_count() == 0 {
                self.pending.drop_last();
                continue;
            }
            let melds = pending.melds;
            let mut detached = pending.pop_lowest();
            while let Some(count @ 1..) =
                self.pending.last_mut().map(|pending| pending.buckets.take_some(&mut detached, &mut ids))
            {
                ids[..count].iter().for_each(|&id| self.adopt(id, melds));
                self.count_transfer(Transfer::Meld, count);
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
    fn adopt(&mut self, id: S::Id, melds: u8) {
        if self.store().place(id) != Place::Bucket {
            return;
        }
        let record = self.store().record(id);
        if melds <= MAX_MELDS && self.limit.is_below(self.store(), record) {
            self.ladder_mut().melds = self.ladder_mut().melds.max(melds);
            self.insert_in_bucket_or_forest::<false>(record);
        } else {
            self.trees.insert_root(record);
        }
    }
}
