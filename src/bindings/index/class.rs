//! The class `IndexHeap`, with the documentation of its methods.

use super::batches;
use super::errors::{CallError, Given, sizing_error};
use super::prelude::*;
use super::results::{entry_arrays, one_or_pair};
use super::{entries, pickling, reading};
use crate::bindings::common::inspect::{self, PyStats};
use crate::bindings::common::iterator::HeapIterator;
use crate::bindings::common::pickle;
use crate::bindings::common::view::{self, DRAWN_NODES, View, Viewer};

type IndexCall<'a, 'py> = Call<'a, 'py, PyIndexHeap>;

/// A priority queue of integer indices, with no Python object per entry.
///
/// With a capacity, the indices are 0 to capacity - 1. With none, any int64 is an index, and memory
/// follows the entries held, for a little less speed.
///
/// Priorities are float64, int64 or uint64, and a narrower `dtype` stands for one of the first two. A pair
/// of dtypes makes each priority a pair, ordered as a tuple is. The front is the lowest priority, or the
/// highest with `reverse=True`. Of equal priorities the lowest index leaves first; with `ties="added"` the
/// one added first, with "changed" the one set longest ago, and with "newest" the one set last.
///
/// An index out of range raises IndexError, and an absent one KeyError. NaN, or a priority that
/// the dtype cannot hold exactly, raises ValueError. A call that raises changes no entry.
///
/// With Numba installed, a heap can be made in an `@njit` function, or passed to one, and used there
/// through `len`, `in`, `[]`, `del`, `capacity`, `reserve`, `clear` and the calls on single entries.
/// Cython, C and C++ have the same calls.
#[pyclass(module = "padovan", name = "IndexHeap", frozen, generic, mapping, weakref)]
pub struct PyIndexHeap(pub Arc<Shared>);

impl PyIndexHeap {
    fn holding(queue: IndexQueue) -> Self {
        Self(Shared::new(queue, Lock::new))
    }
}

container!(PyIndexHeap, IndexQueue, self.0.queue);

/// Reads an index and a priority, and evaluates the call under the lock. It is a macro because the call is
/// generic over the two stores, which a closure cannot be.
macro_rules! with_entry {
    ($this:ident, $index:ident, $priority:ident, |$queue:ident, $new:ident| $call:expr) => {{
        let bits = reading::bits($this.0.format, $priority)
            .map_err(|error| reading::index($index).err().unwrap_or(error))?
            .map_err(|fault| $this.explain(fault.into(), None, Some($priority)))?;
        $this.at_index(
            $index,
            #[inline(always)]
            |queue, index| {
                let $new = IndexEntry { index, bits };
                with_either!(queue, |$queue| $call)
            },
        )
    }};
}

#[pymethods]
impl PyIndexHeap {
    #[new]
    #[classmethod]
    #[pyo3(signature = (capacity = None, *, dtype = Optional(None), reverse = false, ties = TieRule(Ties::Index)))]
    #[pyo3(text_signature = "(capacity=None, *, dtype='float64', reverse=False, ties='index')")]
    fn new(
        class: ClassCall<'_>,
        capacity: Option<&Object<'_>>,
        dtype: Optional<'_, '_>,
        reverse: bool,
        ties: TieRule<true>,
    ) -> PyResult<Self> {
        let dtypes = dtype.0.map_or(Ok((Dtype::Float64, None)), |dtype| reading::dtypes(&dtype))?;
        let queue = IndexQueue::new(
            capacity.map(reading::capacity).transpose()?,
            Format { dtypes, reverse, ties: ties.0 },
        );
        Ok(Self::holding(queue.map_err(|fault| sizing_error(class.0, fault, capacity.is_some()))?))
    }

