//! Dates, times and durations as 64 bits.

use super::kinds::{Classified, Kind};
use super::nan::not_a_number;
use super::numpy_scalars::{self, Time};
use crate::bindings::common::prelude::*;
use crate::encoding::time::{days_since_1970, write_microseconds};
use crate::encoding::{Encoding, Part};

const MICROSECONDS_PER_DAY: i64 = 86_400_000_000;

/// Whether a datetime has a time zone. The two sorts cannot be compared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Awareness {
    Naive,
    Aware,
    /// The container holds both sorts, which only an old pickle can bring about.
    Mixed,
}

/// Writes an element of one of the kinds of time, and returns the awareness of a datetime.
pub fn write(encoding: &mut Encoding, time: Classified<'_, '_>) -> PyResult<Option<Awareness>> {
    let object = time.object;
    match time.kind() {
        Kind::Datetime => return write_datetime(encoding, object.cast()?).map(Some),
        Kind::Timestamp => {
            let is_aware = object.cast::<PyDateTime>()?.get_tzinfo().is_some();
            write_pandas(encoding, if is_aware { Part::Utc } else { Part::Naive }, object)?;
            return Ok(Some(if is_aware { Awareness::Aware } else { Awareness::Naive }));
        }
        Kind::Date => {
            let date = object.cast::<PyDate>()?;
            if encoding.begin(Part::Date) {
                encoding.write(
                    (date.get_year() as u64) << 9
                        | u64::from(date.get_month()) << 5
                        | u64::from(date.get_day()),
                    23,
                );
            }
        }
        Kind::Timedelta => write_microseconds(encoding, Part::Duration, microseconds(object.cast()?), 0),
        Kind::PandasTimedelta => write_pandas(encoding, Part::Duration, object)?,
        kind => match numpy_scalars::time(time) {
            Time::Missing => return Err(not_a_number("NaT")),
            Time::Other => encoding.give_up(),
            Time::Nanoseconds(count) => {
                if encoding.begin(if kind == Kind::Datetime64 { Part::Datetime64 } else { Part::Timedelta64 })
                {
                    encoding.write(Abbreviation::encode_int(count), 64);
                }
            }
        },
    }
    Ok(None)
}

fn write_datetime(encoding: &mut Encoding, time: &Bound<'_, PyDateTime>) -> PyResult<Awareness> {
    if let Some(instant) = instant(time)? {
        write_microseconds(encoding, Part::Utc, instant, 0);
        return Ok(Awareness::Aware);
    }
    write_microseconds(encoding, Part::Naive, wall_time(time), 0);
    Ok(Awareness::Naive)
}

/// The microseconds since 1970 in UTC, or none for a naive datetime.
///
/// Aware datetimes are ordered by this. Python itself compares two of the same zone by their wall time, which
/// is out of order in the hour that repeats when the clocks go back.
pub fn instant(time: &Bound<'_, PyDateTime>) -> PyResult<Option<i64>> {
    let py = time.py();
    let Some(zone) = time.get_tzinfo() else { return Ok(None) };
    if zone.is(PyTzInfo::utc(py)?) {
        return Ok(Some(wall_time(time)));
    }
    let offset = zone.call_method1(name!(py, "utcoffset")?, (time,))?;
    if offset.is_none() {
        return Ok(None);
    }
    Ok(Some(wall_time(time) - microseconds(offset.cast()?)))
}

/// The microseconds since 1970 on the datetime's own clock.
fn wall_time(time: &Bound<'_, PyDateTime>) -> i64 {
    let minutes = i64::from(time.get_hour()) * 60 + i64::from(time.get_minute());
    let seconds = minutes * 60 + i64::from(time.get_second());
    days_since_1970(time.get_year(), time.get_month(), time.get_day()) * MICROSECONDS_PER_DAY
        + seconds * 1_000_000
        + i64::from(time.get_microsecond())
}

fn microseconds(delta: &Bound<'_, PyDelta>) -> i64 {
    let within_day = i64::from(delta.get_seconds()) * 1_000_000 + i64::from(delta.get_microseconds());
    // The clamp is far beyond what the encoding holds, and keeps the product from overflowing.
    let days = i64::from(delta.get_days()).clamp(-(1 << 26), 1 << 26);
    days * MICROSECONDS_PER_DAY + within_day
}

/// Writes a pandas `Timestamp` or `Timedelta`. One in coarse units may be too large to count in nanoseconds.
fn write_pandas(encoding: &mut Encoding, part: Part, time: &Object<'_>) -> PyResult<()> {
    let count = time.getattr(name!(time.py(), "value")?).and_then(|value| value.extract());
    match none_if::<Unsuitable, i64>(time.py(), count)? {
        Some(count) => write_microseconds(encoding, part, count.div_euclid(1000), count.rem_euclid(1000)),
        None => encoding.give_up(),
    }
    Ok(())
}
