//! Which of two nodes leaves first.

use std::cmp::Ordering;
use std::convert::Infallible;
use std::hint::select_unpredictable;

use crate::store::{Abbreviation, Nodes};

/// The full comparison of priorities, which may fail.
pub trait Order<S: Nodes> {
    type Error;

    /// Whether the priority of `a` is strictly ahead of that of `b`.
    fn ahead(&mut self, store: &S, a: S::Id, b: S::Id) -> Result<bool, Self::Error>;

    /// Called now and then during long work, at points where giving up leaves a valid heap.
    fn poll(&mut self) -> Result<(), Self::Error> {
        Ok(())
    }

    /// Is called for each entry that nears the front, so that it can bring the entry into the cache.
    fn prefetch(&self, _store: &S, _id: S::Id) {}
}

/// The order of a store whose abbreviated keys are all exact. Its field is the function that [`Order::poll`]
/// calls.
pub struct ByBits<Poll>(pub Poll);

impl<S: Nodes, E, Poll: FnMut() -> Result<(), E>> Order<S> for ByBits<Poll> {
    type Error = E;

    fn ahead(&mut self, store: &S, a: S::Id, b: S::Id) -> Result<bool, E> {
        Ok(store.abbreviation(a).bits() < store.abbreviation(b).bits())
    }

    fn poll(&mut self) -> Result<(), E> {
        (self.0)()
    }
}

/// A poll that never gives up.
pub fn uninterrupted() -> Result<(), Infallible> {
    Ok(())
}

/// `Less` if `a` is ahead of `b`; none if their abbreviations cannot tell.
pub fn order_by_abbreviation(a: Abbreviation, b: Abbreviation) -> Option<Ordering> {
    let order = a.bits()?.cmp(&b.bits()?);
    let are_exact = || matches!((a, b), (Abbreviation::Exact(_), Abbreviation::Exact(_)));
    (order.is_ne() || are_exact()).then_some(order)
}

/// Whether `a` leaves before `b`. A tie costs no second comparison: the later node goes first
/// only if it is strictly ahead.
#[inline(always)]
pub fn precedes<S: Nodes, O: Order<S>>(
    store: &S,
    order: &mut O,
    a: S::Id,
    b: S::Id,
) -> Result<bool, O::Error> {
    let by_bits = order_by_abbreviation(store.abbreviation(a), store.abbreviation(b));
    if let Some(by_bits) = by_bits.filter(|by_bits| by_bits.is_ne()) {
        return Ok(by_bits.is_lt());
    }
    let a_is_earlier = store.tie_break(a) < store.tie_break(b);
    let earlier = select_unpredictable(a_is_earlier, a, b);
    let later = select_unpredictable(a_is_earlier, b, a);
    let later_wins = by_bits.is_none() && order.ahead(store, later, earlier)?;
    Ok(a_is_earlier != later_wins)
}
