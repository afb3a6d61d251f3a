//! Removing stale and repeated ids from the buckets. An id is stale if its entry has left that bucket.

use super::{Heap, Transfer, Tuning};
use crate::forest::{ByBits, uninterrupted};
use crate::ladder::{Batch, SMALL_BATCH, SortKey};
use crate::store::{Place, Store, try_vec};

/// A stale id takes little memory, and sweeping it out costs a cache miss. So this many are allowed for each
/// entry.
const IDS_PER_ENTRY: usize = 4;

impl<S: Store, T: Tuning> Heap<S, T> {
    /// The calls that left the stale ids pay for the sweep, since those ids outnumber the entries.
    #[inline]
    pub(super) fn sweep_if_due(&mut self) {
        if self.ids_in_buckets() > IDS_PER_ENTRY * self.len + T::MIN_STALE_IDS {
            self.sweep();
        }
    }

    /// Empties the ladders that melds have set aside, and leaves exactly one id for each entry in the
    /// buckets.
    #[inline(never)]
    pub(super) fn sweep(&mut self) {
        let Ok(()) = self.empty_pending_ladders(&mut ByBits(uninterrupted));
        let entries = self.ladder_len() - self.row.len();
        let ids = self.ids_in_buckets();
        if ids <= entries {
            return;
        }

        // `gather` skips absent entries, and marks as absent those that it takes, so it takes each only once.
        // The entries of the row are marked absent meanwhile, so that their stale ids are skipped too.
        self.mark_row(Place::Absent);
        let ladder = self.ladder.as_mut().expect("the ids are in the ladder");
        let trees = &mut self.trees;
        let mut kept = try_vec(entries).unwrap_or_default();
        let mut batch = Batch::<_, SMALL_BATCH>::new(trees.forest.head);
        ladder.blocks().for_each(|ids| {
            batch.gather(&mut trees.forest.store, ids, SortKey::MAX);
            if kept.capacity() > 0 {
                kept.extend(batch.records());
            } else {
                // There was no memory for the list, and the forest needs none.
                batch.records().for_each(|record| trees.insert_root(record));
            }
        });
        ladder.clear_buckets();
        self.mark_row(Place::Ladder);
        kept.into_iter().for_each(|record| self.insert_in_bucket_or_forest(record));
        if let Some(ladder) = &mut self.ladder {
            ladder.note_reinserted(ladder.id_count());
        }
        self.count_transfer(Transfer::Sweep, ids);
    }

    /// Tells the store that each entry of the front row has this place.
    pub(super) fn mark_row(&mut self, place: Place) {
        self.row.iter().for_each(|&record| self.trees.forest.store.move_to(record, place));
    }
}
