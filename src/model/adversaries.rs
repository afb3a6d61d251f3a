//! Sequences built against the ladder. The steps that a call takes must not grow with the size.

use super::script::Comparer;
use super::{CheckedHeap, Id, Reached};
use crate::heap::Transfer;
use crate::ladder::MATCHES;
use crate::store::{Abbreviation, Place, Store};

const HIGH: u64 = 1 << 60;
const EXACT: u8 = 0;

/// A heap with a count of its calls.
struct Run<const SHRUNK: bool = false> {
    pair: CheckedHeap<SHRUNK>,
    calls: usize,
    pops: usize,
}

impl<const SHRUNK: bool> Run<SHRUNK> {
    fn push(&mut self, priority: u64) -> Id {
        self.calls += 1;
        let claim = self.pair.push(priority, EXACT);
        self.pair.heap.store().resolve(&claim).unwrap()
    }

    fn update(&mut self, id: Id, priority: u64) {
        self.calls += 1;
        self.pair.update(id, priority, EXACT);
    }

    fn peek(&mut self) {
        self.calls += 1;
        self.pair.heap.find_min(&mut Comparer::honest()).unwrap();
    }

    fn remove(&mut self, id: Id) {
        self.calls += 1;
        self.pair.remove(id);
    }

    fn pop(&mut self) {
        self.pops += 1;
        self.pair.front(1, true, &mut Comparer::honest());
    }

    /// Pushes low keys, which get a rung of their own if they fill the tree. Keys from `HIGH` up share its tail.
    fn push_a_low_rung(&mut self, count: u64) -> Vec<Id> {
        (0..count).map(|offset| self.push(2 + offset % 4096)).collect()
    }
}

/// Runs a sequence at two sizes, and checks that it takes O(1) steps a call and O(log n) a pop. It also
/// checks that the sequence caused the transfer that it aims at.
fn assert_within_bounds(aim: Transfer, sequence: impl Fn(&mut Run, u64)) {
    assert_within_bounds_of(aim, sequence);
}

/// Some sequences reach their constant only with millions of entries, unless the thresholds are shrunk.
fn assert_within_bounds_of<const SHRUNK: bool>(aim: Transfer, sequence: impl Fn(&mut Run<SHRUNK>, u64)) {
    let [small, large] = [1 << 14, 1 << 17].map(|size| {
        let mut run: Run<SHRUNK> = Run { pair: CheckedHeap::new(), calls: 0, pops: 0 };
        MATCHES.set(0);
        sequence(&mut run, size);
        run.pair.check(true);
        let watched = &run.pair.heap.forest().observer;
        assert!(watched.reached.contains(&Reached::Transfer(aim)), "it never came to {aim:?}");
        let steps =
            (watched.steps + MATCHES.get()) as f64 / (run.calls + run.pops * size.ilog2() as usize) as f64;
        run.pair.front(usize::MAX, true, &mut Comparer::honest());
        steps
    });
    assert!(large < 35.0 && large < 1.2 * small + 1.0, "{small:.1} steps a call, and then {large:.1}");
}

