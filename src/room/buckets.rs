//! Radix buckets, for entries that are too far back to be the minimum yet.
//!
//! A record is filed by the highest 6-bit digit in which its bits differ from the base, and by its
//! own value in that digit. So the buckets cover ascending ranges, finest next to the base. They do
//! not know which of their records are stale.

use super::Record;
use crate::store::{prefetch, try_vec};

const DIGIT_BITS: usize = 6;
const DIGITS: usize = 1 << DIGIT_BITS;
const LEVELS: usize = 64usize.div_ceil(DIGIT_BITS);
pub const BLOCK: usize = 16;
const NO_BLOCK: u32 = u32::MAX;

/// Buckets draw blocks from one pool, so a split reuses the memory that it empties.
struct Block<Id> {
    next: u32,
    records: [Record<Id>; BLOCK],
}

/// A chain of blocks, all full but the first.
#[derive(Clone, Copy)]
pub struct Bucket {
    /// The lowest bits of any record.
    pub lowest: u64,
    len: u32,
    first: u32,
}

impl Bucket {
    const EMPTY: Self = Self { lowest: u64::MAX, len: 0, first: NO_BLOCK };

    #[inline]
    pub fn len(self) -> usize {
        self.len as usize
    }
}

pub struct Buckets<Id> {
    /// No record lies below this.
    base: u64,
    filed: usize,
    /// A bit for each level that has a record, and for each such bucket of each level.
    occupied_levels: u16,
    occupied: [u64; LEVELS],
    buckets: Box<[Bucket; LEVELS * DIGITS]>,
    blocks: Vec<Block<Id>>,
    free: u32,
    /// The most times that melds have moved any one of these records to other buckets.
    pub moves: u8,
    /// How many records a lowering of the base may move, as paid for by pushes.
    pub credit: usize,
}

impl<Id: Copy> Buckets<Id> {
    pub fn new() -> Option<Box<Self>> {
        let mut buckets = try_vec(LEVELS * DIGITS).ok()?;
        buckets.resize(LEVELS * DIGITS, Bucket::EMPTY);
        let (buckets, blocks, occupied) = (buckets.try_into().ok()?, try_vec(DIGITS).ok()?, [0; LEVELS]);
        Some(Box::new(Self {
            base: 0,
            filed: 0,
            occupied_levels: 0,
            occupied,
            buckets,
            blocks,
            free: NO_BLOCK,
            moves: 0,
            credit: 0,
        }))
    }

    #[inline]
    pub fn filed(&self) -> usize {
        self.filed
    }

    /// Files a record that is not below the base. False if memory has run out.
    #[inline(always)]
    pub fn file(&mut self, record: Record<Id>) -> bool {
        let index = self.index_of(record.bits);
        let Bucket { lowest, len, mut first } = self.buckets[index];
        if (len as usize).is_multiple_of(BLOCK) {
            let Some(block) = self.new_block(record, first).filter(|_| len < u32::MAX - BLOCK as u32) else {
                return false;
            };
            first = block;
            self.occupied[index / DIGITS] |= 1 << (index % DIGITS);
            self.occupied_levels |= 1 << (index / DIGITS);
        }
        self.blocks[first as usize].records[len as usize % BLOCK] = record;
        self.buckets[index] = Bucket { lowest: lowest.min(record.bits), len: len + 1, first };
        self.filed += 1;
        true
    }

    /// The lowest bucket that has records, and its level. Those of a bucket of level 0 all tie.
    #[inline]
    pub fn lowest(&self) -> Option<(Bucket, usize)> {
        self.lowest_index().map(|index| (self.buckets[index], index / DIGITS))
    }

    /// Takes out the lowest bucket, for [`Self::empty`].
    #[inline]
    pub fn take_lowest(&mut self) -> Bucket {
        self.lowest_index().map_or(Bucket::EMPTY, |index| self.take(index))
    }

    /// Hands over the records of a bucket that was taken out. They may be filed again meanwhile.
    #[inline(always)]
    pub fn empty(&mut self, bucket: Bucket, mut receive: impl FnMut(&mut Self, &[Record<Id>])) {
        let (mut at, mut count) = (bucket.first, bucket.len().wrapping_sub(1) % BLOCK + 1);
        while let Some(block) = self.blocks.get_mut(at as usize) {
            let (records, next) = (block.records, std::mem::replace(&mut block.next, self.free));
            self.free = at;
            self.blocks
                .get(next as usize)
                .into_iter()
                .for_each(|next| next.records.iter().step_by(4).for_each(|record| prefetch(record)));
            receive(self, &records[..count]);
            (at, count) = (next, BLOCK);
        }
    }

    /// Takes out the lowest bucket, and hands over each block with the number of its records.
    #[inline(always)]
    pub fn drain_lowest(&mut self, mut receive: impl FnMut(&[Record<Id>; BLOCK], usize)) {
        let bucket = self.take_lowest();
        let (mut at, mut count) = (bucket.first, bucket.len().wrapping_sub(1) % BLOCK + 1);
        while let Some(block) = self.blocks.get_mut(at as usize) {
            receive(&block.records, count);
            (at, self.free, count) = (std::mem::replace(&mut block.next, self.free), at, BLOCK);
        }
    }

    /// Spreads the lowest bucket over the levels below its own, by raising the base to its lowest
    /// bits. No other record moves. Those that find no memory go to `refused`.
    #[inline(never)]
    pub fn split_lowest(&mut self, refused: impl FnMut(Record<Id>)) {
        let bucket = self.take_lowest();
        self.base = bucket.lowest;
        self.refile(bucket, |_| true, refused);
    }

