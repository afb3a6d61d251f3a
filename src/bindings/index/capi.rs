//! The C interface: one table of functions, in a capsule. `python/padovan/include/padovan.h` documents it,
//! and Numba is a client like any other.
//!
//! Releases only add to the table, at its end. Its functions run with or without the GIL, but for the two
//! that take or give a Python object. A priority is the words of one or two numbers, with a code for their
//! dtypes that the header's typed calls supply.

#![allow(unsafe_code)]

use std::ffi::{c_char, c_int};
use std::mem::{MaybeUninit, offset_of};
use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Release};

use pyo3::exceptions::PyRuntimeError;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::class::PyIndexHeap;
use super::failure::Failure;
use super::shared::Shared;
use crate::bindings::runtime::lock::{Guard, Lock};
use crate::bindings::runtime::objects::{self, Int, Text, tuple};
use crate::bindings::runtime::threads;
use crate::forest::ByBits;
use crate::heap::{Promise, Ties};
use crate::indexed::{Dtype, Fault, Format, IndexEntry, IndexQueue, Number, with_either};

const VERSION: u32 = 1;
const NO_CAPACITY: i64 = -1;
const FLOATS: c_int = Dtype::Float64 as c_int;

/// 0, or 1 for "yes". If it is negative, it is the code of a [`Failure`].
type Status = c_int;
/// A reference that the client holds. It may be null.
type Held<'a> = Option<&'a Shared>;
type Out<'a, T> = Option<&'a mut MaybeUninit<T>>;
type Setter = extern "C" fn(Held<'_>, c_int, i64, u64, u64) -> Status;
type Exchanger = extern "C" fn(Held<'_>, c_int, i64, u64, u64, Out<'_, Reply>) -> Status;
type Finder = extern "C" fn(Held<'_>, c_int, i64, Out<'_, Reply>) -> Status;
type FrontFinder = extern "C" fn(Held<'_>, c_int, Out<'_, Reply>) -> Status;

#[repr(C)]
struct Reply {
    index: i64,
    words: [u64; 2],
}

macro_rules! table {
    ($($function:ident: $type:ty,)*) => {
        #[repr(C)]
        struct Api {
            version: u32,
            size: u32,
            $($function: $type,)*
        }

        static API: Api = Api { version: VERSION, size: size_of::<Api>() as u32, $($function,)* };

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
    push: Setter,
    relax: Setter,
    assign: Setter,
    update: Setter,
    decrease_key: Setter,
    increase_key: Setter,
    pushpop: Exchanger,
    replace: Exchanger,
    get: Finder,
    remove: Finder,
    peek: FrontFinder,
    pop: FrontFinder,
    clear: extern "C" fn(Held<'_>) -> Status,
    reserve: extern "C" fn(Held<'_>, i64) -> Status,
    capacity: extern "C" fn(Held<'_>, Out<'_, i64>) -> Status,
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
        let out = out.ok_or(Failure::Null)?;
        let second = (dtype_code >> 4 != 0).then(|| dtype(dtype_code >> 4)).transpose()?;
        let ties = *Ties::ALL.get(ties as usize).ok_or(Failure::BadOption)?;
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
            unsafe { Borrowed::from_ptr_or_opt(Python::assume_attached(), object) }.ok_or(Failure::Null)?;
        let heap = object.cast_exact::<PyIndexHeap>().map_err(|_| Failure::NotAHeap)?;
        heap.get().0.queue.share(object.py());
        open(&heap.get().0);
        out.ok_or(Failure::Null)?.write(Arc::as_ptr(&heap.get().0));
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
                Err(Failure::Null.error(py))
            } else {
                Bound::new(py, PyIndexHeap(Arc::from_raw(heap)))
            };
            object.map_err(|error| error.restore(py)).map_or(std::ptr::null_mut(), Bound::into_ptr)
        })
    }
}

/// Lets a client reach the table from the heap, so that only the file which makes or borrows it must load that.
fn open(heap: &Shared) {
    if heap.api.load(Acquire).is_null() {
        heap.api.store((&raw const API).cast_mut().cast(), Release);
    }
}

