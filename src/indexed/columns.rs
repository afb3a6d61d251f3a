//! Numbers in columns, on their way into a batch call and out of one.

use super::fault::Fault;
use super::format::Format;
use super::number::Number;
use super::queue::Entry;
use crate::store::{OutOfMemory, try_vec};

/// The elements of a column that comes in.
#[derive(Clone, Copy)]
pub enum Elements<'a> {
    Floats(&'a [f64]),
    Ints(&'a [i64]),
    Unsigned(&'a [u64]),
    Mixed(&'a [Result<Number, Fault>]),
}

impl Elements<'_> {
    pub fn len(self) -> usize {
        match self {
            Self::Floats(floats) => floats.len(),
            Self::Ints(ints) => ints.len(),
            Self::Unsigned(ints) => ints.len(),
            Self::Mixed(numbers) => numbers.len(),
        }
    }

    #[inline]
    pub fn number(self, position: usize) -> Result<Number, Fault> {
        match self {
            Self::Floats(floats) => Ok(Number::Float(floats[position])),
            Self::Ints(ints) => Ok(Number::Int(ints[position])),
            Self::Unsigned(ints) => Number::of_unsigned(ints[position]),
            Self::Mixed(numbers) => numbers[position],
        }
    }

    #[inline]
    pub fn index(self, position: usize) -> Result<i64, Fault> {
        if let Ok(Number::Int(index)) = self.number(position) { Ok(index) } else { Err(Fault::OutOfRange) }
    }
}

/// Indices, and the raw bits of each priority's first and second number.
pub struct Columns {
    pub indices: Vec<i64>,
    pub first: Vec<u64>,
    pub second: Vec<u64>,
}

impl Columns {
    pub fn of(format: &Format, entries: impl ExactSizeIterator<Item = Entry>) -> Result<Self, OutOfMemory> {
        let count = entries.len();
        let second = try_vec(format.second().map_or(0, |_| count))?;
        let mut columns = Self { indices: try_vec(count)?, first: try_vec(count)?, second };
        for (id, key) in entries {
            let [first, second] = format.to_raw(key);
            columns.indices.push(id.into());
            columns.first.push(first);
            columns.second.extend(format.second().map(|_| second));
        }
        Ok(columns)
    }
}
