//! The waiting room: radix buckets for entries that are too far back to be the minimum yet.
//!
//! A record is filed by the highest 6-bit digit in which its bits differ from the limit, and by
//! its own value in that digit. So the buckets cover ascending ranges, finest next to the limit.
//! The room never looks at a node, and does not know which of its records are stale.

use crate::store::try_vec;

const DIGIT_BITS: usize = 6;
const DIGITS: usize = 1 << DIGIT_BITS;
const LEVELS: usize = 64usize.div_ceil(DIGIT_BITS);
const FIRST_CAPACITY: usize = 16;
/// A larger buffer is freed when its bucket is emptied: in time every bucket would hold on to one.
const KEPT_CAPACITY: usize = 128;

/// Packed, so that a 32-bit id makes it 12 bytes.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub struct Record<Id> {
    pub bits: u64,
    pub id: Id,
}

pub struct Room<Id> {
    /// No filed record lies below this.
    limit: u64,
    /// How many records the buckets hold.
    filed: usize,
    /// A bit for each level that has a record, and for each such bucket of each level.
    occupied_levels: u16,
    occupied: [u64; LEVELS],
    buckets: Vec<Vec<Record<Id>>>,
    /// Records taken out of a bucket and not yet filed again or admitted.
    pub backlog: Vec<Record<Id>>,
    /// How many entries have gone to the forest for lying below the limit.
    pub turned_away: usize,
    /// The most times that a meld has moved any one of these records to another room.
    pub moves: u8,
}

impl<Id: Copy> Room<Id> {
    pub fn new() -> Option<Self> {
        let mut buckets = try_vec(LEVELS * DIGITS).ok()?;
        buckets.resize_with(LEVELS * DIGITS, Vec::new);
        let (occupied, backlog) = ([0; LEVELS], Vec::new());
        Some(Self {
            limit: 0,
            filed: 0,
            occupied_levels: 0,
            occupied,
            buckets,
            backlog,
            turned_away: 0,
            moves: 0,
        })
    }

    #[inline]
    pub fn limit(&self) -> u64 {
        self.limit
    }

    #[inline]
    pub fn filed(&self) -> usize {
        self.filed
    }

    /// Files a record, unless it lies below the limit or memory has run out.
    #[inline(always)]
    pub fn file(&mut self, record: Record<Id>) -> bool {
        let (level, digit) = self.place_of(record.bits);
        let bucket = &mut self.buckets[level * DIGITS + digit];
        if record.bits < self.limit || (bucket.len() == bucket.capacity() && !grow(bucket)) {
            return false;
        }
        if bucket.is_empty() {
            self.occupied[level] |= 1 << digit;
            self.occupied_levels |= 1 << level;
        }
        bucket.push(record);
        self.filed += 1;
        true
    }

    /// Whether every filed record is known to lie strictly above `bits`.
    #[inline]
    pub fn is_all_above(&self, bits: u64) -> bool {
        bits < self.limit
            || self.lowest_place().is_none_or(|(level, digit)| {
                let shift = level * DIGIT_BITS;
                bits < ((self.limit >> shift) & !(DIGITS as u64 - 1) | digit as u64) << shift
            })
    }

    /// Swaps the lowest bucket with the backlog, which is empty, and returns the bucket's level.
    #[inline]
    pub fn open_lowest(&mut self) -> usize {
        let Some((level, digit)) = self.lowest_place() else { return 0 };
        if self.backlog.capacity() > KEPT_CAPACITY {
            self.backlog = Vec::new();
        }
        std::mem::swap(&mut self.buckets[level * DIGITS + digit], &mut self.backlog);
        self.filed -= self.backlog.len();
        self.mark_empty(level, digit);
        level
    }

    /// Adds the next buckets of the level to the backlog while it stays within `most` records. A
    /// split leaves buckets of one or two, too few to be worth an admission each.
    #[inline]
    pub fn open_neighbours(&mut self, level: usize, most: usize) {
        while self.occupied[level] != 0 {
            let digit = self.occupied[level].trailing_zeros() as usize;
            let bucket = &mut self.buckets[level * DIGITS + digit];
            if self.backlog.len() + bucket.len() > most || self.backlog.try_reserve(most).is_err() {
                return;
            }
            self.filed -= bucket.len();
            self.backlog.append(bucket);
            self.mark_empty(level, digit);
        }
    }

    /// Raises the limit into the range of the bucket just opened, which moves no other record.
    #[inline]
    pub fn raise_limit(&mut self, bits: u64) {
        self.limit = bits;
    }

    /// An empty room can take any priority again, also after it has admitted an infinity.
    #[inline]
    pub fn reset_limit_if_empty(&mut self) {
        if self.filed == 0 {
            self.limit = 0;
        }
    }

    /// Lets `sift` drop records from each bucket.
    pub fn sift_buckets(&mut self, mut sift: impl FnMut(&mut Vec<Record<Id>>)) {
        for level in 0..LEVELS {
            let mut digits = self.occupied[level];
            while digits != 0 {
                let digit = digits.trailing_zeros() as usize;
                digits &= digits - 1;
                let bucket = &mut self.buckets[level * DIGITS + digit];
                self.filed -= bucket.len();
                sift(bucket);
                self.filed += bucket.len();
                if bucket.is_empty() {
                    if bucket.capacity() > KEPT_CAPACITY {
                        *bucket = Vec::new();
                    }
                    self.mark_empty(level, digit);
                }
            }
        }
    }

    /// Every record, filed or not.
    pub fn records(&self) -> impl Iterator<Item = Record<Id>> {
        self.buckets.iter().flatten().chain(&self.backlog).copied()
    }

    pub fn allocated_bytes(&self) -> usize {
        let records: usize = self.buckets.iter().chain([&self.backlog]).map(Vec::capacity).sum();
        size_of::<Self>() + size_of_val(&*self.buckets) + records * size_of::<Record<Id>>()
    }

    /// Whether each record is in the bucket for its bits, and the masks and the count agree.
    pub fn is_consistent(&self) -> bool {
        let bucket_is_right = |(index, bucket): (usize, &Vec<Record<Id>>)| {
            let (level, digit) = (index / DIGITS, index % DIGITS);
            bucket
                .iter()
                .all(|record| record.bits >= self.limit && self.place_of(record.bits) == (level, digit))
                && (self.occupied[level] >> digit & 1 == 0) == bucket.is_empty()
                && (self.occupied_levels >> level & 1 == 0) == (self.occupied[level] == 0)
        };
        self.buckets.iter().enumerate().all(bucket_is_right)
            && self.buckets.iter().map(Vec::len).sum::<usize>() == self.filed
    }

    #[inline]
    fn place_of(&self, bits: u64) -> (usize, usize) {
        let level = ((bits ^ self.limit) | 1).ilog2() as usize / DIGIT_BITS;
        (level, (bits >> (level * DIGIT_BITS)) as usize % DIGITS)
    }

    #[inline]
    fn lowest_place(&self) -> Option<(usize, usize)> {
        let level = self.occupied_levels.trailing_zeros() as usize;
        Some((level, self.occupied.get(level)?.trailing_zeros() as usize))
    }

    #[inline]
    fn mark_empty(&mut self, level: usize, digit: usize) {
        self.occupied[level] &= !(1 << digit);
        if self.occupied[level] == 0 {
            self.occupied_levels &= !(1 << level);
        }
    }
}

/// Starts with room for a small bucket, which spares the first few doublings.
#[cold]
fn grow<Id>(bucket: &mut Vec<Record<Id>>) -> bool {
    bucket.try_reserve(FIRST_CAPACITY).is_ok()
}
