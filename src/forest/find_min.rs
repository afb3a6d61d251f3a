//! The two phases of find-min (the paper's section 3).
//!
//! Each link compares first and relinks afterwards, so a failed comparison leaves a valid forest
//! that remembers every comparison before it. Both phases see the roots as a [ring](super::ring).

use std::hint::select_unpredictable;

use super::events::{Event, Observer};
use super::lists::Forest;
use super::order::{Order, precedes};
use crate::store::{Nodes, State, try_vec};

/// A rank this high would take 10¹⁵ nodes.
const RANKS: usize = 128;

impl<S: Nodes, T: Observer> Forest<S, T> {
    /// Links the forest into one tree, and returns its root.
    #[inline]
    pub fn find_min<O: Order<S>>(&mut self, order: &mut O) -> Result<Option<S::Id>, O::Error> {
        if self.has_several_roots() {
            self.link_all_roots(order)?;
        }
        Ok(self.first_child(self.head))
    }

    #[inline(never)]
    fn link_all_roots<O: Order<S>>(&mut self, order: &mut O) -> Result<(), O::Error> {
        self.with_ring_of_roots(|forest| {
            forest.link_equal_ranks(order)?;
            forest.link_in_pairs(order)
        })
    }

    /// The first phase alone, for the lab's heaps that keep a pointer to their minimum.
    pub fn consolidate<O: Order<S>>(&mut self, order: &mut O) -> Result<(), O::Error> {
        if self.first_child(self.head).is_none() {
            return Ok(());
        }
        self.with_ring_of_roots(|forest| forest.link_equal_ranks(order))
    }

    /// Phase 1: leaves safe roots of different ranks.
    fn link_equal_ranks<O: Order<S>>(&mut self, order: &mut O) -> Result<(), O::Error> {
        // Which elements of `root_of_rank` are in use.
        let mut occupied = [false; RANKS];
        let mut next = self.right(self.head);
        let mut visited = 0;
        while next != self.head {
            let mut root = next;
            next = self.right(root);
            visited += 1;
            if visited % T::POLL_EVERY == 0 {
                order.poll()?;
            }
            self.observer.record(Event::RootVisit);
            self.make_safe(root);
            let mut rank = usize::from(self.node(root).rank);
            while std::mem::take(&mut occupied[rank % RANKS]) {
                let (winner, loser) = self.compare_roots(order, self.root_of_rank[rank], root)?;
                self.leave_ring(loser);
                self.push_last(winner, loser);
                self.node_mut(loser).state = State::Noncritical;
                self.node_mut(winner).rank += 1;
                root = winner;
                rank += 1;
            }
            if rank < self.root_of_rank.len() || self.extend_rank_table(rank) {
                self.root_of_rank[rank] = root;
                occupied[rank % RANKS] = true;
            }
        }
        Ok(())
    }

    /// Phase 2: links neighbours from the right, pass after pass, and changes no rank.
    ///
    /// One running winner would find the minimum too, but would get all the losers as its own children, for
    /// the next pop to compare again. Linking in pairs puts them deeper, which the paper's bound relies on.
    fn link_in_pairs<O: Order<S>>(&mut self, order: &mut O) -> Result<(), O::Error> {
        let head = self.head;
        while self.left(head) != self.right(head) {
            let mut right = self.left(head);
            while right != head && self.left(right) != head {
                let left = self.left(right);
                let next = self.left(left);
                let (winner, loser) = self.compare_roots(order, left, right)?;
                self.leave_ring(loser);
                self.push_first(winner, loser);
                self.node_mut(loser).state = State::Placed;
                right = next;
            }
        }
        Ok(())
    }

    /// Compares two roots, and returns the winner and the loser that it is to adopt.
    #[inline(always)]
    pub fn compare_roots<O: Order<S>>(
        &mut self,
        order: &mut O,
        a: S::Id,
        b: S::Id,
    ) -> Result<(S::Id, S::Id), O::Error> {
        self.observer.record(Event::Comparison);
        let a_wins = precedes(&self.store, order, a, b)?;
        let winner = select_unpredictable(a_wins, a, b);
        let loser = select_unpredictable(a_wins, b, a);
        self.observer.record(Event::Link);
        self.store.adopted(loser, winner);
        Ok((winner, loser))
    }

    fn has_several_roots(&self) -> bool {
        let first = self.node(self.head).child;
        self.left(first) != first
    }

    /// Makes the table long enough for this rank. If there is no memory for that, the root stays unlinked
    /// until phase 2.
    #[cold]
    fn extend_rank_table(&mut self, rank: usize) -> bool {
        let length = (rank + 1).next_multiple_of(4);
        let Ok(mut table) = try_vec(length) else { return false };
        table.extend_from_slice(&self.root_of_rank);
        table.resize(length, self.head);
        self.root_of_rank = table.into_boxed_slice();
        true
    }
}
