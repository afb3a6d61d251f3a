//! The names that nearly every file of the bindings uses, beside pyo3's own.

pub use pyo3::prelude::*;
pub use pyo3::{IntoPyObjectExt, PyTraverseError, PyVisit};

pub use super::common::arguments::{Count, KeyFunction, Optional};
pub use super::common::drain::Drain;
pub use super::common::errors::{self, Promise, brief, type_name, unless};
pub use super::common::inspect::{self, Stats};
pub use super::common::view::{self, DRAWN_NODES, View, Viewer};
pub use super::priority::Priority;
pub use super::runtime::call::{Call, ClassCall, Container};
pub use super::runtime::lock::{Counted, Lock};
pub use super::runtime::results::{self, Object, Pair, Text, error, imported, int};
pub(crate) use super::runtime::results::{name, tuple};
pub use super::runtime::signals;
pub use crate::indexed::Number;
pub use crate::store::{OutOfMemory, Store, try_vec};