// Failures and numbers

extern "C" fn set_error(code: Status) {
    threads::enter();
    // SAFETY: this takes the GIL if the thread lacks it, as Cython's `with gil` does. The exception stays
    // set, since the thread had a state of its own before.
    unsafe {
        let before = ffi::PyGILState_Ensure();
        let py = Python::assume_attached();
        let class = Failure::of_code(code)
            .map_or_else(|| py.get_type::<PyRuntimeError>(), |failure| failure.class(py));
        ffi::PyErr_SetString(class.as_ptr(), message(code));
        drop(class);
        ffi::PyGILState_Release(before);
    }
}

extern "C" fn message(code: Status) -> *const c_char {
    Failure::of_code(code).map_or(c"this is no failure that padovan knows", Failure::message).as_ptr()
}

extern "C" fn convert(from: c_int, to: c_int, word: Option<&mut u64>) -> Status {
    status(|| {
        let word = word.ok_or(Failure::Null)?;
        *word = Number::of_word(dtype(from)?, *word).to_word(dtype(to)?)?;
        Ok(false)
    })
}

#[inline]
fn dtype(code: c_int) -> Result<Dtype, Failure> {
    Dtype::ALL.into_iter().find(|&dtype| dtype as c_int == code).ok_or(Failure::BadOption)
}

// Calls

