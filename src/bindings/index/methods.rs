//! The methods of `IndexHeap`, with their documentation.

use std::sync::Arc;

use numpy::PyArray1;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyAttributeError;
use pyo3::prelude::*;
use pyo3::types::{PyIterator, PyTuple};

use super::batches::{Arrays, Extent};
use super::class::{IndexHeap, Listed, bad_capacity};
use super::columns::array_helpers;
use super::options::{self, IndexTies};
use super::pickling;
use crate::bindings::common::arguments::{Count, Optional, clamped};
use crate::bindings::common::drain::Drain;
use crate::bindings::common::errors;
use crate::bindings::common::inspect::{self, PyStats};
use crate::bindings::common::view::{self, DRAWN_NODES, View, Viewer};
use crate::bindings::runtime::call::{Call, ClassCall};
use crate::bindings::runtime::objects::{self, Int, Object, Text, error, imported};
use crate::bindings::runtime::signals;
use crate::heap::Promise;
use crate::indexed::{Allowed, Columns, Dtype, IndexQueue, Operation, Tiebreak};

type This<'a, 'py> = Call<'a, 'py, IndexHeap>;

#[pymethods]
impl IndexHeap {
    #[new]
    #[classmethod]
    #[pyo3(signature = (capacity, *, dtype = Optional(None), reverse = false, ties = IndexTies(Tiebreak::Index)))]
    #[pyo3(text_signature = "(capacity, *, dtype='float64', reverse=False, ties='index')")]
    fn new(
        _class: ClassCall<'_>,
        capacity: &Object<'_>,
        dtype: Optional<'_, '_>,
        reverse: bool,
        ties: IndexTies,
    ) -> PyResult<Self> {
        let dtypes = dtype.0.map_or(Ok((Dtype::Float64, None)), |dtype| options::dtypes(&dtype))?;
        Self::empty(clamped(capacity)?, options::format(dtypes, reverse, ties)?)
    }

    /// Return a full heap in which index i has the priority `priorities.flat[i]`. O(n).
    ///
    /// Any shape is read in C order. With no `dtype`, integers give an int64 heap, and other numbers a
    /// float64 one. With a pair of dtypes it takes a pair of arrays.
    ///
    /// >>> IndexHeap.from_array([4, 1, 3], dtype="float64").pop()
    /// (1, 1.0)
    #[classmethod]
    #[pyo3(signature = (priorities, *, dtype = None, reverse = false, ties = IndexTies(Tiebreak::Index)))]
    #[pyo3(text_signature = "($cls, priorities, *, dtype=None, reverse=False, ties='index')")]
    fn from_array(
        _class: ClassCall<'_>,
        priorities: &Object<'_>,
        dtype: Option<&Object<'_>>,
        reverse: bool,
        ties: IndexTies,
    ) -> PyResult<Self> {
        Self::filled(priorities, dtype.map(options::dtypes).transpose()?, reverse, ties)
    }

    /// Return the Numba type of a heap of this dtype, for signatures, jitclass specs and `typed.List`.
    #[classmethod]
    #[pyo3(signature = (dtype = None), text_signature = "($cls, dtype='float64')")]
    fn numba_type<'py>(class: ClassCall<'py>, dtype: Option<&Object<'py>>) -> PyResult<Object<'py>> {
        class.0.import(Text("padovan._numba"))?.call_method1(Text("type_for"), (dtype,))
    }

    /// Add an index. Raises ValueError if it is present already. O(1).
    ///
    /// >>> heap = IndexHeap(10)
    /// >>> heap.push(7, 2.5)
    /// >>> heap[7]
    /// 2.5
    fn push(this: This<'_, '_>, index: &Object<'_>, priority: &Object<'_>) -> PyResult<()> {
        let key = this.key(priority)?;
        this.at_index(index, |queue, index| queue.push(index, key))
    }

    /// Add the index, or give it this priority if that moves it strictly toward the front.
    ///
    /// Returns whether it did either. A popped index is absent, so it is added again. O(1) amortized.
    ///
    /// >>> heap = IndexHeap(10)
    /// >>> heap.relax(7, 2.5), heap.relax(7, 4.0), heap.relax(7, 1.0)
    /// (True, False, True)
    fn relax(this: This<'_, '_>, index: &Object<'_>, priority: &Object<'_>) -> PyResult<bool> {
        let key = this.key(priority)?;
        this.at_index(index, |queue, index| queue.relax(index, key))
    }

