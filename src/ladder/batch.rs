//! Reading the live entries among some ids, and sorting them with almost no branch to mispredict.

use super::front_row::insert_sorted;
use super::sort_key::SortKey;
use super::vector::ShortKeys;
use crate::store::{MIN_LADDER_BITS, Place, Record, Store};

/// The two sizes of a [`Batch`]. Setting one up costs time in proportion, so the usual one is small.
pub const SMALL_BATCH: usize = 32;
pub const LARGE_BATCH: usize = 128;

/// Up to `N` entries that have been taken out of buckets.
///
/// The store counts them as absent, which is how an entry with several ids is taken only once. The owner of a
/// batch must give each of them a place again.
pub struct Batch<Id, const N: usize> {
    bits: [u64; N],
    ids: [Id; N],
    len: usize,
}

impl<Id: Copy, const N: usize> Batch<Id, N> {
    /// An empty batch. Any id will do as `filler`.
    #[inline]
    pub fn new(filler: Id) -> Self {
        Self { bits: [0; N], ids: [filler; N], len: 0 }
    }

    /// A batch of at most `N` entries that are absent.
    pub fn of(records: &[Record<Id>], filler: Id) -> Self {
        let mut batch = Self { len: records.len(), ..Self::new(filler) };
        for (position, record) in records.iter().enumerate() {
            (batch.bits[position], batch.ids[position]) = (record.bits, record.id);
        }
        batch
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Makes the batch those of at most `N` ids whose entries are in the ladder with a key up to `last_key`.
    ///
    /// No branch depends on whether an id is live. So there is nothing to mispredict, and the cache misses
    /// overlap. It is not inlined, so that the compiler knows that the batch and the store do not overlap.
    #[inline(never)]
    pub fn gather<S: Store<Id = Id>>(&mut self, store: &mut S, ids: &[Id], last_key: SortKey) {
        if last_key.tie() == u128::MAX {
            self.gather_where(store, ids, last_key.bits, |_, _| true);
        } else {
            self.gather_among_ties(store, ids, last_key);
        }
    }

    #[inline(never)]
    fn gather_among_ties<S: Store<Id = Id>>(&mut self, store: &mut S, ids: &[Id], last_key: SortKey) {
        let tie_fits = |store: &S, record: Record<Id>| {
            (record.bits != last_key.bits) | (SortKey::tie_of(store, record.id) <= last_key.tie())
        };
        self.gather_where(store, ids, last_key.bits, tie_fits);
    }

    #[inline]
    fn gather_where<S: Store<Id = Id>>(
        &mut self,
        store: &mut S,
        ids: &[Id],
        last_bits: u64,
        tie_fits: impl Fn(&S, Record<Id>) -> bool,
    ) {
        let span = last_bits - MIN_LADDER_BITS + 1;
        let mut len = 0;
        for &id in ids {
            let bits = store.ladder_bits(id);
            let is_live = (bits.wrapping_sub(MIN_LADDER_BITS) < span) & tie_fits(store, Record { bits, id });
            store.make_absent_if(id, is_live);
            self.bits[len % N] = bits;
            self.ids[len % N] = id;
            len += usize::from(is_live);
        }
        self.len = len;
    }

    #[inline]
    pub fn records(&self) -> impl Iterator<Item = Record<Id>> {
        self.bits.iter().zip(&self.ids).take(self.len).map(|(&bits, &id)| Record { bits, id })
    }

    /// Writes the entries to `row`, which is as long as the batch, with the front last. They are then in the
    /// ladder again.
    #[inline(never)]
    pub fn sort_into<S: Store<Id = Id>>(&self, store: &mut S, row: &mut [Record<Id>]) {
        let mut keys = ShortKeys::<N>::new(self.len);
        keys.append(&self.bits);
        if keys.has_space() {
            self.append_ties(store, &mut keys);
        }
        let mut positions = [0; N];
        let are_distinct = keys.count_greater(&mut positions);
        if !are_distinct {
            separate(&mut positions[..self.len]);
        }
        for (record, &position) in self.records().zip(&positions) {
            row[position as usize] = record;
            store.move_to(record, Place::Ladder);
        }
        if !are_distinct {
            insertion_sort(store, row);
        }
    }

    #[inline]
    fn append_ties<S: Store<Id = Id>>(&self, store: &S, keys: &mut ShortKeys<N>) {
        let ids = &self.ids[..self.len];
        let mut words = [0; N];
        if store.has_wide_tie_breaks() {
            words
                .iter_mut()
                .zip(ids)
                .for_each(|(word, &id)| *word = (SortKey::tie_of(store, id) >> 64) as u64);
            keys.append(&words);
        }
        if keys.has_space() {
            words.iter_mut().zip(ids).for_each(|(word, &id)| *word = SortKey::tie_of(store, id) as u64);
            keys.append(&words);
        }
    }
}

/// Equal short keys all get the first position of their run. This gives each its own, with the oldest entry
/// nearest the front, which is often the right order already.
#[inline(never)]
fn separate(positions: &mut [i32]) {
    let mut taken = [0_u8; LARGE_BATCH];
    for position in positions.iter_mut().rev() {
        let taken = &mut taken[*position as usize % LARGE_BATCH];
        *position += i32::from(*taken);
        *taken += 1;
    }
}

#[inline(never)]
fn insertion_sort<S: Store>(store: &S, row: &mut [Record<S::Id>]) {
    for end in 1..row.len() {
        let record = row[end];
        if store.leaves_before(row[end - 1], record) {
            insert_sorted(store, &mut row[..=end], record);
        }
    }
}
