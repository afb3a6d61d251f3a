//! The two phases of find-min (the paper's section 3).
//!
//! Each link compares first and relinks afterwards, so a failed comparison leaves a valid forest
//! that remembers every comparison before it.

use std::hint::select_unpredictable;

use super::events::{Event, Observer};
use super::lists::Forest;
use super::order::{Order, precedes};
use crate::store::{State, Store};

impl<S: Store, T: Observer> Forest<S, T> {
    /// Links the forest into one tree, and returns its root.
    #[inline]
    pub fn find_min<O: Order<S>>(&mut self, order: &mut O) -> Result<Option<S::Id>, O::Error> {
        if self.has_several_roots() {
            self.link_equal_ranks(order)?;
            self.link_in_pairs(order)?;
        }
        Ok(self.first_child(self.head))
    }

    /// Phase 1: leaves safe roots of different ranks.
    #[inline(never)]
    pub fn link_equal_ranks<O: Order<S>>(&mut self, order: &mut O) -> Result<(), O::Error> {
        // Which slots of `root_of_rank` count. Rank 128 would take 10¹⁵ nodes.
        let mut occupied = 0u128;
        let mut next = self.node(self.head).child;
        let mut visited = 0;
        while next != self.head {
            let mut root = next;
            next = self.node(root).right;
            visited += 1;
            if visited % T::POLL_EVERY == 0 {
                order.poll()?;
            }
            self.observer.record(Event::RootVisit);
            self.make_safe(root);
            let mut rank = usize::from(self.node(root).rank);
            while occupied >> rank & 1 == 1 {
                let (winner, loser) = self.play(order, self.root_of_rank[rank], root)?;
                self.push_last(winner, loser);
                self.node_mut(loser).state = State::Noncritical;
                self.node_mut(winner).rank += 1;
                occupied ^= 1 << rank;
                (root, rank) = (winner, rank + 1);
            }
            if rank < self.root_of_rank.len() || self.extend_rank_table(rank) {
                self.root_of_rank[rank] = root;
                occupied |= 1 << rank;
            }
        }
        Ok(())
    }

    /// Phase 2: links neighbours from the right, pass after pass, and changes no rank.
    ///
    /// One running winner would find the minimum too, but would gather all the losers as its own
    /// children. Pairs hide them at depth, which gives the paper's O(1) on its sequence.
    #[inline(never)]
    fn link_in_pairs<O: Order<S>>(&mut self, order: &mut O) -> Result<(), O::Error> {
        while self.has_several_roots() {
            let mut cursor = self.last_child(self.head);
            while let Some(right) = cursor
                && let Some(left) = self.previous_sibling(right)
            {
                cursor = self.previous_sibling(left);
                let (winner, loser) = self.play(order, left, right)?;
                self.push_first(winner, loser);
                self.node_mut(loser).state = State::Placed;
            }
        }
        Ok(())
    }

    /// Compares two roots and takes the loser off the root list, for the winner to adopt.
    #[inline]
    pub fn play<O: Order<S>>(
        &mut self,
        order: &mut O,
        a: S::Id,
        b: S::Id,
    ) -> Result<(S::Id, S::Id), O::Error> {
        self.observer.record(Event::Comparison);
        let (winner, loser) = select_unpredictable(precedes(&self.store, order, a, b)?, (a, b), (b, a));
        self.observer.record(Event::Link);
        self.unlink(loser);
        self.store.adopted(loser, winner);
        Ok((winner, loser))
    }

    #[inline]
    fn has_several_roots(&self) -> bool {
        let first = self.node(self.head).child;
        self.node(first).left != first
    }

    /// Without memory for the table a root simply stays unlinked until phase 2.
    #[cold]
    fn extend_rank_table(&mut self, rank: usize) -> bool {
        let has_room = self.root_of_rank.try_reserve(rank + 1).is_ok();
        if has_room {
            self.root_of_rank.resize(rank + 1, self.head);
        }
        has_room
    }
}
