//! How far from the front `pop_until` goes.

use std::cmp::Ordering;

use super::fault::Fault;
use super::format::Format;
use super::number::Number;
use crate::store::{Array, Record};

/// A first number and perhaps a second. They need not fit the heap's dtype, and compare exactly.
#[derive(Clone, Copy)]
pub struct Bound {
    first: Number,
    second: Option<Number>,
}

impl Bound {
    pub fn new(first: Number, second: Option<Number>) -> Result<Self, Fault> {
        let is_ordered = |number: Number| number.compare(number).is_some();
        if is_ordered(first) && second.is_none_or(is_ordered) {
            Ok(Self { first, second })
        } else {
            Err(Fault::NotANumber)
        }
    }

    /// Whether the entry is not behind the bound.
    #[inline]
    pub fn includes(self, format: &Format, store: &Array, Record { bits, id }: Record<u32>) -> bool {
        let by_second = || format.second()?.decode(store.second(id)).compare(self.second?);
        let by_first = format.first.decode(bits).compare(self.first);
        let order = by_first.filter(|order| order.is_ne()).or_else(by_second);
        order != Some(if format.first.reverse { Ordering::Less } else { Ordering::Greater })
    }
}
