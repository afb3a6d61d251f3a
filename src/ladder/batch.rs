//! Reading the live entries among some ids of the buckets.

use super::sort_key::SortKey;
use crate::store::{Place, Record, Store};

/// The most ids that are taken from the buckets at once.
pub const MAX_BATCH: usize = 128;

/// Brings the ids' entries into the cache, with all misses side by side. In the loops that take entries, each load
/// waits for the address of the store before it.
#[inline(always)]
pub fn warm_up<S: Store>(store: &S, ids: &[S::Id]) {
    ids.iter().for_each(|&id| store.prefetch(id));
}

/// If the id's entry is in a bucket with a key up to `last_key`, moves it to this place. Returns the entry, and
/// whether it was moved. So an entry that has several ids is taken only once.
#[inline(always)]
pub fn take_if_live<S: Store>(
    store: &mut S,
    id: S::Id,
    last_key: SortKey,
    place: Place,
) -> (Record<S::Id>, bool) {
    let (bits, is_in_a_bucket) = store.bits_in_bucket(id);
    let record = Record { bits, id };
    let is_in_range =
        if last_key.tie() == u128::MAX { bits <= last_key.bits } else { !last_key.is_below(store, record) };
    store.move_if(is_in_a_bucket & is_in_range, id, place);
    (record, is_in_a_bucket & is_in_range)
}

/// Takes the live entries out of the buckets, and writes them to `records`. The store counts them as absent, so
/// the caller must give each a place again.
///
/// No branch depends on whether an id is live. So there is nothing to mispredict.
#[inline(never)]
pub fn gather<'a, S: Store>(
    store: &mut S,
    ids: &[S::Id],
    last_key: SortKey,
    records: &'a mut [Record<S::Id>],
) -> &'a [Record<S::Id>] {
    warm_up(store, ids);
    let mut len = 0;
    for &id in ids {
        let (record, is_live) = take_if_live(store, id, last_key, Place::Absent);
        records[len] = record;
        len += usize::from(is_live);
    }
    &records[..len]
}
