//! Reading NumPy's scalars in place. Each is an object header followed by its C value.

#![allow(unsafe_code)]

use std::ffi::c_int;

use pyo3::ffi;

use super::kinds::{Classified, Kind};
use crate::indexed::Number;

#[repr(C)]
struct Scalar<T> {
    header: ffi::PyObject,
    value: T,
}

/// The C value of a `datetime64` or `timedelta64`: `count` steps, each of `multiple` units.
#[derive(Clone, Copy)]
#[repr(C)]
struct Ticks {
    count: i64,
    unit: c_int,
    multiple: c_int,
}

/// # Safety
/// The scalar's C type is `T`.
unsafe fn value<T: Copy>(scalar: Classified<'_, '_>) -> T {
    // SAFETY: the object is alive and immutable, and the caller knows its layout.
    unsafe { (*scalar.object.as_ptr().cast::<Scalar<T>>()).value }
}

/// The value of a NumPy real scalar, or `None` for any other kind.
pub fn number(scalar: Classified<'_, '_>) -> Option<Number> {
    // SAFETY: an object has one of these kinds only if it inherits from NumPy's own class for it.
    unsafe {
        Some(match scalar.kind() {
            Kind::I8 => Number::Int(value::<i8>(scalar).into()),
            Kind::I16 => Number::Int(value::<i16>(scalar).into()),
            Kind::I32 => Number::Int(value::<i32>(scalar).into()),
            Kind::I64 => Number::Int(value(scalar)),
            Kind::U8 => Number::Int(value::<u8>(scalar).into()),
            Kind::U16 => Number::Int(value::<u16>(scalar).into()),
            Kind::U32 => Number::Int(value::<u32>(scalar).into()),
            Kind::U64 => Number::Unsigned(value(scalar)),
            Kind::F16 => Number::Float(value::<half::f16>(scalar).to_f64()),
            Kind::F32 => Number::Float(value::<f32>(scalar).into()),
            _ => return None,
        })
    }
}

pub enum Time {
    /// NaT.
    Missing,
    Nanoseconds(i64),
    /// A time that we do not encode. Months and years vary in length, and beyond 64 bits NumPy's own
    /// conversions overflow.
    Other,
}

pub fn time(scalar: Classified<'_, '_>) -> Time {
    const SECOND: i64 = 1_000_000_000;
    /// The length of each unit from years to nanoseconds, indexed by `NPY_DATETIMEUNIT`.
    const UNITS: [i64; 11] =
        [0, 0, 604_800 * SECOND, 0, 86_400 * SECOND, 3600 * SECOND, 60 * SECOND, SECOND, 1_000_000, 1000, 1];
    if !matches!(scalar.kind(), Kind::Datetime64 | Kind::Timedelta64) {
        return Time::Other;
    }
    // SAFETY: as in `number`. Both classes have this layout.
    let Ticks { count, unit, multiple } = unsafe { value(scalar) };
    if count == i64::MIN {
        return Time::Missing;
    }
    let unit = UNITS.get(unit as usize).filter(|&&length| length > 0);
    let nanoseconds = unit.and_then(|unit| unit.checked_mul(multiple.into())?.checked_mul(count));
    nanoseconds.map_or(Time::Other, Time::Nanoseconds)
}
