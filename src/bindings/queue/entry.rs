//! What a node holds.

use pyo3::prelude::*;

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
    #[inline]
    pub fn objects(&self) -> impl Iterator<Item = &Py<PyAny>> {
        self.payload.objects().into_iter().chain(&self.priority)
    }
}

pub type Id<X> = SlotId<Entry<X>>;
pub type Slots<X> = Arena<Entry<X>, <X as Payload>::Home>;

/// Makes both ends of a hash vary, as a hash table needs. An address or a small int does not.
#[inline]
pub fn spread(hash: u64) -> u64 {
    let product = u128::from(hash) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}
