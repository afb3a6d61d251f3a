//! The heap of indices, on the same calls as Python's.

use std::fmt::{self, Debug, Formatter};
use std::marker::PhantomData;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::IndexPriority;
use super::collection::collection;
use crate::forest::{ByBits, Stats};
use crate::heap::{Promise, Ties};
use crate::indexed::{Bits, Fault, Format, IndexEntry, IndexQueue, Indexed, with_either};
use crate::store::{IndexStore, hints};

/// A min-heap of indices by numbers, with no handles: an index names its own entry.
///
/// A call that fails changes nothing. The costs are those of [`PadovanHeap`](crate::PadovanHeap).
///
/// ```
/// use padovan::IndexHeap;
///
/// let arcs: [&[(usize, f64)]; 3] = [&[(1, 7.0), (2, 2.0)], &[], &[(1, 3.0)]];
/// let mut distance = [0.0, f64::INFINITY, f64::INFINITY];
/// let mut heap = IndexHeap::with_capacity(3)?;
/// heap.push(0, 0.0)?;
/// while let Some((node, reached)) = heap.pop() {
///     for &(next, length) in arcs[node] {
///         if reached + length < distance[next] {
///             distance[next] = reached + length;
///             heap.relax(next, distance[next])?;
///         }
///     }
/// }
/// assert_eq!(distance, [0.0, 5.0, 2.0]);
/// # Ok::<(), padovan::Fault>(())
/// ```
pub struct IndexHeap<P = f64> {
    queue: IndexQueue,
    is_hinted: AtomicBool,
    upcoming: [usize; 2],
    priorities: PhantomData<P>,
}

impl<P: IndexPriority> IndexHeap<P> {
    /// An empty heap that takes any index, in memory that follows its entries. It panics if there is none.
    pub fn new() -> Self {
        Self::with_options(None, Ties::Index).expect("out of memory")
    }

    /// An empty heap of the indices below `capacity`. It is the faster kind.
    pub fn with_capacity(capacity: usize) -> Result<Self, Fault> {
        Self::with_options(Some(capacity), Ties::Index)
    }

    /// An empty heap with or without a capacity, and with a rule for equal priorities.
    pub fn with_options(capacity: Option<usize>, ties: Ties) -> Result<Self, Fault> {
        let queue =
            IndexQueue::new(capacity.map(|capacity| capacity as i64), Format { ties, ..Self::FORMAT })?;
        Ok(Self { queue, is_hinted: false.into(), upcoming: [usize::MAX; 2], priorities: PhantomData })
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.queue.len()
    }

    /// One more than the highest index, if there is a highest.
    pub fn capacity(&self) -> Option<usize> {
        self.queue.capacity().map(|capacity| capacity as usize)
    }

    /// Grows the capacity to at least this. A heap with no capacity reserves this many entries.
    pub fn reserve(&mut self, count: usize) -> Result<(), Fault> {
        self.queue.reserve(count as i64)
    }

    /// Adds an index that is absent.
    pub fn push(&mut self, index: usize, priority: P) -> Result<(), Fault> {
        with_either!(&mut self.queue, |queue| queue.push(signed(queue, index), Self::bits(priority)?))
    }

    /// Adds the index, or moves it strictly toward the front. Returns whether it did either.
    pub fn relax(&mut self, index: usize, priority: P) -> Result<bool, Fault> {
        with_either!(&mut self.queue, |queue| queue.relax(signed(queue, index), Self::bits(priority)?))
    }

    /// Adds the index, or changes its priority in either direction.
    pub fn assign(&mut self, index: usize, priority: P) -> Result<(), Fault> {
        with_either!(&mut self.queue, |queue| queue.assign(signed(queue, index), Self::bits(priority)?))
    }

    /// Changes the priority of an index that is present, in either direction.
    pub fn update(&mut self, index: usize, priority: P) -> Result<(), Fault> {
        self.change(index, priority, None)
    }

    /// As [`Self::update`], to a priority that is no higher by its own `<`.
    pub fn decrease_key(&mut self, index: usize, priority: P) -> Result<(), Fault> {
        self.change(index, priority, Some(if P::REVERSE { Promise::Increase } else { Promise::Decrease }))
    }

