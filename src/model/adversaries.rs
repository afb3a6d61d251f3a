//! Sequences built against the buckets. The steps that a call takes must not grow with the size.

use super::script::Comparer;
use super::{Id, Reached, Twin};
use crate::heap::Transfer;
use crate::store::Abbreviation;

const HIGH: u64 = 1 << 60;
const EXACT: u8 = 0;

/// A heap at the real thresholds, with a count of its calls.
struct Run {
    pair: Twin<false>,
    calls: usize,
    pops: usize,
}

impl Run {
    fn push(&mut self, priority: u64) -> Id {
        self.calls += 1;
        let claim = self.pair.push(priority, EXACT);
        self.pair.heap.store().redeem(&claim).unwrap()
    }

    fn update(&mut self, id: Id, priority: u64) {
        self.calls += 1;
        self.pair.update(id, priority, EXACT);
    }

    fn peek(&mut self) {
        self.calls += 1;
        self.pair.heap.find_min(&mut Comparer::honest()).unwrap();
    }

    fn pop(&mut self) {
        self.pops += 1;
        self.pair.front(1, true, &mut Comparer::honest());
    }
}

/// Holds the steps against O(1) a call and O(log n) a pop, at two sizes, and sees that the sequence
/// took the way that it aims at.
fn assert_within_bounds(aim: Transfer, sequence: impl Fn(&mut Run, u64)) {
    let [small, large] = [1 << 14, 1 << 17].map(|size| {
        let mut run = Run { pair: Twin::new(), calls: 0, pops: 0 };
        sequence(&mut run, size);
        run.pair.check(true);
        let watched = &run.pair.heap.forest().observer;
        assert!(watched.reached.contains(&Reached::Transfer(aim)), "it never came to {aim:?}");
        watched.steps as f64 / (run.calls + run.pops * size.ilog2() as usize) as f64
    });
    assert!(large < 25.0 && large < 1.2 * small + 1.0, "{small:.1} steps a call, and then {large:.1}");
}

#[test]
fn ever_lower_keys_ahead_of_a_tight_cluster() {
    // Each burst asks for the finely split cluster to be joined, and each peek could split it again.
    assert_within_bounds(Transfer::BaseLowered, |run, size| {
        (0..size).for_each(|offset| _ = run.push(HIGH + offset));
        for _ in 0..size / 64 {
            run.pop();
            let burst: Vec<Id> = (0..300).map(|offset| run.push(HIGH / 2 - offset)).collect();
            run.peek();
            burst.into_iter().for_each(|id| run.update(id, 2 * HIGH));
        }
    });
}

#[test]
fn a_descent_that_the_buckets_cannot_afford() {
    assert_within_bounds(Transfer::RowToForest, |run, size| {
        (0..size).for_each(|offset| _ = run.push(HIGH + offset));
        // A first burst spends the credit that the fill has earned, and the pop splits the cluster again.
        let burst: Vec<Id> = (1..300).map(|offset| run.push(HIGH - offset)).collect();
        burst.into_iter().for_each(|id| run.update(id, 2 * HIGH));
        run.pop();
        for offset in 1..size {
            run.push(HIGH - offset);
            run.peek();
        }
    });
}

#[test]
fn a_fill_with_random_floats_keeps_out_of_the_forest() {
    // The lowest keys keep crossing into a lower exponent, which moves a share of all that is filed.
    for seed in 0..24 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut run = Run { pair: Twin::new(), calls: 0, pops: 0 };
        (0..1 << 16).for_each(|_| _ = run.push(Abbreviation::encode_float(random.f64())));
        assert_eq!(run.pair.heap.planted(), 0, "with seed {seed}");
    }
}

#[test]
fn one_key_at_each_level_in_front_of_all_the_others() {
    // Every split sheds a single entry.
    assert_within_bounds(Transfer::Split, |run, size| {
        (0..200).for_each(|offset| _ = run.push(2 + offset));
        for level in 0..60 {
            run.push(HIGH - (1 << level) - 1);
        }
        (0..size).for_each(|_| _ = run.push(HIGH - 1));
        (0..300).for_each(|_| run.pop());
    });
}

#[test]
fn entries_that_leave_their_buckets_and_come_back() {
    assert_within_bounds(Transfer::Sweep, |run, size| {
        let ids: Vec<Id> = (0..size).map(|offset| run.push(1000 + offset)).collect();
        for turn in 0..12 {
            for (&id, offset) in ids.iter().zip(0..) {
                run.update(id, if turn % 2 == 0 { HIGH + offset } else { 1000 + offset });
            }
            run.peek();
        }
    });
}

#[test]
fn decreases_that_each_become_the_front() {
    assert_within_bounds(Transfer::RowToBuckets, |run, size| {
        let ids: Vec<Id> = (0..size).map(|offset| run.push(HIGH + (offset << 20))).collect();
        for (&id, turn) in ids.iter().cycle().zip(1..4 * size) {
            run.update(id, HIGH - (turn << 30));
            run.peek();
        }
    });
}

#[test]
fn melds_of_equal_heaps_with_a_peek_after_each() {
    assert_within_bounds(Transfer::Unpark, |run, size| {
        let mut random = fastrand::Rng::with_seed(0);
        let mut heaps = std::collections::VecDeque::new();
        for _ in 0..size / 256 {
            (0..256).for_each(|_| _ = run.push(random.u64(2..)));
            heaps.push_back(std::mem::replace(&mut run.pair, Twin::new()));
        }
        while let (Some(mut receiver), donor) = (heaps.pop_front(), heaps.pop_front()) {
            let Some(donor) = donor else {
                run.pair = receiver;
                break;
            };
            receiver.meld(donor);
            receiver.heap.find_min(&mut Comparer::honest()).unwrap();
            heaps.push_back(receiver);
        }
    });
}
