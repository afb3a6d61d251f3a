//! Radix buckets, for entries that are too far back to be the minimum yet.
//!
//! A bucket holds only ids. One is *live* while its entry waits with a key anywhere in the bucket's
//! range, and *stale* otherwise. So a change of key within that range files nothing, and an entry
//! that leaves takes nothing out. An entry that leaves a range and comes back has two live ids.

use super::chains::{Chain, LONGEST_BLOCK, Pool};
use super::key::{Bucket, DIGITS, Key, LEVELS, Range};
use crate::store::{Record, Store};

/// The cache misses of so many entries overlap. With one block at a time, splits took twice as long.
pub const HANDFUL: usize = 128;

pub struct Buckets<Id> {
    /// No key that is filed lies below this.
    base: Key,
    /// How many ids there are, live or stale.
    filed: usize,
    /// For each level, a bit for each bucket that has an id.
    occupied: [u64; LEVELS],
    /// Only for the span of levels that has been used, so that a small heap has small buckets.
    chains: Box<[Chain]>,
    /// The bucket of the first chain.
    first: usize,
    pool: Pool<Id>,
    /// The most times that melds have moved any one of these ids to other buckets.
    pub moves: u8,
    /// How many ids a lowering of the base may move, as paid for by pushes.
    credit: usize,
    /// How many ids there were when credit was last earned.
    credited: usize,
}

impl<Id: Copy> Buckets<Id> {
    pub fn new() -> Box<Self> {
        Box::new(Self {
            base: Key::MIN,
            filed: 0,
            occupied: [0; LEVELS],
            chains: Box::default(),
            first: 0,
            pool: Pool::new(),
            moves: 0,
            credit: 0,
            credited: 0,
        })
    }

    #[inline]
    pub fn base(&self) -> Key {
        self.base
    }

    #[inline]
    pub fn filed(&self) -> usize {
        self.filed
    }

    #[inline]
    pub fn len_of(&self, bucket: Bucket) -> usize {
        self.chain(bucket).len()
    }

    #[inline]
    pub fn range_of(&self, bucket: Bucket) -> Range {
        self.base.range_of(bucket)
    }

    /// Files an entry whose key is not below the base. False if memory has run out.
    #[inline(always)]
    pub fn file<S: Store<Id = Id>>(&mut self, store: &S, record: Record<Id>) -> bool {
        self.file_in(self.bucket_for(store, record), record.id)
    }

    #[inline(always)]
    pub fn bucket_for<S: Store<Id = Id>>(&self, store: &S, record: Record<Id>) -> Bucket {
        self.base.bucket_for(
            record.bits,
            #[inline(always)]
            || store.tie_word(record.id),
        )
    }

    #[inline(always)]
    pub fn file_in(&mut self, bucket: Bucket, id: Id) -> bool {
        self.file_at_once(bucket, id) || self.file_in_new_block(bucket, id)
    }

    /// False if the bucket needs a block first.
    #[inline(always)]
    pub fn file_at_once(&mut self, bucket: Bucket, id: Id) -> bool {
        let chain = self.chains.get_mut(bucket.0.wrapping_sub(self.first));
        let is_filed = chain.is_some_and(|chain| self.pool.push(chain, id));
        if is_filed {
            self.occupied[bucket.level()] |= 1 << bucket.digit();
            self.filed += 1;
        }
        is_filed
    }

    #[inline(never)]
    fn file_in_new_block(&mut self, bucket: Bucket, id: Id) -> bool {
        let is_spanned = bucket.0.wrapping_sub(self.first) < self.chains.len() || self.span(bucket).is_some();
        is_spanned
            && self.pool.add_block(&mut self.chains[bucket.0 - self.first], id)
            && self.file_at_once(bucket, id)
    }

    /// Widens the chains to the bucket's level, if there is memory.
    #[cold]
    fn span(&mut self, bucket: Bucket) -> Option<()> {
        let start = bucket.level() * DIGITS;
        let old_first = if self.chains.is_empty() { start } else { self.first };
        let first = old_first.min(start);
        let length = (old_first + self.chains.len()).max(start + DIGITS) - first;
        if length > self.chains.len() {
            let mut chains = bytemuck::try_zeroed_slice_box(length).ok()?;
            chains[old_first - first..][..self.chains.len()].copy_from_slice(&self.chains);
            (self.chains, self.first) = (chains, first);
        }
        Some(())
    }

    #[inline]
    pub fn lowest(&self) -> Option<Bucket> {
        (0..LEVELS).find_map(|level| self.lowest_in(level))
    }

    #[inline]
    pub fn lowest_in(&self, level: usize) -> Option<Bucket> {
        let digits = self.occupied[level];
        (digits != 0).then(|| Bucket(level * DIGITS + digits.trailing_zeros() as usize))
    }

