//! Pickling a `Ranking`. `docs/formats.md` has the format.

use pyo3::types::{PyBytes, PyList};

use crate::bindings::common::state_format::{self, pack_words, unpack_words};
use crate::bindings::prelude::*;
use crate::bindings::runtime::results::collect;
use crate::ranking::{Pair, Tournament};

type Bytes<'py> = Bound<'py, PyBytes>;

pub fn save<'py>(py: Python<'py>, tournament: &Tournament) -> PyResult<(Bytes<'py>, Bytes<'py>)> {
    let pack = |pairs: &[Pair]| pack_words(py, pairs.iter().map(|&(a, b)| u64::from(a) | u64::from(b) << 32));
    Ok((pack(tournament.answers())?, pack(&collect(py, tournament.open().map(Ok))?)?))
}

pub fn load(state: &Bound<'_, PyAny>) -> PyResult<Tournament> {
    let unpack = |bytes: Bytes<'_>| {
        let words = unpack_words(&bytes, bytes.as_bytes().len() / size_of::<u64>())?;
        collect(state.py(), words.into_iter().map(|word| Ok((word as u32, (word >> 32) as u32))))
    };
    state_format::read_up_to(1, state, |_, fields| {
        let (_, _name, items, answers, open): (u8, Bytes, Bound<PyList>, Bytes, Bytes) = fields.extract()?;
        Tournament::restore(items.len(), unpack(answers)?, unpack(open)?, |step| {
            signals::poll(state.py(), step)
        })
    })
}
