//! Sorting a few keys by counting, for each, the keys above it. That is quadratic, but has no branch to mispredict.
//!
//! Each function is plain Rust, of which the compiler makes vector code for any processor. On x86-64 it is compiled a
//! second time for AVX2, which is used if the processor has it.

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
    #[inline(always)]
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
            return unsafe { self.append_with_avx2(words) };
        }
        self.append_portably(words);
    }

    /// Writes, for each key, how many keys are greater. Returns whether all keys are distinct.
    #[inline]
    pub fn count_greater(&self, counts: &mut [i32; N]) -> bool {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has AVX2.
            return unsafe { self.count_greater_with_avx2(counts) };
        }
        self.count_greater_portably(counts)
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn append_with_avx2(&mut self, words: &[u64; N]) {
        self.append_portably(words);
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn count_greater_with_avx2(&self, counts: &mut [i32; N]) -> bool {
        self.count_greater_portably(counts)
    }

    /// This must be inlined to be compiled for AVX2 too.
    #[inline(always)]
    fn append_portably(&mut self, words: &[u64; N]) {
        let groups = self.len.div_ceil(LANES);
        let mut differing = 0;
        for (group, lanes) in words.as_chunks::<LANES>().0.iter().take(groups).enumerate() {
            let used = (self.len - group * LANES) as i64;
            for (lane, word) in (0..).zip(lanes) {
                differing |= if lane < used { word ^ words[0] } else { 0 };
            }
        }
        if differing == 0 {
            return;
        }
        let top = u64::BITS - differing.leading_zeros();
        let width = (top - differing.trailing_zeros()).min(self.free_bits);
        let mask = i32::MAX >> (KEY_BITS - width);
        self.free_bits -= width;
        for (keys, words) in
            self.keys.as_chunks_mut::<LANES>().0.iter_mut().zip(words.as_chunks::<LANES>().0).take(groups)
        {
            for (key, word) in keys.iter_mut().zip(words) {
                *key = *key << width | (word >> (top - width)) as i32 & mask;
            }
        }
    }

    /// This must be inlined to be compiled for AVX2 too.
    #[inline(always)]
    fn count_greater_portably(&self, counts: &mut [i32; N]) -> bool {
        let mut ordered_pairs = 0;
        let groups = counts.as_chunks_mut::<LANES>().0.iter_mut().zip(self.keys.as_chunks::<LANES>().0);
        for (group, (counts, lanes)) in groups.take(self.len.div_ceil(LANES)).enumerate() {
            let mut greater = [0; LANES];
            for other in &self.keys[..self.len] {
                // Without `black_box` the compiler would vectorize this loop, and not the one over the lanes.
                let other = *std::hint::black_box(other);
                for (greater, &key) in greater.iter_mut().zip(lanes) {
                    *greater += i32::from(other > key);
                }
            }
            *counts = greater;
            let used = (self.len - group * LANES) as i32;
            for (lane, count) in (0..).zip(greater) {
                ordered_pairs += if lane < used { count } else { 0 };
            }
        }
        2 * ordered_pairs as usize + self.len == self.len * self.len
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
            portable.append_portably(words);
        }
        let mut counts = [[0; N]; 2];
        assert_eq!(fastest.count_greater(&mut counts[0]), are_distinct);
        assert_eq!(portable.count_greater_portably(&mut counts[1]), are_distinct);
        assert_eq!([&counts[0][..len], &counts[1][..len]], [&expected; 2]);
    }
}