    /// Return a full heap in which index i has the priority `priorities.flat[i]`. O(n).
    ///
    /// Any shape is read in C order. With no `dtype`, integers give an int64 heap, and other numbers a
    /// float64 one. With a pair of dtypes it takes a pair of arrays.
    ///
    /// >>> IndexHeap.from_array([4, 1, 3], dtype="float64").pop()
    /// (1, 1.0)
    #[classmethod]
    #[pyo3(signature = (priorities, *, dtype = None, reverse = false, ties = TieRule(Ties::Index)))]
    #[pyo3(text_signature = "($cls, priorities, *, dtype=None, reverse=False, ties='index')")]
    fn from_array(
        _class: ClassCall<'_>,
        priorities: &Object<'_>,
        dtype: Option<&Object<'_>>,
        reverse: bool,
        ties: TieRule<true>,
    ) -> PyResult<Self> {
        batches::filled(priorities, dtype.map(reading::dtypes).transpose()?, reverse, ties.0).map(Self)
    }

    /// Return the Numba type of a heap of this dtype, for signatures, jitclass specs and `typed.List`.
    #[classmethod]
    #[pyo3(signature = (dtype = None), text_signature = "($cls, dtype='float64')")]
    fn numba_type<'py>(class: ClassCall<'py>, dtype: Option<&Object<'py>>) -> PyResult<Object<'py>> {
        class.0.import(Text("padovan._numba.heap_type"))?.call_method1(Text("type_for"), (dtype,))
    }

    /// Add an index. Raises ValueError if it is present already. O(1).
    ///
    /// >>> heap = IndexHeap(10)
    /// >>> heap.push(7, 2.5)
    /// >>> heap[7]
    /// 2.5
    fn push(this: IndexCall<'_, '_>, index: &Object<'_>, priority: &Object<'_>) -> PyResult<()> {
        with_entry!(this, index, priority, |queue, new| queue.push(new.index, new.bits))
    }

    /// Add the index, or give it this priority if that moves it strictly toward the front.
    ///
    /// Returns whether it did either. A popped index is absent, so it is added again. O(1) amortized.
    ///
    /// >>> heap = IndexHeap(10)
    /// >>> heap.relax(7, 2.5), heap.relax(7, 4.0), heap.relax(7, 1.0)
    /// (True, False, True)
    fn relax(this: IndexCall<'_, '_>, index: &Object<'_>, priority: &Object<'_>) -> PyResult<bool> {
        with_entry!(this, index, priority, |queue, new| queue.relax(new.index, new.bits))
    }

    /// Lower a priority, or leave it equal; a higher one raises ValueError.
    ///
    /// O(1) amortized, or O(log n) with `reverse=True`, where it is a move back.
    fn decrease_key(this: IndexCall<'_, '_>, index: &Object<'_>, priority: &Object<'_>) -> PyResult<()> {
        this.move_as_promised(index, priority, Promise::Decrease)
    }

    /// Raise a priority, or leave it equal; a lower one raises ValueError.
    ///
    /// O(log n) amortized, or O(1) with `reverse=True`, where it is a move forward.
    fn increase_key(this: IndexCall<'_, '_>, index: &Object<'_>, priority: &Object<'_>) -> PyResult<()> {
        this.move_as_promised(index, priority, Promise::Increase)
    }

    /// Change a priority in either direction. O(1) amortized toward the front, O(log n) away from it.
    ///
    /// >>> heap = IndexHeap.from_array([4, 1, 3])
    /// >>> heap.update(1, 9)
    /// >>> heap.peek()
    /// (2, 3)
    fn update(this: IndexCall<'_, '_>, index: &Object<'_>, priority: &Object<'_>) -> PyResult<()> {
        with_entry!(this, index, priority, |queue, new| queue.update(new.index, new.bits, None))
    }

