//! Opening the lowest bucket, once the row has run out.
//!
//! A small bucket is sorted and becomes the row. A large one is split over finer buckets. Each split
//! takes an id down at least one of the 22 levels, so its push pays for all of them.

use super::{Heap, Transfer, Tuning};
use crate::forest::Order;
use crate::room::{Bucket, Buckets, HANDFUL, Key, sort_by_turns};
use crate::store::{Place, Record, Store, try_vec};

impl<S: Store, T: Tuning> Heap<S, T> {
    /// The row must be empty. It may still be afterwards.
    #[inline(never)]
    pub(super) fn open_lowest<O: Order<S>>(&mut self, order: &mut O) -> Result<(), O::Error> {
        let buckets = self.buckets.as_ref().expect("a waiting entry that is not in the row is filed");
        let bucket = buckets.lowest().expect("a waiting entry has a live id");
        let size = buckets.len_of(bucket);
        if size <= T::SMALL_BUCKET && self.has_seats_to_sort(size.max(T::BATCH)) {
            self.fill_row(bucket);
            self.row.iter().for_each(|record| order.warm(self.store(), record.id));
        } else if bucket.level() > 0 {
            self.split(bucket);
        } else {
            self.plant_equal_keys(bucket);
        }
        if size >= T::POLL_EVERY { order.poll() } else { Ok(()) }
    }

    /// Sorting takes as many seats again, for scratch space.
    #[inline]
    fn has_seats_to_sort(&mut self, count: usize) -> bool {
        2 * count <= self.row.capacity()
            || self.row.reserve(2 * count.next_power_of_two(), self.trees.forest.head)
    }

    /// A split leaves buckets of one or two, too few to be worth a sort each. So the bucket's
    /// neighbours come along.
    #[inline]
    fn fill_row(&mut self, mut bucket: Bucket) {
        let Some(buckets) = &mut self.buckets else { return };
        let store = &self.trees.forest.store;
        let filed = buckets.filed();
        let mut limit = self.limit;
        self.row.fill_with(store, |records| {
            let mut count = 0;
            loop {
                let range = buckets.range_of(bucket);
                for ids in buckets.blocks_of(bucket) {
                    count += range.gather(store, ids, &mut records[count..]);
                }
                buckets.clear(bucket);
                limit = range.high;
                match buckets.lowest_in(bucket.level()) {
                    Some(next) if count + buckets.len_of(next) <= T::BATCH => bucket = next,
                    _ => return count,
                }
            }
        });
        let taken = filed - buckets.filed();
        // Later arrivals in a flood of ties would each shift the whole row.
        if self.row.len() > T::BATCH / 2 && store.is_exact(self.row[0].id) {
            limit = Key::of(store, self.row[0]);
        }
        // A heap that has become short goes back to the row alone.
        if self.row.len() == self.len - self.trees.len && self.row.len() < T::SHORT_ROW {
            buckets.occupied().for_each(|only_stale| buckets.clear(only_stale));
            limit = Key::MAX;
        }
        self.set_limit(limit);
        self.long_shifts = 0;
        self.took(Transfer::BucketToRow, taken);
    }

    #[inline(never)]
    fn split(&mut self, bucket: Bucket) {
        let Some(buckets) = &mut self.buckets else { return };
        let trees = &mut self.trees;
        let range = buckets.range_of(bucket);
        trees.forest.observer.took(Transfer::Split, buckets.len_of(bucket));
        let mut records = [Record { bits: 0, id: trees.forest.head }; HANDFUL];
        let base = base_for(&trees.forest.store, buckets, bucket, &mut records);
        buckets.raise_base(base);
        buckets.drain(bucket, |buckets, ids| {
            let live = range.gather(&trees.forest.store, ids, &mut records);
            for &record in &records[..live] {
                if !buckets.file(&trees.forest.store, record) {
                    trees.rescue(record.id);
                }
            }
        });
        self.set_limit(base.previous());
    }

    /// Rough keys that are all equal become roots. Exact ones become a path, in order of their turns.
    fn plant_equal_keys(&mut self, bucket: Bucket) {
        let Some(buckets) = &mut self.buckets else { return };
        let trees = &mut self.trees;
        let key = buckets.range_of(bucket).low;
        trees.forest.observer.took(Transfer::BucketToForest, buckets.len_of(bucket));
        let mut exact = try_vec(buckets.len_of(bucket)).unwrap_or_default();
        buckets.drain(bucket, |_, ids| {
            for &id in ids {
                let store = &mut trees.forest.store;
                let record = Record { bits: store.waiting_bits(id), id };
                if Key::of(store, record) != key {
                    continue;
                }
                if store.is_exact(id) && exact.len() < exact.capacity() {
                    store.move_to(record, Place::Forest);
                    exact.push(record);
                } else {
                    trees.plant_root(record);
                }
            }
        });
        sort_by_turns(&mut exact, |record| trees.forest.store.turn(record.id));
        trees.plant_path(exact.into_iter());
        self.set_limit(key);
    }
}

/// The base for splitting a bucket: the start that its keys share, which skips the levels at which
/// they agree.
///
/// Most buckets show in their first block that there is no level to skip. Then the start of the
/// range will do, and the other keys are not read twice.
fn base_for<S: Store>(
    store: &S,
    buckets: &Buckets<S::Id>,
    bucket: Bucket,
    records: &mut [Record<S::Id>],
) -> Key {
    let range = buckets.range_of(bucket);
    let zero = Key { bits: 0, tie: 0 };
    let mut sample = None;
    let mut varying = zero;
    for ids in buckets.blocks_of(bucket) {
        let live = range.gather(store, ids, records);
        for &record in &records[..live] {
            let sample: Key = *sample.get_or_insert_with(|| Key::of(store, record));
            varying.bits |= record.bits ^ sample.bits;
            varying.tie |= store.tie_word(record.id) ^ sample.tie;
        }
        if varying != zero && zero.bucket_for(varying.bits, || varying.tie).level() + 1 == bucket.level() {
            return range.low;
        }
    }
    sample.map_or(range.low, |sample| sample.prefix(varying))
}
