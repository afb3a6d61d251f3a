//! Moments and durations in 64 bits.

use super::{Encoding, Part};
use crate::store::Abbreviation;

/// Years are counted from March, so that the leap day comes last.
pub fn days_since_1970(year: i32, month: u8, day: u8) -> i64 {
    const BEFORE_1970: i64 = 719_469;
    let months = year.cast_unsigned() * 12 + u32::from(month) - 3;
    let years = months / 12;
    let leap_days = years / 4 - years / 100 + years / 400;
    let days_before_month = (153 * (months % 12) + 2) / 5;
    i64::from(years * 365 + leap_days + days_before_month + u32::from(day)) - BEFORE_1970
}

/// 59 bits hold 9,000 years either way, which leaves 5 for pandas's nanoseconds.
pub fn write_microseconds(encoding: &mut Encoding, part: Part, microseconds: i64, nanoseconds: i64) {
    if encoding.begin(part) {
        let ticks = microseconds.checked_mul(32);
        encoding.write(
            Abbreviation::encode_int(
                ticks.map_or(microseconds.saturating_mul(32), |ticks| ticks + nanoseconds / 32),
            ),
            64,
        );
        if ticks.is_none() || nanoseconds != 0 {
            encoding.give_up();
        }
    }
}
