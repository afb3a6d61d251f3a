use std::collections::HashSet;

use super::script::Comparer;
use super::{CheckedHeap, Reached, play};
use crate::forest::{CheckError, Event};
use crate::heap::Transfer;
use crate::store::{Links, Nodes, State};

const ALWAYS_REACHED: [Reached; 9] = [
    Reached::Step(Event::Rule1),
    Reached::Step(Event::Rule2),
    Reached::Step(Event::Rule3),
    Reached::Step(Event::Placing),
    Reached::Step(Event::MakeSafe),
    Reached::Step(Event::Cascade(4)),
    Reached::Transfer(Transfer::Growth),
    Reached::Transfer(Transfer::TreeToForest),
    Reached::Transfer(Transfer::Meld),
];

/// At the real thresholds these need thousands of entries, and the tests in `adversaries.rs` reach them.
const REACHED_IF_SHRUNK: [Transfer; 7] = [
    Transfer::Overflow,
    Transfer::Refill,
    Transfer::AllToTree,
    Transfer::NewRung,
    Transfer::Collapse,
    Transfer::BucketToForest,
    Transfer::Sweep,
];

fn play_seeds<const SHRUNK: bool>(length: usize, rounds: u64) -> HashSet<Reached> {
    // Every honest mode, and every lying one.
    let modes = (0..16).chain(240..=255);
    let scripts = modes.flat_map(|mode| {
        (0..rounds).map(move |round| {
            let mut bytes = vec![mode; length];
            fastrand::Rng::with_seed(u64::from(mode) << 32 | round).fill(&mut bytes[1..]);
            bytes
        })
    });
    scripts.flat_map(|bytes| play::<SHRUNK>(&bytes)).collect()
}

fn assert_reached(events: &HashSet<Reached>, wanted: &[Reached]) {
    let missed: Vec<_> = wanted.iter().filter(|event| !events.contains(event)).collect();
    assert!(missed.is_empty(), "never reached: {missed:?}");
}

#[test]
fn agrees_with_the_model_with_shrunk_thresholds() {
    let events = play_seeds::<true>(4000, 8);
    assert_reached(&events, &ALWAYS_REACHED);
    assert_reached(&events, &REACHED_IF_SHRUNK.map(Reached::Transfer));
}

#[test]
fn agrees_with_the_model_with_real_thresholds() {
    assert_reached(&play_seeds::<false>(12_000, 2), &ALWAYS_REACHED);
}

#[test]
fn the_ladder_recovers_from_a_limit_that_ran_ahead() {
    let mut pair = CheckedHeap::<false>::new();
    for priority in 0..5000 {
        pair.push(u64::MAX - priority, 0);
    }
    pair.front(1, true, &mut Comparer::honest());
    for priority in 1..20_000 {
        pair.push(priority, 0);
    }
    assert!(pair.heap.stats().waiting > 18_000);
    pair.check(true);
    pair.front(usize::MAX, true, &mut Comparer::honest());
}

#[test]
fn a_heap_that_grows_while_it_is_popped_uses_the_ladder() {
    let mut pair = CheckedHeap::<false>::new();
    let mut random = fastrand::Rng::with_seed(0);
    for now in 0..5000 {
        for _ in 0..2 {
            pair.push((1 << 62) + now + random.u64(..10_000), 0);
        }
        pair.front(1, true, &mut Comparer::honest());
    }
    assert!(pair.heap.stats().waiting > 4800);
}

#[test]
fn stale_records_do_not_pile_up() {
    let mut pair = CheckedHeap::<false>::new();
    let handles: Vec<_> = (1..=5000).map(|priority| pair.push(priority, 0)).collect();
    let mut random = fastrand::Rng::with_seed(0);
    for _ in 0..1_000_000 {
        let claim = &handles[random.usize(..handles.len())];
        let id = pair.heap.store().resolve(claim).unwrap();
        pair.update(id, random.u64(1..40_000), 0);
    }
    assert!(pair.heap.allocated_bytes() < 1_000_000);
    pair.check(true);
}

