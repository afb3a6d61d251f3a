//! What can be told about an old and a new priority, given that parts of the old one may have been changed in
//! place.

use super::compare::{Position, is_less_in_full, sequence_order};
use super::kinds::{Classified, Kind};
use super::snapshot::{self, Snapshot};
use crate::bindings::common::prelude::*;

/// The order of two stored priorities by those of their parts that cannot be changed in place. There is none
/// if a mutable part would decide it, or if they cannot be compared.
///
/// A key may wrap a mutable object in any way, and the wrapper of an old priority then changes with that
/// object. Comparing a new priority with it says nothing about the entry's place in the heap.
pub fn fixed_order<'py>(a: &Object<'py>, b: &Object<'py>) -> PyResult<Option<Ordering>> {
    let order = match (Snapshot::of(a), Snapshot::of(b)) {
        (None, None) => fixed_order_at(a, b, Position::TOP),
        (Some(a), Some(b)) if a.order.group() == b.order.group() => {
            fixed_order_of_sequences(a.values, b.values, Position::TOP, |field| a.order.is_descending(field))
        }
        _ => Ok(None),
    };
    Ok(none_if::<Unsuitable, _>(a.py(), order)?.flatten())
}

fn fixed_order_at(a: &Object<'_>, b: &Object<'_>, at: Position) -> PyResult<Option<Ordering>> {
    let known_a = Classified::of(a)?;
    if a.is(b) && known_a.kind() == Kind::Unordered {
        return Ok(Some(Ordering::Equal));
    }
    if !known_a.is_fixed() || !Classified::of(b)?.is_fixed() || at.is_too_deep() {
        return Ok(None);
    }
    if known_a.kind() == Kind::Tuple {
        let (a, b) = (a.cast::<PyTuple>()?, b.cast::<PyTuple>()?);
        return fixed_order_of_sequences(a.as_slice(), b.as_slice(), at, |_| false);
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
    a: &[Object<'_>],
    b: &[Object<'_>],
    at: Position,
    is_descending: impl Fn(usize) -> bool,
) -> PyResult<Option<Ordering>> {
    for (index, (a, b)) in a.iter().zip(b).enumerate() {
        let order = fixed_order_at(a, b, at.of_element(index))?;
        if order != Some(Ordering::Equal) {
            return Ok(if is_descending(index) { order.map(Ordering::reverse) } else { order });
        }
    }
    Ok(Some(a.len().cmp(&b.len())))
}

/// Whether the object is a number, a string or the like, which has no part that could change.
pub fn is_constant(object: &Object<'_>) -> PyResult<bool> {
    Classified::of(object).map(|known| known.is_fixed() && known.kind() != Kind::Tuple)
}

/// Whether a comparison of the two would get as far as a mutable object that both hold. It would then compare
/// that object with itself, and learn nothing of what it was before. If `any_counts`, each object with a `<` of
/// its own is taken to wrap one that both hold.
pub fn meet_in_a_mutable_object<'py>(a: &Object<'py>, b: &Object<'py>, any_counts: bool) -> PyResult<bool> {
    meet(a, b, any_counts, Position::TOP)
}

fn meet<'py>(a: &Object<'py>, b: &Object<'py>, any_counts: bool, at: Position) -> PyResult<bool> {
    let known = Classified::of(snapshot::original(a))?;
    let is_mutable = match known.kind() {
        Kind::Tuple => false,
        Kind::List | Kind::ByteArray | Kind::Array | Kind::MaybeNaN | Kind::Opaque | Kind::Subsets => true,
        _ => return Ok(false),
    };
    let is_shared = known.object.is(snapshot::original(b)) || any_counts && known.kind() == Kind::Opaque;
    if is_mutable && is_shared || at.is_too_deep() {
        return Ok(true);
    }
    let (Some(a), Some(b)) = (with_elements(a)?, with_elements(b)?) else { return Ok(false) };
    let (a, b) = (elements(&a), elements(&b));
    for (index, (ours, theirs)) in a.iter().zip(b).enumerate() {
        if meet(ours, theirs, any_counts, at.of_element(index))? {
            return Ok(sequence_order(&a[..index], &b[..index], at)?.is_eq());
        }
    }
    Ok(false)
}

/// The object itself if it is a tuple or a snapshot, and otherwise a snapshot of it, if it can have one.
fn with_elements<'py>(object: &Object<'py>) -> PyResult<Option<Object<'py>>> {
    let known = Classified::of(object)?;
    if known.kind() == Kind::Tuple { Ok(Some(object.clone())) } else { snapshot::take(known) }
}

fn elements<'a, 'py>(sequence: &'a Object<'py>) -> &'a [Object<'py>] {
    snapshot::elements(sequence).unwrap_or_default()
}
