//! Sorting a few keys by counting, for each, the keys below it. That is quadratic, but has no
//! branch to mispredict, and AVX2 makes eight comparisons at once.

#![allow(unsafe_code)]

/// The most keys that are sorted at once.
pub const MOST_SORTED: usize = 128;
const LANES: usize = 8;

pub type Keys = [i32; MOST_SORTED];

/// Replaces each of the first `count` keys by how many of those are lower.
#[inline]
pub fn count_lower(keys: &mut Keys, count: usize) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has just been found to have AVX2.
        return unsafe { count_lower_avx2(keys, count) };
    }
    count_lower_portably(keys, count);
}

fn count_lower_portably(keys: &mut Keys, count: usize) {
    let mut lower = [0; MOST_SORTED];
    for (counts, lanes) in
        lower.chunks_exact_mut(LANES).zip(keys.chunks_exact(LANES)).take(count.div_ceil(LANES))
    {
        for other in &keys[..count] {
            counts.iter_mut().zip(lanes).for_each(|(count, key)| *count += i32::from(other < key));
        }
    }
    *keys = lower;
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn count_lower_avx2(keys: &mut Keys, count: usize) {
    use std::arch::x86_64::{__m256i, _mm256_cmpgt_epi32, _mm256_set1_epi32, _mm256_sub_epi32};

    // Two vectors at a time share each broadcast.
    type Pairs = [[__m256i; 2]; MOST_SORTED / LANES / 2];
    let mut pairs: Pairs = bytemuck::cast(*keys);
    for lanes in pairs.iter_mut().take(count.div_ceil(2 * LANES)) {
        *lanes = keys[..count].iter().fold(bytemuck::Zeroable::zeroed(), |counts: [__m256i; 2], &other| {
            // A true lane is -1.
            [0, 1].map(|half| {
                _mm256_sub_epi32(counts[half], _mm256_cmpgt_epi32(lanes[half], _mm256_set1_epi32(other)))
            })
        });
    }
    *keys = bytemuck::cast(pairs);
}

#[test]
fn both_twins_count_the_lower_keys() {
    let mut random = fastrand::Rng::with_seed(1);
    for count in 0..=MOST_SORTED {
        for spread in [3, i32::MAX] {
            let keys: Keys = std::array::from_fn(|_| random.i32(0..spread));
            let lower = |key| keys[..count].iter().filter(|&other| other < key).count() as i32;
            let expected: Vec<i32> = keys[..count].iter().map(lower).collect();
            for twin in [count_lower, count_lower_portably] {
                let mut counts = keys;
                twin(&mut counts, count);
                assert_eq!(counts[..count], expected);
            }
        }
    }
}