    /// Remove an index and return (index, priority). O(log n) amortized.
    fn remove<'py>(this: IndexCall<'_, 'py>, index: &Object<'py>) -> PyResult<Object<'py>> {
        this.at_index(index, |queue, number| {
            with_either!(queue, |queue| queue.remove(number, this.deliver()))
        })
    }

    /// Remove an index if it is here, and return whether it was. O(log n) amortized.
    fn discard(this: IndexCall<'_, '_>, index: &Object<'_>) -> PyResult<bool> {
        Ok(this.try_at_index(index, entries::remove_at)?.is_ok())
    }

    /// Return the priority of an index, or `default` wherever `index in heap` is false.
    #[pyo3(signature = (index, default = None))]
    fn get<'py>(
        this: IndexCall<'_, 'py>,
        index: &Object<'py>,
        default: Option<Object<'py>>,
    ) -> PyResult<Option<Object<'py>>> {
        this.try_at_index(index, entry_at)?
            .map_or(Ok(default), |entry| this.0.priority(this.py(), entry.bits).map(Some))
    }

    /// Return the front (index, priority), or raise EmptyError. O(1) amortized.
    fn peek<'py>(this: IndexCall<'_, 'py>) -> PyResult<Object<'py>> {
        let front = with_either!(&mut *this.lock()?, |queue| queue.peek(&mut this.order()));
        this.0.pair(this.py(), front.map_err(|error| this.explain(error, None, None))?)
    }

    /// Remove and return the front (index, priority), or raise EmptyError. O(log n) amortized.
    ///
    /// >>> IndexHeap.from_array([4, 1, 3]).pop()
    /// (1, 1)
    fn pop<'py>(this: IndexCall<'_, 'py>) -> PyResult<Object<'py>> {
        this.try_pop()?.ok_or_else(|| errors::empty("heap"))
    }

    /// Push, then pop, in one step. If either would raise, nothing changes. O(log n) amortized.
    fn pushpop<'py>(
        this: IndexCall<'_, 'py>,
        index: &Object<'py>,
        priority: &Object<'py>,
    ) -> PyResult<Object<'py>> {
        with_entry!(this, index, priority, |queue, new| queue.pushpop(new, &mut this.order(), this.deliver()))
    }

    /// Pop, then push, in one step. If either would raise, nothing changes. O(log n) amortized.
    ///
    /// The index may be the one that is popped.
    fn replace<'py>(
        this: IndexCall<'_, 'py>,
        index: &Object<'py>,
        priority: &Object<'py>,
    ) -> PyResult<Object<'py>> {
        with_entry!(this, index, priority, |queue, new| queue.replace(new, &mut this.order(), this.deliver()))
    }

    /// Return an iterator that pops one entry at each step. Pushing meanwhile is fine.
    fn drain(this: IndexCall<'_, '_>) -> HeapIterator {
        HeapIterator::new(this, |this| this.try_pop())
    }

    /// Return an iterator over the (index, priority) entries from the front, which leaves them here.
    ///
    /// The first k take O(k log n) amortized. Using it after the heap has changed raises RuntimeError.
    ///
    /// >>> list(IndexHeap.from_array([4, 1, 3]).in_order())
    /// [(1, 1), (2, 3), (0, 4)]
    fn in_order(this: IndexCall<'_, '_>) -> PyResult<HeapIterator> {
        entries::in_order(this, |heap| &heap.0)
    }

    /// Remove each index for which `predicate(index, priority)` is true, and return how many.
    ///
    /// O(n). If the predicate raises, none is removed. It may not use this heap.
    ///
    /// >>> IndexHeap.from_array([4, 1, 3]).remove_if(lambda index, priority: priority > 2)
    /// 2
    fn remove_if(this: IndexCall<'_, '_>, predicate: Predicate<'_>) -> PyResult<Int> {
        entries::remove_if(&this.0, &predicate.0)
    }

    /// Remove every entry. It costs what the heap holds, not its capacity.
    ///
    /// A heap with no capacity gives back its memory, unless that is under a megabyte or so.
    fn clear(this: IndexCall<'_, '_>) -> PyResult<()> {
        this.lock()?.clear();
        Ok(())
    }

    /// A hint for compiled code, once after each pop, in a graph in CSR form.
    ///
    /// It says that for each index i that leaves next, the loop will read `array[starts[i] : starts[i + 1]]`.
    /// A hint never changes a result, and never raises or reads outside an array, whatever the arrays hold.
    /// From Python it does nothing, so that one function runs both ways.
    #[pyo3(signature = (starts, *arrays))]
    fn prefetch_rows(&self, starts: &Object<'_>, arrays: &Bound<'_, PyTuple>) {
        let _ = (starts, arrays);
    }

    /// The same hint for rasters, which pays on large volumes.
    ///
    /// It says that for each index i that leaves next, the loop will read each array at the flat index i, and
    /// at its neighbours along each axis. So pass the arrays in their own shape, and not flattened.
    #[pyo3(signature = (*arrays))]
    fn prefetch(&self, arrays: &Bound<'_, PyTuple>) {
        let _ = arrays;
    }

    /// `push` each element in turn, or do nothing if one would raise. A scalar priority is broadcast.
    ///
    /// >>> heap = IndexHeap(10)
    /// >>> heap.push_many([7, 2], [0.5, 1.5])
    /// >>> heap.peek()
    /// (7, 0.5)
    fn push_many(this: IndexCall<'_, '_>, indices: &Object<'_>, priorities: &Object<'_>) -> PyResult<()> {
        batches::apply_all(&this.0, Operation::Push, indices, Some(priorities)).map(drop)
    }

    /// `relax` each element in turn, or do nothing if one would raise. A scalar priority is broadcast.
    ///
    /// Returns a boolean array of what each `relax` returned.
    ///
    /// >>> IndexHeap.from_array([4, 1, 3]).relax_many([0, 1], 2)
    /// array([ True, False])
    fn relax_many<'py>(
        this: IndexCall<'_, 'py>,
        indices: &Object<'py>,
        priorities: &Object<'py>,
    ) -> PyResult<Option<Object<'py>>> {
        batches::apply_all(&this.0, Operation::Relax, indices, Some(priorities))
    }

    /// `update` each element in turn, or do nothing if one would raise. A scalar priority is broadcast.
    ///
    /// >>> heap = IndexHeap.from_array([4, 1, 3])
    /// >>> heap.update_many([0, 1], [0, 9])
    /// >>> heap.peek()
    /// (0, 0)
    fn update_many(this: IndexCall<'_, '_>, indices: &Object<'_>, priorities: &Object<'_>) -> PyResult<()> {
        batches::apply_all(&this.0, Operation::Update, indices, Some(priorities)).map(drop)
    }

    /// Assign each element in turn, or do nothing if one would raise. A scalar priority is broadcast.
    ///
    /// >>> heap = IndexHeap(10)
    /// >>> heap[2] = 0.5
    /// >>> heap.set_many([2, 7], [3.0, 1.5])
    /// >>> heap.peek()
    /// (7, 1.5)
    fn set_many(this: IndexCall<'_, '_>, indices: &Object<'_>, priorities: &Object<'_>) -> PyResult<()> {
        batches::apply_all(&this.0, Operation::Assign, indices, Some(priorities)).map(drop)
    }

    /// `remove` each index in turn, or do nothing if one would raise.
    ///
    /// >>> heap = IndexHeap.from_array([4, 1, 3])
    /// >>> heap.remove_many([1, 2])
    /// >>> heap.peek()
    /// (0, 4)
    fn remove_many(this: IndexCall<'_, '_>, indices: &Object<'_>) -> PyResult<()> {
        batches::apply_all(&this.0, Operation::Remove, indices, None).map(drop)
    }

    /// Return the priorities of these indices as an array, or as a pair of arrays.
    ///
    /// An absent index gives `default`, which the dtype must hold exactly and which may be NaN. With no
    /// default it raises KeyError.
    ///
    /// >>> heap = IndexHeap(5)
    /// >>> heap.push_many([0, 3], [2.5, 1.0])
    /// >>> heap.get_many([3, 4, 0], default=float("inf"))
    /// array([1. , inf, 2.5])
    #[pyo3(signature = (indices, default = Optional(None)))]
    #[pyo3(text_signature = "($self, indices, default=padovan._omitted.OMITTED)")]
    fn get_many<'py>(
        this: IndexCall<'_, 'py>,
        indices: &Object<'py>,
        default: Optional<'_, 'py>,
    ) -> PyResult<Object<'py>> {
        batches::get_many(&this.0, indices, default.0.as_deref())
    }

    /// Return what `pop_many` would, and leave the entries here.
    ///
    /// >>> IndexHeap.from_array([4, 1, 3]).peek_many(2)
    /// (array([1, 2]), array([1, 3]))
    fn peek_many<'py>(this: IndexCall<'_, 'py>, count: Count) -> PyResult<Object<'py>> {
        batches::peek_many(this.py(), &this.0, count.0)
    }

    /// Pop the first `count` entries, or all if there are fewer, as arrays (indices, priorities).
    ///
    /// >>> IndexHeap.from_array([4, 1, 3]).pop_many(2)
    /// (array([1, 2]), array([1, 3]))
    fn pop_many<'py>(this: IndexCall<'_, 'py>, count: Count) -> PyResult<Option<Object<'py>>> {
        batches::pop_front(this.py(), &this.0, count.0, None)
    }

    /// Pop every entry up to and including `bound`, as arrays (indices, priorities).
    ///
    /// The bound may be any int64, uint64 or float64 but NaN, whatever the dtype, and is compared exactly.
    /// Where priorities are pairs it is a pair, or one number that bounds the first.
    ///
    /// >>> IndexHeap.from_array([4, 1, 3]).pop_until(3.5)
    /// (array([1, 2]), array([1, 3]))
    fn pop_until<'py>(this: IndexCall<'_, 'py>, bound: &Object<'py>) -> PyResult<Option<Object<'py>>> {
        let cutoff = reading::cutoff(this.0.format, bound)?
            .map_err(|fault| this.explain(fault.into(), None, Some(bound)))?;
        batches::pop_front(this.py(), &this.0, usize::MAX, Some(cutoff))
    }

    /// Return all entries as arrays (indices, priorities), by ascending index. O(n).
    ///
    /// >>> IndexHeap.from_array([4, 1, 3]).to_arrays()
    /// (array([0, 1, 2]), array([4, 1, 3]))
    fn to_arrays<'py>(this: IndexCall<'_, 'py>) -> PyResult<Object<'py>> {
        reading::helpers(this.py())?;
        let entries = entries::sorted::<false>(this.py(), &mut *this.lock()?)?;
        entry_arrays(this.py(), this.0.format, entries.iter().copied())
    }

    /// Return an independent heap of the same entries. O(n).
    fn copy(this: IndexCall<'_, '_>) -> PyResult<Self> {
        this.lock()?.copy(|position| signals::poll(this.py(), position)).map(Self::holding)
    }

    /// Grow the capacity to at least this. A heap with no capacity reserves this many entries.
    ///
    /// Growing by one index at a time is O(1) amortized. The capacity is at most 2**32 - 1.
    fn reserve(this: IndexCall<'_, '_>, capacity: &Object<'_>) -> PyResult<()> {
        let wanted = clamped(capacity)?;
        this.lock()?.reserve(wanted).map_err(|fault| sizing_error(this.py(), fault, this.0.has_capacity != 0))
    }

    /// One more than the highest index, or None if any int64 is an index.
    #[getter]
    fn capacity(this: IndexCall<'_, '_>) -> PyResult<Option<Int<u32>>> {
        Ok(this.lock()?.capacity().map(Int))
    }

    /// The NumPy dtype of the priorities, or a pair of them.
    #[getter]
    fn dtype<'py>(this: IndexCall<'_, 'py>) -> PyResult<Object<'py>> {
        let of = |dtype: Dtype| imported(this.py(), "numpy", "dtype")?.call1((Text(dtype.name()),));
        let (first, second) = this.0.format.dtypes;
        one_or_pair(of(first)?, second.map(of).transpose()?)
    }

    /// The rule for equal priorities: "index", "added", "changed" or "newest".
    #[getter]
    fn ties(this: IndexCall<'_, '_>) -> Text<&'static str> {
        Text(this.0.format.ties.name())
    }

    /// Whether the highest priority is the front.
    #[getter]
    fn reverse(this: IndexCall<'_, '_>) -> bool {
        this.0.format.reverse
    }

    /// Return the shape of the heap. O(n).
    fn stats(this: IndexCall<'_, '_>) -> PyResult<PyStats> {
        Ok(with_either!(&*this.lock()?, |queue| queue.heap.stats()).into())
    }

    /// Verify every invariant; AssertionError names a broken one. O(n).
    fn check(this: IndexCall<'_, '_>) -> PyResult<()> {
        Ok(with_either!(&*this.lock()?, |queue| queue.check(&mut ByBits(|| signals::check(this.py()))))?)
    }

    /// Return a drawing of up to `max_nodes` nodes as SVG. It changes nothing.
    #[pyo3(signature = (max_nodes = Count(DRAWN_NODES)), text_signature = "($self, max_nodes=200)")]
    fn to_svg<'py>(this: IndexCall<'_, 'py>, max_nodes: Count) -> PyResult<Object<'py>> {
        view::draw("svg", this.object, max_nodes.0)
    }

    fn _repr_html_<'py>(this: IndexCall<'_, 'py>) -> PyResult<Object<'py>> {
        view::draw("html", this.object, DRAWN_NODES)
    }

    fn _view<'py>(this: IndexCall<'_, 'py>, max_nodes: Count, rows: Count) -> PyResult<View<'py>> {
        let py = this.py();
        with_either!(&*this.lock()?, |queue| {
            let entry = |id| this.0.listed(py, queue.entry(queue.heap.record(id)));
            Viewer { py, max_nodes, rows, entry: &entry, value: None }.heap(&queue.heap)
        })
    }

    fn __len__(this: IndexCall<'_, '_>) -> usize {
        this.0.queue.count()
    }

    fn __contains__(this: IndexCall<'_, '_>, index: &Object<'_>) -> PyResult<bool> {
        Ok(this.try_at_index(index, entry_at)?.is_ok())
    }

    fn __getitem__<'py>(this: IndexCall<'_, 'py>, index: &Object<'py>) -> PyResult<Object<'py>> {
        this.0.priority(this.py(), this.at_index(index, entry_at)?.bits)
    }

    fn __setitem__(this: IndexCall<'_, '_>, index: &Object<'_>, priority: &Object<'_>) -> PyResult<()> {
        with_entry!(this, index, priority, |queue, new| queue.assign(new.index, new.bits))
    }

    fn __delitem__(this: IndexCall<'_, '_>, index: &Object<'_>) -> PyResult<()> {
        this.at_index(index, entries::remove_at).map(drop)
    }

    fn __iter__<'py>(this: IndexCall<'_, 'py>) -> PyResult<Bound<'py, PyIterator>> {
        let py = this.py();
        let entries = entries::sorted::<false>(py, &mut *this.lock()?)?;
        objects::try_list(py, entries.into_iter().map(|entry| this.0.listed(py, entry)))?.try_iter()
    }

    fn __repr__(this: IndexCall<'_, '_>) -> PyResult<Text<String>> {
        let capacity = this.0.queue.acquire_unless_deadlocked(this.py())?.and_then(|queue| queue.capacity());
        let capacity = capacity.map_or_else(String::new, |capacity| format!(", capacity {capacity}"));
        let summary = inspect::summary(this.0.queue.count(), this.0.format.reverse);
        Ok(Text(format!("<IndexHeap: {summary}{capacity}, {}>", this.0.dtype_name())))
    }

    fn __sizeof__(this: IndexCall<'_, '_>) -> PyResult<Int> {
        Ok(Int(size_of::<Self>() + size_of_val(&*this.0) + this.lock()?.allocated_bytes()))
    }

    fn __copy__(this: IndexCall<'_, '_>) -> PyResult<Self> {
        Self::copy(this)
    }

    fn __reduce__<'py>(this: IndexCall<'_, 'py>) -> PyResult<Bound<'py, PyTuple>> {
        pickle::by_function("restore_index_heap", pickling::save(this.py(), &this.0)?)
    }
}