    /// As [`Self::update`], to a priority that is no lower by its own `<`.
    pub fn increase_key(&mut self, index: usize, priority: P) -> Result<(), Fault> {
        self.change(index, priority, Some(if P::REVERSE { Promise::Decrease } else { Promise::Increase }))
    }

    /// The priority of an index.
    pub fn get(&self, index: usize) -> Option<P> {
        with_either!(&self.queue, |queue| queue.get(signed(queue, index))).ok().map(Self::priority)
    }

    /// Whether the index is here.
    pub fn contains(&self, index: usize) -> bool {
        self.get(index).is_some()
    }

    /// Removes an index, and returns its priority.
    pub fn remove(&mut self, index: usize) -> Option<P> {
        let removed =
            with_either!(&mut self.queue, |queue| queue.remove(signed(queue, index), Ok::<_, Fault>));
        removed.ok().map(Self::priority)
    }

    /// The front entry. This takes `&mut self` because it does the work put off so far.
    pub fn peek(&mut self) -> Option<(usize, P)> {
        with_either!(&mut self.queue, |queue| {
            queue.peek(&mut ByBits(go_on)).ok().map(|front| Self::pair(queue, front))
        })
    }

    /// Removes and returns the front entry.
    pub fn pop(&mut self) -> Option<(usize, P)> {
        with_either!(&mut self.queue, |queue| {
            let front = queue.pop(&mut ByBits(go_on), Ok).ok()?;
            if *self.is_hinted.get_mut() {
                let later = queue.upcoming();
                self.upcoming = [self.upcoming[1], unsigned(queue, later)];
            }
            Some(Self::pair(queue, front))
        })
    }

    /// Pushes and then pops.
    pub fn pushpop(&mut self, index: usize, priority: P) -> Result<(usize, P), Fault> {
        with_either!(&mut self.queue, |queue| {
            let new = IndexEntry { index: signed(queue, index), bits: Self::bits(priority)? };
            queue.pushpop(new, &mut ByBits(go_on), Ok).map(|front| Self::pair(queue, front))
        })
    }

    /// Pops and then pushes.
    pub fn replace(&mut self, index: usize, priority: P) -> Result<(usize, P), Fault> {
        with_either!(&mut self.queue, |queue| {
            let new = IndexEntry { index: signed(queue, index), bits: Self::bits(priority)? };
            queue.replace(new, &mut ByBits(go_on), Ok).map(|front| Self::pair(queue, front))
        })
    }

    /// A hint, for once after each pop, in a graph in CSR form: for each index `i` that leaves next, the
    /// loop will read `array[starts[i]..starts[i + 1]]`. Call it once for each array.
    ///
    /// It changes no result, and never panics.
    pub fn prefetch_rows<Start: Copy + TryInto<usize>, T>(&self, starts: &[Start], array: &[T]) {
        let [soon, later] = self.upcoming();
        hints::prefetch(starts.as_ptr().wrapping_add(later));
        if let Some(start) = starts.get(soon).and_then(|&start| start.try_into().ok()) {
            hints::prefetch(array.as_ptr().wrapping_add(start));
        }
    }

    /// The same hint for a raster: the loop will read `array[i]`, and `array[i ± stride]` for each stride.
    pub fn prefetch<T>(&self, array: &[T], strides: &[usize]) {
        let [soon, _] = self.upcoming();
        let cell = array.as_ptr().wrapping_add(soon);
        hints::prefetch(cell);
        for &stride in strides {
            hints::prefetch(cell.wrapping_sub(stride));
            hints::prefetch(cell.wrapping_add(stride));
        }
    }

    /// The entries by ascending index, in O(n log n).
    pub fn iter(&self) -> std::vec::IntoIter<(usize, P)> {
        self.listed(false).into_iter()
    }

    /// Removes every entry, at a cost that does not depend on the capacity.
    pub fn clear(&mut self) {
        with_either!(&mut self.queue, |queue| queue.clear());
    }

    /// Removes every entry, and returns them by ascending index.
    pub fn drain(&mut self) -> std::vec::IntoIter<(usize, P)> {
        let entries = self.iter();
        self.clear();
        entries
    }

