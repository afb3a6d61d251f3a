//! Sorting a few records into the row's order, with almost no branch to mispredict.
//!
//! Each record gets a short key: the first 24 bits in which the records' keys differ, over its
//! position. Counting the lower short keys puts it in place, but for records whose 24 bits agree.
//! Insertion then mends those.

use std::cell::Cell;

use super::vector::{MOST_SORTED, ShortKeys, count_lower};
use crate::store::{Record, Store};

const POSITION_BITS: u32 = MOST_SORTED.ilog2();
const ROUGH_BITS: u32 = i32::BITS - 1 - POSITION_BITS;

/// Sorts up to [`MOST_SORTED`] records into the start of `row`. An entry that comes more than once
/// is kept once. Returns how many are kept.
#[inline]
pub fn sort_into<S: Store>(store: &S, records: &[Record<S::Id>], row: &mut [Record<S::Id>]) -> usize {
    let count = records.len();
    if count <= 1 {
        row[..count].copy_from_slice(records);
        return count;
    }
    let mut keys = [0; MOST_SORTED];
    write_short_keys(store, records, &mut keys);
    let mut places = [0; MOST_SORTED];
    count_lower(&keys, count, &mut places);
    let mut rough = [0; MOST_SORTED];
    for ((&record, key), &place) in records.iter().zip(&keys).zip(&places) {
        row[place as usize] = record;
        rough[place as usize % MOST_SORTED] = key >> POSITION_BITS;
    }
    let agree = rough[..count].iter().zip(&rough[1..count]).fold(false, |any, (a, b)| any | (a == b));
    if agree { mend(store, &mut row[..count]) } else { count }
}

/// Lower short keys stand for later entries, since the row's front is at its end.
#[inline]
fn write_short_keys<S: Store>(store: &S, records: &[Record<S::Id>], keys: &mut ShortKeys) {
    let leading = |word: u64, varying: u64| (!word & varying).unbounded_shl(varying.leading_zeros());
    let short =
        |word: u64, position: usize| ((word >> (64 - ROUGH_BITS)) as i32) << POSITION_BITS | position as i32;
    let bits_mask = varying(records.iter().map(|record| record.bits));
    let width = u64::BITS.saturating_sub(bits_mask.leading_zeros() + bits_mask.trailing_zeros());
    let numbered = keys.iter_mut().zip(records).enumerate();
    if width >= ROUGH_BITS {
        numbered
            .for_each(|(position, (key, record))| *key = short(leading(record.bits, bits_mask), position));
        return;
    }
    let mut ties = [0; MOST_SORTED];
    ties.iter_mut().zip(records).for_each(|(tie, record)| *tie = store.tie_word(record.id));
    let tie_mask = varying(ties[..records.len()].iter().copied());
    for ((position, (key, record)), tie) in numbered.zip(&ties) {
        *key = short(leading(record.bits, bits_mask) | leading(*tie, tie_mask) >> width, position);
    }
}

/// The bits in which the words differ.
#[inline(always)]
fn varying(words: impl Iterator<Item = u64>) -> u64 {
    let (in_any, in_all) = words.fold((0, u64::MAX), |(any, all), word| (any | word, all & word));
    in_any ^ in_all
}

/// An insertion sort that drops repeated entries. Returns how many records are left.
#[inline(never)]
fn mend<S: Store>(store: &S, row: &mut [Record<S::Id>]) -> usize {
    for end in 1..row.len() {
        let record = row[end];
        sink(store, &mut row[..=end], record);
    }
    let mut kept = 1;
    for position in 1..row.len() {
        row[kept] = row[position];
        kept += usize::from(row[kept].id != row[kept - 1].id);
    }
    kept
}

/// Puts the record in its place in a run that is sorted, but for a gap at its end. Returns that place.
#[inline(always)]
pub fn sink<S: Store>(store: &S, run: &mut [Record<S::Id>], record: Record<S::Id>) -> usize {
    // Windows need no checks of bounds, and cells let them be written.
    let run = Cell::from_mut(run).as_slice_of_cells();
    for (position, pair) in run.windows(2).enumerate().rev() {
        if !store.leaves_before(pair[0].get(), record) {
            pair[1].set(record);
            return position + 1;
        }
        pair[1].set(pair[0].get());
    }
    run[0].set(record);
    0
}
