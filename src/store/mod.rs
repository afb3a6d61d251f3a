//! Where nodes live. The algorithm sees a [`Store`] and nothing of what the entries are.

mod abbreviation;
mod arena;
mod array;
mod chunks;
mod flags;
mod lineage;
mod links;
mod stamp;
mod zeroed;

pub use abbreviation::Abbreviation;
pub use arena::{Arena, Refusal, SlotId, Ticket};
pub use array::Array;
pub use lineage::{Issuer, Moves};
pub use links::{Links, State};
pub use stamp::{Reissue, Stamp};

/// Which part of the heap holds an entry. Its links mean something only in the forest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, bytemuck::Zeroable)]
#[repr(u8)]
pub enum Place {
    Absent = 0,
    /// In the buckets.
    Waiting,
    Row,
    Forest,
}

/// Nodes, each named by an id.
///
/// An id may be given only to the store that issued it, or to one that has absorbed that store.
/// Ids never leave the crate: what users hold is a [`Ticket`] or an index, and both are checked.
pub trait Store {
    type Id: Copy + Eq + std::fmt::Debug;

    fn links(&self, id: Self::Id) -> &Links<Self::Id>;

    fn links_mut(&mut self, id: Self::Id) -> &mut Links<Self::Id>;

    fn place(&self, id: Self::Id) -> Place;

    fn set_place(&mut self, id: Self::Id, place: Place);

    fn abbreviation(&self, id: Self::Id) -> Abbreviation;

    /// Of two equal priorities, the one with the lower stamp leaves first.
    fn stamp(&self, id: Self::Id) -> Stamp;

    /// A hint that the node will be read soon.
    fn prefetch(&self, _id: Self::Id) {}

    /// Hears of each link, for the lab's heaps that keep a parent pointer.
    fn adopted(&mut self, _child: Self::Id, _parent: Self::Id) {}
}

/// Starts loading memory into the cache, and does not wait for it.
#[inline]
#[allow(unsafe_code, unused_variables)]
pub fn prefetch<T>(address: *const T) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
    // SAFETY: the processor has SSE, and a prefetch cannot fault, whatever the address.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
}

/// An allocation failed, and nothing was changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfMemory;

impl From<std::collections::TryReserveError> for OutOfMemory {
    fn from(_: std::collections::TryReserveError) -> Self {
        Self
    }
}

/// `Vec::with_capacity`, without the abort.
pub fn try_vec<T>(capacity: usize) -> Result<Vec<T>, OutOfMemory> {
    let mut vector = Vec::new();
    vector.try_reserve_exact(capacity)?;
    Ok(vector)
}
