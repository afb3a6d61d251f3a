//! The names from pyo3 and the standard library that many files of the bindings need.

pub use std::cmp::Ordering;
pub use std::sync::atomic::Ordering::Relaxed;
pub use std::sync::atomic::{AtomicBool, AtomicUsize};
pub use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub use pyo3::exceptions::*;
pub use pyo3::prelude::*;
pub use pyo3::pyclass::boolean_struct::True;
pub use pyo3::sync::PyOnceLock;
pub use pyo3::sync::critical_section::with_critical_section;
pub use pyo3::types::*;
pub use pyo3::{PyClass, PyTraverseError, PyTypeInfo, PyVisit, ffi};
