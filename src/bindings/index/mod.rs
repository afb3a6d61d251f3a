//! `IndexHeap`: its methods and their documentation.

mod batches;
mod columns;
mod numba;
mod pickling;
mod scalars;

use numpy::PyArray1;
use pyo3::exceptions::{PyAttributeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyIterator, PyTuple, PyType};

use self::batches::Arrays;
use self::columns::array_helpers;
use crate::bindings::common::arguments::{Count, Optional, clamped};
use crate::bindings::common::errors::{self, Promise};
use crate::bindings::common::inspect::{self, DRAWN_NODES, Sketch, Stats};
use crate::bindings::runtime::collector::check_signals;
use crate::bindings::runtime::lock::{Counted, Lock};
use crate::bindings::runtime::results;
use crate::forest::ByBits;
use crate::indexed::{Allowed, Codec, Dtype, Entry, Fault, IndexQueue, MAX_CAPACITY, Number, Operation};

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<IndexHeap>()?;
    module.add_function(wrap_pyfunction!(pickling::restore_index_heap, module)?)?;
    module.add_function(wrap_pyfunction!(numba::numba_functions, module)?)
}

type Object<'py> = Bound<'py, PyAny>;
/// A narrower index would be written as 32 bits and copied as 64, which stalls the processor.
type Pair = (i64, Number);

/// A priority queue of the indices 0 to capacity - 1, with no Python object per entry.
///
/// Priorities are float64 or int64. The front is the lowest, or the highest with `reverse=True`;
/// of equal priorities the lowest index leaves first. The capacity is at most 2**32 - 1.
///
/// An index out of range raises IndexError, and an absent one KeyError. NaN, or a priority that
/// the dtype cannot hold exactly, raises ValueError. A call that raises changes no entry.
///
/// With Numba installed, the heap can be passed to an `@njit` function and used there through
/// `len`, `in`, `[]`, and the methods from `push` to `clear` that take single entries.
#[pyclass(module = "padovan", frozen, generic, mapping, weakref)]
pub struct IndexHeap {
    queue: Lock<IndexQueue>,
    capacity: u32,
    codec: Codec,
}

impl Counted for IndexQueue {
    #[inline]
    fn count(&self) -> usize {
        self.heap.len()
    }
}

impl IndexHeap {
    fn empty(py: Python<'_>, capacity: i64, codec: Codec) -> PyResult<Self> {
        // rust-numpy panics if it finds NumPy missing or broken; here that is an ImportError.
        array_helpers(py)?;
        let capacity = u32::try_from(capacity)
            .map_err(|_| PyValueError::new_err(format!("the capacity must be from 0 to {MAX_CAPACITY}")))?;
        Ok(Self { queue: Lock::new(IndexQueue::new(capacity)?), capacity, codec })
    }

    #[inline]
    fn pair(&self, (index, bits): Entry) -> Pair {
        (index.into(), self.codec.decode(bits))
    }

    #[cold]
    fn poll(&self, py: Python<'_>) -> PyResult<()> {
        self.queue.sign();
        check_signals(py)
    }

    fn allowed(&self, promise: Promise) -> Allowed {
        if (promise == Promise::Decrease) == self.codec.reverse {
            Allowed::Backward
        } else {
            Allowed::Forward
        }
    }

    #[inline(always)]
    fn at_index<R>(
        &self,
        index: &Object<'_>,
        act: impl FnOnce(&mut IndexQueue, i64) -> Result<R, Fault>,
    ) -> PyResult<R> {
        let number = scalars::index(index)?;
        let outcome = act(&mut *self.queue.acquire_unsigned(index.py())?, number);
        outcome.map_err(|fault| self.refusal(fault, Some(index), None, ""))
    }

    #[inline(always)]
    fn bits(&self, priority: &Object<'_>) -> PyResult<u64> {
        let bits = scalars::number(priority)?.and_then(|number| self.codec.encode(number));
        bits.map_err(|fault| self.refusal(fault, None, Some(priority), ""))
    }

