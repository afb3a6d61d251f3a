//! Refusing NaN, NaT and masked values, which would misorder the entries around them.

use super::kinds::{Classified, Kind};
use super::numpy_scalars;
use crate::bindings::common::prelude::*;

/// Raises `ValueError` if the object is NaN or the like, in any library. It does not look inside sequences.
#[inline(never)]
pub fn refuse_nan(value: Classified<'_, '_>) -> PyResult<()> {
    use Kind::*;
    let object = value.object;
    match value.kind() {
        Float | F16 | F32 | LongDouble | Decimal if object.extract::<f64>()?.is_nan() => {
            Err(not_a_number("NaN"))
        }
        Datetime64 | Timedelta64 if matches!(numpy_scalars::time(value), numpy_scalars::Time::Missing) => {
            Err(not_a_number("NaT"))
        }
        MaybeNaN if is_masked_number(object)? => Err(not_a_number("a masked value")),
        MaybeNaN if is_nan(object)? => Err(not_a_number(&short_repr(object)?)),
        Array if object.getattr(Text("size"))?.eq(1)? && (is_masked(object)? || object.ne(object)?) => {
            Err(not_a_number("NaN or a masked value"))
        }
        _ => Ok(()),
    }
}

/// Whether a number of another library is NaN: it differs from itself, and is not some other value as a
/// float.
fn is_nan(number: &Object<'_>) -> PyResult<bool> {
    let py = number.py();
    if none_if::<Unsuitable, _>(py, number.ne(number))? != Some(true) {
        return Ok(false);
    }
    Ok(none_if::<Unsuitable, f64>(py, number.extract())?.is_none_or(f64::is_nan))
}

/// Whether a number of another library is masked, as astropy's can be. Such a value is not equal to itself,
/// which tells it from an object that merely has a mask.
fn is_masked_number(number: &Object<'_>) -> PyResult<bool> {
    Ok(none_if::<Unsuitable, _>(number.py(), number.eq(number))? == Some(false) && is_masked(number)?)
}

/// Whether a single value is masked. NumPy's and astropy's arrays keep their mask in `_mask`, and astropy's
/// times in `mask`.
fn is_masked(value: &Object<'_>) -> PyResult<bool> {
    for name in ["_mask", "mask"] {
        // In pandas, `mask` is a method.
        if let Some(mask) = value.getattr_opt(Text(name))?.filter(|mask| !mask.is_callable()) {
            return Ok(none_if::<Unsuitable, _>(value.py(), mask.is_truthy())? == Some(true));
        }
    }
    Ok(false)
}

#[cold]
pub fn not_a_number(name: &str) -> PyErr {
    error::<PyValueError>(format!("a priority cannot be or contain {name}, which has no place in any order"))
}
