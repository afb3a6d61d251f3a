//! Python's `<` as the order of a heap.

use pyo3::prelude::*;
use pyo3::types::PyFloat;

use super::entry::{Entry, Id, Payload};
use crate::bindings::common::errors::{brief, noted};
use crate::bindings::priority::{Priority, comparable};
use crate::bindings::runtime::collector::check_signals;
use crate::forest::Order;
use crate::store::{Abbreviation, Arena, Store};

/// A priority on its way out of a container.
#[derive(IntoPyObject)]
pub enum Returned {
    Float(f64),
    Object(Py<PyAny>),
}

/// Whether the front is the lowest priority or the highest.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Direction {
    pub reverse: bool,
}

impl Direction {
    /// Turns an ascending abbreviation into the stored one, and back.
    #[inline]
    pub fn orient(self, abbreviation: Abbreviation) -> Abbreviation {
        if self.reverse { abbreviation.reversed() } else { abbreviation }
    }

    #[inline]
    pub fn restore(self, object: Option<Py<PyAny>>, stored: Abbreviation) -> Returned {
        object.map_or_else(|| Returned::Float(self.float(stored)), Returned::Object)
    }

    /// The priority of an entry, ready for `<`.
    #[inline]
    pub fn operand<'py, X: Payload>(
        self,
        py: Python<'py>,
        store: &Arena<Entry<X>, X::Home>,
        id: Id<X>,
    ) -> PyResult<Bound<'py, PyAny>> {
        match &store.value(id).priority {
            Some(object) => comparable(object.bind(py).clone(), store.abbreviation(id)),
            None => Ok(PyFloat::new(py, self.float(store.abbreviation(id))).into_any()),
        }
    }

    #[inline]
    fn float(self, stored: Abbreviation) -> f64 {
        Abbreviation::decode_float(self.orient(stored).bits().unwrap_or_default())
    }
}

impl<'py> Priority<'py> {
    pub fn operand(&self) -> PyResult<Bound<'py, PyAny>> {
        comparable(self.object.clone(), self.abbreviation)
    }
}

pub struct ByLessThan<'py>(pub Python<'py>, pub Direction);

impl<X: Payload> Order<Arena<Entry<X>, X::Home>> for ByLessThan<'_> {
    type Error = PyErr;

    #[inline(never)]
    fn ahead(&mut self, store: &Arena<Entry<X>, X::Home>, a: Id<X>, b: Id<X>) -> PyResult<bool> {
        let Self(py, direction) = *self;
        let (low, high) = if direction.reverse { (b, a) } else { (a, b) };
        let (low, high) = (direction.operand(py, store, low)?, direction.operand(py, store, high)?);
        low.lt(&high).map_err(|error| {
            noted(py, error, || {
                let (low, high) = (brief(&low), brief(&high));
                format!(
                    "This came from comparing the priorities {low} < {high}. No entry was lost. {}",
                    X::WAY_OUT
                )
            })
        })
    }

    fn poll(&mut self) -> PyResult<()> {
        check_signals(self.0)
    }

    /// Read in a row, the objects' cache misses overlap. After each pop they would come one by one.
    #[inline]
    fn warm(&self, store: &Arena<Entry<X>, X::Home>, id: Id<X>) {
        store.value(id).objects().for_each(|object| {
            std::hint::black_box(object.bind(self.0).get_type_ptr());
        });
    }
}
