//! Values that have no order at all, such as dicts, arrays and members of a plain `Enum`.
//!
//! After a sequence's first element such a value is a payload, and two that differ make their sequences tie.
//! As the first element it would make nearly every comparison fail, so a second such value is refused.

use super::classes::look_up;
use super::kinds::{Classified, Kind, OPEN};
use super::snapshot;
use crate::bindings::common::prelude::*;

/// Whether the type's `<` always fails, or the object is an array that has no single truth value.
pub fn has_no_order(value: Classified<'_, '_>) -> PyResult<bool> {
    Ok(match value.kind() {
        Kind::Unordered => true,
        Kind::Array => value.object.getattr(Text("size"))?.ne(1)?,
        _ => false,
    })
}

/// Whether the comparison of two values has raised this error because neither has an order.
pub fn is_for_lack_of_order(error: &PyErr, a: &Object<'_>, b: &Object<'_>) -> PyResult<bool> {
    Ok(error.is_instance_of::<PyException>(a.py()) && explains(a, error)? && explains(b, error)?)
}

/// A class that we do not know is asked to compare the value with itself. It has no order if it declines, or
/// if it answers with an array. If it raises, that is a fault which the user must see.
fn explains(value: &Object<'_>, error: &PyErr) -> PyResult<bool> {
    let py = value.py();
    let known = Classified::of(value)?;
    let is_unsuitable = Unsuitable::include(py, error);
    if has_no_order(known)? || known.kind() == Kind::Subsets {
        return Ok(is_unsuitable);
    }
    let method = look_up(&value.get_type(), &[name!(py, "__lt__")?])?;
    let Some((_, method)) = method.filter(|_| matches!(known.kind(), Kind::Opaque | Kind::MaybeNaN)) else {
        return Ok(false);
    };
    Ok(match none_if::<(PyException,), _>(py, method.call1((value, value)))? {
        Some(answer) if answer.is(PyNotImplemented::get(py)) => is_unsuitable,
        Some(answer) => none_if::<(PyException,), _>(py, answer.is_truthy())?.is_none(),
        None => false,
    })
}

/// Whether the first element of a sequence or a snapshot has no order.
#[inline(never)]
pub fn starts_unordered(priority: &Object<'_>) -> PyResult<bool> {
    first_element(priority).map_or(Ok(false), |first| has_no_order(Classified::of(&first)?))
}

/// Refuses a new priority whose first element can never be compared with that of a stored one.
#[cold]
pub fn check_first_elements<'py>(new: &Object<'py>, stored: &Object<'py>) -> PyResult<()> {
    let (Some(new), Some(stored)) = (first_element(new), first_element(stored)) else { return Ok(()) };
    let (unordered, other) =
        if has_no_order(Classified::of(&new)?)? { (&new, &stored) } else { (&stored, &new) };
    let known = Classified::of(other)?;
    // A `<` of the user's own may accept anything.
    let may_accept = known.kind().family() == OPEN && !has_no_order(known)?;
    if new.is(&stored) || may_accept || !has_no_order(Classified::of(unordered)?)? {
        return Ok(());
    }
    let are_equal = none_if::<Unsuitable, _>(new.py(), new.eq(&stored))?;
    if are_equal == Some(true) {
        return Ok(());
    }
    Err(error::<PyTypeError>(format!(
        "a priority that starts with {} cannot be compared with those that start with {}, since the type \
         '{}' has no order",
        short_repr(&new)?,
        short_repr(&stored)?,
        type_name(&unordered.get_type())
    )))
}

/// The first element of a stored priority, as deep as a push reads. An empty sequence has none.
fn first_element<'py>(priority: &Object<'py>) -> Option<Object<'py>> {
    (0..super::MAX_NESTING).try_fold(priority.clone(), |value, _| match snapshot::elements(&value) {
        Some(elements) => elements.first().cloned(),
        None => value.cast::<PyList>().map_or(Some(value.clone()), |list| list.iter().next()),
    })
}
