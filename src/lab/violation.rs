//! Elmasry's violation heap. The last two children are active, and roots are joined in threes.

use super::{Checked, HEAD, Kind, LabForest, USUAL};
use crate::forest::{ByBits, Event, Observer, ensure, uninterrupted};
use crate::store::State;

pub const KIND: Kind = Kind {
    name: "violation",
    is_classic: true,
    has_active_edges: true,
    cut: Some(cut),
    known_parent,
    consolidate,
    check,
    ..USUAL
};

/// The last child, and the one before it.
fn active_children(trees: &LabForest, v: u32) -> [Option<u32>; 2] {
    let last = trees.last_child(v);
    [last, last.and_then(|last| trees.previous_sibling(last))]
}

fn higher_active_child(trees: &LabForest, v: u32) -> Option<u32> {
    let [last, before] = active_children(trees, v);
    if trees.rank_of(before) > trees.rank_of(last) { before } else { last }
}

/// ⌈(r1 + r2) / 2⌉ + 1 over the active children.
fn due_rank(trees: &LabForest, v: u32) -> u8 {
    let [r1, r2] = active_children(trees, v).map(|child| trees.rank_of(child));
    ((r1 + r2 + 1).div_euclid(2) + 1) as u8
}

/// Returns the winner of three roots of equal rank, which adopts the other two.
fn join(trees: &mut LabForest, [a, b, c]: [u32; 3]) -> u32 {
    let Ok((finalist, first_loser)) = trees.compare_roots(&mut ByBits(uninterrupted), a, b);
    trees.unlink(first_loser);
    let Ok((winner, second_loser)) = trees.compare_roots(&mut ByBits(uninterrupted), finalist, c);
    trees.unlink(second_loser);
    if let Some(higher) = higher_active_child(trees, winner) {
        trees.unlink(higher);
        trees.push_last(winner, higher);
    }
    for loser in [first_loser, second_loser] {
        trees.push_last(winner, loser);
        trees.node_mut(loser).state = State::Noncritical;
    }
    trees.node_mut(winner).rank += 1;
    winner
}

/// Puts `v`, which is in no list, just after `sibling`.
fn insert_after(trees: &mut LabForest, sibling: u32, v: u32) {
    let next = trees.node(sibling).right;
    if trees.is_last(sibling) {
        return trees.push_last(next, v);
    }
    trees.node_mut(v).left = sibling;
    trees.node_mut(v).right = next;
    trees.node_mut(sibling).right = v;
    trees.node_mut(next).left = v;
}

fn known_parent(trees: &LabForest, v: u32) -> Option<u32> {
    trees.parent_if_in_last_two(v).filter(|&parent| parent != HEAD)
}

fn cut(trees: &mut LabForest, v: u32) {
    let mut above = known_parent(trees, v);
    if let Some(heir) = higher_active_child(trees, v) {
        trees.unlink(heir);
        insert_after(trees, v, heir);
    }
    trees.make_root(v);
    trees.node_mut(v).rank = due_rank(trees, v);
    while let Some(parent) = above {
        trees.observer.record(Event::Rule3);
        let rank = due_rank(trees, parent);
        if rank >= trees.node(parent).rank {
            return;
        }
        trees.node_mut(parent).rank = rank;
        above = known_parent(trees, parent);
    }
}

fn consolidate(trees: &mut LabForest) {
    let mut of_rank = [[None; 2]; 64];
    let mut next = trees.node(HEAD).child;
    while next != HEAD {
        let mut root = next;
        next = trees.node(root).right;
        trees.observer.record(Event::RootVisit);
        loop {
            match &mut of_rank[usize::from(trees.node(root).rank)] {
                pair @ &mut [Some(a), Some(b)] => (*pair, root) = ([None; 2], join(trees, [a, b, root])),
                [vacant @ None, _] | [_, vacant] => break *vacant = Some(root),
            }
        }
    }
}

fn check(trees: &LabForest) -> Checked {
    let is_backed = |(v, _)| trees.node(v).rank <= due_rank(trees, v);
    ensure(trees.preorder().all(is_backed), "no rank is higher than its active children allow")
}
