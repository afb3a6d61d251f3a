//! Sorting by an integer in linear time, so that no bound picks up a logarithm.

use crate::store::try_vec;

/// Below this a comparison sort is faster, and its logarithm is a constant.
const RADIX_FROM: usize = 256;

/// Sorts by a 64-bit key; equal keys end in any order.
pub fn sort_by_u64<T: Copy>(values: &mut [T], key: impl Fn(&T) -> u64) {
    if values.len() >= RADIX_FROM
        && let Ok(scratch) = try_vec(values.len())
    {
        radix_sort(values, scratch, key);
    } else {
        values.sort_unstable_by_key(key);
    }
}

/// Sorts by a 128-bit key.
pub fn sort_by_u128<T: Copy>(values: &mut [T], tie_break: impl Fn(&T) -> u128) {
    let high = |value: &T| (tie_break(value) >> 64) as u64;
    sort_by_u64(values, high);
    for run in values.chunk_by_mut(|a, b| high(a) == high(b)) {
        sort_by_u64(run, |value| tie_break(value) as u64);
    }
}

#[inline(never)]
fn radix_sort<T: Copy>(values: &mut [T], mut scratch: Vec<T>, key: impl Fn(&T) -> u64) {
    if values.is_sorted_by_key(&key) {
        return;
    }
    let first = key(&values[0]);
    let varying = values.iter().fold(0, |mask, value| mask | (key(value) ^ first));
    for shift in (0..64).step_by(8).filter(|shift| (varying >> shift) as u8 != 0) {
        let digit = |value: &T| usize::from((key(value) >> shift) as u8);
        let mut ends = [0; 256];
        for value in &*values {
            ends[digit(value)] += 1;
        }
        for index in 1..ends.len() {
            ends[index] += ends[index - 1];
        }
        scratch.clear();
        scratch.extend_from_slice(values);
        for value in scratch.iter().rev() {
            ends[digit(value)] -= 1;
            values[ends[digit(value)]] = *value;
        }
    }
}

#[test]
fn agrees_with_the_standard_sort() {
    let mut random = fastrand::Rng::with_seed(1);
    for length in [0, 1, RADIX_FROM - 1, RADIX_FROM, 5000] {
        for mask in [0, 0xff, 0xf0_0000_0f00, u64::MAX] {
            let mut values: Vec<u64> = (0..length).map(|_| random.u64(..) & mask).collect();
            let mut expected = values.clone();
            expected.sort_unstable();
            sort_by_u64(&mut values, |&value| value);
            assert_eq!(values, expected);
        }
    }
}
