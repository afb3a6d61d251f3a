//! Sorting a few keys by counting, for each, the keys below it. That is quadratic, but has no
//! branch to mispredict, and the compiler makes vector code of it for any processor.

#![allow(unsafe_code)]

/// The most keys that are sorted at once.
pub const MOST_SORTED: usize = 128;
/// Four vectors of SSE2 or NEON, or two of AVX2, share each key that they are held against.
const LANES: usize = 16;

pub type ShortKeys = [i32; MOST_SORTED];

/// Writes, for each of the first `count` keys, how many of those are lower.
#[inline]
pub fn count_lower(keys: &ShortKeys, count: usize, counts: &mut ShortKeys) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has just been found to have AVX2.
        return unsafe { count_lower_with_avx2(keys, count, counts) };
    }
    count_lower_portably(keys, count, counts);
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn count_lower_with_avx2(keys: &ShortKeys, count: usize, counts: &mut ShortKeys) {
    count_lower_portably(keys, count, counts);
}

/// It must be inlined to be compiled for AVX2 too.
#[inline(always)]
fn count_lower_portably(keys: &ShortKeys, count: usize, counts: &mut ShortKeys) {
    let groups = counts.as_chunks_mut::<LANES>().0.iter_mut().zip(keys.as_chunks::<LANES>().0);
    for (counts, lanes) in groups.take(count.div_ceil(LANES)) {
        let mut lower = [0; LANES];
        for other in &keys[..count] {
            // Hidden, so that the compiler spreads the lanes over a vector, and not this loop.
            let other = std::hint::black_box(other);
            for (lower, key) in lower.iter_mut().zip(lanes) {
                *lower += i32::from(other < key);
            }
        }
        *counts = lower;
    }
}

#[test]
fn both_twins_count_the_lower_keys() {
    let mut random = fastrand::Rng::with_seed(1);
    for count in 0..=MOST_SORTED {
        for spread in [3, i32::MAX] {
            let keys: ShortKeys = std::array::from_fn(|_| random.i32(0..spread));
            let lower = |key| keys[..count].iter().filter(|&other| other < key).count() as i32;
            let expected: Vec<i32> = keys[..count].iter().map(lower).collect();
            for twin in [count_lower, count_lower_portably] {
                let mut counts = [0; MOST_SORTED];
                twin(&keys, count, &mut counts);
                assert_eq!(counts[..count], expected);
            }
        }
    }
}