    /// The buckets that have ids now, from the lowest.
    pub fn occupied(&self) -> impl Iterator<Item = Bucket> + use<Id> {
        self.occupied.into_iter().enumerate().flat_map(|(level, digits)| {
            std::iter::successors(Some(digits), |rest| Some(rest & rest.wrapping_sub(1)))
                .take_while(|&rest| rest != 0)
                .map(move |rest| Bucket(level * DIGITS + rest.trailing_zeros() as usize))
        })
    }

    #[inline]
    pub fn blocks_of(&self, bucket: Bucket) -> impl Iterator<Item = &[Id]> {
        self.pool.blocks(self.chain(bucket))
    }

    /// Every id, live or stale, bucket by bucket from the lowest.
    pub fn ids(&self) -> impl Iterator<Item = Id> {
        self.occupied().flat_map(|bucket| self.blocks_of(bucket)).flatten().copied()
    }

    #[inline]
    pub fn clear(&mut self, bucket: Bucket) {
        self.note_emptied(bucket);
        self.pool.clear(&mut self.chains[bucket.0 - self.first]);
    }

    /// Empties a bucket, and hands over its ids up to [`HANDFUL`] at a time. They may be filed again
    /// meanwhile, and filing them all in one bucket needs no memory.
    #[inline]
    pub fn drain(&mut self, bucket: Bucket, mut receive: impl FnMut(&mut Self, &[Id])) {
        let Some(&[filler, ..]) = self.blocks_of(bucket).next() else { return };
        self.note_emptied(bucket);
        let mut chain = std::mem::take(&mut self.chains[bucket.0 - self.first]);
        let mut ids = [filler; HANDFUL];
        while chain.len() > 0 {
            let mut count = 0;
            while count + LONGEST_BLOCK <= HANDFUL
                && let Some(block) = self.pool.pop_block(&mut chain)
            {
                ids[count..][..block.len()].copy_from_slice(block);
                count += block.len();
            }
            receive(self, &ids[..count]);
        }
    }

    /// Moves the base to a key in the range of the lowest bucket, which must be drained next. The
    /// other buckets keep their ranges. With nothing filed, any key will do.
    pub fn raise_base(&mut self, base: Key) {
        self.base = base;
    }

    /// Adds to the credit, and one more for each id by which the buckets have grown since the last time.
    ///
    /// Without that, a plain fill could not afford to lower the base past a share of all its keys.
    pub fn earn(&mut self, credit: usize) {
        self.credit += credit + self.filed.saturating_sub(self.credited);
        self.credited = self.filed;
    }

    /// Makes way for keys from `base` up, and returns how many ids that moved. It refuses to move more
    /// than the credit allows.
    pub fn lower_base(&mut self, base: Key) -> Option<usize> {
        // The levels below the one where the two bases differ all fall into one bucket of that level.
        let whole = base.bucket_for(self.base.bits, || self.base.tie);
        let finer =
            |buckets: &Self| buckets.occupied().take_while(move |bucket| bucket.level() < whole.level());
        let cost = finer(self).map(|bucket| self.len_of(bucket)).sum();
        self.span(whole)?;
        self.credit = self.credit.checked_sub(cost)?;
        self.base = base;
        for bucket in finer(self) {
            // Each block is freed before its ids need one.
            self.drain(bucket, |buckets, ids| ids.iter().for_each(|&id| _ = buckets.file_in(whole, id)));
        }
        Some(cost)
    }

    pub fn allocated_bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.chains) + self.pool.allocated_bytes()
    }

    /// Whether the chains, the masks and the count agree.
    pub fn is_consistent(&self) -> bool {
        let is_right = |bucket: Bucket| {
            let is_marked = self.occupied[bucket.level()] >> bucket.digit() & 1 == 1;
            let len = self.len_of(bucket);
            is_marked == (len > 0) && self.blocks_of(bucket).map(<[Id]>::len).sum::<usize>() == len
        };
        (0..LEVELS * DIGITS).map(Bucket).all(is_right)
            && self.occupied().all(|bucket| self.range_of(bucket).low >= self.base)
            && self.chains.iter().map(|chain| chain.len()).sum::<usize>() == self.filed
    }

    #[inline]
    fn chain(&self, bucket: Bucket) -> Chain {
        self.chains.get(bucket.0.wrapping_sub(self.first)).copied().unwrap_or_default()
    }

    #[inline]
    fn note_emptied(&mut self, bucket: Bucket) {
        self.filed -= self.len_of(bucket);
        self.occupied[bucket.level()] &= !(1 << bucket.digit());
    }
}
