//! The heap as a Rust program sees it.

use std::convert::Infallible;

use crate::forest::{Order, Stats};
use crate::heap::Heap;
use crate::store::{Abbreviation, Arena, SlotId, Stamp, Ticket};

/// A value that entries are ordered by. Only `<` is used.
///
/// `impl Priority for MyType {}` is enough. An [`Abbreviation`] makes large heaps much faster.
/// An order that is not total (a NaN, say) gives some order of leaving, and loses no entry.
pub trait Priority: PartialOrd {
    /// Bits that order as `self` does.
    fn abbreviation(&self) -> Abbreviation {
        Abbreviation::Missing
    }
}

macro_rules! exact_priorities {
    ($($type:ty),+ => $encode:expr) => {$(
        impl Priority for $type {
            #[inline]
            fn abbreviation(&self) -> Abbreviation {
                Abbreviation::Exact($encode((*self).into()))
            }
        }
    )+};
}

exact_priorities!(u8, u16, u32, u64 => std::convert::identity::<u64>);
exact_priorities!(i8, i16, i32, i64 => Abbreviation::encode_int);
exact_priorities!(f32, f64 => Abbreviation::encode_float);

impl Priority for usize {
    fn abbreviation(&self) -> Abbreviation {
        Abbreviation::Exact(*self as u64)
    }
}

impl Priority for String {
    fn abbreviation(&self) -> Abbreviation {
        Abbreviation::of_bytes(self.as_bytes())
    }
}

impl<A: Priority, B: PartialOrd> Priority for (A, B) {
    fn abbreviation(&self) -> Abbreviation {
        self.0.abbreviation().roughened()
    }
}

impl<P: Priority> Priority for std::cmp::Reverse<P> {
    fn abbreviation(&self) -> Abbreviation {
        self.0.abbreviation().reversed()
    }
}

/// Names one entry. It follows the entry through melds, and is checked on every use.
pub struct Handle<T, P> {
    ticket: Ticket<(T, P)>,
}

impl<T, P> Clone for Handle<T, P> {
    fn clone(&self) -> Self {
        Self { ticket: self.ticket.clone() }
    }
}

/// The handle's entry is gone, or belongs to another heap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InvalidHandle;

impl std::fmt::Display for InvalidHandle {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("the handle's entry is gone, or belongs to another heap")
    }
}

impl std::error::Error for InvalidHandle {}

/// A min-heap of items `T` by priorities `P`. Equal priorities leave in order of arrival.
///
/// The [crate's page](crate) has the costs and an example. Adding panics if memory runs out.
pub struct PadovanHeap<T, P> {
    heap: Heap<Arena<(T, P)>>,
}

struct ByPartialOrd;

impl<T, P: PartialOrd> Order<Arena<(T, P)>> for ByPartialOrd {
    type Error = Infallible;

    fn ahead(
        &mut self,
        store: &Arena<(T, P)>,
        a: SlotId<(T, P)>,
        b: SlotId<(T, P)>,
    ) -> Result<bool, Infallible> {
        Ok(store.value(a).1 < store.value(b).1)
    }
}

impl<T, P: Priority> PadovanHeap<T, P> {
    /// An empty heap.
    pub fn new() -> Self {
        // SAFETY: no id outlives a call. Users hold tickets.
        #[allow(unsafe_code)]
        let arena = unsafe { Arena::new() };
        Self { heap: Heap::in_arena(arena).expect("out of memory") }
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.heap.len()
    }

    /// Whether there are no entries.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Adds an entry and returns its handle.
    pub fn push(&mut self, item: T, priority: P) -> Handle<T, P> {
        let id = self.add(item, priority);
        Handle { ticket: self.heap.store().ticket(id) }
    }

    /// The front entry. This takes `&mut self` because it makes the comparisons put off so far.
    pub fn peek(&mut self) -> Option<(&T, &P)> {
        let Ok(min) = self.heap.find_min(&mut ByPartialOrd);
        let (item, priority) = self.heap.store().value(min?.id);
        Some((item, priority))
    }

    /// Removes and returns the front entry.
    pub fn pop(&mut self) -> Option<(T, P)> {
        let Ok(min) = self.heap.find_min(&mut ByPartialOrd);
        self.heap.remove_min(min?.id);
        self.heap.store_mut().release(min?.id)
    }

    /// The handle's entry.
    pub fn get(&self, handle: &Handle<T, P>) -> Result<(&T, &P), InvalidHandle> {
        let (item, priority) = self.heap.store().value(self.redeem(handle)?);
        Ok((item, priority))
    }

    /// Changes an entry's priority in either direction, and returns the old one.
    pub fn update(&mut self, handle: &Handle<T, P>, priority: P) -> Result<P, InvalidHandle> {
        let id = self.redeem(handle)?;
        let store = self.heap.store_mut();
        let moves_back = store.value(id).1 < priority;
        let abbreviation = priority.abbreviation();
        let old = std::mem::replace(&mut store.value_mut(id).1, priority);
        self.heap.reabbreviate(id, abbreviation, !moves_back);
        Ok(old)
    }

    /// Removes and returns the handle's entry.
    pub fn remove(&mut self, handle: &Handle<T, P>) -> Result<(T, P), InvalidHandle> {
        let id = self.redeem(handle)?;
        self.heap.remove(id);
        self.heap.store_mut().release(id).ok_or(InvalidHandle)
    }

    /// Takes over the other heap's entries. Its handles now work on this heap.
    pub fn meld(&mut self, other: Self) {
        self.heap.meld(other.heap);
        if self.heap.is_bloated() {
            // Without the memory to compact, the heap is as good as it was.
            let _ = self.heap.compact();
        }
    }

    /// The entries in no promised order, in time linear in the most that the heap has held.
    pub fn iter(&self) -> impl Iterator<Item = (&T, &P)> {
        self.heap.store().values().map(|(item, priority)| (item, priority))
    }

    /// The shape of the heap, in O(n).
    pub fn stats(&self) -> Stats {
        self.heap.stats()
    }

    #[inline]
    fn add(&mut self, item: T, priority: P) -> SlotId<(T, P)> {
        let abbreviation = priority.abbreviation();
        let store = self.heap.store_mut();
        let id = store.reserve().expect("out of memory");
        store.fill(id, (item, priority), abbreviation, Stamp::now());
        self.heap.insert_slot(id);
        id
    }

    fn redeem(&self, handle: &Handle<T, P>) -> Result<SlotId<(T, P)>, InvalidHandle> {
        self.heap.store().redeem(&handle.ticket).map_err(|_| InvalidHandle)
    }
}

impl<T, P: Priority> Default for PadovanHeap<T, P> {
    fn default() -> Self {
        Self::new()
    }
}

/// Adds entries without making handles.
impl<T, P: Priority> Extend<(T, P)> for PadovanHeap<T, P> {
    fn extend<I: IntoIterator<Item = (T, P)>>(&mut self, entries: I) {
        for (item, priority) in entries {
            self.add(item, priority);
        }
    }
}
