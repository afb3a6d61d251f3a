//! Sorting a few keys by counting, for each, the keys above it. That is quadratic, but has no branch to
//! mispredict.
//!
//! The two kernels are in [`portable`], as plain Rust of which the compiler makes vector code for any
//! processor. On x86-64 the versions in `avx2` are used instead if the processor has those instructions.

#![allow(unsafe_code)]

/// So many keys are handled together: four vectors of AVX2, or eight of SSE2 or NEON.
const LANES: usize = 32;
/// SSE2 and AVX2 compare only signed numbers, so the sign bit is not used.
const KEY_BITS: u32 = i32::BITS - 1;

/// Up to `N` keys of several words, shortened to the first 31 bits in which they can differ.
pub struct ShortKeys<const N: usize> {
    keys: [i32; N],
    len: usize,
    free_bits: u32,
}

impl<const N: usize> ShortKeys<N> {
    /// `len` keys that have no word yet.
    #[inline]
    pub fn new(len: usize) -> Self {
        const { assert!(N.is_multiple_of(LANES)) };
        Self { keys: [0; N], len, free_bits: KEY_BITS }
    }

    /// Whether another word could still tell keys apart.
    #[inline]
    pub fn has_space(&self) -> bool {
        self.free_bits > 0
    }

    /// Appends one more word to each key, without the leading and trailing bits that all of the words share.
    #[inline]
    pub fn append(&mut self, words: &[u64; N]) {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has AVX2.
            return unsafe { avx2::append(self, words) };
        }
        portable::append(self, words);
    }

    /// Writes, for each key, how many keys are greater. Returns whether all keys are distinct.
    #[inline]
    pub fn count_greater(&self, counts: &mut [i32; N]) -> bool {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has AVX2.
            return unsafe { avx2::count_greater(self, counts) };
        }
        portable::count_greater(self, counts)
    }

    /// The body of [`Self::append`]. It is inlined into both versions, and so compiled for each.
    #[inline(always)]
    fn append_in_groups(&mut self, words: &[u64; N]) {
        let groups = words.as_chunks::<LANES>().0.iter().take(self.len.div_ceil(LANES));
        let mut differing = 0;
        for (group, lanes) in groups.clone().enumerate() {
            for (word, &mask) in lanes.iter().zip(self.lane_masks(group)) {
                differing |= (word ^ words[0]) & i64::from(mask).cast_unsigned();
            }
        }
        if differing == 0 {
            return;
        }
        let top = u64::BITS - differing.leading_zeros();
        let width = (top - differing.trailing_zeros()).min(self.free_bits);
        let mask = i32::MAX >> (KEY_BITS - width);
        self.free_bits -= width;
        for (keys, words) in self.keys.as_chunks_mut::<LANES>().0.iter_mut().zip(groups) {
            for (key, word) in keys.iter_mut().zip(words) {
                *key = *key << width | (word >> (top - width)) as i32 & mask;
            }
        }
    }

    /// The body of [`Self::count_greater`], given a function that does the counting for one group of keys.
    #[inline(always)]
    fn count_in_groups(
        &self,
        counts: &mut [i32; N],
        count_group: impl Fn(&[i32; LANES], &[i32]) -> [i32; LANES],
    ) -> bool {
        let mut ordered_pairs = 0;
        let groups = counts.as_chunks_mut::<LANES>().0.iter_mut().zip(self.keys.as_chunks::<LANES>().0);
        for (group, (counts, lanes)) in groups.take(self.len.div_ceil(LANES)).enumerate() {
            *counts = count_group(lanes, &self.keys[..self.len]);
            for (count, mask) in counts.iter().zip(self.lane_masks(group)) {
                ordered_pairs += count & mask;
            }
        }
        // If the keys are distinct, each pair has been counted once.
        2 * ordered_pairs as usize + self.len == self.len * self.len
    }

    /// All ones for each lane of the group that has a key, and zero for the others. Testing lanes would take
    /// branches.
    #[inline(always)]
    fn lane_masks(&self, group: usize) -> &'static [i32] {
        static MASKS: [[i32; LANES]; 2] = [[-1; LANES], [0; LANES]];
        let used = (self.len - group * LANES).min(LANES);
        &MASKS.as_flattened()[LANES - used..][..LANES]
    }
}

mod portable {
    use super::{LANES, ShortKeys};

    #[inline(never)]
    pub fn append<const N: usize>(keys: &mut ShortKeys<N>, words: &[u64; N]) {
        keys.append_in_groups(words);
    }

    #[inline(never)]
    pub fn count_greater<const N: usize>(keys: &ShortKeys<N>, counts: &mut [i32; N]) -> bool {
        keys.count_in_groups(counts, |lanes, others| {
            let mut greater = [0; LANES];
            for other in others {
                // Without `black_box` the compiler would vectorize this loop, and not the one over the lanes.
                let other = *std::hint::black_box(other);
                for (greater, &key) in greater.iter_mut().zip(lanes) {
                    *greater += i32::from(other > key);
                }
            }
            greater
        })
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::{
        __m256i, _mm256_cmpgt_epi32, _mm256_set1_epi32, _mm256_setzero_si256, _mm256_sub_epi32,
    };

    use super::ShortKeys;

    #[target_feature(enable = "avx2")]
    pub fn append<const N: usize>(keys: &mut ShortKeys<N>, words: &[u64; N]) {
        keys.append_in_groups(words);
    }

    #[target_feature(enable = "avx2")]
    pub fn count_greater<const N: usize>(keys: &ShortKeys<N>, counts: &mut [i32; N]) -> bool {
        keys.count_in_groups(counts, |&lanes, others| {
            let vectors: [__m256i; 4] = bytemuck::cast(lanes);
            let mut greater = [_mm256_setzero_si256(); 4];
            for &other in others {
                let other = _mm256_set1_epi32(other);
                for (greater, keys) in greater.iter_mut().zip(vectors) {
                    // A comparison gives -1 where it holds.
                    *greater = _mm256_sub_epi32(*greater, _mm256_cmpgt_epi32(other, keys));
                }
            }
            bytemuck::cast(greater)
        })
    }
}

#[test]
fn the_portable_and_the_fastest_version_both_count_the_greater_keys() {
    const N: usize = 128;
    let mut random = fastrand::Rng::with_seed(1);
    for (len, spread, shift) in (0..=N).flat_map(|len| [(len, 3, 0), (len, 1 << 15, 40), (len, 1 << 15, 0)]) {
        let words: [[u64; N]; 2] =
            [(); 2].map(|()| [(); N].map(|()| 1 << 60 | random.u64(..spread) << shift));
        let keys: Vec<_> = (0..len).map(|position| (words[0][position], words[1][position])).collect();
        let expected: Vec<_> =
            keys.iter().map(|key| keys.iter().filter(|&other| other > key).count() as i32).collect();
        let are_distinct = std::collections::HashSet::<_>::from_iter(&keys).len() == len;

        let (mut fastest, mut portable) = (ShortKeys::<N>::new(len), ShortKeys::<N>::new(len));
        for words in &words {
            fastest.append(words);
            portable::append(&mut portable, words);
        }
        let mut counts = [[0; N]; 2];
        assert_eq!(fastest.count_greater(&mut counts[0]), are_distinct);
        assert_eq!(portable::count_greater(&portable, &mut counts[1]), are_distinct);
        assert_eq!([&counts[0][..len], &counts[1][..len]], [&expected; 2]);
    }
}
