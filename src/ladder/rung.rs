//! Which bucket of a rung a key belongs in.

use super::sort_key::{SortKey, Word};

/// How a rung divides keys: into `count` buckets that are each `1 << shift` wide in one word, from `base` up.
/// The keys of these buckets all share the earlier words of `base`.
#[derive(Clone, Copy)]
pub struct Spacing {
    pub base: SortKey,
    pub word: Word,
    pub shift: u32,
    pub count: usize,
}

impl Spacing {
    /// The spacing of a rung that is only a tail.
    pub const NONE: Self = Self { base: SortKey::MAX, word: Word::Bits, shift: 0, count: 0 };

    /// The lowest value that the word has in the bucket at this position.
    fn start_of(&self, position: usize) -> u64 {
        self.base.word(self.word).wrapping_add((position as u64) << self.shift)
    }

    /// The greatest key of the bucket at this position, which must be less than `count`.
    fn last_key_of(&self, position: usize) -> SortKey {
        let value = self.start_of(position).saturating_add((1 << self.shift) - 1);
        self.base.with_word(self.word, value, u64::MAX)
    }
}

/// Buckets of equal width, and after them a *tail*: one more bucket, for the greater keys up to `last_key`.
///
/// Buckets are opened from the lowest. The lowest that is still unopened also takes any key that is too low
/// for it.
pub struct Rung {
    spacing: Spacing,
    /// The rung's buckets are numbered `first..=tail`, and those before `next` have been opened.
    pub first: usize,
    pub next: usize,
    pub tail: usize,
    last_before_tail: SortKey,
    pub last_key: SortKey,
    /// The lowest bits that are above those of all finer rungs and of the tree.
    lowest_bits: u64,
    pub window: Window,
}

impl Rung {
    pub fn new(spacing: Spacing, first: usize, last_key: SortKey) -> Self {
        let last_before_tail = match spacing.count {
            0 => SortKey::MAX,
            count => spacing.last_key_of(count - 1),
        };
        Self {
            spacing,
            first,
            next: first,
            tail: first + spacing.count,
            last_before_tail,
            last_key,
            lowest_bits: u64::MAX,
            window: Window::default(),
        }
    }

    /// The bucket for a key that is at most `last_key`.
    #[inline]
    pub fn bucket_for(&self, key: SortKey) -> usize {
        let Spacing { base, word, shift, .. } = &self.spacing;
        if key > self.last_before_tail {
            self.tail
        } else if key <= *base {
            self.next
        } else {
            self.next.max(self.first + ((key.word(*word) - base.word(*word)) >> shift) as usize)
        }
    }

    pub fn last_key_of(&self, bucket: usize) -> SortKey {
        if bucket == self.tail {
            return self.last_key;
        }
        let key = self.spacing.last_key_of(bucket - self.first);
        if key < self.last_key { key } else { self.last_key }
    }

    /// Sets the window, given that the finer rungs and the tree have no bits above `finer_bits`.
    #[inline]
    pub fn update_window(&mut self, finer_bits: u64) {
        let Spacing { base, word, shift, .. } = self.spacing;
        self.lowest_bits = finer_bits.saturating_add(1);
        let (low, next) = if self.next == self.tail {
            (self.lowest_bits, self.tail)
        } else if word == Word::Bits {
            (self.spacing.start_of(self.next - self.first), self.next)
        } else {
            // If the buckets go by the tie-break, the bits alone can only tell that a key belongs in the
            // tail.
            (base.bits.saturating_add(1), self.tail)
        };
        // If the limit lies inside the next bucket, the window starts with the bucket after it.
        let (low, next) = if low < self.lowest_bits && next < self.tail {
            (low.saturating_add(1 << shift), next + 1)
        } else {
            (low.max(self.lowest_bits), next)
        };
        let before_tail = (self.tail - next) as u64;
        self.window = Window { low, span: self.last_key.bits.saturating_sub(low), shift, next, before_tail };
    }

    /// A window that contains these bits, if they are enough to tell a key's bucket in this rung.
    #[inline]
    pub fn window_around(&self, bits: u64) -> Option<Window> {
        if self.window.contains(bits) {
            return Some(self.window);
        }
        // After an overflow there is a gap below the buckets, whose keys all go to the next one.
        let gap_end = if self.spacing.word == Word::Bits { self.window.low } else { self.spacing.base.bits };
        let span = gap_end.min(self.last_key.bits).saturating_sub(self.lowest_bits);
        let gap = Window { low: self.lowest_bits, span, shift: 0, next: self.next, before_tail: 0 };
        gap.contains(bits).then_some(gap)
    }
}

/// Keys of one rung whose bucket follows from their bits alone. It is all that the usual insertion reads.
#[derive(Clone, Copy, Default)]
pub struct Window {
    /// The window has the bits `low..low + span`. The bucket `next` starts at `low`.
    low: u64,
    span: u64,
    shift: u32,
    next: usize,
    /// How many buckets there are from `next` on, without the tail.
    before_tail: u64,
}

impl Window {
    pub fn contains(&self, bits: u64) -> bool {
        bits.wrapping_sub(self.low) < self.span
    }

    /// The bucket for bits that the window contains. It has no branch.
    #[inline]
    pub fn bucket_for(&self, bits: u64) -> usize {
        self.next + (bits.wrapping_sub(self.low) >> self.shift).min(self.before_tail) as usize
    }
}
