//! The rank rules, cut with its cascade, and make-safe (the paper's section 4).

use super::events::{Event, Observer};
use super::lists::Forest;
use crate::store::{Nodes, State};

impl<S: Nodes, T: Observer> Forest<S, T> {
    /// Makes `v` a root, and repairs the ranks above where it was.
    pub fn cut(&mut self, v: S::Id) {
        self.observer.record(Event::Cut);
        let parent = self.parent_if_in_last_two(v);
        if parent == Some(self.head) {
            return;
        }
        self.unlink(v);
        self.push_last(self.head, v);
        // Only the last two children can be active, so losing any other changes no rank.
        if let Some(parent) = parent {
            self.cascade(parent);
        }
    }

    /// Cascading rank recomputation. It demotes children and never cuts an edge, since an edge
    /// is a comparison remembered.
    fn cascade(&mut self, mut v: S::Id) {
        for length in 1.. {
            self.observer.record(Event::Cascade(length));
            let old_rank = self.node(v).rank;
            self.recompute_rank(v);
            // Most roots cannot tell that they are roots, so a root is demoted too. That does no harm.
            let node = self.node_mut(v);
            node.state = match (node.state, old_rank - node.rank) {
                (State::Noncritical, 1) => State::Critical,
                (State::Noncritical | State::Critical, 1..) => State::Misplaced,
                _ => return,
            };
            match self.parent_if_in_last_two(v) {
                Some(parent) if parent != self.head => v = parent,
                _ => return,
            }
        }
    }

    /// Lowers the rank of a root until rule 3 gives it, so that it may be linked by rank.
    pub(super) fn make_safe(&mut self, root: S::Id) {
        while self.node(root).dangerous
            && let Some(w0) = self.last_child(root)
        {
            self.observer.record(Event::MakeSafe);
            self.node_mut(w0).state = State::Misplaced;
            self.recompute_rank(root);
        }
    }

    fn recompute_rank(&mut self, v: S::Id) {
        let (rule, rank) = loop {
            let Some(w0) = self.seek_inner(v, |forest| forest.last_child(v)) else {
                break (Event::Rule3, 0);
            };
            let w1 = self.seek_inner(v, |forest| forest.previous_sibling(w0));
            let rho0 = self.node(w0).rho();
            let rho1 = w1.map_or(-1, |w1| self.node(w1).rho());
            if rho0 <= rho1 + 1 {
                break (Event::Rule3, rho0 + 1);
            }
            if self.node(w0).state == State::Noncritical {
                break (Event::Rule1, rho0);
            }
            self.observer.record(Event::Rule2);
            self.node_mut(w0).state = State::Misplaced;
        };
        self.observer.record(rule);
        let node = self.node_mut(v);
        node.rank = rank as u8;
        node.dangerous = rule == Event::Rule1;
    }

    /// The inner child of `parent` at the position that `look` inspects, once the misplaced
    /// children found there have been placed.
    fn seek_inner(&mut self, parent: S::Id, look: impl Fn(&Self) -> Option<S::Id>) -> Option<S::Id> {
        loop {
            let child = look(self)?;
            let state = self.node(child).state;
            if state != State::Misplaced {
                return state.is_inner().then_some(child);
            }
            self.observer.record(Event::Placing);
            self.unlink(child);
            self.push_first(parent, child);
            self.node_mut(child).state = State::Placed;
        }
    }
}
