//! The heap of any items, with handles.

use std::convert::Infallible;
use std::fmt::{self, Debug, Display, Formatter};

use derive_where::derive_where;

use super::Priority;
use super::collection::collection;
use crate::forest::{Order, Stats};
use crate::heap::Heap;
use crate::store::{Arena, Nodes, RawHandle, SequenceNumber, SlotId};

/// Names one entry. It follows the entry through melds, and is checked on every use.
#[derive_where(Clone, Debug)]
pub struct Handle<T, P> {
    #[derive_where(skip(Debug))]
    raw_handle: RawHandle<(T, P)>,
}

/// The handle's entry is gone, or belongs to another heap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InvalidHandle;

impl Display for InvalidHandle {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.write_str("the handle's entry is gone, or belongs to another heap")
    }
}

impl std::error::Error for InvalidHandle {}

/// A min-heap of items `T` by priorities `P`. Equal priorities leave in order of arrival.
///
/// The [crate's page](crate) has the costs and an example. Adding panics if memory runs out. If a
/// comparison panics, the heap stays whole.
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
        // SAFETY: no id outlives a call. Users hold generational handles.
        #[allow(unsafe_code)]
        let arena = unsafe { Arena::new() };
        Self { heap: Heap::in_arena(arena).expect("out of memory") }
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.heap.len()
    }

    /// Adds an entry and returns its handle.
    pub fn push(&mut self, item: T, priority: P) -> Handle<T, P> {
        let id = self.add(item, priority);
        Handle { raw_handle: self.heap.store().raw_handle(id) }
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
        let (item, priority) = self.heap.store().value(self.resolve(handle)?);
        Ok((item, priority))
    }

    /// Changes an entry's priority in either direction, and returns the old one.
    pub fn update(&mut self, handle: &Handle<T, P>, priority: P) -> Result<P, InvalidHandle> {
        let id = self.resolve(handle)?;
        let store = self.heap.store_mut();
        let moves_back = store.value(id).1 < priority;
        let abbreviation = priority.abbreviation();
        let old = std::mem::replace(&mut store.value_mut(id).1, priority);
        self.heap.change_key(id, abbreviation, !moves_back);
        Ok(old)
    }

    /// Removes and returns the handle's entry.
    pub fn remove(&mut self, handle: &Handle<T, P>) -> Result<(T, P), InvalidHandle> {
        let id = self.resolve(handle)?;
        self.heap.remove(id);
        self.heap.store_mut().release(id).ok_or(InvalidHandle)
    }

    /// Takes over the other heap's entries. Its handles now work on this heap.
    pub fn meld(&mut self, other: Self) {
        self.heap.meld(other.heap);
    }

    /// The entries in no promised order, in time linear in the most that the heap has held.
    pub fn iter(&self) -> impl Iterator<Item = (&T, &P)> {
        self.heap.store().values().map(|(item, priority)| (item, priority))
    }

    /// The same as [`Self::meld`], but the other heap is left empty and can be used again.
    pub fn append(&mut self, other: &mut Self) {
        self.meld(std::mem::take(other));
    }

    /// Removes every entry.
    pub fn clear(&mut self) {
        *self = Self::new();
    }

    /// Removes every entry, and returns them in no promised order.
    pub fn drain(&mut self) -> std::vec::IntoIter<(T, P)> {
        std::mem::take(self).into_iter()
    }

    /// Removes the entries that `keep` says no to.
    pub fn retain(&mut self, mut keep: impl FnMut(&T, &P) -> bool) {
        for id in self.heap.ids().collect::<Vec<_>>() {
            let (item, priority) = self.heap.store().value(id);
            if !keep(item, priority) {
                self.heap.remove(id);
                self.heap.store_mut().release(id);
            }
        }
    }

    /// The entries in no promised order.
    pub fn into_vec(mut self) -> Vec<(T, P)> {
        let ids: Vec<_> = self.heap.ids().collect();
        ids.into_iter().filter_map(|id| self.heap.store_mut().release(id)).collect()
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
        store.fill(id, (item, priority), abbreviation, SequenceNumber::now());
        self.heap.insert_slot(id);
        id
    }

    fn resolve(&self, handle: &Handle<T, P>) -> Result<SlotId<(T, P)>, InvalidHandle> {
        self.heap.store().resolve(&handle.raw_handle).map_err(|_| InvalidHandle)
    }
}

collection!(impl[T, P: Priority] PadovanHeap<T, P>, of (T, P));

/// Adds entries without making handles.
impl<T, P: Priority> Extend<(T, P)> for PadovanHeap<T, P> {
    fn extend<I: IntoIterator<Item = (T, P)>>(&mut self, entries: I) {
        for (item, priority) in entries {
            self.add(item, priority);
        }
    }
}

impl<'a, T, P: Priority> IntoIterator for &'a PadovanHeap<T, P> {
    type Item = (&'a T, &'a P);
    type IntoIter = Box<dyn Iterator<Item = Self::Item> + 'a>;

    fn into_iter(self) -> Self::IntoIter {
        Box::new(self.iter())
    }
}

/// The clone has the same order of ties. This heap's handles do not work on it.
impl<T: Clone, P: Priority + Clone> Clone for PadovanHeap<T, P> {
    fn clone(&self) -> Self {
        let store = self.heap.store();
        let mut ids: Vec<_> = self.heap.ids_with_repeats().collect();
        ids.sort_unstable_by_key(|&id| store.tie_break(id));
        ids.dedup();
        ids.into_iter().map(|id| store.value(id).clone()).collect()
    }
}

impl<T: Debug, P: Priority + Debug> Debug for PadovanHeap<T, P> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.debug_list().entries(self.iter()).finish()
    }
}
