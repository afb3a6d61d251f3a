//! Dates, times and durations as 64 bits.

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{
    PyDate, PyDateAccess, PyDateTime, PyDelta, PyDeltaAccess, PyTimeAccess, PyTzInfo, PyTzInfoAccess,
};

use super::code::Code;
use super::kinds::{Classified, Kind};
use super::numbers::not_a_number;
use super::numpy_scalars::{self, Time};
use super::shape::Token;
use crate::store::Abbreviation;

const MICROSECONDS_A_DAY: i64 = 86_400_000_000;

/// Whether a datetime has a time zone. The two sorts cannot be compared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Awareness {
    Naive,
    Aware,
    /// Of a container that holds both.
    Mixed,
}

/// Writes an element of one of the kinds of time, and returns the awareness of a datetime.
#[inline]
pub fn write(code: &mut Code, time: Classified<'_, '_>) -> PyResult<Option<Awareness>> {
    let object = time.object;
    match time.kind() {
        Kind::Datetime => return write_datetime(code, object.cast()?).map(Some),
        Kind::Timestamp => {
            // pandas compares aware timestamps in UTC, even within one zone.
            let is_aware = object.cast::<PyDateTime>()?.get_tzinfo().is_some();
            write_pandas(code, if is_aware { Token::Utc } else { Token::Naive }, object);
            return Ok(Some(if is_aware { Awareness::Aware } else { Awareness::Naive }));
        }
        Kind::Date => {
            let date = object.cast::<PyDate>()?;
            if code.begin(Token::Date) {
                code.write(
                    (date.get_year() as u64) << 9
                        | u64::from(date.get_month()) << 5
                        | u64::from(date.get_day()),
                    23,
                );
            }
        }
        Kind::Timedelta => write_microseconds(code, Token::Duration, microseconds(object.cast()?), 0),
        Kind::PandasTimedelta => write_pandas(code, Token::Duration, object),
        kind => match numpy_scalars::time(time) {
            Time::Missing => return Err(not_a_number("NaT")),
            Time::Other => code.give_up(),
            Time::Nanoseconds(count) => {
                if code.begin(if kind == Kind::Datetime64 { Token::Datetime64 } else { Token::Timedelta64 }) {
                    code.write(Abbreviation::encode_int(count), 64);
                }
            }
        },
    }
    Ok(None)
}

#[inline]
fn write_datetime(code: &mut Code, time: &Bound<'_, PyDateTime>) -> PyResult<Awareness> {
    let py = time.py();
    let seconds =
        (i64::from(time.get_hour()) * 60 + i64::from(time.get_minute())) * 60 + i64::from(time.get_second());
    let wall = days(time) * MICROSECONDS_A_DAY + seconds * 1_000_000 + i64::from(time.get_microsecond());
    let Some(zone) = time.get_tzinfo() else {
        write_microseconds(code, Token::Naive, wall, 0);
        return Ok(Awareness::Naive);
    };
    let utc = PyTzInfo::utc(py)?;
    if zone.is(utc) {
        write_microseconds(code, Token::Utc, wall, 0);
        return Ok(Awareness::Aware);
    }
    let offset = zone.call_method1(intern!(py, "utcoffset"), (time,))?;
    if zone.get_type_ptr() == utc.get_type_ptr() {
        write_microseconds(code, Token::Utc, wall - microseconds(offset.cast()?), 0);
    } else if offset.is_none() {
        code.give_up();
        return Ok(Awareness::Naive);
    } else if code.begin(Token::Zoned) {
        code.shape.zone = zone.as_ptr().addr();
        code.write(Abbreviation::encode_int(wall), 64);
    }
    Ok(Awareness::Aware)
}

/// Days since 1970. Years are counted from March, so that the leap day comes last.
#[inline]
fn days(date: &impl PyDateAccess) -> i64 {
    const BEFORE_1970: i64 = 719_469;
    let months = date.get_year().cast_unsigned() * 12 + u32::from(date.get_month()) - 3;
    let (years, month) = (months / 12, months % 12);
    i64::from(
        years * 365 + years / 4 - years / 100
            + years / 400
            + (153 * month + 2) / 5
            + u32::from(date.get_day()),
    ) - BEFORE_1970
}

#[inline]
fn microseconds(delta: &Bound<'_, PyDelta>) -> i64 {
    let within_day = i64::from(delta.get_seconds()) * 1_000_000 + i64::from(delta.get_microseconds());
    // Far beyond what the bits hold, and short of overflow.
    let days = i64::from(delta.get_days()).clamp(-(1 << 26), 1 << 26);
    days * MICROSECONDS_A_DAY + within_day
}

fn write_pandas(code: &mut Code, token: Token, time: &Bound<'_, PyAny>) {
    match time.getattr(intern!(time.py(), "value")).and_then(|value| value.extract::<i64>()) {
        Ok(count) => write_microseconds(code, token, count.div_euclid(1000), count.rem_euclid(1000)),
        Err(_) => code.give_up(),
    }
}

/// 59 bits hold 9,000 years either way, which leaves 5 for pandas's nanoseconds.
#[inline]
fn write_microseconds(code: &mut Code, token: Token, microseconds: i64, nanoseconds: i64) {
    if code.begin(token) {
        let ticks = microseconds.checked_mul(32);
        code.write(
            Abbreviation::encode_int(
                ticks.map_or(microseconds.saturating_mul(32), |ticks| ticks + nanoseconds / 32),
            ),
            64,
        );
        if ticks.is_none() || nanoseconds != 0 {
            code.give_up();
        }
    }
}