#[test]
fn bursts_of_lower_keys_ahead_of_a_tight_cluster() {
    assert_within_bounds(Transfer::NewRung, |run, size| {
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
fn keys_that_fall_for_ever() {
    // Each burst overflows to below the finest rung, and the pops after it make that a still finer one.
    assert_within_bounds(Transfer::Collapse, |run, size| {
        for burst in 0..size / 512 {
            (0..4200).for_each(|offset| _ = run.push(HIGH - ((4200 * burst + offset) << 20)));
            (0..130).for_each(|_| run.pop());
        }
        assert!(run.pair.heap.forest_len() < run.pair.heap.len() / 100);
    });
}

#[test]
fn keys_that_fall_and_are_removed_with_no_peek() {
    // Every id reaches a bucket through an overflow of the tree, and then goes stale there.
    assert_within_bounds(Transfer::Sweep, |run, size| {
        let mut live = std::collections::VecDeque::new();
        for offset in 0..size + 40_000 {
            live.push_back(run.push(HIGH - offset));
            if live.len() > 5000 {
                run.remove(live.pop_front().unwrap());
            }
        }
    });
}

#[test]
fn keys_that_fool_every_sample() {
    // The entries that a sample is about to read get keys far below all the others. So the new rung is for
    // them alone, and all the others go to its tail, to be sampled again.
    assert_within_bounds(Transfer::BucketToForest, |run, size| {
        run.push_a_low_rung(size / 2);
        (0..size).for_each(|offset| _ = run.push(HIGH + offset));
        while run.pair.heap.len() > run.pair.heap.forest_len() {
            let in_tree: Vec<Id> = run.pair.heap.in_tree().collect();
            in_tree.into_iter().for_each(|id| run.remove(id));
            // Moving a key within its bucket leaves the ids, and so the sample, as they are.
            let low = run.pair.heap.limit_bits().saturating_add(1000);
            for (id, offset) in run.pair.heap.next_sample().into_iter().zip(0..) {
                if run.pair.heap.store().place(id) == Place::Bucket {
                    run.update(id, low + offset);
                }
            }
            run.pair.heap.open_one_bucket();
        }
    });
}

#[test]
fn rungs_that_nest_as_deep_as_they_go_in_front_of_a_large_tail() {
    // Each round nests rungs until they collapse, and then empties them, so that the tail is spread again.
    assert_within_bounds_of::<true>(Transfer::Collapse, |run, size| {
        (0..size).for_each(|offset| _ = run.push(HIGH + (offset << 20)));
        for _ in 0..size / 512 {
            let mut nested = Vec::new();
            for depth in 0..20 {
                let first = run.push(HIGH / 2 - (depth << 30) - 10_000);
                nested.extend((0..20).map(|offset| run.push(HIGH / 2 - (depth << 30) - offset)));
                run.remove(first);
                (0..4).for_each(|_| run.pop());
            }
            nested.retain(|&id| run.pair.heap.store().place(id) != Place::Absent);
            nested.sort_unstable_by_key(|id| id.address());
            nested.dedup();
            nested.into_iter().for_each(|id| run.update(id, 2 * HIGH));
            run.peek();
        }
    });
}

#[test]
fn a_far_tail_behind_a_busy_front() {
    // The front uses up rung after rung, and each new one could scan the far entries again.
    assert_within_bounds(Transfer::NewRung, |run, size| {
        (0..size).for_each(|offset| _ = run.push(2 * HIGH + offset));
        let near: Vec<Id> = (0..200).map(|offset| run.push(2 + offset)).collect();
        for (&id, time) in near.iter().cycle().zip(202..4 * size) {
            run.update(id, time * time);
            run.peek();
        }
    });
}

#[test]
fn just_enough_changes_between_peeks_to_make_a_full_tree_stale() {
    assert_within_bounds(Transfer::Growth, |run, size| {
        let ids: Vec<Id> = (0..4096).map(|offset| run.push(HIGH + offset)).collect();
        for (&id, turn) in ids.iter().cycle().zip(0..4 * size) {
            run.update(id, HIGH - turn);
            if turn % 272 == 0 {
                run.peek();
            }
        }
    });
}

#[test]
fn a_bucket_of_stale_ids() {
    assert_within_bounds(Transfer::NewRung, |run, size| {
        let mut ids = run.push_a_low_rung(size / 2);
        ids.extend((0..size).map(|offset| run.push(HIGH + offset)));
        ids[..ids.len() - 40].iter().for_each(|&id| run.remove(id));
        run.peek();
    });
}

#[test]
fn a_fill_whose_start_misleads_the_first_rung() {
    assert_within_bounds(Transfer::Overflow, |run, size| {
        run.push(2);
        (0..8192).for_each(|offset| _ = run.push(HIGH + (offset << 40)));
        (0..size).for_each(|offset| _ = run.push(HIGH - offset));
        (0..size).for_each(|_| run.pop());
    });
}

#[test]
fn a_fill_with_random_floats_keeps_out_of_the_forest() {
    for seed in 0..24 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut run: Run = Run { pair: CheckedHeap::new(), calls: 0, pops: 0 };
        (0..1 << 16).for_each(|_| _ = run.push(Abbreviation::encode_float(random.f64())));
        (0..1 << 12).for_each(|_| run.pop());
        assert_eq!(run.pair.heap.forest_len(), 0, "with seed {seed}");
    }
}

#[test]
fn one_key_at_each_level_in_front_of_all_the_others() {
    assert_within_bounds(Transfer::NewRung, |run, size| {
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
    assert_within_bounds(Transfer::Overflow, |run, size| {
        let ids: Vec<Id> = (0..size).map(|offset| run.push(HIGH + (offset << 20))).collect();
        for (&id, turn) in ids.iter().cycle().zip(1..4 * size) {
            run.update(id, HIGH - (turn << 30));
            run.peek();
        }
    });
}

#[test]
fn melds_of_equal_heaps_with_a_peek_after_each() {
    assert_within_bounds_of::<true>(Transfer::Meld, |run, size| {
        let mut random = fastrand::Rng::with_seed(0);
        let mut heaps = std::collections::VecDeque::new();
        for _ in 0..size / 256 {
            (0..256).for_each(|_| _ = run.push(random.u64(2..)));
            heaps.push_back(std::mem::replace(&mut run.pair, CheckedHeap::new()));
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
