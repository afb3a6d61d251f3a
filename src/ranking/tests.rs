use std::collections::HashSet;

use super::census::Census;
use super::{Match, Tournament};
use crate::store::OutOfMemory;

#[test]
fn the_census_counts_larger_sizes() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut census = Census::new(37).unwrap();
    let sizes = Vec::from_iter((0..99).map(|_| random.u32(1..=37)));
    sizes.iter().for_each(|&size| census.add(size, 1));
    sizes[50..].iter().for_each(|&size| census.add(size, -1));
    for size in 1..=37 {
        assert_eq!(census.larger_than(size), sizes[..50].iter().filter(|&&other| other > size).count());
    }
}

#[test]
fn answers_in_any_order_and_restores_give_the_true_order() {
    for seed in 0..300 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut order = Vec::from_iter(0..random.u32(0..60));
        random.shuffle(&mut order);
        let rank = |item| order.iter().position(|&other| other == item);
        let mut tournament = restore(order.len(), Vec::new(), Vec::new()).unwrap();
        let mut answered = HashSet::new();
        while tournament.settled() != order {
            assert!(order.starts_with(tournament.settled()));
            let count = tournament.settled().len() + random.usize(1..30);
            let limit = random.usize(1..20);
            let questions = tournament.questions(count, limit, carry_on).unwrap();
            assert!((1..=limit).contains(&questions.len()));
            assert_eq!(tournament.questions(count, limit, carry_on).unwrap(), questions);
            if random.u8(..10) == 0 {
                tournament =
                    restore(order.len(), tournament.answers().to_vec(), tournament.open().collect()).unwrap();
            }
            for &(first, second) in questions.iter().rev().filter(|_| random.bool()) {
                assert!(answered.insert((first, second)));
                assert_eq!(tournament.answer((first, second), rank(first) < rank(second)), Ok(true));
                assert_eq!(tournament.answer((first, second), true), Ok(false));
            }
        }
        assert_eq!(tournament.questions(usize::MAX, 9, carry_on).unwrap(), []);
    }
}

#[test]
fn a_state_that_no_run_leads_to_is_refused() {
    for (answers, open) in [
        (vec![(0, 0)], vec![]),
        (vec![(0, 3)], vec![]),
        (vec![(0, 1), (1, 2)], vec![]),
        (vec![(0, 1)], vec![(1, 0)]),
        (vec![], vec![(0, 1)]),
        (vec![], vec![(1, 0), (2, 1)]),
    ] {
        assert!(restore(3, answers, open).is_none());
    }
}

fn restore(items: usize, answers: Vec<Match>, open: Vec<Match>) -> Option<Tournament> {
    Tournament::restore(items, answers, open, carry_on).unwrap()
}

fn carry_on(_step: usize) -> Result<(), OutOfMemory> {
    Ok(())
}
