//! Python's `<` as the order of a heap.

use std::cmp::Ordering;

use pyo3::types::PyFloat;

use super::entry::{Id, Payload, Slots};
use crate::bindings::common::errors::noted;
use crate::bindings::prelude::*;
use crate::bindings::priority::{OwnOrder, is_less, lasting_order};
use crate::forest::Order;
use crate::indexed::Number;
use crate::store::Abbreviation;

/// A priority on its way out of a container.
pub enum Returned {
    Float(f64),
    Object(Py<PyAny>),
}

impl<'py> IntoPyObject<'py> for Returned {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        match self {
            Self::Float(float) => Number::Float(float).into_pyobject(py),
            Self::Object(object) => Ok(object.into_bound(py)),
        }
    }
}

/// Whether the front is the lowest priority or the highest.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Direction {
    pub reverse: bool,
}

impl Direction {
    /// Turns an ascending abbreviation into the stored one, and back.
    pub fn orient(self, abbreviation: Abbreviation) -> Abbreviation {
        if self.reverse { abbreviation.reversed() } else { abbreviation }
    }

    pub fn restore(self, object: Option<Py<PyAny>>, stored: Abbreviation) -> Returned {
        object.map_or_else(|| Returned::Float(self.float(stored)), Returned::Object)
    }

    /// Calls `read` with the priority of an entry as an object.
    pub fn with_priority<'py, X: Payload, R>(
        self,
        py: Python<'py>,
        store: &Slots<X>,
        id: Id<X>,
        read: impl FnOnce(&Bound<'py, PyAny>) -> R,
    ) -> R {
        match &store.value(id).priority {
            Some(object) => read(object.bind(py)),
            None => read(&PyFloat::new(py, self.float(store.abbreviation(id)))),
        }
    }

    /// `Less` if the priority is ahead of the entry's, by what no change in place can have touched.
    #[inline(never)]
    pub fn lasting_order<X: Payload>(
        self,
        new: &Bound<'_, PyAny>,
        store: &Slots<X>,
        id: Id<X>,
    ) -> PyResult<Option<Ordering>> {
        let order = self.with_priority(new.py(), store, id, |old| lasting_order(new, old))?;
        Ok(if self.reverse { order.map(Ordering::reverse) } else { order })
    }

    fn float(self, stored: Abbreviation) -> f64 {
        Abbreviation::decode_float(self.orient(stored).bits().unwrap_or_default())
    }
}

pub struct ByLessThan<'py> {
    py: Python<'py>,
    direction: Direction,
    own_order: OwnOrder<'py>,
}

impl<'py> ByLessThan<'py> {
    pub fn new(py: Python<'py>, direction: Direction) -> Self {
        Self { py, direction, own_order: OwnOrder::default() }
    }

    #[inline(never)]
    fn is_less_in_general<X: Payload>(&self, store: &Slots<X>, low: Id<X>, high: Id<X>) -> PyResult<bool> {
        self.direction.with_priority(self.py, store, low, |low| {
            self.direction.with_priority(self.py, store, high, |high| {
                is_less(low, high).map_err(|error| failed::<X>(error, low, high))
            })
        })
    }
}

/// The priority of an entry, if it has no bits.
fn without_bits<'a, 'py, X: Payload>(
    py: Python<'py>,
    store: &'a Slots<X>,
    id: Id<X>,
) -> Option<&'a Bound<'py, PyAny>> {
    let priority = store.value(id).priority.as_ref()?.bind(py);
    store.abbreviation(id).bits().is_none().then_some(priority)
}

#[cold]
fn failed<X: Payload>(error: PyErr, low: &Bound<'_, PyAny>, high: &Bound<'_, PyAny>) -> PyErr {
    noted(low.py(), error, || {
        let low = brief(low)?;
        let high = brief(high)?;
        Ok(format!(
            "This came from comparing the priorities {low} < {high}. No entry was lost. {}",
            X::WAY_OUT
        ))
    })
}

impl<X: Payload> Order<Slots<X>> for ByLessThan<'_> {
    type Error = PyErr;

    #[inline(always)]
    fn ahead(&mut self, store: &Slots<X>, a: Id<X>, b: Id<X>) -> PyResult<bool> {
        let (low, high) = if self.direction.reverse { (b, a) } else { (a, b) };
        let Some((low, high)) = without_bits(self.py, store, low).zip(without_bits(self.py, store, high))
        else {
            return self.is_less_in_general(store, low, high);
        };
        self.own_order.is_less(low, high).map_err(|error| failed::<X>(error, low, high))
    }

    fn poll(&mut self) -> PyResult<()> {
        signals::check(self.py)
    }

    /// Read in a row, the objects' cache misses overlap. After each pop they would come one by one.
    fn warm(&self, store: &Slots<X>, id: Id<X>) {
        store.value(id).objects().for_each(|object| {
            std::hint::black_box(object.bind(self.py).get_type_ptr());
        });
    }
}
