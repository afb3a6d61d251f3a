//! The names that many files of the bindings need. It stands in for pyo3's own prelude.

pub use super::arguments::{Count, KeyFunction, Optional, Predicate, TieRule, clamped, unpack_pair};
pub use super::errors::{self, Expected, Unsuitable, none_if, short_repr, type_name};
pub use crate::bindings::runtime::call::{Call, ClassCall, Container};
pub use crate::bindings::runtime::exceptions::error;
pub use crate::bindings::runtime::flat_drop::FlatDrop;
pub use crate::bindings::runtime::interpreter::{self, small_int};
pub use crate::bindings::runtime::lock::{Counted, Guard, Lock};
pub use crate::bindings::runtime::objects::{self, Int, Object, Pair, Text, imported};
pub use crate::bindings::runtime::prelude::*;
pub(crate) use crate::bindings::runtime::{call::container, objects::name, objects::tuple};
pub use crate::bindings::runtime::{interrupt, now, signals, threads};
pub use crate::heap::{Heap, Promise, Ties};
pub use crate::indexed::Number;
pub use crate::store::{Abbreviation, Nodes, OutOfMemory, Record, SequenceNumber, Store, try_push, try_vec};
