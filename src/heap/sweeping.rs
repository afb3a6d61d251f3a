//! Removing stale and repeated ids from the buckets. An id is stale if its entry has left that bucket.

use super::{Heap, Transfer, Tuning};
use crate::forest::{ByBits, uninterrupted};
use crate::ladder::{BLOCK, SortKey, gather};
use crate::store::{Record, Store, try_vec};

/// A stale id takes little memory, and sweeping it out costs a cache miss. So this many are allowed for each
/// entry.
const IDS_PER_ENTRY: usize = 4;

impl<S: Store, T: Tuning> Heap<S, T> {
    /// The calls that left the stale ids pay for the sweep, since those ids outnumber the entries and the leaves.
    pub(super) fn sweep_if_due(&mut self) {
        if self.ids_in_buckets() > IDS_PER_ENTRY * self.len + T::MAX_LEAVES {
            self.sweep();
        }
    }

    /// Empties the ladders that melds have set aside, and leaves exactly one id for each entry in the
    /// buckets.
    #[inline(never)]
    pub(super) fn sweep(&mut self) {
        let Ok(()) = self.empty_pending_ladders(&mut ByBits(uninterrupted));
        let ids = self.ids_in_buckets();
        let entries = if ids == 0 { 0 } else { self.ladder_len() - self.in_tree().count() };
        if ids <= entries {
            return;
        }
        let ladder = self.ladder.as_mut().expect("the ids are in the ladder");
        let trees = &mut self.trees;
        let mut kept = try_vec(entries).unwrap_or_default();
        let mut records = [Record { bits: 0, id: trees.forest.head }; BLOCK];
        ladder.blocks().for_each(|ids| {
            let live = gather(&mut trees.forest.store, ids, SortKey::MAX, &mut records);
            if kept.capacity() > 0 {
                kept.extend_from_slice(live);
            } else {
                // There was no memory for the list, and the forest needs none.
                live.iter().for_each(|&record| trees.insert_root(record));
            }
        });
        ladder.clear_buckets();
        kept.into_iter().for_each(|record| self.insert_in_bucket_or_forest::<false>(record));
        if let Some(ladder) = &mut self.ladder {
            ladder.note_reinserted(ladder.id_count());
        }
        self.count_transfer(Transfer::Sweep, ids);
    }
}
