//! Every way that a call on an `IndexHeap` fails: its code in C, its exception, and its message.

use std::ffi::{CStr, c_int};

use super::prelude::*;
use crate::bindings::common::errors::EmptyError;
use crate::bindings::runtime::exceptions;
use crate::bindings::runtime::lock::Deadlock;

/// An error as the C interface reports it. Each has a code that never changes, and that `padovan.h` names.
#[derive(Clone, Copy, derive_more::From)]
pub enum ApiError {
    Heap(Fault),
    Deadlock(Deadlock),
    Null,
    WrongDtype,
    BadOption,
    NotAHeap,
}

impl ApiError {
    pub fn all() -> impl Iterator<Item = Self> {
        use Fault::*;
        let faults =
            [OutOfRange, Absent, Present, Empty, NotANumber, Inexact, WrongDirection, BadCapacity, NoMemory];
        let deadlocks = [Deadlock::Reentry, Deadlock::Fork, Deadlock::Shutdown].map(Self::Deadlock);
        let others = [Self::Null, Self::WrongDtype, Self::BadOption, Self::NotAHeap];
        faults.into_iter().map(Self::Heap).chain(deadlocks).chain(others)
    }

    pub fn of_code(code: c_int) -> Option<Self> {
        Self::all().find(|error| error.code() == code)
    }

    pub fn code(self) -> c_int {
        -match self {
            Self::Heap(fault) => fault as c_int,
            Self::Deadlock(deadlock) => 20 + deadlock as c_int,
            Self::Null => 30,
            Self::WrongDtype => 31,
            Self::BadOption => 32,
            Self::NotAHeap => 33,
        }
    }

    pub fn class(self, py: Python<'_>) -> Bound<'_, PyType> {
        match self {
            Self::Heap(Fault::OutOfRange) => py.get_type::<PyIndexError>(),
            Self::Heap(Fault::Absent) => py.get_type::<PyKeyError>(),
            Self::Heap(Fault::Empty) => py.get_type::<EmptyError>(),
            Self::Heap(Fault::NoMemory) => py.get_type::<PyMemoryError>(),
            Self::Deadlock(_) => py.get_type::<PyRuntimeError>(),
            Self::WrongDtype | Self::NotAHeap => py.get_type::<PyTypeError>(),
            Self::Heap(_) | Self::Null | Self::BadOption => py.get_type::<PyValueError>(),
        }
    }

    pub fn message(self) -> &'static CStr {
        match self {
            Self::Heap(fault) => fault.message(),
            Self::Deadlock(deadlock) => deadlock.message(),
            Self::Null => c"a pointer that was given for the heap, or for a result, is null",
            Self::WrongDtype => c"the call is for another dtype than the heap's",
            Self::BadOption => c"ties must be 'index' or 'added' or 'changed' or 'newest', and each dtype float64, int64 or uint64",
            Self::NotAHeap => c"the object is not an IndexHeap",
        }
    }

    #[cold]
    pub fn error(self, py: Python<'_>) -> PyErr {
        exceptions::error_of(self.class(py), self.message().to_string_lossy())
    }
}

/// The error of making or growing a heap. The advice to give no capacity suits only a heap that has one.
#[cold]
pub fn sizing_error(py: Python<'_>, fault: Fault, has_capacity: bool) -> PyErr {
    match fault {
        Fault::NoMemory if has_capacity => exceptions::error::<PyMemoryError>(
            "there is no memory for an IndexHeap of this capacity; \
             IndexHeap() with no capacity takes memory only for the entries that it holds",
        ),
        Fault::NoMemory => exceptions::error::<PyMemoryError>("there is no memory for so many entries"),
        Fault::BadCapacity if !has_capacity => {
            exceptions::error::<PyValueError>("the number of entries must be from 0 to 4294967295")
        }
        _ => ApiError::from(fault).error(py),
    }
}

/// The error of a batch call that fails only because it has already pushed or removed the same index.
#[cold]
pub fn repeated(py: Python<'_>, fault: Fault, index: i64, position: usize) -> PyErr {
    let state = if fault == Fault::Present { "is in the heap already" } else { "has been removed already" };
    let message =
        format!("index {index} at position {position} {state}, as it is a duplicate; see np.unique");
    exceptions::error_of(ApiError::Heap(fault).class(py), message)
}

/// Why a call from Python failed. The message for a [`Fault`] is made only once the heap is unlocked, since
/// that calls `repr`.
#[derive(derive_more::From)]
pub enum CallError {
    /// The heap refused the call. In a batch, this has the position of the element.
    #[from((usize, Fault))]
    Heap(Option<usize>, Fault),
    #[from(PyErr, OutOfMemory)]
    Raised(PyErr),
}

impl From<Fault> for CallError {
    fn from(fault: Fault) -> Self {
        Self::Heap(None, fault)
    }
}

/// The arguments of a failed call, for its message.
#[derive(Default)]
pub struct Given<'py> {
    pub index: Option<Object<'py>>,
    pub priority: Option<Object<'py>>,
}

impl CallError {
    /// Makes the exception, with the offending values in its message. `given` finds those by their position
    /// in a batch.
    #[cold]
    pub fn explain<'py>(
        self,
        py: Python<'py>,
        heap: &Shared,
        given: impl FnOnce(usize) -> PyResult<Given<'py>>,
    ) -> PyErr {
        let (position, fault) = match self {
            Self::Heap(position, fault) => (position, fault),
            Self::Raised(error) => return error,
        };
        let place = position.map_or_else(String::new, |position| format!(" at position {position}"));
        let explained = given(position.unwrap_or_default()).and_then(|Given { index, priority }| {
            let shown = |object: &Option<Object<'_>>| object.as_ref().map_or(Ok(String::new()), short_repr);
            Ok(match fault {
                Fault::OutOfRange => match heap.queue.acquire(py).map(|queue| queue.capacity())? {
                    Some(capacity) => {
                        format!("index {}{place} is out of range for capacity {capacity}", shown(&index)?)
                    }
                    None => format!("index {}{place} is out of range for an int64", shown(&index)?),
                },
                Fault::Absent => format!("index {}{place} is not in the heap", shown(&index)?),
                Fault::Present => format!(
                    "index {}{place} is in the heap already; relax() and update() change a priority",
                    shown(&index)?
                ),
                Fault::NotANumber => format!("the priority{place} is NaN, which has no place in any order"),
                Fault::Inexact => format!(
                    "{} cannot hold the priority {}{place} exactly",
                    heap.dtype_name(),
                    shown(&priority)?
                ),
                _ => fault.to_string(),
            })
        });
        explained.map_or_else(
            |error| error,
            |message| exceptions::error_of(ApiError::Heap(fault).class(py), message),
        )
    }
}
