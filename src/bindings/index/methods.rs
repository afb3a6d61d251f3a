//! The methods of `IndexHeap`, with their documentation.

use std::sync::Arc;

use numpy::PyArray1;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyAttributeError;
use pyo3::prelude::*;
use pyo3::types::{PyIterator, PyTuple, PyType};

use super::batches::Arrays;
use super::class::{IndexHeap, Listed, Object, bad_capacity};
use super::columns::array_helpers;
use super::options::{self, Ties};
use super::pickling;
use crate::bindings::common::arguments::{Count, Optional, clamped};
use crate::bindings::common::errors::{self, Promise};
use crate::bindings::common::inspect::{self, Stats};
use crate::bindings::common::view::{self, DRAWN_NODES, View};
use crate::bindings::runtime::{results, signals, threads};
use crate::forest::ByBits;
use crate::indexed::{Allowed, Dtype, IndexQueue, Operation, Tiebreak};
use crate::store::Store;

type Pair<'py> = Bound<'py, PyTuple>;

#[pymethods]
impl IndexHeap {
    #[new]
    #[pyo3(signature = (capacity, *, dtype = Optional(None), reverse = false, ties = Ties(Tiebreak::Index)))]
    #[pyo3(text_signature = "(capacity, *, dtype='float64', reverse=False, ties='index')")]
    fn new(capacity: &Object<'_>, dtype: Optional<'_, '_>, reverse: bool, ties: Ties) -> PyResult<Self> {
        threads::enter();
        let dtypes = dtype.0.map_or(Ok((Dtype::Float64, None)), |dtype| options::dtypes(&dtype))?;
        Self::empty(clamped(capacity)?, options::format(dtypes, reverse, ties)?)
    }

    /// Return a full heap in which index i has the priority `priorities.flat[i]`. O(n).
    ///
    /// Any shape is read in C order. Integers give an int64 heap, and other numbers a float64 one.
    #[classmethod]
    #[pyo3(signature = (priorities, *, reverse = false, ties = Ties(Tiebreak::Index)))]
    #[pyo3(text_signature = "($cls, priorities, *, reverse=False, ties='index')")]
    fn from_array(
        _class: &Bound<'_, PyType>,
        priorities: &Object<'_>,
        reverse: bool,
        ties: Ties,
    ) -> PyResult<Self> {
        Self::filled(priorities, reverse, ties)
    }

    /// Return the Numba type of a heap of this dtype, for signatures, jitclass specs and `typed.List`.
    #[staticmethod]
    #[pyo3(signature = (dtype = None), text_signature = "(dtype='float64')")]
    fn numba_type<'py>(py: Python<'py>, dtype: Option<&Object<'py>>) -> PyResult<Object<'py>> {
        array_helpers(py)?;
        py.import("padovan._numba")?.call_method1("type_for", (dtype,))
    }

    /// Add an index. Raises ValueError if it is present already. O(1).
    fn push(&self, index: &Object<'_>, priority: &Object<'_>) -> PyResult<()> {
        let key = self.key(priority)?;
        self.at_index(index, |queue, index| queue.push(index, key))
    }

    /// Add the index, or give it this priority if that moves it strictly toward the front.
    ///
    /// Returns whether it did either. A popped index is absent, so it is added again. O(1) amortized.
    fn relax(&self, index: &Object<'_>, priority: &Object<'_>) -> PyResult<bool> {
        let key = self.key(priority)?;
        self.at_index(index, |queue, index| queue.relax(index, key))
    }

    /// Lower a priority, or leave it equal; a higher one raises ValueError.
    ///
    /// O(1) amortized, or O(log n) with `reverse=True`, where it is a move back.
    fn decrease_key(&self, index: &Object<'_>, priority: &Object<'_>) -> PyResult<()> {
        self.move_as_promised(index, priority, Promise::Decrease)
    }

    /// Raise a priority, or leave it equal; a lower one raises ValueError.
    ///
    /// O(log n) amortized, or O(1) with `reverse=True`, where it is a move forward.
    fn increase_key(&self, index: &Object<'_>, priority: &Object<'_>) -> PyResult<()> {
        self.move_as_promised(index, priority, Promise::Increase)
    }

    /// Change a priority in either direction. O(1) amortized toward the front, O(log n) away from it.
    fn update(&self, index: &Object<'_>, priority: &Object<'_>) -> PyResult<()> {
        let key = self.key(priority)?;
        self.at_index(index, |queue, index| queue.update(index, key, Allowed::Either))
    }

