//! How a C function says that it failed, and the exception that each failure becomes.

use pyo3::exceptions::{PyIndexError, PyKeyError, PyMemoryError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::bindings::common::errors::EmptyError;
use crate::bindings::index::options::PAIRS_TIE_BY_INDEX;
use crate::bindings::runtime::lock::Deadlock;
use crate::indexed::Fault;

/// An index, a flag or a count. If it is negative, it names a failure.
pub type Status = i64;
/// A status with its exception and message. Numba needs them at compile time.
pub type Failure<'py> = (Status, Bound<'py, PyType>, &'static str);

pub const DONE: Status = 0;
pub const BAD_TIES: Status = -32;
pub const PAIR_WITH_TIES: Status = -33;

pub fn of_fault(fault: Fault) -> Status {
    -1 - fault as Status
}

pub fn of_deadlock(deadlock: Deadlock) -> Status {
    -64 - deadlock as Status
}

pub fn failures(py: Python<'_>) -> Vec<Failure<'_>> {
    let value_error = |status, message| (status, py.get_type::<PyValueError>(), message);
    let deadlock = |cause| (of_deadlock(cause), py.get_type::<PyRuntimeError>(), cause.message());
    vec![
        (
            of_fault(Fault::OutOfRange),
            py.get_type::<PyIndexError>(),
            "the index is out of range for the heap's capacity",
        ),
        (of_fault(Fault::Absent), py.get_type::<PyKeyError>(), "the index is not in the heap"),
        (of_fault(Fault::Empty), py.get_type::<EmptyError>(), "the heap is empty"),
        (
            of_fault(Fault::NoMemory),
            py.get_type::<PyMemoryError>(),
            "there is no memory for a heap of this capacity",
        ),
        value_error(
            of_fault(Fault::Present),
            "the index is in the heap already; relax() and update() change a priority",
        ),
        value_error(of_fault(Fault::NotANumber), "the priority is NaN, which has no place in any order"),
        value_error(of_fault(Fault::Inexact), "the heap's dtype cannot hold the priority exactly"),
        value_error(
            of_fault(Fault::WrongDirection),
            "decrease_key cannot raise a priority, nor increase_key lower one; update() does either",
        ),
        value_error(of_fault(Fault::BadCapacity), "the capacity must be from 0 to 4294967295"),
        value_error(BAD_TIES, "ties must be 'index' or 'added' or 'changed'"),
        value_error(PAIR_WITH_TIES, PAIRS_TIE_BY_INDEX),
        deadlock(Deadlock::Reentry),
        deadlock(Deadlock::Fork),
        deadlock(Deadlock::Shutdown),
    ]
}
