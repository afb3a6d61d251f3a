//! Which of two nodes leaves first.

use std::cmp::Ordering;
use std::convert::Infallible;

use crate::store::{Abbreviation, Store};

/// The full comparison of priorities, which may fail.
pub trait Order<S: Store> {
    type Error;

    /// Whether the priority of `a` is strictly ahead of that of `b`.
    fn ahead(&mut self, store: &S, a: S::Id, b: S::Id) -> Result<bool, Self::Error>;

    /// Called now and then during long work, at points where giving up leaves a valid heap.
    fn poll(&mut self) -> Result<(), Self::Error> {
        Ok(())
    }

    /// Told of each entry that nears the front, so that it can bring the entry into the cache.
    #[inline]
    fn warm(&self, _store: &S, _id: S::Id) {}
}

/// The order of a store whose abbreviations are all exact. It holds the poll.
pub struct ByBits<Poll>(pub Poll);

impl<S: Store, E, Poll: FnMut() -> Result<(), E>> Order<S> for ByBits<Poll> {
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
#[inline]
pub fn order_by_abbreviation(a: Abbreviation, b: Abbreviation) -> Option<Ordering> {
    if let (Abbreviation::Exact(a), Abbreviation::Exact(b)) = (a, b) {
        return Some(a.cmp(&b));
    }
    Some(a.bits()?.cmp(&b.bits()?)).filter(|order| order.is_ne())
}

/// Whether `a` leaves before `b`. A tie costs no second comparison: the younger node goes first
/// only if it is strictly ahead.
#[inline(always)]
pub fn precedes<S: Store, O: Order<S>>(
    store: &S,
    order: &mut O,
    a: S::Id,
    b: S::Id,
) -> Result<bool, O::Error> {
    let (brief_a, brief_b) = (store.abbreviation(a), store.abbreviation(b));
    if let (Some(bits_a), Some(bits_b)) = (brief_a.bits(), brief_b.bits())
        && bits_a != bits_b
    {
        return Ok(bits_a < bits_b);
    }
    let a_is_older = store.stamp(a) < store.stamp(b);
    match (brief_a, brief_b) {
        (Abbreviation::Exact(_), Abbreviation::Exact(_)) => Ok(a_is_older),
        _ if a_is_older => Ok(!order.ahead(store, b, a)?),
        _ => order.ahead(store, a, b),
    }
}
