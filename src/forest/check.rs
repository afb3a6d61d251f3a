//! The forest's invariants, each under a plain sentence.

use super::events::Observer;
use super::lists::Forest;
use super::order::{Order, precedes};
use crate::store::{Nodes, State};

#[derive(Debug, PartialEq, Eq)]
pub enum CheckError<E> {
    /// This invariant does not hold.
    Broken(&'static str),
    NoMemory,
    /// A comparison failed.
    Order(E),
}

pub fn ensure<E>(holds: bool, invariant: &'static str) -> Result<(), CheckError<E>> {
    if holds { Ok(()) } else { Err(CheckError::Broken(invariant)) }
}

impl<S: Nodes, T: Observer> Forest<S, T> {
    pub fn check_order<O: Order<S>>(&self, order: &mut O) -> Result<(), CheckError<O::Error>> {
        for (visited, (v, _)) in self.preorder().enumerate() {
            for child in self.children(v) {
                let inverted = precedes(&self.store, order, child, v).map_err(CheckError::Order)?;
                ensure(!inverted, "no child is ahead of its parent")?;
            }
            if (visited + 1) % T::POLL_EVERY == 0 {
                order.poll().map_err(CheckError::Order)?;
            }
        }
        Ok(())
    }

    /// The other checks rely on this one.
    pub fn check_links<E>(&self, size: usize) -> Result<(), CheckError<E>> {
        let head = self.head;
        ensure(self.left(head) == head && self.right(head) == head, "the head has no siblings")?;
        let mut seen = self.check_list(self.head, size)?;
        // No node is visited before its list has been checked, so broken links cannot trap the walk.
        for (v, _) in self.preorder() {
            seen += self.check_list(v, size)?;
            ensure(seen <= size, "the forest holds no more nodes than it counts")?;
            ensure(self.node(v).state != State::Absent, "no node of the forest is absent")?;
        }
        ensure(seen == size, "the forest holds every node that it counts")
    }

    /// Returns the number of children.
    fn check_list<E>(&self, parent: S::Id, size: usize) -> Result<usize, CheckError<E>> {
        let Some(mut previous) = self.last_child(parent) else { return Ok(0) };
        let last = previous;
        let mut count = 0;
        for child in self.children(parent) {
            count += 1;
            ensure(count <= size, "each list ends at its parent")?;
            ensure(self.left(child) == previous, "left links mirror right links")?;
            previous = child;
        }
        ensure(previous == last, "the first child's left link leads to the last")?;
        Ok(count)
    }

    /// The invariants of the Padovan heap's states and ranks.
    pub fn check_ranks<E>(&self) -> Result<(), CheckError<E>> {
        self.preorder().try_for_each(|(v, _)| self.check_rank(v))
    }

    fn check_rank<E>(&self, v: S::Id) -> Result<(), CheckError<E>> {
        let node = self.node(v);
        let is_placed = |child: &S::Id| self.node(*child).state == State::Placed;
        let placed_first = !self.children(v).skip_while(is_placed).any(|child| is_placed(&child));
        ensure(placed_first, "placed children come first")?;

        let mut w0 = None;
        let mut w1 = None;
        let mut inner = 0;
        let rho = |child: Option<S::Id>| child.map_or(-1, |child| self.node(child).rho());
        for child in self.children(v).filter(|&child| self.node(child).state.is_inner()) {
            ensure(rho(Some(child)) > rho(w0), "ρ strictly increases among inner children")?;
            let links = self.node(child);
            ensure(
                !(links.dangerous && links.state == State::Noncritical),
                "no noncritical child is dangerous",
            )?;
            (w0, w1, inner) = (Some(child), w0, inner + 1);
        }
        ensure(node.rank >= inner, "a rank is at least the number of inner children")?;

        let rule1 = rho(w0) > rho(w1) + 1;
        let rule2 = rule1 && w0.is_some_and(|w0| self.node(w0).state == State::Critical);
        ensure(!rule2, "rule 2 applies only during a recomputation")?;
        ensure(node.dangerous == rule1, "a node is dangerous exactly under rule 1")?;
        ensure(i32::from(node.rank) == rho(w0) + i32::from(!rule1), "every rank obeys rule 1 or rule 3")?;
        let active = w0.into_iter().chain(w1.filter(|_| !rule1));
        ensure(self.active_children(v).eq(active), "the active children are last")?;
        ensure(
            self.active_size(v) >= least_size(node.rank),
            "a node of rank r has M(r) nodes in its active tree",
        )
    }

    fn active_size(&self, v: S::Id) -> u64 {
        let mut size = 1;
        let mut pending = Vec::from_iter(self.active_children(v));
        while let Some(descendant) = pending.pop() {
            size += 1;
            pending.extend(self.active_children(descendant));
        }
        size
    }
}

/// The paper's M(r) = 1 + M(r - 2) + M(r - 3): 1, 2, 3, 4, 6, 8, 11, ...
fn least_size(rank: u8) -> u64 {
    (0..rank).fold((1u64, 2, 3), |(a, b, c), _| (b, c, a.saturating_add(b).saturating_add(1))).0
}
