//! Comparing two priorities by those of their parts that cannot be changed in place.
//!
//! A key may wrap a mutable object in any way, and the wrapper of an old priority then changes with
//! it. Holding a new priority against that says nothing about the entry's place in the heap.

use std::cmp::Ordering;

use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::compare::{MAX_DEPTH, is_less};
use super::kinds::{Classified, Family, Kind};
use crate::bindings::common::errors::{Unsuitable, unless};

/// The order of the two, or none if a mutable part would decide it, or they cannot be compared.
pub fn lasting_order(a: &Bound<'_, PyAny>, b: &Bound<'_, PyAny>) -> PyResult<Option<Ordering>> {
    Ok(unless::<Unsuitable, _>(a.py(), order_at_depth(a, b, 0))?.flatten())
}

fn order_at_depth(a: &Bound<'_, PyAny>, b: &Bound<'_, PyAny>, depth: u8) -> PyResult<Option<Ordering>> {
    let lasts = |known: Classified<'_, '_>| is_immutable(known.kind()) && !known.has_own_equality;
    let known_a = Classified::of(a)?;
    let known_b = Classified::of(b)?;
    if !lasts(known_a) || !lasts(known_b) || depth == MAX_DEPTH {
        return Ok(None);
    }
    if known_a.kind() != Kind::Tuple {
        return Ok(Some(if is_less(a, b)? { Ordering::Less } else { is_less(b, a)?.cmp(&false) }));
    }
    let a = a.cast::<PyTuple>()?.as_slice();
    let b = b.cast::<PyTuple>()?.as_slice();
    for (a, b) in a.iter().zip(b) {
        let order = order_at_depth(a, b, depth + 1)?;
        if order != Some(Ordering::Equal) {
            return Ok(order);
        }
    }
    Ok(Some(a.len().cmp(&b.len())))
}

fn is_immutable(kind: Kind) -> bool {
    match kind {
        Kind::List | Kind::ByteArray => false,
        Kind::Timestamp | Kind::PandasTimedelta | Kind::Datetime64 | Kind::Timedelta64 => true,
        _ => kind.family() != Family::Open,
    }
}
