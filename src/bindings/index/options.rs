//! Reading `dtype=` and `ties=`, and naming them again.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::columns::array_helpers;
use crate::bindings::common::arguments::TieRule;
use crate::bindings::runtime::objects::{Text, error};
use crate::indexed::{Codec, Dtype, Format, Tiebreak};

/// Compiled code names a rule by its position here.
pub const TIE_RULES: [(&str, Tiebreak); 3] =
    [("index", Tiebreak::Index), ("added", Tiebreak::Added), ("changed", Tiebreak::Changed)];
pub const PAIRS_TIE_BY_INDEX: &str =
    "pairs tie by index, so ties must be 'index'; make the time of arrival the second number instead";

#[derive(Clone, Copy)]
pub struct IndexTies(pub Tiebreak);

impl FromPyObject<'_, '_> for IndexTies {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let rule = object.extract::<TieRule<true>>()?.0;
        Ok(Self(TIE_RULES[rule as usize].1))
    }
}

/// One dtype, or the two of a pair.
pub type Dtypes = (Dtype, Option<Dtype>);

pub fn dtypes(given: &Bound<'_, PyAny>) -> PyResult<Dtypes> {
    let (first, second): (bool, Option<bool>) =
        array_helpers(given.py())?.call_method1(Text("are_int64"), (given,))?.extract()?;
    Ok((Dtype::new(first), second.map(Dtype::new)))
}

/// None for a pair with a tie rule.
pub fn try_format((dtype, second): Dtypes, reverse: bool, IndexTies(rule): IndexTies) -> Option<Format> {
    let tiebreak =
        second.map_or(Some(rule), |second| (rule == Tiebreak::Index).then_some(Tiebreak::Second(second)))?;
    Some(Format { first: Codec { dtype, reverse }, tiebreak })
}

pub fn format(dtypes: Dtypes, reverse: bool, ties: IndexTies) -> PyResult<Format> {
    try_format(dtypes, reverse, ties).ok_or_else(|| error::<PyValueError>(PAIRS_TIE_BY_INDEX))
}

pub fn ties_name(format: Format) -> &'static str {
    TIE_RULES.iter().find(|rule| rule.1 == format.tiebreak).unwrap_or(&TIE_RULES[0]).0
}

pub fn dtype_name(format: Format) -> String {
    let first = format.first.dtype.name();
    format.second().map_or_else(|| first.into(), |second| format!("({first}, {})", second.dtype.name()))
}
