//! Making a heap in compiled code, handing it to Python, and letting go of it.

#![allow(unsafe_code)]

use std::ffi::c_void;
use std::sync::Arc;

use pyo3::ffi;
use pyo3::prelude::*;

use super::status::{self, BAD_TIES, DONE, PAIR_WITH_TIES, Status};
use crate::bindings::index::class::{IndexHeap, Shared};
use crate::bindings::index::options::{self, IndexTies, TIE_RULES};
use crate::bindings::runtime::lock::Lock;
use crate::bindings::runtime::threads;
use crate::indexed::{Dtype, IndexQueue};

/// Writes a reference to a new heap, for [`release`]. `second` is -1 unless priorities are pairs.
pub extern "C" fn new(
    capacity: i64,
    first: i64,
    second: i64,
    reverse: i64,
    ties: i64,
    heap: &mut *const Shared,
) -> Status {
    let Some(&(_, rule)) = TIE_RULES.get(ties as usize) else { return BAD_TIES };
    let dtype = |tag| Dtype::new(tag != 0);
    let dtypes = (dtype(first), (second >= 0).then(|| dtype(second)));
    let Some(format) = options::try_format(dtypes, reverse != 0, IndexTies(rule)) else {
        return PAIR_WITH_TIES;
    };
    match IndexQueue::new(capacity, format.tiebreak) {
        Ok(queue) => {
            *heap = Arc::into_raw(Arc::new(Shared { queue: Lock::shared(queue), format }));
            DONE
        }
        Err(fault) => status::of_fault(fault),
    }
}

/// The destructor of the Numba allocation that holds a reference from [`new`].
pub unsafe extern "C" fn release(heap: &*const Shared, _size: usize, _info: *mut c_void) {
    // SAFETY: Numba calls this once, when compiled code has no more use for the reference.
    drop(unsafe { Arc::from_raw(*heap) });
}

/// A new Python object for a heap that compiled code made, or null with an exception set.
pub unsafe extern "C" fn wrap(heap: *const Shared) -> *mut ffi::PyObject {
    threads::enter();
    // SAFETY: Numba boxes values while attached, and holds a reference from `new` meanwhile.
    unsafe {
        Arc::increment_strong_count(heap);
        Python::attach_unchecked(|py| {
            Bound::new(py, IndexHeap(Arc::from_raw(heap)))
                .map_err(|error| error.restore(py))
                .map_or(std::ptr::null_mut(), Bound::into_ptr)
        })
    }
}
