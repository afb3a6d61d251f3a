//! Python's `<`, done in Rust for the types that we know, as `list.sort` does it in C.

use std::cmp::Ordering;

use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyList, PyString, PyTuple};

use super::kinds::{Classified, Kind};
use super::nan::{not_a_number, refuse_nan};
use super::numbers::{in_python, machine};
use super::snapshot::{self, Snapshot};
use super::text;
use super::times::instant;
use crate::bindings::common::errors::{Unsuitable, none_if};

/// Deeper sequences are left to Python, which knows how to stop in a cycle.
const MAX_DEPTH: u8 = 64;

/// `a < b`, with three differences: a NumPy real scalar counts as the Python number of the same value, aware
/// datetimes are ordered by their instants, and NaN in a sequence raises.
/// Either may be a snapshot.
pub fn is_less<'py>(a: &Bound<'py, PyAny>, b: &Bound<'py, PyAny>) -> PyResult<bool> {
    match (Snapshot::of(a), Snapshot::of(b)) {
        (None, None) => is_less_in_full(a, b),
        (Some(a), Some(b)) if a.order.group() == b.order.group() => is_less_by_values(a, b),
        _ => is_less_when_mixed(a, b),
    }
}

fn is_less_by_values<'py>(a: Snapshot<'_, 'py>, b: Snapshot<'_, 'py>) -> PyResult<bool> {
    let pairs = a.values.iter().zip(b.values).enumerate();
    let oriented = pairs.map(
        |(position, (ours, theirs))| {
            if a.order.is_descending(position) { (theirs, ours) } else { (ours, theirs) }
        },
    );
    Ok(first_difference(oriented, 0)?.then(a.values.len().cmp(&b.values.len())).is_lt())
}

/// For a snapshot and something else. That may be a list or an object from an older pickle, which has not
/// been read. If it can be read now, the snapshot's values count. Otherwise the user's own objects are
/// compared.
#[cold]
fn is_less_when_mixed<'py>(a: &Bound<'py, PyAny>, b: &Bound<'py, PyAny>) -> PyResult<bool> {
    let read = |stored: &Bound<'py, PyAny>| -> PyResult<Bound<'py, PyAny>> {
        let taken = snapshot::take(Classified::of(stored)?)?;
        match taken.as_ref().and_then(Snapshot::of) {
            Some(snapshot) if !snapshot.is_of_a_list() && !snapshot.has_only_fixed_values()? => {
                Ok(stored.clone())
            }
            _ => Ok(taken.unwrap_or_else(|| stored.clone())),
        }
    };
    match (Snapshot::of(&read(a)?), Snapshot::of(&read(b)?)) {
        (Some(a), Some(b)) if a.order.group() == b.order.group() => is_less_by_values(a, b),
        _ => is_less_in_full(snapshot::original(a), snapshot::original(b)),
    }
}

#[inline(never)]
fn is_less_in_full(a: &Bound<'_, PyAny>, b: &Bound<'_, PyAny>) -> PyResult<bool> {
    let a = Classified::of(a)?;
    let b = Classified::of(b)?;
    match known_order(a, b, 0)? {
        Some(order) => Ok(order.is_lt()),
        None => in_python(a)?.lt(in_python(b)?),
    }
}

/// The order of two objects of kinds that we know. It is `None` if Python must be asked.
#[inline]
fn known_order(a: Classified<'_, '_>, b: Classified<'_, '_>, depth: u8) -> PyResult<Option<Ordering>> {
    Ok(match (a.kind(), b.kind()) {
        (Kind::Tuple, Kind::Tuple) if depth < MAX_DEPTH => {
            let a = a.object.cast::<PyTuple>()?.as_slice();
            let b = b.object.cast::<PyTuple>()?.as_slice();
            Some(first_difference(a.iter().zip(b), depth)?.then(a.len().cmp(&b.len())))
        }
        (Kind::List, Kind::List) if depth < MAX_DEPTH => {
            let a = a.object.cast::<PyList>()?;
            let b = b.object.cast::<PyList>()?;
            Some(first_difference(a.iter().zip(b), depth)?.then_with(|| a.len().cmp(&b.len())))
        }
        (Kind::Str, Kind::Str) => {
            text::compare_narrow(a.object.cast::<PyString>()?, b.object.cast::<PyString>()?)?
        }
        (Kind::Datetime, Kind::Datetime) => match (instant(a.object.cast()?)?, instant(b.object.cast()?)?) {
            (Some(a), Some(b)) => Some(a.cmp(&b)),
            _ => None,
        },
        _ => machine(a).zip(machine(b)).and_then(|(a, b)| a.compare(b)),
    })
}

