//! Python's `<`, made in Rust as far as the types are known, as `list.sort` does.

use std::cmp::Ordering;

use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyList, PyString, PyTuple};

use super::kinds::{Classified, Family, Kind};
use super::nan::{not_a_number, refuse_nan};
use super::numbers::{in_python, machine};
use super::text;
use super::times::instant;
use crate::bindings::common::errors::{Unsuitable, unless};
use crate::indexed::Number;

/// Deeper sequences are left to Python, which knows how to stop in a cycle.
const MAX_DEPTH: u8 = 64;

/// `a < b`, with three differences: a NumPy real scalar counts as the Python number of the same value, aware
/// datetimes are ordered by their instants, and NaN in a sequence raises.
#[inline]
pub fn is_less(a: &Bound<'_, PyAny>, b: &Bound<'_, PyAny>) -> PyResult<bool> {
    // Lists have no bits, and their first elements nearly always decide.
    match leading_number(a).zip(leading_number(b)).and_then(|(a, b)| a.compare(b)) {
        Some(order) if order.is_ne() => Ok(order.is_lt()),
        _ => is_less_in_full(a, b),
    }
}

/// As a call, it costs a heap of lists a twentieth of its speed.
#[inline(always)]
fn leading_number(list: &Bound<'_, PyAny>) -> Option<Number> {
    let first = list.cast_exact::<PyList>().ok()?.iter().next()?;
    match first.cast_exact::<PyFloat>() {
        Ok(float) => Some(Number::Float(float.value())),
        Err(_) => first.cast_exact::<PyInt>().ok()?.extract().ok().map(Number::Int),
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

/// None where Python must be asked.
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

/// As a sequence does: find the first elements that are not equal, and let those decide. `Greater`
/// stands for "not less".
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

/// The order of the two by those of their parts that cannot be changed in place. None if a mutable part
/// would decide it, or they cannot be compared.
///
/// A key may wrap a mutable object in any way, and the wrapper of an old priority then changes with
/// it. Holding a new priority against that says nothing about the entry's place in the heap.
pub fn lasting_order(a: &Bound<'_, PyAny>, b: &Bound<'_, PyAny>) -> PyResult<Option<Ordering>> {
    Ok(unless::<Unsuitable, _>(a.py(), lasting_order_at(a, b, 0))?.flatten())
}

fn lasting_order_at(a: &Bound<'_, PyAny>, b: &Bound<'_, PyAny>, depth: u8) -> PyResult<Option<Ordering>> {
    let lasts = |known: Classified<'_, '_>| is_lasting(known.kind()) && !known.has_own_equality;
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
        let order = lasting_order_at(a, b, depth + 1)?;
        if order != Some(Ordering::Equal) {
            return Ok(order);
        }
    }
    Ok(Some(a.len().cmp(&b.len())))
}

fn is_lasting(kind: Kind) -> bool {
    match kind {
        Kind::List | Kind::ByteArray => false,
        Kind::Timestamp | Kind::PandasTimedelta | Kind::Datetime64 | Kind::Timedelta64 => true,
        _ => kind.family() != Family::Open,
    }
}
