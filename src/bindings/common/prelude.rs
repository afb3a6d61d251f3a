//! The names that most files of the bindings need. It stands in for pyo3's own prelude.

pub use pyo3::exceptions::*;
pub use pyo3::prelude::*;
pub use pyo3::sync::PyOnceLock;
pub use pyo3::types::*;
pub use pyo3::{PyTraverseError, PyVisit};

pub use super::errors::{self, none_if, short_repr, type_name};
pub use crate::bindings::runtime::call::{Call, ClassCall, Container};
pub use crate::bindings::runtime::exceptions::error;
pub use crate::bindings::runtime::lock::{Counted, Guard, Lock};
pub use crate::bindings::runtime::objects::{self, Int, Object, Pair, Text, imported};
pub(crate) use crate::bindings::runtime::objects::{name, tuple};
pub use crate::bindings::runtime::{interrupt, signals};
pub use crate::store::{OutOfMemory, try_push, try_vec};