/// Compares two sequences as Python does: the first elements that are not equal decide. `Greater` only means
/// "not less".
fn first_difference<'py, Element: std::borrow::Borrow<Bound<'py, PyAny>>>(
    pairs: impl Iterator<Item = (Element, Element)>,
    depth: u8,
) -> PyResult<Ordering> {
    for (a, b) in pairs {
        let a = a.borrow();
        let b = b.borrow();
        let order = if a.is(b) {
            Ordering::Equal
        } else if let (Ok(a), Ok(b)) = (a.cast_exact::<PyFloat>(), b.cast_exact::<PyFloat>()) {
            a.value().partial_cmp(&b.value()).ok_or_else(|| not_a_number("NaN"))?
        } else {
            element_order(a, b, depth + 1)?
        };
        if order.is_ne() {
            return Ok(order);
        }
    }
    Ok(Ordering::Equal)
}

#[inline(never)]
fn element_order(a: &Bound<'_, PyAny>, b: &Bound<'_, PyAny>, depth: u8) -> PyResult<Ordering> {
    let known_a = Classified::of(a)?;
    let known_b = Classified::of(b)?;
    let has_own_equality = known_a.has_own_equality || known_b.has_own_equality;
    if !has_own_equality && let Some(order) = known_order(known_a, known_b, depth)? {
        return Ok(order);
    }
    // A push looks only so far into a sequence, so this may be the first sight of a NaN.
    refuse_nan(known_a)?;
    refuse_nan(known_b)?;
    let (a, b) =
        if has_own_equality { (a.clone(), b.clone()) } else { (in_python(known_a)?, in_python(known_b)?) };
    Ok(if a.eq(&b)? {
        Ordering::Equal
    } else if a.lt(&b)? {
        Ordering::Less
    } else {
        Ordering::Greater
    })
}

/// The order of two stored priorities by those of their parts that cannot be changed in place. There is none
/// if a mutable part would decide it, or if they cannot be compared.
///
/// A key may wrap a mutable object in any way, and the wrapper of an old priority then changes with that
/// object. Comparing a new priority with it says nothing about the entry's place in the heap.
pub fn fixed_order<'py>(a: &Bound<'py, PyAny>, b: &Bound<'py, PyAny>) -> PyResult<Option<Ordering>> {
    let order = match (Snapshot::of(a), Snapshot::of(b)) {
        (None, None) => fixed_order_at(a, b, 0),
        (Some(a), Some(b)) if a.order.group() == b.order.group() => {
            fixed_order_of_sequences(a.values, b.values, 0, |position| a.order.is_descending(position))
        }
        _ => Ok(None),
    };
    Ok(none_if::<Unsuitable, _>(a.py(), order)?.flatten())
}

fn fixed_order_at(a: &Bound<'_, PyAny>, b: &Bound<'_, PyAny>, depth: u8) -> PyResult<Option<Ordering>> {
    let known_a = Classified::of(a)?;
    if !known_a.is_fixed() || !Classified::of(b)?.is_fixed() || depth == MAX_DEPTH {
        return Ok(None);
    }
    if known_a.kind() == Kind::Tuple {
        return fixed_order_of_sequences(
            a.cast::<PyTuple>()?.as_slice(),
            b.cast::<PyTuple>()?.as_slice(),
            depth,
            |_| false,
        );
    }
    Ok(Some(if is_less_in_full(a, b)? {
        Ordering::Less
    } else if is_less_in_full(b, a)? {
        Ordering::Greater
    } else {
        Ordering::Equal
    }))
}

fn fixed_order_of_sequences(
    a: &[Bound<'_, PyAny>],
    b: &[Bound<'_, PyAny>],
    depth: u8,
    is_descending: impl Fn(usize) -> bool,
) -> PyResult<Option<Ordering>> {
    for (position, (a, b)) in a.iter().zip(b).enumerate() {
        let order = fixed_order_at(a, b, depth + 1)?;
        if order != Some(Ordering::Equal) {
            return Ok(if is_descending(position) { order.map(Ordering::reverse) } else { order });
        }
    }
    Ok(Some(a.len().cmp(&b.len())))
}
