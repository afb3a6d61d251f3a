//! What a node holds.

use crate::bindings::prelude::*;
use crate::store::{Arena, SlotId};

/// What an entry holds beside its priority.
pub trait Payload: Sized {
    /// How a ticket finds its container.
    type Home: Clone + Default;
    /// How a user gets rid of a priority that cannot be compared.
    const WAY_OUT: &'static str;

    fn item(&self) -> &Py<PyAny>;

    fn clone_ref(&self, py: Python<'_>) -> Self;

    /// Every object that it holds.
    fn objects(&self) -> impl IntoIterator<Item = &Py<PyAny>>;
}

pub struct Entry<X> {
    pub payload: X,
    /// None for a plain float, which lives in the abbreviation and so saves an object.
    pub priority: Option<Py<PyAny>>,
}

impl<X: Payload> Entry<X> {
    pub fn objects(&self) -> impl Iterator<Item = &Py<PyAny>> {
        self.payload.objects().into_iter().chain(&self.priority)
    }
}

pub type Id<X> = SlotId<Entry<X>>;
pub type Slots<X> = Arena<Entry<X>, <X as Payload>::Home>;
