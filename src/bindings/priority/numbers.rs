//! Numbers of every kind: their nearest float, and their exact value.

use super::kinds::{Classified, Kind};
use super::nan::not_a_number;
use super::numpy_scalars;
use crate::bindings::common::prelude::*;

/// The value of a float, or of an integer or a NumPy scalar that 64 bits hold.
#[inline(always)]
pub fn machine(number: Classified<'_, '_>) -> Option<Number> {
    match number.kind() {
        Kind::Float => Some(Number::Float(number.object.cast::<PyFloat>().ok()?.value())),
        Kind::Integer => number.object.extract().ok().map(Number::Int),
        _ => numpy_scalars::number(number),
    }
}

/// The same for an object that has not been classified.
pub fn real(object: &Object<'_>) -> PyResult<Option<Number>> {
    Classified::of(object).map(machine)
}

/// The nearest float, and whether it is the number exactly. Rounding is monotonic, so it never
/// contradicts the order of two numbers. NaN is refused.
pub fn nearest(number: Classified<'_, '_>) -> PyResult<(f64, bool)> {
    let (value, is_exact) = match machine(number) {
        Some(Number::Float(float)) => (float, true),
        Some(Number::Int(int)) => (int as f64, int.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS),
        Some(Number::Unsigned(int)) => (int as f64, int <= 1 << f64::MANTISSA_DIGITS),
        None => (rounded(number.object)?, false),
    };
    if value.is_nan() { Err(not_a_number("NaN")) } else { Ok((value, is_exact)) }
}

#[inline(never)]
fn rounded(number: &Object<'_>) -> PyResult<f64> {
    match none_if::<(PyOverflowError,), _>(number.py(), number.extract())? {
        Some(float) => Ok(float),
        None => Ok(if number.lt(0)? { f64::NEG_INFINITY } else { f64::INFINITY }),
    }
}

/// A NumPy scalar as the Python number of the same value, since NumPy would round a large integer
/// to compare it with a float. Any other object stays as it is.
pub fn in_python<'py>(scalar: Classified<'_, 'py>) -> PyResult<Object<'py>> {
    use Kind::*;
    let object = scalar.object;
    let py = scalar.object.py();
    match scalar.kind() {
        Float => Number::Float(object.cast::<PyFloat>()?.value()).into_pyobject(py),
        I8 | I16 | I32 | I64 | U8 | U16 | U32 | U64 | F16 | F32 => object.call_method0(name!(py, "item")?),
        LongDouble => match none_if::<Unsuitable, _>(py, object.call_method0(Text("as_integer_ratio")))? {
            Some(ratio) => imported(py, "fractions", "Fraction")?.call1(ratio.cast_into::<PyTuple>()?),
            // An infinity has no ratio.
            None => Number::Float(object.extract()?).into_pyobject(py),
        },
        _ => Ok(object.clone()),
    }
}
