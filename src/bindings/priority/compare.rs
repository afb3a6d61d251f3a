//! Python's `<`, done in Rust for the types that we know, as `list.sort` does it in C.
//!
//! Where a function here gives an `Ordering` for two sequences, `Greater` only means "not less".

use pyo3::basic::CompareOp;

use super::decision::Test;
use super::kinds::{Classified, Kind};
use super::nan::{not_a_number, refuse_nan};
use super::numbers::{in_python, machine};
use super::snapshot::{self, Snapshot};
use super::text;
use super::times::instant;
use super::unordered::is_for_lack_of_order;
use crate::bindings::common::prelude::*;

/// Where in a priority a value stands.
#[derive(Clone, Copy)]
pub struct Position {
    depth: u8,
    /// It is the priority itself, or its first element at any depth.
    is_first: bool,
}

impl Position {
    pub const TOP: Self = Self { depth: 0, is_first: true };

    pub fn of_element(self, index: usize) -> Self {
        Self { depth: self.depth + 1, is_first: self.is_first && index == 0 }
    }

    /// Deeper sequences are left to Python, which knows how to stop in a cycle.
    pub fn is_too_deep(self) -> bool {
        self.depth >= 64
    }
}

/// `a < b`, of which either may be a snapshot. It differs from Python's in four ways:
///
/// - A NumPy real scalar counts as the Python number of the same value.
/// - Aware datetimes are ordered by their instants.
/// - NaN in a sequence raises.
/// - Two sequences tie if they first differ, after their first element, in values that have no order.
pub fn is_less<'py>(a: &Object<'py>, b: &Object<'py>) -> PyResult<bool> {
    match (Snapshot::of(a), Snapshot::of(b)) {
        (None, None) => is_less_in_full(a, b),
        (Some(a), Some(b)) => is_less_by_values(a, b, Position::TOP),
        _ => is_less_once_read(a, b),
    }
}

/// For a snapshot and something else, which may be a list or an object that an older pickle left unread.
#[cold]
fn is_less_once_read<'py>(a: &Object<'py>, b: &Object<'py>) -> PyResult<bool> {
    let read = |stored: &Object<'py>| {
        PyResult::Ok(snapshot::take(Classified::of(stored)?)?.unwrap_or_else(|| stored.clone()))
    };
    match (Snapshot::of(&read(a)?), Snapshot::of(&read(b)?)) {
        (Some(a), Some(b)) => is_less_by_values(a, b, Position::TOP),
        _ => is_less_in_full(snapshot::original(a), snapshot::original(b)),
    }
}

fn is_less_by_values<'py>(a: Snapshot<'_, 'py>, b: Snapshot<'_, 'py>, at: Position) -> PyResult<bool> {
    let is_one_group = a.order.group() == b.order.group();
    let Some(decision) = a.order.decision().filter(|_| is_one_group) else {
        return if is_one_group {
            Ok(sequence_order(a.values, b.values, at)?.is_lt())
        } else {
            is_less_across_groups(a, b, at)
        };
    };
    decision.answer(|Test { field, operator, is_swapped }| {
        let (left, right) = if is_swapped { (b, a) } else { (a, b) };
        holds(&left.values[field], operator, &right.values[field], at.of_element(field))
    })
}

/// The fields that both classes compare decide as far as they can. After that the user's `<` is called.
#[cold]
fn is_less_across_groups<'py>(a: Snapshot<'_, 'py>, b: Snapshot<'_, 'py>, at: Position) -> PyResult<bool> {
    for field in 0..a.order.shared_fields(a.original, b.order, b.original)? {
        let (ours, theirs) = (&a.values[field], &b.values[field]);
        let (low, high) = if a.order.is_descending(field) { (theirs, ours) } else { (ours, theirs) };
        if !Classified::of(low)?.is_fixed() || !Classified::of(high)?.is_fixed() {
            break;
        }
        match element_order(low, high, at.of_element(field))? {
            Ordering::Equal => {}
            order => return Ok(order.is_lt()),
        }
    }
    if a.order.decision().is_some() && a.order.has_same_fields(a.original, b.order, b.original)? {
        return is_less_by_values(a, Snapshot { order: a.order, ..b }, at);
    }
    is_less_in_full(a.original, b.original)
}

#[inline(never)]
pub fn is_less_in_full(a: &Object<'_>, b: &Object<'_>) -> PyResult<bool> {
    let a = Classified::of(a)?;
    let b = Classified::of(b)?;
    match known_order(a, b, Position::TOP)? {
        Some(order) => Ok(order.is_lt()),
        None => in_python(a)?.lt(in_python(b)?),
    }
}

