//! The class, and how its single calls pass between Python objects and the queue.

use std::sync::Arc;

use pyo3::exceptions::{PyIndexError, PyKeyError, PyValueError};
use pyo3::prelude::*;

use super::options::dtype_name;
use super::scalars;
use crate::bindings::common::errors::{self, brief};
use crate::bindings::runtime::call::{Call, Container};
use crate::bindings::runtime::lock::{Counted, Lock};
use crate::bindings::runtime::objects::{self, Object, Pair, error};
use crate::bindings::runtime::signals;
use crate::forest::ByBits;
use crate::heap::Promise;
use crate::indexed::{Allowed, Entry, Fault, Format, IndexQueue, Key, MAX_CAPACITY, Number};
use crate::store::OutOfMemory;

/// A priority queue of the indices 0 to capacity - 1, with no Python object per entry.
///
/// Priorities are float64 or int64, and a narrower `dtype` stands for one of those. A pair of dtypes
/// makes each priority a pair, ordered as a tuple is. The front is the lowest priority, or the
/// highest with `reverse=True`. Of equal priorities the lowest index leaves first; with
/// `ties="added"` the one added first, and with `ties="changed"` the one set longest ago.
///
/// An index out of range raises IndexError, and an absent one KeyError. NaN, or a priority that
/// the dtype cannot hold exactly, raises ValueError. A call that raises changes no entry.
///
/// With Numba installed, a heap can be made in an `@njit` function, or passed to one, and used there
/// through `len`, `in`, `[]`, `del`, `capacity`, `reserve`, `clear` and the calls on single entries.
#[pyclass(module = "padovan", frozen, generic, mapping, weakref)]
pub struct IndexHeap(pub Arc<Shared>);

/// What Python objects and compiled code hold references to.
pub struct Shared {
    pub queue: Lock<IndexQueue>,
    pub format: Format,
}

impl Counted for IndexQueue {
    fn count(&self) -> usize {
        self.heap.len()
    }
}

impl Shared {
    pub fn allowed(&self, promise: Promise) -> Allowed {
        if (promise == Promise::Decrease) == self.format.first.reverse {
            Allowed::Backward
        } else {
            Allowed::Forward
        }
    }
}

impl Container for IndexHeap {
    type Contents = IndexQueue;

    fn contents(&self) -> &Lock<IndexQueue> {
        &self.0.queue
    }
}

impl IndexHeap {
    pub fn holding(queue: IndexQueue, format: Format) -> Self {
        Self(Arc::new(Shared { queue: Lock::new(queue), format }))
    }

    pub fn empty(capacity: i64, format: Format) -> PyResult<Self> {
        Ok(Self::holding(IndexQueue::new(capacity, format.tiebreak).map_err(bad_capacity)?, format))
    }

    #[inline(always)]
    pub fn key(&self, priority: &Object<'_>) -> PyResult<Key> {
        let key = match self.0.format.second() {
            None => scalars::number(priority)?
                .and_then(|number| Ok(Key { bits: self.0.format.first.encode(number)?, second: 0 })),
            Some(_) => scalars::pair(priority)?
                .and_then(|(first, second)| self.0.format.encode(first, || Ok(second))),
        };
        key.map_err(|fault| self.refusal(fault, None, Some(priority), ""))
    }