    /// Remove an index and return (index, priority). O(log n) amortized.
    fn remove<'py>(&self, index: &Object<'py>) -> PyResult<Pair<'py>> {
        self.pair(index.py(), self.at_index(index, IndexQueue::remove)?)
    }

    /// Return the front (index, priority), or raise EmptyError. O(1) amortized.
    fn peek<'py>(&self, py: Python<'py>) -> PyResult<Pair<'py>> {
        let front = self.lock(py)?.peek(&mut ByBits(|| signals::check(py)))?;
        self.pair(py, front.ok_or_else(|| errors::empty("heap"))?)
    }

    /// Remove and return the front (index, priority), or raise EmptyError. O(log n) amortized.
    fn pop<'py>(&self, py: Python<'py>) -> PyResult<Pair<'py>> {
        let front = self.lock(py)?.pop(&mut ByBits(|| signals::check(py)))?;
        self.pair(py, front.ok_or_else(|| errors::empty("heap"))?)
    }

    /// Remove every entry. It costs what the heap holds, not its capacity.
    fn clear(&self, py: Python<'_>) -> PyResult<()> {
        self.lock(py)?.heap.clear();
        Ok(())
    }

    /// `push` each element in turn, or do nothing if one would raise. A scalar priority is broadcast.
    fn push_many(&self, indices: &Object<'_>, priorities: &Object<'_>) -> PyResult<()> {
        self.apply_all(Operation::Push, indices, Some(priorities)).map(drop)
    }

    /// `relax` each element in turn, or do nothing if one would raise. A scalar priority is broadcast.
    ///
    /// Returns a boolean array of what each `relax` returned.
    fn relax_many<'py>(
        &self,
        indices: &Object<'py>,
        priorities: &Object<'py>,
    ) -> PyResult<Bound<'py, PyArray1<bool>>> {
        Ok(PyArray1::from_vec(indices.py(), self.apply_all(Operation::Relax, indices, Some(priorities))?))
    }

    /// `update` each element in turn, or do nothing if one would raise. A scalar priority is broadcast.
    fn update_many(&self, indices: &Object<'_>, priorities: &Object<'_>) -> PyResult<()> {
        self.apply_all(Operation::Update, indices, Some(priorities)).map(drop)
    }

    /// `remove` each index in turn, or do nothing if one would raise.
    fn remove_many(&self, indices: &Object<'_>) -> PyResult<()> {
        self.apply_all(Operation::Remove, indices, None).map(drop)
    }

    /// Pop the first `count` entries, or all if there are fewer, as arrays (indices, priorities).
    fn pop_many<'py>(&self, py: Python<'py>, count: Count) -> PyResult<Arrays<'py>> {
        self.pop_front(py, count.0, None)
    }

    /// Pop every entry up to and including `bound`, as arrays (indices, priorities).
    ///
    /// The bound may be any int64 or float64 but NaN, whatever the dtype, and is compared exactly.
    /// Where priorities are pairs it is a pair, or one number that bounds the first.
    fn pop_until<'py>(&self, bound: &Object<'py>) -> PyResult<Arrays<'py>> {
        self.pop_front(bound.py(), usize::MAX, Some(self.bound(bound)?))
    }

    /// Return all entries as arrays (indices, priorities), by ascending index. O(n).
    fn to_arrays<'py>(&self, py: Python<'py>) -> PyResult<Arrays<'py>> {
        self.arrays(py, self.split(self.entries(py)?.into_iter())?)
    }

    /// Return an independent heap of the same entries. O(n).
    fn copy(&self, py: Python<'_>) -> PyResult<Self> {
        let queue = self.lock(py)?.copy(|position| signals::poll(py, position))?;
        Ok(Self::holding(queue, self.0.format))
    }

    /// Make the capacity at least this, and keep every entry.
    ///
    /// Growing by one index at a time is O(1) amortized. The capacity is at most 2**32 - 1.
    fn reserve(&self, capacity: &Object<'_>) -> PyResult<()> {
        let wanted = clamped(capacity)?;
        self.lock(capacity.py())?.reserve(wanted).map_err(bad_capacity)
    }

    /// One more than the highest index.
    #[getter]
    fn capacity(&self, py: Python<'_>) -> PyResult<u32> {
        Ok(self.lock(py)?.capacity())
    }

    /// The NumPy dtype of the priorities, or a pair of them.
    #[getter]
    fn dtype<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        array_helpers(py)?;
        let of =
            |dtype| if dtype == Dtype::Int64 { numpy::dtype::<i64>(py) } else { numpy::dtype::<f64>(py) };
        let first = of(self.0.format.first.dtype);
        match self.0.format.second() {
            Some(second) => (first, of(second.dtype)).into_bound_py_any(py),
            None => Ok(first.into_any()),
        }
    }

    /// Which of equal priorities leaves first: by "index", "added" first, or "changed" longest ago.
    #[getter]
    fn ties(&self) -> &'static str {
        options::ties_name(self.0.format)
    }

    /// Whether the highest priority is the front.
    #[getter]
    fn reverse(&self) -> bool {
        self.0.format.first.reverse
    }

    /// Return the shape of the heap. O(n).
    fn stats(&self, py: Python<'_>) -> PyResult<Stats> {
        Ok(Stats(self.lock(py)?.heap.stats()))
    }

    /// Verify every invariant; AssertionError names a broken one. O(n).
    fn check(&self, py: Python<'_>) -> PyResult<()> {
        Ok(self.lock(py)?.heap.check(&mut ByBits(|| signals::check(py)))?)
    }

    /// Return a drawing of up to `max_nodes` nodes as SVG. It changes nothing.
    #[pyo3(signature = (max_nodes = Count(DRAWN_NODES)), text_signature = "($self, max_nodes=200)")]
    fn to_svg<'py>(this: &Bound<'py, Self>, max_nodes: Count) -> PyResult<Object<'py>> {
        view::svg(this, max_nodes)
    }

    fn _repr_html_<'py>(this: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        view::html(this)
    }

    fn _view(&self, py: Python<'_>, max_nodes: Count, rows: Count) -> PyResult<View> {
        let queue = self.lock(py)?;
        View::of_heap(py, &queue.heap, max_nodes.0, rows.0, |id| {
            Listed(self, queue.entry(queue.heap.store().record(id)))
        })
    }

    /// What the functions in `numba/calls.rs` take as the heap.
    #[getter]
    fn _address(&self, py: Python<'_>) -> usize {
        self.0.queue.share(py);
        Arc::as_ptr(&self.0).expose_provenance()
    }

    /// Numba asks for this when one thread meets a heap while another still runs the entry points.
    #[getter(_numba_type_)]
    fn type_in_numba<'py>(this: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        array_helpers(this.py())?;
        if !this.py().import("sys")?.getattr("modules")?.call_method1("get", ("numba",))?.is_truthy()? {
            return Err(PyAttributeError::new_err("Numba has not been imported"));
        }
        this.py().import("padovan._numba")?.call_method1("type_of", (this,))
    }

    fn __len__(&self) -> usize {
        self.0.queue.count()
    }

    fn __contains__(&self, index: &Object<'_>) -> PyResult<bool> {
        self.at_index(index, |queue, index| Ok(queue.get(index).is_ok()))
    }

    fn __getitem__<'py>(&self, index: &Object<'py>) -> PyResult<Object<'py>> {
        self.priority(index.py(), self.at_index(index, |queue, index| queue.get(index))?.1)
    }

    fn __setitem__(&self, index: &Object<'_>, priority: &Object<'_>) -> PyResult<()> {
        let key = self.key(priority)?;
        self.at_index(index, |queue, index| queue.assign(index, key))
    }

    fn __delitem__(&self, index: &Object<'_>) -> PyResult<()> {
        self.at_index(index, IndexQueue::remove).map(drop)
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        results::list(py, self.entries(py)?.into_iter().map(|entry| Listed(self, entry)))?.try_iter()
    }

    fn __repr__(&self) -> String {
        let (queue, format) = (&self.0.queue, self.0.format);
        let capacity =
            queue.try_acquire().map_or_else(String::new, |queue| format!(", capacity {}", queue.capacity()));
        format!(
            "<IndexHeap: {}{capacity}, {}>",
            inspect::summary(queue.count(), format.first.reverse),
            options::dtype_name(format)
        )
    }

    fn __sizeof__(&self, py: Python<'_>) -> PyResult<usize> {
        Ok(size_of::<Self>() + size_of_val(&*self.0) + self.lock(py)?.allocated_bytes())
    }

    fn __copy__(&self, py: Python<'_>) -> PyResult<Self> {
        self.copy(py)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        pickling::reduce(py, self)
    }
}
