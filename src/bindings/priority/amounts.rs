//! Telling whether an object can be added up, as the weights of a search are.

use super::classes::is_immutable;
use super::kinds::{Classified, Kind};
use super::nan::refuse_nan;
use super::numbers::{in_python, machine};
use crate::bindings::common::prelude::*;

pub enum Amount<'py> {
    /// It is a bool or a NumPy scalar, which counts as this Python number.
    Plain(Object<'py>),
    /// It is a number with a `+` of its own. The float has its sign, and is infinite if it is.
    Number(f64),
    /// It is something else that may have `+` and `<`, such as a duration.
    Other,
    /// It is NaN, NaT or masked.
    Missing,
    /// It has no order, or its `+` joins sequences.
    None,
}

pub fn amount<'py>(object: &Object<'py>) -> PyResult<Amount<'py>> {
    let py = object.py();
    let known = Classified::of(object)?;
    // A subclass in Python may have its own `+`.
    let is_built_in = is_immutable(&object.get_type());
    let sign = |is_negative| Amount::Number(if is_negative { -1.0 } else { 1.0 });
    Ok(match (known.kind(), machine(known)) {
        (_, Some(number)) if is_built_in => Amount::Plain(number.into_pyobject(py)?),
        (_, Some(Number::Float(float))) if float.is_nan() => Amount::Missing,
        (_, Some(number)) => Amount::Number(number.nearest_float()),
        (Kind::Integer, None) => sign(object.lt(0)?),
        (Kind::Fraction, _) => sign(object.getattr(name!(py, "numerator")?)?.lt(0)?),
        (Kind::Decimal, _) if object.call_method0(name!(py, "is_finite")?)?.is_truthy()? => {
            sign(object.lt(0)?)
        }
        _ if none_if::<(PyValueError,), _>(py, refuse_nan(known))?.is_none() => Amount::Missing,
        (Kind::Decimal, _) => Amount::Number(object.extract()?),
        (Kind::LongDouble, _) => Amount::Plain(in_python(known)?),
        (Kind::MaybeNaN, _) if object.eq(Number::Float(f64::INFINITY))? => Amount::Number(f64::INFINITY),
        (Kind::Array | Kind::Subsets | Kind::Unordered, _) => Amount::None,
        (Kind::Str | Kind::Bytes | Kind::ByteArray | Kind::Tuple | Kind::List, _) => Amount::None,
        _ => Amount::Other,
    })
}