    #[inline]
    pub fn priority<'py>(&self, py: Python<'py>, key: Key) -> PyResult<Object<'py>> {
        let first = self.0.format.first.decode(key.bits);
        Ok(match self.0.format.second() {
            None => first.into_pyobject(py)?,
            Some(codec) => Pair(first, codec.decode(key.second)).into_pyobject(py)?,
        })
    }

    /// `place` is empty, or says where in a batch the index and the priority were.
    #[cold]
    pub fn refusal(
        &self,
        fault: Fault,
        index: Option<&Object<'_>>,
        priority: Option<&Object<'_>>,
        place: &str,
    ) -> PyErr {
        let capacity = || {
            index
                .and_then(|index| self.contents().acquire(index.py()).ok())
                .map_or(0, |queue| queue.capacity())
        };
        let shown = |object: Option<&Object<'_>>| object.map_or(Ok(String::new()), brief);
        let (index, priority) = match shown(index).and_then(|index| Ok((index, shown(priority)?))) {
            Ok(both) => both,
            Err(error) => return error,
        };
        match fault {
            Fault::OutOfRange => error::<PyIndexError>(format!(
                "index {index}{place} is out of range for capacity {}",
                capacity()
            )),
            Fault::Absent => error::<PyKeyError>(format!("index {index}{place} is not in the heap")),
            Fault::Present => error::<PyValueError>(format!(
                "index {index}{place} is in the heap already; relax() and update() change a priority"
            )),
            Fault::Empty => errors::empty("heap"),
            Fault::NotANumber => {
                error::<PyValueError>(format!("the priority{place} is NaN, which has no place in any order"))
            }
            Fault::Inexact => error::<PyValueError>(format!(
                "{} cannot hold the priority {priority}{place} exactly",
                dtype_name(self.0.format)
            )),
            Fault::WrongDirection => {
                error::<PyValueError>(format!("the priority {priority}{place} moves the wrong way"))
            }
            Fault::BadCapacity | Fault::NoMemory => bad_capacity(fault),
        }
    }
}

impl<'py> Call<'_, 'py, IndexHeap> {
    /// The order of bits, with a poll for Ctrl-C.
    pub fn order(&self) -> ByBits<impl FnMut() -> PyResult<()>> {
        let py = self.py();
        ByBits(move || signals::check(py))
    }

    #[inline(always)]
    pub fn try_pop(&self) -> PyResult<Option<Object<'py>>> {
        let front = self.lock()?.pop(&mut self.order())?;
        front.map(|front| self.pair(front)).transpose()
    }

    /// Lets `act` put an entry in and take one out.
    pub fn exchange(
        &self,
        index: &Object<'py>,
        priority: &Object<'py>,
        act: impl FnOnce(&mut IndexQueue, i64, Key) -> PyResult<Result<Entry, Fault>>,
    ) -> PyResult<Object<'py>> {
        let key = self.key(priority)?;
        let number = scalars::index(index)?;
        let outcome = act(&mut *self.lock()?, number, key)?;
        self.pair(outcome.map_err(|fault| self.refusal(fault, Some(index), None, ""))?)
    }

    #[inline(always)]
    pub fn pair(&self, (index, key): Entry) -> PyResult<Object<'py>> {
        if self.0.format.second().is_some() {
            return Listed(self, (index, key)).into_pyobject(self.py());
        }
        objects::pair_of_numbers(self.py(), [Number::Int(index.into()), self.0.format.first.decode(key.bits)])
    }

    #[inline]
    pub fn at_index<R>(
        &self,
        index: &Object<'_>,
        act: impl FnOnce(&mut IndexQueue, i64) -> Result<R, Fault>,
    ) -> PyResult<R> {
        let number = scalars::index(index)?;
        let outcome = act(&mut *self.lock()?, number);
        outcome.map_err(|fault| self.refusal(fault, Some(index), None, ""))
    }

    pub fn move_as_promised(
        &self,
        index: &Object<'_>,
        priority: &Object<'_>,
        promise: Promise,
    ) -> PyResult<()> {
        let key = self.key(priority)?;
        let unmoved =
            self.at_index(index, |queue, index| match queue.update(index, key, self.0.allowed(promise)) {
                Err(Fault::WrongDirection) => queue.get(index).map(Some),
                outcome => outcome.map(|()| None),
            })?;
        let Some((_, old)) = unmoved else { return Ok(()) };
        errors::broken(promise, &self.priority(index.py(), old)?, priority)
    }
}

/// An entry, as it appears in a list of them.
pub struct Listed<'a>(pub &'a IndexHeap, pub Entry);

impl<'py> IntoPyObject<'py> for Listed<'_> {
    type Target = PyAny;
    type Output = Object<'py>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let Self(heap, (index, key)) = self;
        Pair(Number::Int(index.into()), heap.priority(py, key)?).into_pyobject(py)
    }
}

pub fn bad_capacity(fault: Fault) -> PyErr {
    if fault == Fault::NoMemory {
        return OutOfMemory::Capacity.into();
    }
    error::<PyValueError>(format!("the capacity must be from 0 to {MAX_CAPACITY}"))
}