    #[inline]
    fn move_as_promised(&self, index: &Object<'_>, priority: &Object<'_>, promise: Promise) -> PyResult<()> {
        let bits = self.bits(priority)?;
        let unmoved =
            self.at_index(index, |queue, index| match queue.update(index, bits, self.allowed(promise)) {
                Err(Fault::WrongDirection) => queue.get(index).map(Some),
                outcome => outcome.map(|()| None),
            })?;
        let Some(old) = unmoved else { return Ok(()) };
        Err(promise.broken(&self.pair(old).1.into_pyobject(index.py())?, priority))
    }
}

#[pymethods]
impl IndexHeap {
    #[new]
    #[pyo3(signature = (capacity, *, dtype = Optional(None), reverse = false))]
    #[pyo3(text_signature = "(capacity, *, dtype='float64', reverse=False)")]
    fn new(capacity: &Object<'_>, dtype: Optional<'_, '_>, reverse: bool) -> PyResult<Self> {
        let py = capacity.py();
        let is_int64 = match dtype.0 {
            Some(dtype) => array_helpers(py)?.call_method1("is_int64", (dtype,))?.is_truthy()?,
            None => false,
        };
        Self::empty(
            py,
            clamped(capacity)?,
            Codec { dtype: if is_int64 { Dtype::Int64 } else { Dtype::Float64 }, reverse },
        )
    }

    /// Return a full heap in which index i has the priority `priorities.flat[i]`. O(n).
    ///
    /// Any shape is read in C order. Integers give an int64 heap, and other numbers a float64 one.
    #[classmethod]
    #[pyo3(signature = (priorities, *, reverse = false))]
    fn from_array(_class: &Bound<'_, PyType>, priorities: &Object<'_>, reverse: bool) -> PyResult<Self> {
        Self::filled(priorities, reverse)
    }

    /// Add an index. Raises ValueError if it is present already. O(1).
    fn push(&self, index: &Object<'_>, priority: &Object<'_>) -> PyResult<()> {
        let bits = self.bits(priority)?;
        self.at_index(index, |queue, index| queue.push(index, bits))
    }

    /// Add the index, or give it this priority if that moves it strictly toward the front.
    ///
    /// Returns whether it did either. A popped index is absent, so it is added again. O(1) amortized.
    fn relax(&self, index: &Object<'_>, priority: &Object<'_>) -> PyResult<bool> {
        let bits = self.bits(priority)?;
        self.at_index(index, |queue, index| queue.relax(index, bits))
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
        let bits = self.bits(priority)?;
        self.at_index(index, |queue, index| queue.update(index, bits, Allowed::Either))
    }

    /// Remove an index and return (index, priority). O(log n) amortized.
    fn remove(&self, index: &Object<'_>) -> PyResult<Pair> {
        self.at_index(index, IndexQueue::remove).map(|entry| self.pair(entry))
    }

    /// Return the front (index, priority), or raise EmptyError. O(1) amortized.
    fn peek(&self, py: Python<'_>) -> PyResult<Pair> {
        let front = self.queue.acquire_unsigned(py)?.peek(&mut ByBits(|| self.poll(py)))?;
        front.map(|entry| self.pair(entry)).ok_or_else(|| errors::empty("heap"))
    }

    /// Remove and return the front (index, priority), or raise EmptyError. O(log n) amortized.
    fn pop(&self, py: Python<'_>) -> PyResult<Pair> {
        let front = self.queue.acquire_unsigned(py)?.pop(&mut ByBits(|| self.poll(py)))?;
        front.map(|entry| self.pair(entry)).ok_or_else(|| errors::empty("heap"))
    }

