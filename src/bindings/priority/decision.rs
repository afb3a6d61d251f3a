//! The comparisons that a recognised `<` makes, as a tree. `padovan/_field_order/decisions.py` builds it.
//!
//! Fields of a user's own class may have any `==`, `!=` or `>`. Following the tree asks them just what the
//! method would have asked.

use pyo3::basic::CompareOp;

use crate::bindings::common::prelude::*;

pub enum Decision {
    Answer(bool),
    /// The test, and what follows if it is false and if it is true.
    Branch(Test, Box<[Decision; 2]>),
}

/// A comparison of one field of two objects.
#[derive(Clone, Copy)]
pub struct Test {
    pub field: usize,
    pub operator: CompareOp,
    /// The field of the second object is on the left.
    pub is_swapped: bool,
}

impl Decision {
    pub fn read(tree: &Object<'_>, field_count: usize) -> PyResult<Self> {
        if let Ok(answer) = tree.cast_exact::<pyo3::types::PyBool>() {
            return Ok(Self::Answer(answer.is_true()));
        }
        let (field, name, is_swapped, if_false, if_true): (usize, Object<'_>, bool, Object<'_>, Object<'_>) =
            tree.extract()?;
        let operator = match name.extract()? {
            _ if field >= field_count => return Err(error::<PyValueError>("a test names no field")),
            "lt" => CompareOp::Lt,
            "le" => CompareOp::Le,
            "gt" => CompareOp::Gt,
            "ge" => CompareOp::Ge,
            "eq" => CompareOp::Eq,
            _ => CompareOp::Ne,
        };
        let branches = [Self::read(&if_false, field_count)?, Self::read(&if_true, field_count)?];
        Ok(Self::Branch(Test { field, operator, is_swapped }, Box::new(branches)))
    }

    /// The method's answer. If `holds` gives `None`, the two objects tie.
    pub fn answer(&self, mut holds: impl FnMut(Test) -> PyResult<Option<bool>>) -> PyResult<bool> {
        let mut decision = self;
        loop {
            decision = match decision {
                Self::Answer(answer) => return Ok(*answer),
                Self::Branch(test, branches) => match holds(*test)? {
                    Some(outcome) => &branches[usize::from(outcome)],
                    None => return Ok(false),
                },
            };
        }
    }
}
