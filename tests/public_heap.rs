//! The public Rust type, used as a dependent crate would use it.

use std::cell::Cell;
use std::cmp::{Ordering, Reverse};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use padovan::{InvalidHandle, PadovanHeap, Priority};

fn assert_sorts<P: Priority + Clone + std::fmt::Debug>(priorities: impl Iterator<Item = P>) {
    let mut expected: Vec<(usize, P)> = priorities.enumerate().collect();
    let mut heap = PadovanHeap::new();
    heap.extend(expected.iter().cloned());
    expected.sort_by(|a, b| a.1.partial_cmp(&b.1).unwrap());
    assert_eq!(std::iter::from_fn(|| heap.pop()).collect::<Vec<_>>(), expected);
}

#[test]
fn every_built_in_priority_sorts_stably() {
    let mut random = fastrand::Rng::with_seed(0);
    let floats = [f64::NEG_INFINITY, -1.5, -0.0, 0.0, 5e-324, 2.0, f64::INFINITY];
    let strings = ["", "\0", "a", "a\0", "abcdefgh", "abcdefgh\0", "abcdefghi", "é"];
    assert_sorts((0..3000).map(|_| floats[random.usize(..floats.len())]));
    assert_sorts((0..3000).map(|_| strings[random.usize(..strings.len())].to_owned()));
    assert_sorts((0..3000).map(|_| random.i64(..) >> random.u32(..64)));
    assert_sorts((0..3000).map(|_| (Reverse(random.u8(..9)), random.char('a'..'f'))));
    // Enough to reach the chunks that are mapped from the system.
    assert_sorts((0..100_000).map(|_| random.usize(..50_000)));
}

#[test]
fn handles_follow_a_meld_and_die_with_their_entry() {
    let (mut heap, mut donor) = (PadovanHeap::new(), PadovanHeap::new());
    let kept = heap.push("kept", 2);
    let moved = donor.push("moved", 3);
    assert_eq!(heap.get(&moved), Err(InvalidHandle));
    heap.meld(donor);
    assert_eq!(heap.update(&moved, 1), Ok(3));
    assert_eq!(heap.peek(), Some((&"moved", &1)));
    assert_eq!(heap.remove(&moved), Ok(("moved", 1)));
    heap.push("in the same slot", 9);
    assert_eq!(heap.remove(&moved), Err(InvalidHandle));
    assert_eq!(heap.get(&kept), Ok((&"kept", &2)));
    assert_eq!((heap.len(), heap.iter().count(), heap.stats().size), (2, 2, 2));
}

#[test]
fn a_panic_in_any_comparison_leaves_the_heap_whole() {
    thread_local!(static LEFT: Cell<usize> = const { Cell::new(usize::MAX) });
    #[derive(PartialEq)]
    struct Touchy(usize);
    impl PartialOrd for Touchy {
        fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
            if LEFT.replace(LEFT.get().wrapping_sub(1)) == 0 {
                resume_unwind(Box::new(()));
            }
            self.0.partial_cmp(&other.0)
        }
    }
    impl Priority for Touchy {}

    for fuse in 0.. {
        let mut heap = PadovanHeap::new();
        let handles: Vec<_> = (0..40).map(|item| heap.push(item, Touchy(item * 17 % 40 + 1))).collect();
        let mut left = Vec::new();
        LEFT.set(fuse);
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            heap.peek();
            heap.update(&handles[0], Touchy(0)).unwrap();
            left.extend(std::iter::from_fn(|| heap.pop()).map(|(item, _)| item));
        }));
        LEFT.set(usize::MAX);
        left.extend(heap.into_sorted_vec().into_iter().map(|(item, _)| item));
        assert!(left.len() == 40 && left.is_sorted_by_key(|item| item * 17 % 40), "at comparison {fuse}");
        if outcome.is_ok() {
            return assert!(fuse > 100);
        }
    }
}

#[test]
fn it_has_what_a_binary_heap_has() {
    let mut heap: PadovanHeap<_, _> = (0..500).map(|item| (item, item % 7)).collect();
    heap.peek();
    heap.retain(|item, _| item % 2 == 0);
    heap.append(&mut PadovanHeap::from([(501, 3)]));
    let mut expected: Vec<_> = (0..500).step_by(2).map(|item| (item, item % 7)).chain([(501, 3)]).collect();
    expected.sort_by_key(|entry| entry.1);
    assert_eq!(heap.clone().into_sorted_vec(), expected);
    assert_eq!(((&heap).into_iter().count(), heap.drain().count(), heap.len()), (251, 251, 0));
    let handle = heap.push(1, 2);
    assert_eq!(format!("{heap:?}"), "[(1, 2)]");
    heap.clear();
    assert_eq!(heap.get(&handle), Err(InvalidHandle));
    assert!(std::thread::spawn(move || heap.is_empty()).join().unwrap());
}