    /// Remove every entry. It costs what the heap holds, not its capacity.
    fn clear(&self, py: Python<'_>) -> PyResult<()> {
        self.queue.acquire(py)?.heap.clear();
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
    fn pop_until<'py>(&self, bound: &Object<'py>) -> PyResult<Arrays<'py>> {
        let number = scalars::number(bound)?
            .and_then(|number| number.compare(number).map(|_| number).ok_or(Fault::NotANumber));
        let number = number.map_err(|fault| self.refusal(fault, None, Some(bound), ""))?;
        self.pop_front(bound.py(), usize::MAX, Some(number))
    }

    /// Return all entries as arrays (indices, priorities), by ascending index. O(n).
    fn to_arrays<'py>(&self, py: Python<'py>) -> PyResult<Arrays<'py>> {
        Ok(self.arrays(py, self.split(self.entries(py)?.into_iter())?))
    }

    /// Return an independent heap of the same entries. O(n).
    fn copy(&self, py: Python<'_>) -> PyResult<Self> {
        let queue = self.queue.acquire(py)?.copy(|position| results::poll(py, position))?;
        Ok(Self { queue: Lock::new(queue), ..*self })
    }

    /// One more than the highest index.
    #[getter]
    fn capacity(&self) -> u32 {
        self.capacity
    }

    /// The NumPy dtype of the priorities.
    #[getter]
    fn dtype<'py>(&self, py: Python<'py>) -> Bound<'py, numpy::PyArrayDescr> {
        match self.codec.dtype {
            Dtype::Float64 => numpy::dtype::<f64>(py),
            Dtype::Int64 => numpy::dtype::<i64>(py),
        }
    }

    /// Whether the highest priority is the front.
    #[getter]
    fn reverse(&self) -> bool {
        self.codec.reverse
    }

    /// Return the shape of the heap. O(n).
    fn stats(&self, py: Python<'_>) -> PyResult<Stats> {
        Ok(Stats(self.queue.acquire(py)?.heap.stats()))
    }

    /// Verify every invariant; AssertionError names a broken one. O(n).
    fn check(&self, py: Python<'_>) -> PyResult<()> {
        Ok(self.queue.acquire(py)?.heap.check(&mut ByBits(|| check_signals(py)))?)
    }

    /// Return a drawing of up to `max_nodes` nodes as SVG. It changes nothing.
    #[pyo3(signature = (max_nodes = Count(DRAWN_NODES)), text_signature = "($self, max_nodes=200)")]
    fn to_svg<'py>(&self, py: Python<'py>, max_nodes: Count) -> PyResult<Object<'py>> {
        let queue = self.queue.acquire(py)?;
        let sketch = Sketch::of_heap(py, &queue.heap, max_nodes.0, |id| self.pair(queue.entry(id)))?;
        drop(queue);
        sketch.draw(py, "IndexHeap")
    }

    fn _repr_html_<'py>(this: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        inspect::html(this)
    }

    /// What the functions in `numba.rs` take as the heap.
    #[getter]
    fn _address(&self) -> usize {
        std::ptr::from_ref(self).expose_provenance()
    }

    /// Numba asks for this when one thread meets a heap while another still runs the entry points.
    #[getter(_numba_type_)]
    fn numba_type<'py>(this: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        if !this.py().import("sys")?.getattr("modules")?.call_method1("get", ("numba",))?.is_truthy()? {
            return Err(PyAttributeError::new_err("Numba has not been imported"));
        }
        this.py().import("padovan._numba")?.call_method1("type_of", (this,))
    }

    fn __len__(&self) -> usize {
        self.queue.count()
    }

    fn __contains__(&self, index: &Object<'_>) -> PyResult<bool> {
        self.at_index(index, |queue, index| Ok(queue.get(index).is_ok()))
    }

    fn __getitem__(&self, index: &Object<'_>) -> PyResult<Number> {
        self.at_index(index, |queue, index| queue.get(index)).map(|entry| self.pair(entry).1)
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        results::list(py, self.entries(py)?.into_iter().map(|entry| self.pair(entry)))?.try_iter()
    }

    fn __repr__(&self) -> String {
        let summary = inspect::summary(self.queue.count(), self.codec.reverse);
        format!("<IndexHeap: {summary}, capacity {}, {}>", self.capacity, self.codec.dtype.name())
    }

    fn __sizeof__(&self, py: Python<'_>) -> PyResult<usize> {
        Ok(size_of::<Self>() + self.queue.acquire(py)?.allocated_bytes())
    }

    fn __copy__(&self, py: Python<'_>) -> PyResult<Self> {
        self.copy(py)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        pickling::reduce(py, self)
    }
}