    /// Lower a priority, or leave it equal; a higher one raises ValueError.
    ///
    /// O(1) amortized, or O(log n) with `reverse=True`, where it is a move back.
    fn decrease_key(this: This<'_, '_>, index: &Object<'_>, priority: &Object<'_>) -> PyResult<()> {
        this.move_as_promised(index, priority, Promise::Decrease)
    }

    /// Raise a priority, or leave it equal; a lower one raises ValueError.
    ///
    /// O(log n) amortized, or O(1) with `reverse=True`, where it is a move forward.
    fn increase_key(this: This<'_, '_>, index: &Object<'_>, priority: &Object<'_>) -> PyResult<()> {
        this.move_as_promised(index, priority, Promise::Increase)
    }

    /// Change a priority in either direction. O(1) amortized toward the front, O(log n) away from it.
    ///
    /// >>> heap = IndexHeap.from_array([4, 1, 3])
    /// >>> heap.update(1, 9)
    /// >>> heap.peek()
    /// (2, 3)
    fn update(this: This<'_, '_>, index: &Object<'_>, priority: &Object<'_>) -> PyResult<()> {
        let key = this.key(priority)?;
        this.at_index(index, |queue, index| queue.update(index, key, Allowed::Either))
    }

    /// Remove an index and return (index, priority). O(log n) amortized.
    fn remove<'py>(this: This<'_, 'py>, index: &Object<'py>) -> PyResult<Object<'py>> {
        this.pair(this.at_index(index, IndexQueue::remove)?)
    }

    /// Remove an index if it is here, and return whether it was. O(log n) amortized.
    fn discard(this: This<'_, '_>, index: &Object<'_>) -> PyResult<bool> {
        this.at_index(index, |queue, index| Ok(queue.remove(index).is_ok()))
    }

    /// Return the priority of an index, or `default` wherever `index in heap` is false.
    #[pyo3(signature = (index, default = None))]
    fn get<'py>(
        this: This<'_, 'py>,
        index: &Object<'py>,
        default: Option<Object<'py>>,
    ) -> PyResult<Option<Object<'py>>> {
        let entry = this.at_index(index, |queue, index| Ok(queue.get(index).ok()))?;
        entry.map_or(Ok(default), |(_, key)| this.priority(this.py(), key).map(Some))
    }

    /// Return the front (index, priority), or raise EmptyError. O(1) amortized.
    fn peek<'py>(this: This<'_, 'py>) -> PyResult<Object<'py>> {
        let front = this.lock()?.peek(&mut this.order())?;
        this.pair(front.ok_or_else(|| errors::empty("heap"))?)
    }

    /// Remove and return the front (index, priority), or raise EmptyError. O(log n) amortized.
    ///
    /// >>> IndexHeap.from_array([4, 1, 3]).pop()
    /// (1, 1)
    fn pop<'py>(this: This<'_, 'py>) -> PyResult<Object<'py>> {
        this.try_pop()?.ok_or_else(|| errors::empty("heap"))
    }

    /// Push, then pop, in one step. If either would raise, nothing changes. O(log n) amortized.
    fn pushpop<'py>(
        this: This<'_, 'py>,
        index: &Object<'py>,
        priority: &Object<'py>,
    ) -> PyResult<Object<'py>> {
        this.exchange(index, priority, |queue, index, key| queue.pushpop(index, key, &mut this.order()))
    }

    /// Pop, then push, in one step. If either would raise, nothing changes. O(log n) amortized.
    ///
    /// The index may be the one that is popped.
    fn replace<'py>(
        this: This<'_, 'py>,
        index: &Object<'py>,
        priority: &Object<'py>,
    ) -> PyResult<Object<'py>> {
        this.exchange(index, priority, |queue, index, key| queue.replace(index, key, &mut this.order()))
    }

    /// Return an iterator that pops one entry at each step. Pushing meanwhile is fine.
    fn drain(this: This<'_, '_>) -> Drain {
        Drain::new(this.object, |heap| Call::from(heap.cast::<Self>()?).try_pop())
    }

    /// Remove every entry. It costs what the heap holds, not its capacity.
    fn clear(this: This<'_, '_>) -> PyResult<()> {
        this.lock()?.heap.clear();
        Ok(())
    }

    /// `push` each element in turn, or do nothing if one would raise. A scalar priority is broadcast.
    fn push_many(this: This<'_, '_>, indices: &Object<'_>, priorities: &Object<'_>) -> PyResult<()> {
        this.apply_all(Operation::Push, indices, Some(priorities)).map(drop)
    }

    /// `relax` each element in turn, or do nothing if one would raise. A scalar priority is broadcast.
    ///
    /// Returns a boolean array of what each `relax` returned.
    ///
    /// >>> IndexHeap.from_array([4, 1, 3]).relax_many([0, 1], 2)
    /// array([ True, False])
    fn relax_many<'py>(
        this: This<'_, 'py>,
        indices: &Object<'py>,
        priorities: &Object<'py>,
    ) -> PyResult<Bound<'py, PyArray1<bool>>> {
        Ok(PyArray1::from_vec(indices.py(), this.apply_all(Operation::Relax, indices, Some(priorities))?))
    }

    /// `update` each element in turn, or do nothing if one would raise. A scalar priority is broadcast.
    fn update_many(this: This<'_, '_>, indices: &Object<'_>, priorities: &Object<'_>) -> PyResult<()> {
        this.apply_all(Operation::Update, indices, Some(priorities)).map(drop)
    }

    /// `remove` each index in turn, or do nothing if one would raise.
    fn remove_many(this: This<'_, '_>, indices: &Object<'_>) -> PyResult<()> {
        this.apply_all(Operation::Remove, indices, None).map(drop)
    }

    /// Return what `pop_many` would, and leave the entries here.
    fn peek_many<'py>(this: This<'_, 'py>, count: Count) -> PyResult<Arrays<'py>> {
        this.front(this.py(), Extent::Peek(count.0))
    }

    /// Pop the first `count` entries, or all if there are fewer, as arrays (indices, priorities).
    ///
    /// >>> IndexHeap.from_array([4, 1, 3]).pop_many(2)
    /// (array([1, 2]), array([1, 3]))
    fn pop_many<'py>(this: This<'_, 'py>, count: Count) -> PyResult<Arrays<'py>> {
        this.front(this.py(), Extent::Pop(count.0))
    }

    /// Pop every entry up to and including `bound`, as arrays (indices, priorities).
    ///
    /// The bound may be any int64 or float64 but NaN, whatever the dtype, and is compared exactly.
    /// Where priorities are pairs it is a pair, or one number that bounds the first.
    fn pop_until<'py>(this: This<'_, 'py>, bound: &Object<'py>) -> PyResult<Arrays<'py>> {
        this.front(this.py(), Extent::PopUntil(this.bound(bound)?))
    }

    /// Return all entries as arrays (indices, priorities), by ascending index. O(n).
    fn to_arrays<'py>(this: This<'_, 'py>) -> PyResult<Arrays<'py>> {
        this.arrays(this.py(), Columns::of(&this.0.format, this.entries(this.py())?.into_iter())?)
    }

    /// Return an independent heap of the same entries. O(n).
    fn copy(this: This<'_, '_>) -> PyResult<Self> {
        let queue = this.lock()?.copy(|position| signals::poll(this.py(), position))?;
        Ok(Self::holding(queue, this.0.format))
    }

    /// Make the capacity at least this, and keep every entry.
    ///
    /// Growing by one index at a time is O(1) amortized. The capacity is at most 2**32 - 1.
    fn reserve(this: This<'_, '_>, capacity: &Object<'_>) -> PyResult<()> {
        let wanted = clamped(capacity)?;
        this.lock()?.reserve(wanted).map_err(bad_capacity)
    }

    /// One more than the highest index.
    #[getter]
    fn capacity(this: This<'_, '_>) -> PyResult<u32> {
        Ok(this.lock()?.capacity())
    }

    /// The NumPy dtype of the priorities, or a pair of them.
    #[getter]
    fn dtype<'py>(this: This<'_, 'py>) -> PyResult<Object<'py>> {
        array_helpers(this.py())?;
        let of = |dtype| {
            if dtype == Dtype::Int64 {
                numpy::dtype::<i64>(this.py())
            } else {
                numpy::dtype::<f64>(this.py())
            }
        };
        let first = of(this.0.format.first.dtype);
        match this.0.format.second() {
            Some(second) => (first, of(second.dtype)).into_bound_py_any(this.py()),
            None => Ok(first.into_any()),
        }
    }

    /// Which of equal priorities leaves first: by "index", "added" first, or "changed" longest ago.
    #[getter]
    fn ties(this: This<'_, '_>) -> &'static str {
        options::ties_name(this.0.format)
    }

    /// Whether the highest priority is the front.
    #[getter]
    fn reverse(this: This<'_, '_>) -> bool {
        this.0.format.first.reverse
    }

    /// Return the shape of the heap. O(n).
    fn stats(this: This<'_, '_>) -> PyResult<PyStats> {
        Ok(this.lock()?.heap.stats().into())
    }

    /// Verify every invariant; AssertionError names a broken one. O(n).
    fn check(this: This<'_, '_>) -> PyResult<()> {
        Ok(this.lock()?.heap.check(&mut this.order())?)
    }

    /// Return a drawing of up to `max_nodes` nodes as SVG. It changes nothing.
    #[pyo3(signature = (max_nodes = Count(DRAWN_NODES)), text_signature = "($self, max_nodes=200)")]
    fn to_svg<'py>(this: This<'_, 'py>, max_nodes: Count) -> PyResult<Object<'py>> {
        view::svg(this.object, max_nodes)
    }

    fn _repr_html_<'py>(this: This<'_, 'py>) -> PyResult<Object<'py>> {
        view::html(this.object)
    }

    fn _view<'py>(this: This<'_, 'py>, max_nodes: Count, rows: Count) -> PyResult<View<'py>> {
        let py = this.py();
        let queue = this.lock()?;
        let entry = |id| Listed(&this, queue.entry_of(id)).into_pyobject(py);
        Viewer { py, max_nodes, rows, entry: &entry, value: None }.heap(&queue.heap)
    }

    /// What the functions in `numba/calls.rs` take as the heap.
    #[getter]
    fn _address(this: This<'_, '_>) -> usize {
        this.0.queue.share(this.py());
        Arc::as_ptr(&this.0).expose_provenance()
    }

    /// Numba asks for this when one thread meets a heap while another still runs the entry points.
    #[getter(_numba_type_)]
    fn type_in_numba<'py>(this: This<'_, 'py>) -> PyResult<Object<'py>> {
        array_helpers(this.py())?;
        if !imported(this.py(), "sys", "modules")?.call_method1(Text("get"), ("numba",))?.is_truthy()? {
            return Err(error::<PyAttributeError>("Numba has not been imported"));
        }
        this.py().import(Text("padovan._numba"))?.call_method1(Text("type_of"), (this.object,))
    }

    fn __len__(this: This<'_, '_>) -> usize {
        this.0.queue.count()
    }

    fn __contains__(this: This<'_, '_>, index: &Object<'_>) -> PyResult<bool> {
        this.at_index(index, |queue, index| Ok(queue.get(index).is_ok()))
    }

    fn __getitem__<'py>(this: This<'_, 'py>, index: &Object<'py>) -> PyResult<Object<'py>> {
        this.priority(index.py(), this.at_index(index, |queue, index| queue.get(index))?.1)
    }

    fn __setitem__(this: This<'_, '_>, index: &Object<'_>, priority: &Object<'_>) -> PyResult<()> {
        let key = this.key(priority)?;
        this.at_index(index, |queue, index| queue.assign(index, key))
    }

    fn __delitem__(this: This<'_, '_>, index: &Object<'_>) -> PyResult<()> {
        this.at_index(index, IndexQueue::remove).map(drop)
    }

    fn __iter__<'py>(this: This<'_, 'py>) -> PyResult<Bound<'py, PyIterator>> {
        objects::list(this.py(), this.entries(this.py())?.into_iter().map(|entry| Listed(&this, entry)))?
            .try_iter()
    }

    fn __repr__(this: This<'_, '_>) -> PyResult<String> {
        let queue = this.0.queue.acquire_unless_stuck(this.py())?;
        let capacity = queue.map_or_else(String::new, |queue| format!(", capacity {}", queue.capacity()));
        let summary = inspect::summary(this.0.queue.count(), this.0.format.first.reverse);
        Ok(format!("<IndexHeap: {summary}{capacity}, {}>", options::dtype_name(this.0.format)))
    }

    fn __sizeof__(this: This<'_, '_>) -> PyResult<Int> {
        Ok(Int(size_of::<Self>() + size_of_val(&*this.0) + this.lock()?.allocated_bytes()))
    }

    fn __copy__(this: This<'_, '_>) -> PyResult<Self> {
        Self::copy(this)
    }

    fn __reduce__<'py>(this: This<'_, 'py>) -> PyResult<Bound<'py, PyTuple>> {
        pickling::reduce(this.py(), &this)
    }
}
