//! What a node holds, which is all that tells one container of objects from another.

use std::convert::Infallible;

use pyo3::prelude::*;

use crate::bindings::runtime::objects::Object;
use crate::store::{Arena, OutOfMemory, SlotId};

/// What an entry holds beside its priority.
pub trait Payload: Sized {
    /// What the container keeps beside its entries. A meld starts it afresh.
    type Index: Default;
    /// All of the payload that is no Python object.
    type Rest;
    /// Whether [`Self::value`] gives one.
    const HAS_VALUE: bool;
    /// How a user gets rid of a priority that cannot be compared.
    const WAY_OUT: &'static str;

    fn item(&self) -> &Py<PyAny>;

    /// What is shown beside the item, if not the priority.
    fn value(&self) -> Option<&Py<PyAny>>;

    fn value_mut(&mut self) -> Option<&mut Py<PyAny>>;

    fn into_rest(self, py: Python<'_>) -> Self::Rest;

    /// The payload that was shown as this pair.
    fn rebuild(item: Py<PyAny>, shown: Py<PyAny>, rest: Self::Rest) -> Self;

    fn clone_ref(&self, py: Python<'_>) -> Self;

    /// The step of [`Self::enlist`] that can fail.
    fn reserve(_index: &mut Self::Index) -> Result<(), OutOfMemory> {
        Ok(())
    }

    fn enlist(_index: &mut Self::Index, _store: &mut Slots<Self>, _id: EntryId<Self>) {}

    fn delist(_index: &mut Self::Index, _store: &mut Slots<Self>, _id: EntryId<Self>) {}
}

pub struct Entry<X> {
    pub payload: X,
    /// None for a plain float, which lives in the abbreviation and so saves an object.
    pub priority: Option<Py<PyAny>>,
}

impl<X: Payload> Entry<X> {
    pub fn objects(&self) -> impl Iterator<Item = &Py<PyAny>> {
        [self.payload.item()].into_iter().chain(self.payload.value()).chain(&self.priority)
    }

    /// The pair holds the payload's objects, so no finalizer runs here.
    #[inline(always)]
    pub fn leave_as(self, pair: Object<'_>) -> Leaving<'_> {
        let py = pair.py();
        self.payload.into_rest(py);
        Leaving { pair, _priority: self.priority.map(|priority| priority.into_bound(py)) }
    }
}

pub type EntryId<X> = SlotId<Entry<X>>;
pub type Slots<X> = Arena<Entry<X>>;

/// An entry that has left, to be returned or dropped once the queue is unlocked.
pub struct Leaving<'py> {
    pub pair: Object<'py>,
    /// The pair of a mapping may not hold it.
    pub _priority: Option<Object<'py>>,
}

impl<'py> IntoPyObject<'py> for Leaving<'py> {
    type Target = PyAny;
    type Output = Object<'py>;
    type Error = Infallible;

    #[inline(always)]
    fn into_pyobject(self, _: Python<'py>) -> Result<Object<'py>, Infallible> {
        Ok(self.pair)
    }
}