    /// Makes way for records from `bits` up, unless that would move more records than the credit.
    pub fn lower_base(&mut self, bits: u64, mut refused: impl FnMut(Record<Id>)) -> bool {
        if self.filed == 0 {
            self.base = 0;
        }
        if bits >= self.base {
            return true;
        }
        // The levels below the one where the bases differ all fall into one bucket of that level.
        let finer = 0..self.index_of(bits) / DIGITS * DIGITS;
        if self.buckets[finer.clone()].iter().map(|bucket| bucket.len()).sum::<usize>() > self.credit {
            return false;
        }
        (self.base, self.credit) = (bits, 0);
        for index in finer {
            let bucket = self.take(index);
            self.refile(bucket, |_| true, &mut refused);
        }
        true
    }

    /// Drops the records that are not wanted. This needs no memory.
    pub fn retain(&mut self, mut wanted: impl FnMut(Record<Id>) -> bool) {
        for index in self.occupied_indices() {
            let bucket = self.take(index);
            self.refile(bucket, &mut wanted, |_| {
                unreachable!("a block is freed before its records need one")
            });
        }
    }

    /// Every record, bucket by bucket from the lowest.
    pub fn records(&self) -> impl Iterator<Item = Record<Id>> {
        self.occupied_indices().flat_map(|index| self.records_of(self.buckets[index]))
    }

    /// The records of the lowest bucket.
    #[inline]
    pub fn lowest_records(&self) -> impl Iterator<Item = Record<Id>> {
        self.records_of(self.lowest().map_or(Bucket::EMPTY, |(bucket, _)| bucket))
    }

    /// The sizes of the buckets that have records.
    pub fn sizes(&self) -> impl Iterator<Item = usize> {
        self.buckets.iter().map(|bucket| bucket.len()).filter(|&size| size > 0)
    }

    pub fn allocated_bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.buckets) + self.blocks.capacity() * size_of::<Block<Id>>()
    }

    /// Whether each record is in the bucket for its bits, and the masks and the count agree.
    pub fn is_consistent(&self) -> bool {
        let bucket_is_right = |(index, &bucket): (usize, &Bucket)| {
            let (level, digit) = (index / DIGITS, index % DIGITS);
            let bits = || self.records_of(bucket).map(|record| record.bits);
            bits().all(|bits| bits >= self.base && self.index_of(bits) == index)
                && (bits().count(), bits().min().unwrap_or(u64::MAX)) == (bucket.len(), bucket.lowest)
                && (self.occupied[level] >> digit & 1 == 0) == (bucket.len == 0)
                && (self.occupied_levels >> level & 1 == 0) == (self.occupied[level] == 0)
        };
        self.buckets.iter().enumerate().all(bucket_is_right)
            && self.buckets.iter().map(|bucket| bucket.len()).sum::<usize>() == self.filed
    }

    fn occupied_indices(&self) -> impl Iterator<Item = usize> + use<Id> {
        self.occupied.into_iter().enumerate().flat_map(|(level, digits)| {
            std::iter::successors(Some(digits), |rest| Some(rest & rest.wrapping_sub(1)))
                .take_while(|&rest| rest != 0)
                .map(move |rest| level * DIGITS + rest.trailing_zeros() as usize)
        })
    }

    fn records_of(&self, bucket: Bucket) -> impl Iterator<Item = Record<Id>> {
        let chain = std::iter::successors(self.blocks.get(bucket.first as usize), |block| {
            self.blocks.get(block.next as usize)
        });
        let counts =
            std::iter::once(bucket.len().wrapping_sub(1) % BLOCK + 1).chain(std::iter::repeat(BLOCK));
        chain.zip(counts).flat_map(|(block, count)| &block.records[..count]).copied()
    }

    #[inline(always)]
    fn refile(
        &mut self,
        bucket: Bucket,
        mut wanted: impl FnMut(Record<Id>) -> bool,
        mut refused: impl FnMut(Record<Id>),
    ) {
        self.empty(bucket, |buckets, records| {
            for &record in records {
                if wanted(record) && !buckets.file(record) {
                    refused(record);
                }
            }
        });
    }

    #[inline]
    fn index_of(&self, bits: u64) -> usize {
        let level = ((bits ^ self.base) | 1).ilog2() as usize / DIGIT_BITS;
        level * DIGITS + (bits >> (level * DIGIT_BITS)) as usize % DIGITS
    }

    #[inline]
    fn lowest_index(&self) -> Option<usize> {
        let level = self.occupied_levels.trailing_zeros() as usize;
        Some(level * DIGITS + self.occupied.get(level)?.trailing_zeros() as usize)
    }

    #[inline]
    fn take(&mut self, index: usize) -> Bucket {
        let (level, bucket) = (index / DIGITS, std::mem::replace(&mut self.buckets[index], Bucket::EMPTY));
        self.filed -= bucket.len();
        self.occupied[level] &= !(1 << (index % DIGITS));
        self.occupied_levels &= !(u16::from(self.occupied[level] == 0) << level);
        bucket
    }

    #[inline(always)]
    fn new_block(&mut self, filler: Record<Id>, next: u32) -> Option<u32> {
        let Some(block) = self.blocks.get_mut(self.free as usize) else { return self.grow(filler, next) };
        let next_free = std::mem::replace(&mut block.next, next);
        Some(std::mem::replace(&mut self.free, next_free))
    }

    #[inline(never)]
    fn grow(&mut self, filler: Record<Id>, next: u32) -> Option<u32> {
        let position = u32::try_from(self.blocks.len()).ok().filter(|&position| position != NO_BLOCK)?;
        if self.blocks.len() == self.blocks.capacity() {
            self.blocks.try_reserve_exact(self.blocks.len() / 2).ok()?;
        }
        self.blocks.push(Block { next, records: [filler; BLOCK] });
        Some(position)
    }
}
