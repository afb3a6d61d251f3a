//! The C interface: one table of functions, in a capsule. `python/padovan/include/padovan.h` documents it,
//! and Numba uses it like any other client.
//!
//! Releases only add to the table, at its end. Its functions run with or without the GIL, except for the two
//! that take or return a Python object. A priority is passed as the 64 bits of each of its one or two
//! numbers, with a code for their dtypes. The functions on single entries are in `c_calls.rs`.

#![allow(unsafe_code)]

use std::ffi::{c_char, c_int};
use std::mem::offset_of;
use std::sync::atomic::Ordering::{Acquire, Release};

use super::c_calls::{self, HeapRef, Out, Reply, Status, call, find, front, set, status};
use super::class::PyIndexHeap;
use super::errors::ApiError;
use super::prelude::*;

const VERSION: u32 = 2;
const NO_CAPACITY: i64 = -1;

type Setter = extern "C" fn(HeapRef<'_>, c_int, i64, u64, u64) -> Status;
type Exchanger = extern "C" fn(HeapRef<'_>, c_int, i64, u64, u64, Out<'_, Reply>) -> Status;
type Finder = extern "C" fn(HeapRef<'_>, c_int, i64, Out<'_, Reply>) -> Status;
type FrontFinder = extern "C" fn(HeapRef<'_>, c_int, Out<'_, Reply>) -> Status;

/// Declares the table's struct, its one instance and the list of its names, so that the three cannot
/// disagree.
macro_rules! table {
    ($($function:ident: $type:ty $(= $value:expr)?,)*) => {
        #[repr(C)]
        struct Api {
            version: u32,
            size: u32,
            $($function: $type,)*
        }

        static API: Api = Api { version: VERSION, size: size_of::<Api>() as u32, $($function $(: $value)?,)* };

        const NAMES: &[&str] = &[$(stringify!($function),)*];
    };
}

table! {
    create: extern "C" fn(i64, c_int, c_int, c_int, Out<'_, *const Shared>) -> Status,
    retain: unsafe extern "C" fn(*const Shared),
    release: unsafe extern "C" fn(*const Shared),
    borrow: unsafe extern "C" fn(*mut ffi::PyObject, Out<'_, *const Shared>) -> Status,
    to_python: unsafe extern "C" fn(*const Shared) -> *mut ffi::PyObject,
    set_error: extern "C" fn(Status),
    message: extern "C" fn(Status) -> *const c_char,
    convert: extern "C" fn(c_int, c_int, Option<&mut u64>) -> Status,
    push: Setter = set::<{ c_calls::PUSH }>,
    relax: Setter = set::<{ c_calls::RELAX }>,
    assign: Setter = set::<{ c_calls::ASSIGN }>,
    update: Setter = set::<{ c_calls::UPDATE }>,
    decrease_key: Setter = set::<{ c_calls::DECREASE_KEY }>,
    increase_key: Setter = set::<{ c_calls::INCREASE_KEY }>,
    pushpop: Exchanger = call::<{ c_calls::PUSHPOP }>,
    replace: Exchanger = call::<{ c_calls::REPLACE }>,
    get: Finder = find::<{ c_calls::GET }>,
    remove: Finder = find::<{ c_calls::REMOVE }>,
    peek: FrontFinder = front::<{ c_calls::PEEK }>,
    pop: FrontFinder = front::<{ c_calls::POP }>,
    clear: extern "C" fn(HeapRef<'_>) -> Status,
    reserve: extern "C" fn(HeapRef<'_>, i64) -> Status,
    capacity: extern "C" fn(HeapRef<'_>, Out<'_, i64>) -> Status,
}

// Lifetimes

extern "C" fn create(
    capacity: i64,
    dtype_code: c_int,
    reverse: c_int,
    ties: c_int,
    out: Out<'_, *const Shared>,
) -> Status {
    status(|| {
        let out = out.ok_or(ApiError::Null)?;
        let second = if dtype_code >> 4 == 0 { None } else { Some(dtype(dtype_code >> 4)?) };
        let ties = *Ties::ALL.get(ties as usize).ok_or(ApiError::BadOption)?;
        let format = Format { dtypes: (dtype(dtype_code & 15)?, second), reverse: reverse != 0, ties };
        let queue = IndexQueue::new(Some(capacity).filter(|&capacity| capacity != NO_CAPACITY), format)?;
        let heap = Shared::new(queue, Lock::shared);
        open(&heap);
        out.write(Arc::into_raw(heap));
        Ok(false)
    })
}

/// # Safety
/// The heap is null, or the caller holds a reference to it. So too for `release` and `to_python`.
unsafe extern "C" fn retain(heap: *const Shared) {
    if !heap.is_null() {
        // SAFETY: every heap is in an `Arc`, which the caller's reference keeps.
        unsafe { Arc::increment_strong_count(heap) };
    }
}

unsafe extern "C" fn release(heap: *const Shared) {
    if !heap.is_null() {
        // SAFETY: the caller gives up its reference. A heap holds no Python object.
        unsafe { Arc::decrement_strong_count(heap) };
    }
}

/// # Safety
/// The thread is attached, and the object is null or alive.
unsafe extern "C" fn borrow(object: *mut ffi::PyObject, out: Out<'_, *const Shared>) -> Status {
    status(|| {
        // SAFETY: as the caller has promised. Nothing here owns a Python object.
        let object =
            unsafe { Borrowed::from_ptr_or_opt(Python::assume_attached(), object) }.ok_or(ApiError::Null)?;
        let heap = object.cast_exact::<PyIndexHeap>().map_err(|_| ApiError::NotAHeap)?;
        heap.get().0.queue.share(object.py());
        open(&heap.get().0);
        out.ok_or(ApiError::Null)?.write(Arc::as_ptr(&heap.get().0));
        Ok(false)
    })
}

/// The thread must be attached. It returns null with an exception set if it fails.
unsafe extern "C" fn to_python(heap: *const Shared) -> *mut ffi::PyObject {
    threads::enter();
    // SAFETY: the thread is attached, and the new reference is taken while the caller holds one.
    unsafe {
        retain(heap);
        Python::attach_unchecked(|py| {
            let object = if heap.is_null() {
                Err(ApiError::Null.error(py))
            } else {
                Bound::new(py, PyIndexHeap(Arc::from_raw(heap)))
            };
            object.map_err(|error| error.restore(py)).map_or(std::ptr::null_mut(), Bound::into_ptr)
        })
    }
}

/// Stores the table's address in the heap. A client that is given the heap then needs no `padovan_load` of
/// its own.
fn open(heap: &Shared) {
    if heap.api.load(Acquire).is_null() {
        heap.api.store((&raw const API).cast_mut().cast(), Release);
    }
}

// Errors and conversions

extern "C" fn set_error(code: Status) {
    threads::enter();
    // SAFETY: this takes the GIL if the thread lacks it, as Cython's `with gil` does. The exception stays
    // set, since the thread had a state of its own before.
    unsafe {
        let before = ffi::PyGILState_Ensure();
        let py = Python::assume_attached();
        let class =
            ApiError::of_code(code).map_or_else(|| py.get_type::<PyRuntimeError>(), |error| error.class(py));
        ffi::PyErr_SetString(class.as_ptr(), message(code));
        drop(class);
        ffi::PyGILState_Release(before);
    }
}

extern "C" fn message(code: Status) -> *const c_char {
    ApiError::of_code(code).map_or(c"this is no failure that padovan knows", ApiError::message).as_ptr()
}

extern "C" fn convert(from: c_int, to: c_int, word: Option<&mut u64>) -> Status {
    status(|| {
        let word = word.ok_or(ApiError::Null)?;
        *word = Number::of_word(dtype(from)?, *word).to_word(dtype(to)?)?;
        Ok(false)
    })
}

fn dtype(code: c_int) -> Result<Dtype, ApiError> {
    Dtype::ALL.into_iter().find(|&dtype| dtype as c_int == code).ok_or(ApiError::BadOption)
}

// Calls on the whole heap

extern "C" fn clear(heap: HeapRef<'_>) -> Status {
    status(|| {
        heap.ok_or(ApiError::Null)?.compiled(IndexQueue::clear)?;
        Ok(false)
    })
}

extern "C" fn reserve(heap: HeapRef<'_>, count: i64) -> Status {
    status(|| Ok(heap.ok_or(ApiError::Null)?.compiled(|queue| queue.reserve(count))?.map(|()| false)?))
}

extern "C" fn capacity(heap: HeapRef<'_>, out: Out<'_, i64>) -> Status {
    status(|| {
        let capacity = heap.ok_or(ApiError::Null)?.compiled(|queue| queue.capacity())?;
        out.ok_or(ApiError::Null)?.write(capacity.map_or(NO_CAPACITY, i64::from));
        Ok(false)
    })
}

/// Describes the C interface: the table's functions in order, each failure's code, exception and message, the
/// tie rules by their numbers, and where in a heap its dtype, its upcoming indices, its length and the version of its front are.
#[pyfunction]
fn c_interface(py: Python<'_>) -> PyResult<Bound<'_, PyTuple>> {
    let error = |error: ApiError| {
        tuple!(py, Int(error.code()), error.class(py), Text(error.message().to_string_lossy()))
    };
    let offsets = [
        offset_of!(Shared, dtype_code),
        offset_of!(Shared, upcoming),
        offset_of!(Shared, queue),
        offset_of!(Shared, queue.shortcuts),
    ];
    tuple!(
        py,
        objects::list(py, NAMES.iter().map(Text))?,
        objects::try_list(py, ApiError::all().map(error))?,
        objects::list(py, Ties::ALL.into_iter().map(|ties| Text(ties.name())))?,
        objects::list(py, offsets.into_iter().map(Int))?,
    )
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    // SAFETY: the table and the name are static, and no client writes to either.
    let capsule = unsafe {
        let capsule =
            ffi::PyCapsule_New((&raw const API).cast_mut().cast(), c"padovan._core._C_API".as_ptr(), None);
        Bound::from_owned_ptr_or_err(module.py(), capsule)?
    };
    module.setattr("_C_API", capsule)?;
    module.add_function(wrap_pyfunction!(c_interface, module)?)
}