/// Defines calls that check the dtypes, take the lock, and run with the heap's format on its store.
///
/// Plain floats get code of their own for each store. The many cases of the others would cost them a tenth of
/// their speed.
macro_rules! locked {
    ($(fn $name:ident($heap:ident $(, $argument:ident: $type:ty)*) |$format:ident, $queue:ident| $call:expr;)*) => {$(
        extern "C" fn $name(heap: Held<'_>, dtype_code: c_int $(, $argument: $type)*) -> Status {
            #[inline(always)]
            #[allow(unused_variables)]
            fn run($heap: &Shared, $format: Format, queue: &mut IndexQueue $(, $argument: $type)*) -> Status {
                status(#[inline(always)] || Ok(with_either!(queue, |$queue| $call)?))
            }

            #[inline(never)]
            extern "C" fn in_general(heap: &Shared, dtype_code: c_int $(, $argument: $type)*) -> Status {
                if heap.dtype_code != dtype_code {
                    return Failure::WrongDtype.code();
                }
                match lock(heap) {
                    Err(failure) => failure.code(),
                    Ok(mut queue) if dtype_code == FLOATS && queue.capacity().is_none() => {
                        run(heap, floats(heap), &mut queue $(, $argument)*)
                    }
                    Ok(mut queue) => run(heap, heap.format, &mut queue $(, $argument)*),
                }
            }

            let Some(heap) = heap else { return Failure::Null.code() };
            if dtype_code == FLOATS
                && [heap.dtype_code, heap.has_capacity] == [FLOATS, 1]
                && let Some(mut queue) = heap.queue.try_acquire()
            {
                assert!(queue.capacity().is_some());
                return run(heap, floats(heap), &mut queue $(, $argument)*);
            }
            in_general(heap, dtype_code $(, $argument)*)
        }
    )*};
}

macro_rules! setters {
    ($($name:ident => |$queue:ident, $index:ident, $bits:ident| $call:expr;)*) => {locked! {$(
        fn $name(heap, $index: i64, first: u64, second: u64) |format, $queue| {
            let $bits = format.encode_words([first, second])?;
            $call
        };
    )*}};
}

setters! {
    push => |queue, index, bits| queue.push(index, bits).map(|()| false);
    relax => |queue, index, bits| queue.relax(index, bits);
    assign => |queue, index, bits| queue.assign(index, bits).map(|()| false);
    update => |queue, index, bits| queue.update(index, bits, None).map(|()| false);
    decrease_key => |queue, index, bits| queue.update(index, bits, Some(Promise::Decrease)).map(|()| false);
    increase_key => |queue, index, bits| queue.update(index, bits, Some(Promise::Increase)).map(|()| false);
}

locked! {
    fn pushpop(heap, index: i64, first: u64, second: u64, out: Out<'_, Reply>) |format, queue| {
        let new = IndexEntry { index, bits: format.encode_words([first, second])? };
        queue.pushpop(new, &mut ByBits(carry_on), reply(format, out.ok_or(Failure::Null)?))
    };
    fn replace(heap, index: i64, first: u64, second: u64, out: Out<'_, Reply>) |format, queue| {
        let new = IndexEntry { index, bits: format.encode_words([first, second])? };
        queue.replace(new, &mut ByBits(carry_on), reply(format, out.ok_or(Failure::Null)?))
    };
    fn get(heap, index: i64, out: Out<'_, Reply>) |format, queue| queue.get(index).and_then(reply(format, out.ok_or(Failure::Null)?));
    fn remove(heap, index: i64, out: Out<'_, Reply>) |format, queue| queue.remove(index, reply(format, out.ok_or(Failure::Null)?));
    fn peek(heap, out: Out<'_, Reply>) |format, queue| queue.peek(&mut ByBits(carry_on)).and_then(reply(format, out.ok_or(Failure::Null)?));
    fn pop(heap, out: Out<'_, Reply>) |format, queue| {
        queue.pop(&mut ByBits(carry_on), reply(format, out.ok_or(Failure::Null)?)).inspect(|_| heap.look_ahead(queue))
    };
}

/// The format of a heap of plain floats, in a form that the compiler can fold.
#[inline(always)]
fn floats(heap: &Shared) -> Format {
    Format { dtypes: (Dtype::Float64, None), ..heap.format }
}

extern "C" fn clear(heap: Held<'_>) -> Status {
    status(|| {
        lock(heap.ok_or(Failure::Null)?)?.clear();
        Ok(false)
    })
}

extern "C" fn reserve(heap: Held<'_>, count: i64) -> Status {
    status(|| Ok(lock(heap.ok_or(Failure::Null)?)?.reserve(count).map(|()| false)?))
}

extern "C" fn capacity(heap: Held<'_>, out: Out<'_, i64>) -> Status {
    status(|| {
        let capacity = lock(heap.ok_or(Failure::Null)?)?.capacity();
        out.ok_or(Failure::Null)?.write(capacity.map_or(NO_CAPACITY, i64::from));
        Ok(false)
    })
}

#[inline(always)]
fn status(call: impl FnOnce() -> Result<bool, Failure>) -> Status {
    call().map_or_else(Failure::code, Status::from)
}

#[inline(always)]
fn lock(heap: &Shared) -> Result<Guard<'_, IndexQueue>, Failure> {
    heap.queue.acquire_compiled().map_err(Failure::Stuck)
}

/// Compiled code does not heed Ctrl-C.
fn carry_on() -> Result<(), Fault> {
    Ok(())
}

#[inline(always)]
fn reply(format: Format, out: &mut MaybeUninit<Reply>) -> impl FnOnce(IndexEntry) -> Result<bool, Fault> {
    #[inline(always)]
    move |entry| {
        out.write(Reply { index: entry.index, words: format.to_words(entry.bits) });
        Ok(false)
    }
}

/// Describes the C interface: the table's functions in order, each failure's code, exception and message, the
/// tie rules by their numbers, and where in a heap its dtype, its upcoming indices and its length are.
#[pyfunction]
fn c_interface(py: Python<'_>) -> PyResult<Bound<'_, PyTuple>> {
    let failure = |failure: Failure| {
        tuple!(py, Int(failure.code()), failure.class(py), Text(failure.message().to_string_lossy()))
    };
    let offsets = [offset_of!(Shared, dtype_code), offset_of!(Shared, upcoming), offset_of!(Shared, queue)];
    tuple!(
        py,
        objects::list(py, NAMES.iter().map(Text))?,
        objects::try_list(py, Failure::ALL.into_iter().map(failure))?,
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
