//! Buckets that melds have set aside whole. Most heaps have none, and pay one word.

use std::collections::LinkedList;

use super::Buckets;

pub struct Parked<Id>(Option<Box<Lot<Id>>>);

/// It is never empty.
struct Lot<Id> {
    all: LinkedList<Box<Buckets<Id>>>,
    bytes: usize,
}

impl<Id: Copy> Parked<Id> {
    pub fn none() -> Self {
        Self(None)
    }

    pub fn one(buckets: Box<Buckets<Id>>) -> Self {
        Self(Some(Box::new(Lot { bytes: buckets.allocated_bytes(), all: [buckets].into() })))
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// O(1).
    pub fn append(&mut self, other: Self) {
        match (&mut self.0, other.0) {
            (Some(lot), Some(mut more)) => {
                lot.all.append(&mut more.all);
                lot.bytes += more.bytes;
            }
            (Some(_), None) => {}
            (None, more) => self.0 = more,
        }
    }

    /// Records may be taken from these, and none added.
    pub fn last_mut(&mut self) -> Option<&mut Buckets<Id>> {
        self.0.as_mut()?.all.back_mut().map(Box::as_mut)
    }

    pub fn drop_last(&mut self) {
        self.0.take_if(|lot| {
            lot.bytes -= lot.all.pop_back().map_or(0, |last| last.allocated_bytes());
            lot.all.is_empty()
        });
    }

    pub fn iter(&self) -> impl Iterator<Item = &Box<Buckets<Id>>> {
        self.0.iter().flat_map(|lot| &lot.all)
    }

    pub fn allocated_bytes(&self) -> usize {
        self.0.as_ref().map_or(0, |lot| lot.bytes)
    }
}