impl<'py> IndexCall<'_, 'py> {
    /// The order of this heap's entries, with a check for Ctrl-C.
    fn order(&self) -> ByBits<impl FnMut() -> Result<(), CallError> + use<'py>> {
        let py = self.py();
        ByBits(move || Ok(signals::check(py)?))
    }

    fn deliver(&self) -> impl FnOnce(IndexEntry) -> Result<Object<'py>, CallError> {
        #[inline(always)]
        |entry| Ok(self.0.pair(self.py(), entry)?)
    }

    #[inline(always)]
    fn try_pop(&self) -> PyResult<Option<Object<'py>>> {
        match with_either!(&mut *self.lock()?, |queue| queue.pop(&mut self.order(), self.deliver())) {
            Ok(pair) => Ok(Some(pair)),
            Err(CallError::Heap(..)) => Ok(None),
            Err(CallError::Raised(error)) => Err(error),
        }
    }

    fn at_index<R, E: Into<CallError> + From<Fault>>(
        &self,
        index: &Object<'_>,
        act: impl FnOnce(&mut IndexQueue, i64) -> Result<R, E>,
    ) -> PyResult<R> {
        self.try_at_index(index, act)?.map_err(|error| self.explain(error.into(), Some(index), None))
    }

    #[inline(always)]
    fn try_at_index<R, E: From<Fault>>(
        &self,
        index: &Object<'_>,
        act: impl FnOnce(&mut IndexQueue, i64) -> Result<R, E>,
    ) -> PyResult<Result<R, E>> {
        Ok(match reading::index(index)? {
            Ok(number) => act(&mut *self.lock()?, number),
            Err(fault) => Err(fault.into()),
        })
    }

    fn move_as_promised(&self, index: &Object<'_>, priority: &Object<'_>, promise: Promise) -> PyResult<()> {
        let unmoved = with_entry!(self, index, priority, |queue, new| {
            match queue.update(new.index, new.bits, Some(promise)) {
                Err(Fault::WrongDirection) => queue.get(new.index).map(Some),
                outcome => outcome.map(|()| None),
            }
        })?;
        match unmoved {
            Some(old) => errors::wrong_direction(promise, &self.0.priority(self.py(), old.bits)?, priority),
            None => Ok(()),
        }
    }

    #[cold]
    fn explain(&self, error: CallError, index: Option<&Object<'_>>, priority: Option<&Object<'_>>) -> PyErr {
        let own =
            |object: Option<&Object<'_>>| object.map(|object| object.as_unbound().bind(self.py()).clone());
        error.explain(self.py(), &self.0, |_| Ok(Given { index: own(index), priority: own(priority) }))
    }
}

fn entry_at(queue: &mut IndexQueue, index: i64) -> Result<IndexEntry, Fault> {
    with_either!(queue, |queue| queue.get(index))
}

/// Rebuilds a pickled `IndexHeap`.
#[pyfunction]
pub fn restore_index_heap(state: &Object<'_>) -> PyResult<PyIndexHeap> {
    pickling::load(state).map(PyIndexHeap::holding)
}