    /// Removes the entries that `keep` says no to.
    pub fn retain(&mut self, mut keep: impl FnMut(usize, P) -> bool) {
        for (index, _) in self.iter().filter(|&(index, priority)| !keep(index, priority)) {
            self.remove(index);
        }
    }

    /// Moves the other heap's entries here by [`Self::assign`], in O(n log n). A failure leaves the rest
    /// there.
    pub fn append(&mut self, other: &mut Self) -> Result<(), Fault> {
        for (index, priority) in other.listed(true) {
            self.assign(index, priority)?;
            other.remove(index);
        }
        Ok(())
    }

    /// The entries by ascending index.
    pub fn into_vec(self) -> Vec<(usize, P)> {
        self.iter().collect()
    }

    /// The shape of the heap, in O(n).
    pub fn stats(&self) -> Stats {
        with_either!(&self.queue, |queue| queue.heap.stats())
    }

    /// All of the format except the tie rule follows from the type, so encoding a priority needs no branch.
    const FORMAT: Format = Format { dtypes: P::DTYPES, reverse: P::REVERSE, ties: Ties::Index };

    fn bits(priority: P) -> Result<Bits, Fault> {
        Self::FORMAT.encode_words(priority.to_words())
    }

    fn priority(entry: IndexEntry) -> P {
        P::from_words(Self::FORMAT.to_words(entry.bits))
    }

    fn pair<S: IndexStore>(queue: &Indexed<S>, entry: IndexEntry) -> (usize, P) {
        (unsigned(queue, entry.index), Self::priority(entry))
    }

    fn change(&mut self, index: usize, priority: P, promise: Option<Promise>) -> Result<(), Fault> {
        with_either!(&mut self.queue, |queue| queue.update(
            signed(queue, index),
            Self::bits(priority)?,
            promise
        ))
    }

    /// Two indices that leave soon. Pops look ahead only once this has been asked.
    fn upcoming(&self) -> [usize; 2] {
        self.is_hinted.store(true, Relaxed);
        self.upcoming
    }

    /// The entries by index or, with `by_time`, in an order in which pushing them keeps the order of ties.
    fn listed(&self, by_time: bool) -> Vec<(usize, P)> {
        with_either!(&self.queue, |queue| {
            let mut ids: Vec<_> = queue.heap.ids_with_repeats().collect();
            ids.sort_unstable_by_key(|&id| queue.listing_key(id, by_time));
            ids.dedup();
            ids.into_iter().map(|id| Self::pair(queue, queue.entry(queue.heap.record(id)))).collect()
        })
    }
}

fn go_on() -> Result<(), Fault> {
    Ok(())
}

/// With no capacity every `usize` is an index, and flipping the top bit keeps their order.
fn flip<S: IndexStore>(queue: &Indexed<S>) -> i64 {
    if queue.heap.store().capacity().is_some() { 0 } else { i64::MIN }
}

fn signed<S: IndexStore>(queue: &Indexed<S>, index: usize) -> i64 {
    index as i64 ^ flip(queue)
}

fn unsigned<S: IndexStore>(queue: &Indexed<S>, index: i64) -> usize {
    (index ^ flip(queue)) as usize
}

collection!(impl[P: IndexPriority] IndexHeap<P>, of (usize, P));

/// Adds entries by [`IndexHeap::assign`], and panics if that fails.
impl<P: IndexPriority> Extend<(usize, P)> for IndexHeap<P> {
    fn extend<I: IntoIterator<Item = (usize, P)>>(&mut self, entries: I) {
        for (index, priority) in entries {
            self.assign(index, priority).unwrap_or_else(|fault| panic!("cannot add index {index}: {fault}"));
        }
    }
}

impl<P: IndexPriority> IntoIterator for &IndexHeap<P> {
    type Item = (usize, P);
    type IntoIter = std::vec::IntoIter<(usize, P)>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<P: IndexPriority> Clone for IndexHeap<P> {
    fn clone(&self) -> Self {
        let mut clone = Self::with_options(self.capacity(), self.queue.format().ties).expect("out of memory");
        clone.extend(self.listed(true));
        clone
    }
}

impl<P: IndexPriority + Debug> Debug for IndexHeap<P> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.debug_map().entries(self.iter()).finish()
    }
}