#[test]
fn a_flood_of_the_lowest_bits_leaves_nothing_behind() {
    let mut pair = CheckedHeap::<false>::new();
    let mut handles: Vec<_> = (0..2000).map(|_| pair.push(0, 0)).collect();
    for turn in 0..200_000 {
        let claim = &mut handles[turn % 2000];
        pair.remove(pair.heap.store().resolve(claim).unwrap());
        *claim = pair.push(0, 0);
    }
    assert!(pair.heap.allocated_bytes() < 200_000);
    pair.check(true);
}

#[test]
fn a_small_busy_heap_stays_in_the_tree() {
    let mut pair = CheckedHeap::<false>::new();
    let mut random = fastrand::Rng::with_seed(0);
    (0..10).for_each(|priority| drop(pair.push(priority, 0)));
    for now in 0..100 {
        pair.front(1, true, &mut Comparer::honest());
        pair.push(now + random.u64(..100), 0);
    }
    assert_eq!(pair.heap.stats().front_row, 10);
}

#[test]
fn a_large_tree_is_right_however_many_changes_come_between_peeks() {
    // Only a large tree stops early, and only a long run of changes makes it stale.
    let mut pair = CheckedHeap::<false>::new();
    let mut random = fastrand::Rng::with_seed(0);
    let mut handles: Vec<_> = (0..700).map(|_| pair.push(random.u64(1..300), 0)).collect();
    for round in 0..400 {
        for _ in 0..round % 130 {
            let (position, priority) = (random.usize(..handles.len()), random.u64(1..300));
            match pair.heap.store().resolve(&handles[position]).ok() {
                Some(id) if random.u8(..4) == 0 => pair.remove(id),
                Some(id) => pair.update(id, priority, 0),
                None => handles[position] = pair.push(priority, 0),
            }
        }
        pair.check(true);
        pair.front(round % 3, true, &mut Comparer::honest());
    }
    assert_eq!(pair.heap.stats().front_row, pair.heap.len());
}

#[test]
fn the_checker_notices_each_kind_of_damage() {
    type Damage = fn(&mut Links<super::Id>);
    let damages: [(Damage, &str); 5] = [
        (|node| node.left = node.child, "left links mirror right links"),
        (|node| node.state = State::Placed, "placed children come first"),
        (|node| node.state = State::Absent, "no node of the forest is absent"),
        (|node| node.rank += 1, "a node is dangerous exactly under rule 1"),
        (|node| node.dangerous = true, "no noncritical child is dangerous"),
    ];
    let binomial_tree = || {
        let mut pair = CheckedHeap::<false>::new();
        (0..8).for_each(|priority| drop(pair.push(priority, 2)));
        let root = pair.heap.find_min(&mut Comparer::honest()).unwrap().unwrap().id;
        let last = pair.heap.forest().last_child(root).unwrap();
        (pair.heap, root, last)
    };
    for (damage, invariant) in damages {
        let (mut heap, _, last) = binomial_tree();
        damage(heap.store_mut().links_mut(last));
        assert_eq!(heap.check(&mut Comparer::honest()), Err(CheckError::Broken(invariant)));
    }
    let (mut heap, root, _) = binomial_tree();
    **heap.store_mut().value_mut(root) = 100;
    assert_eq!(
        heap.check(&mut Comparer::honest()),
        Err(CheckError::Broken("no child is ahead of its parent"))
    );
}

#[test]
fn two_priorities_are_told_apart_if_the_limit_lies_among_ties() {
    let mut pair = CheckedHeap::<false>::new();
    let levels = [1 << 50, 2 << 50];
    // An overflow leaves the limit at the first of the lower level.
    (0..5000).for_each(|step| drop(pair.push(levels[usize::from(step % 5 > 1)], 0)));
    pair.front(usize::MAX, true, &mut Comparer::honest());
    let steps = pair.heap.forest().observer.steps;
    assert!(steps < 5 * 5000, "{steps} steps");
}
