//! Pickling an `IndexHeap`. `docs/formats.md` has the format.

use super::errors::ApiError;
use super::prelude::*;
use super::{entries, reading};
use crate::bindings::common::pickle::{self, require};

pub fn save<'py>(py: Python<'py>, heap: &Shared) -> PyResult<Object<'py>> {
    let Format { dtypes, reverse, ties } = heap.format;
    let mut queue = heap.queue.acquire(py)?;
    let capacity = queue.capacity();
    let entries = entries::sorted::<true>(py, &mut queue)?;
    drop(queue);
    let words = |entry: &IndexEntry| heap.format.to_words(entry.bits);
    let only_if = |is_kept| entries[..if is_kept { entries.len() } else { 0 }].iter();
    let record = |entry| pickle::record(words(entry)[0], capacity.map_or(0, |_| entry.index as u32));
    let state = tuple!(
        py,
        pickle::VERSION,
        capacity.map(Int),
        Text(dtypes.0.name()),
        reverse,
        pickle::pack(py, entries.iter().map(record))?,
        Text(ties.name()),
        dtypes.1.map(|dtype| Text(dtype.name())),
        pickle::pack(py, only_if(dtypes.1.is_some()).map(|entry| words(entry)[1].to_le_bytes()))?,
        pickle::pack(py, only_if(capacity.is_none()).map(|entry| entry.index.to_le_bytes()))?,
    )?;
    Ok(state.into_any())
}

pub fn load(state: &Object<'_>) -> PyResult<IndexQueue> {
    let py = state.py();
    pickle::read(state, &[4, 7, 8, 8], |fields| {
        let capacity: Option<i64> = fields.next()?;
        let first = reading::dtype(fields.next()?)?;
        let reverse = fields.next()?;
        let records = fields.next()?;
        let records = pickle::unpack(&records)?;
        let ties = fields.next_if_present()?.map_or(Ties::Index, |TieRule::<true>(ties)| ties);
        let second = fields.next_if_present::<Option<&str>>()?.flatten().map(reading::dtype).transpose()?;
        let mut column = |is_kept: bool| {
            let length = if is_kept { records.len() } else { 0 };
            let words =
                fields.next_if_present()?.map(|bytes| pickle::unpack_words(&bytes, length)).transpose()?;
            require(words.is_some() || !is_kept, "a field is missing").map(|()| words.unwrap_or_default())
        };
        let seconds = column(second.is_some())?;
        let indices = column(capacity.is_none())?;
        let format = Format { dtypes: (first, second), reverse, ties };
        let mut queue = IndexQueue::new(capacity, format).map_err(|fault| ApiError::from(fault).error(py))?;
        for (position, (word, index)) in records.enumerate() {
            signals::poll(py, position)?;
            let index = indices.get(position).map_or(index.into(), |index| index.cast_signed());
            let bits = format.encode_words([word, seconds.get(position).copied().unwrap_or(0)]);
            match bits.and_then(|bits| with_either!(&mut queue, |queue| queue.push(index, bits))) {
                Err(Fault::NoMemory) => return Err(OutOfMemory::Entries.into()),
                pushed => {
                    require(pushed.is_ok(), "it holds NaN, or an index that is repeated or out of range")?
                }
            }
        }
        Ok(queue)
    })
}
