//! What a node holds. This is the only difference between the queues of a heap and of a dictionary.

use std::convert::Infallible;

use crate::bindings::common::prelude::*;
use crate::forest::CheckError;
use crate::store::{Arena, SlotId};

/// What an entry holds beside its priority.
pub trait Payload: Sized {
    /// What the container keeps beside its entries, such as a hash table. A meld resets it.
    type Index: Default;
    /// The part of the payload that is no Python object.
    type Rest;
    /// Whether entries have a [`Self::value`].
    const HAS_VALUE: bool = false;
    /// A sentence that tells the user how to get rid of a priority that cannot be compared.
    const WAY_OUT: &'static str;

    fn item(&self) -> &Py<PyAny>;

    /// The value of a mapping's key. It is shown beside the item in place of the priority.
    fn value(&self) -> Option<&Py<PyAny>> {
        None
    }

    fn value_mut(&mut self) -> Option<&mut Py<PyAny>> {
        None
    }

    fn into_rest(self, py: Python<'_>) -> Self::Rest;

    /// Puts a payload together again from the pair that users see and from its rest, to undo a removal.
    fn rebuild(item: Py<PyAny>, shown: Py<PyAny>, rest: Self::Rest) -> Self;

    fn clone_ref(&self, py: Python<'_>) -> Self;

    /// Allocates what [`Self::register`] needs, so that it cannot fail.
    fn reserve(_index: &mut Self::Index) -> Result<(), OutOfMemory> {
        Ok(())
    }

    fn register(_index: &mut Self::Index, _store: &mut Slots<Self>, _id: Slot<Self>) {}

    fn unregister(_index: &mut Self::Index, _store: &mut Slots<Self>, _id: Slot<Self>) {}

    /// Checks that the index agrees with the store, which has `len` entries.
    fn check(_index: &Self::Index, _store: &Slots<Self>, _len: usize) -> Result<(), CheckError<PyErr>> {
        Ok(())
    }
}

pub struct Entry<X> {
    pub payload: X,
    /// There is none for a plain float, which is made again from the abbreviated key. That saves an object.
    pub priority: Option<Py<PyAny>>,
}

impl<X: Payload> Entry<X> {
    pub fn objects(&self) -> impl Iterator<Item = &Py<PyAny>> {
        [self.payload.item()].into_iter().chain(self.payload.value()).chain(&self.priority)
    }

    /// Drops the objects. pyo3's own drop would ask for each whether the thread is attached.
    pub fn drop_ref(self, py: Python<'_>) {
        self.payload.into_rest(py);
        self.priority.into_iter().for_each(|priority| priority.drop_ref(py));
    }

    /// Turns an entry into the result of its removal. `pair` holds the payload's objects, so no finalizer
    /// runs here.
    pub fn into_removed(self, pair: Object<'_>) -> Removed<'_> {
        let py = pair.py();
        self.payload.into_rest(py);
        Removed { pair, _priority: self.priority.map(|priority| priority.into_bound(py)) }
    }
}

pub type Slot<X> = SlotId<Entry<X>>;
pub type Slots<X> = Arena<Entry<X>>;

/// An entry that has left, to be returned or dropped once the queue is unlocked.
pub struct Removed<'py> {
    pub pair: Object<'py>,
    /// The stored priority is kept until then too, since the pair may not hold it.
    _priority: Option<Object<'py>>,
}

impl<'py> Removed<'py> {
    /// The result for a new entry that comes straight back.
    pub fn never_added(item: &Object<'py>, shown: &Object<'py>) -> PyResult<Self> {
        Ok(Self { pair: Pair(item, shown).into_pyobject(item.py())?, _priority: None })
    }
}

impl<'py> IntoPyObject<'py> for Removed<'py> {
    type Target = PyAny;
    type Output = Object<'py>;
    type Error = Infallible;

    fn into_pyobject(self, _: Python<'py>) -> Result<Object<'py>, Infallible> {
        Ok(self.pair)
    }
}
