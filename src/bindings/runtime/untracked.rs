//! Classes whose objects the garbage collector does not track.
//!
//! pyo3 has every object tracked. Making one can then start a collection, and so run finalizers under a
//! container's lock. And a million tracked handles would make each later collection slower.

#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::ptr::NonNull;

use super::prelude::*;
use crate::store::OutOfMemory;

/// A class whose objects can be in no cycle.
///
/// # Safety
/// It has no subclass, `__dict__` or weak references, and [`untrack`] is called for it at import.
pub unsafe trait Untracked: PyClass<Frozen = True> + Sync {
    /// Drops the value. pyo3 does not know that the thread is attached, so use `drop_ref`.
    fn release(self, py: Python<'_>);
}

/// The memory for an object. It is allocated before a heap changes, so that nothing can fail afterwards.
///
/// This also skips the zeroing and the checks of the general allocator, which would take a twentieth of a
/// push.
pub struct Uninit<'py, Class> {
    py: Python<'py>,
    memory: NonNull<ffi::PyObject>,
    class: PhantomData<Class>,
}

impl<'py, Class: Untracked> Uninit<'py, Class> {
    pub fn new(py: Python<'py>) -> PyResult<Self> {
        // SAFETY: the thread is attached.
        let memory = unsafe { ffi::PyObject_Malloc(size_of::<ffi::PyObject>() + size_of::<Class>()) };
        Ok(Self { py, memory: NonNull::new(memory.cast()).ok_or(OutOfMemory::Entries)?, class: PhantomData })
    }

    pub fn fill(self, value: Class) -> Bound<'py, Class> {
        let Self { py, memory, .. } = *ManuallyDrop::new(self);
        // SAFETY: `untrack` has checked that an object is a header and then the value, and has made
        // `deallocate` the way to free it.
        unsafe {
            memory.add(1).cast::<Class>().write(value);
            let object = ffi::PyObject_Init(memory.as_ptr(), Class::type_object_raw(py));
            Bound::from_owned_ptr(py, object).cast_into_unchecked()
        }
    }
}

impl<Class> Drop for Uninit<'_, Class> {
    fn drop(&mut self) {
        // SAFETY: the thread is attached, and the memory has not become an object.
        unsafe { ffi::PyObject_Free(self.memory.as_ptr().cast()) };
    }
}

/// # Safety
/// The class has no object yet.
pub unsafe fn untrack<Class: Untracked>(py: Python<'_>) {
    unsafe extern "C" fn deallocate<Class: Untracked>(object: *mut ffi::PyObject) {
        // SAFETY: CPython calls this attached, once, with an object of the class that no one holds.
        // Its memory came from `PyObject_Malloc`, and it owns a reference to its type.
        unsafe {
            let py = Python::assume_attached();
            let class = ffi::Py_TYPE(object);
            let value = std::ptr::read(Borrowed::from_ptr(py, object).cast_unchecked::<Class>().get());
            ffi::PyObject_Free(object.cast());
            // The class is never freed. Without a GIL we leave its count alone, since threads would contend
            // for it.
            if cfg!(not(Py_GIL_DISABLED)) {
                ffi::Py_DECREF(class.cast());
            }
            value.release(py);
        }
    }
    let class = py.get_type::<Class>().as_type_ptr();
    // SAFETY: with no objects yet, nothing depends on these slots. The flags are a `c_ulong`, or an
    // atomic one in a free-threaded build.
    unsafe {
        let size = size_of::<ffi::PyObject>() + size_of::<Class>();
        assert_eq!((*class).tp_basicsize, size.cast_signed(), "pyo3 keeps nothing else in a frozen object");
        *(&raw mut (*class).tp_flags).cast::<std::ffi::c_ulong>() &= !ffi::Py_TPFLAGS_HAVE_GC;
        (*class).tp_free = Some(ffi::PyObject_Free);
        (*class).tp_dealloc = Some(deallocate::<Class>);
    }
}
