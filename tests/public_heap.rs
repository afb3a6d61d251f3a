//! The public Rust type, used as a dependent crate would use it.

use std::cmp::Reverse;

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
