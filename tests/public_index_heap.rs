//! `IndexHeap`, used as a dependent crate would use it.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use padovan::{Fault, IndexHeap, Ties};

/// Each entry's priority and its place among ties.
type Expected = BTreeMap<usize, (i64, i128)>;

fn sorted(expected: &Expected) -> Vec<(usize, i64)> {
    let mut entries: Vec<_> = expected.iter().collect();
    entries.sort_by_key(|entry| entry.1);
    entries.into_iter().map(|(&index, &(priority, _))| (index, priority)).collect()
}

#[test]
fn both_kinds_agree_with_a_sorted_map_under_every_tie_rule() {
    for (capacity, ties) in [Some(2000), None].into_iter().flat_map(|kind| Ties::ALL.map(|ties| (kind, ties)))
    {
        let mut random = fastrand::Rng::with_seed(0);
        let mut heap = IndexHeap::<i64>::with_options(capacity, ties).unwrap();
        let mut expected = Expected::new();
        let stride = if capacity.is_some() { 1 } else { usize::MAX / 2000 };
        for time in 0..20_000 {
            let (index, priority) = (random.usize(..2000) * stride, random.i64(-20..20));
            let old = expected.get(&index).copied();
            let tie_break = match ties {
                Ties::Index => index as i128,
                Ties::Added => old.map_or(time, |old| old.1),
                Ties::Changed => time,
                Ties::Newest => -time,
            };
            match random.u8(..6) {
                0 => {
                    let front =
                        expected.iter().min_by_key(|entry| entry.1).map(|(&index, entry)| (index, entry.0));
                    assert_eq!((heap.peek(), heap.pop()), (front, front));
                    front.map(|(index, _)| expected.remove(&index));
                }
                1 => assert_eq!(heap.remove(index), expected.remove(&index).map(|old| old.0)),
                2 => {
                    heap.assign(index, priority).unwrap();
                    expected.insert(index, (priority, tie_break));
                }
                _ => {
                    let gains = old.is_none_or(|old| priority < old.0);
                    assert_eq!(heap.relax(index, priority), Ok(gains));
                    expected.extend(gains.then_some((index, (priority, tie_break))));
                }
            }
            heap.prefetch_rows(&[0, -1, i64::MAX], &[0.0; 0]);
            heap.prefetch(&[0.0; 0], &[7, usize::MAX]);
        }
        assert!(heap.iter().eq(expected.iter().map(|(&index, entry)| (index, entry.0))));
        assert_eq!(heap.clone().into_sorted_vec(), sorted(&expected));
        assert_eq!(heap.into_sorted_vec(), sorted(&expected));
    }
}

#[test]
fn a_call_that_fails_names_the_cause_and_changes_nothing() {
    let mut heap = IndexHeap::with_capacity(2).unwrap();
    assert_eq!(heap.replace(0, 1.0), Err(Fault::Empty));
    heap.push(0, 1.0).unwrap();
    assert_eq!(heap.push(0, 2.0), Err(Fault::Present));
    assert_eq!(heap.push(usize::MAX, 2.0), Err(Fault::OutOfRange));
    assert_eq!(heap.relax(0, f64::NAN), Err(Fault::NotANumber));
    assert_eq!(heap.update(1, 2.0), Err(Fault::Absent));
    assert_eq!(heap.decrease_key(0, 2.0), Err(Fault::WrongDirection));
    assert_eq!(heap.increase_key(0, 0.0), Err(Fault::WrongDirection));
    assert_eq!(heap.reserve(usize::MAX), Err(Fault::BadCapacity));
    assert_eq!(heap.pushpop(1, 0.5), Ok((1, 0.5)));
    assert_eq!(format!("{heap:?}"), "{0: 1.0}");
}

#[test]
fn it_has_what_a_binary_heap_has() {
    let mut heap =
        IndexHeap::from([(7, Reverse((1.5, 1_u64))), (8, Reverse((1.5, u64::MAX))), (9, Reverse((0.0, 0)))]);
    heap.decrease_key(9, Reverse((2.0, 0))).unwrap();
    heap.retain(|index, _| index != 7);
    let mut other = IndexHeap::default();
    other.append(&mut heap).unwrap();
    assert!(heap.is_empty() && other.contains(8));
    assert_eq!(other.peek(), Some((9, Reverse((2.0, 0)))));
    assert_eq!(other.drain().map(|(index, _)| index).collect::<Vec<_>>(), [8, 9]);
    assert!(std::thread::spawn(move || other.is_empty()).join().unwrap());
}