/// The order of two objects of kinds that we know. It is `None` if Python must be asked.
fn known_order(a: Classified<'_, '_>, b: Classified<'_, '_>, at: Position) -> PyResult<Option<Ordering>> {
    Ok(match (a.kind(), b.kind()) {
        (Kind::Tuple, Kind::Tuple) if !at.is_too_deep() => {
            let a = a.object.cast::<PyTuple>()?.as_slice();
            let b = b.object.cast::<PyTuple>()?.as_slice();
            Some(sequence_order(a, b, at)?)
        }
        (Kind::List, Kind::List) if !at.is_too_deep() => {
            let a = a.object.cast::<PyList>()?;
            let b = b.object.cast::<PyList>()?;
            Some(first_difference(a.iter().zip(b), at)?.then_with(|| a.len().cmp(&b.len())))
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

pub fn sequence_order(a: &[Object<'_>], b: &[Object<'_>], at: Position) -> PyResult<Ordering> {
    Ok(first_difference(a.iter().zip(b), at)?.then(a.len().cmp(&b.len())))
}

/// Compares two sequences as Python does: the first elements that are not equal decide.
fn first_difference<'a, 'b>(
    pairs: impl Iterator<Item = (impl std::borrow::Borrow<Object<'a>>, impl std::borrow::Borrow<Object<'b>>)>,
    at: Position,
) -> PyResult<Ordering> {
    for (index, (a, b)) in pairs.enumerate() {
        let order = match obvious_order(a.borrow(), b.borrow())? {
            Some(order) => order,
            None => element_order(a.borrow(), b.borrow(), at.of_element(index))?,
        };
        if order.is_ne() {
            return Ok(order);
        }
    }
    Ok(Ordering::Equal)
}

/// The order of an object and itself, or of two floats.
#[inline]
fn obvious_order(a: &Object<'_>, b: &Object<'_>) -> PyResult<Option<Ordering>> {
    if a.is(b) {
        return Ok(Some(Ordering::Equal));
    }
    let (Ok(a), Ok(b)) = (a.cast_exact::<PyFloat>(), b.cast_exact::<PyFloat>()) else { return Ok(None) };
    a.value().partial_cmp(&b.value()).map(Some).ok_or_else(|| not_a_number("NaN"))
}

/// The order of two elements of sequences. Python asks `==` first, and then `<`.
#[inline(never)]
fn element_order(a: &Object<'_>, b: &Object<'_>, at: Position) -> PyResult<Ordering> {
    let (a, b) = match Operands::of(a, b, at)? {
        Operands::Ordered(order) => return Ok(order),
        Operands::ForPython(a, b) => (a, b),
    };
    let ask = || match a.eq(&b)? {
        true => Ok(Ordering::Equal),
        false => a.lt(&b).map(|is_less| if is_less { Ordering::Less } else { Ordering::Greater }),
    };
    ask().or_else(|error| order_despite(error, &a, &b, at))
}

/// One comparison of two fields. It is `None` if they make their objects tie.
fn holds(a: &Object<'_>, operator: CompareOp, b: &Object<'_>, at: Position) -> PyResult<Option<bool>> {
    if let Some(order) = obvious_order(a, b)? {
        return Ok(Some(operator.matches(order)));
    }
    // Only "less" is exact for sequences, so a question about "greater" is turned round.
    let (low, operator_turned, high) = match operator {
        CompareOp::Gt => (b, CompareOp::Lt, a),
        CompareOp::Ge => (b, CompareOp::Le, a),
        _ => (a, operator, b),
    };
    let (left, right) = match Operands::of(low, high, at)? {
        Operands::Ordered(order) => return Ok(Some(operator_turned.matches(order))),
        Operands::ForPython(low, high) if matches!(operator, CompareOp::Gt | CompareOp::Ge) => (high, low),
        Operands::ForPython(low, high) => (low, high),
    };
    match left.rich_compare(&right, operator).and_then(|answer| answer.is_truthy()) {
        Ok(answer) => Ok(Some(answer)),
        Err(error) if !at.is_first && is_for_lack_of_order(&error, a, b)? => Ok(None),
        Err(error) => order_despite(error, low, high, at).map(|order| Some(operator_turned.matches(order))),
    }
}

/// Two elements or fields, ready to be compared.
enum Operands<'a, 'b> {
    Ordered(Ordering),
    ForPython(Object<'a>, Object<'b>),
}

impl<'a, 'b> Operands<'a, 'b> {
    fn of(a: &Object<'a>, b: &Object<'b>, at: Position) -> PyResult<Self> {
        let known_a = Classified::of(a)?;
        let known_b = Classified::of(b)?;
        let has_own_equality = known_a.has_own_equality || known_b.has_own_equality;
        if !has_own_equality && let Some(order) = known_order(known_a, known_b, at)? {
            return Ok(Self::Ordered(order));
        }
        // A push looks only so far into a sequence, so this may be the first sight of a NaN.
        refuse_nan(known_a)?;
        refuse_nan(known_b)?;
        Ok(match has_own_equality {
            true => Self::ForPython(a.clone(), b.clone()),
            false => Self::ForPython(in_python(known_a)?, in_python(known_b)?),
        })
    }
}

/// The order of two elements whose comparison has failed, if only values with no order were in its way. Those
/// may be the elements themselves, or fields of theirs.
#[cold]
fn order_despite(error: PyErr, a: &Object<'_>, b: &Object<'_>, at: Position) -> PyResult<Ordering> {
    if !at.is_first && is_for_lack_of_order(&error, a, b)? {
        return Ok(Ordering::Greater);
    }
    let b = b.as_unbound().bind(a.py());
    if error.is_instance_of::<PyException>(a.py())
        && !at.is_too_deep()
        && let (Some(a), Some(b)) = (snapshot::take(Classified::of(a)?)?, snapshot::take(Classified::of(b)?)?)
        && let (Some(a), Some(b)) = (Snapshot::of(&a), Snapshot::of(&b))
        && a.order.group() == b.order.group()
    {
        let mut is_explained = Unsuitable::include(a.original.py(), &error);
        for (ours, theirs) in a.values.iter().zip(b.values) {
            is_explained = is_explained || is_for_lack_of_order(&error, ours, theirs)?;
        }
        if is_explained {
            return Ok(if is_less_by_values(a, b, at)? { Ordering::Less } else { Ordering::Greater });
        }
    }
    Err(error)
}
