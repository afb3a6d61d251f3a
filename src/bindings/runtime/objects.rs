//! Making Python objects, with a `MemoryError` where pyo3's own conversions would panic.
//!
//! For that reason no Rust string, number or tuple is given to pyo3 without one of these wrappers. Nothing
//! here starts the collector, so all of it may be used under a lock.

#![allow(unsafe_code)]

use super::prelude::*;
use super::{interpreter, signals};
use crate::indexed::Number;
use crate::store::try_push;

pub type Object<'py> = Bound<'py, PyAny>;

/// A `str`.
pub struct Text<Chars>(pub Chars);

impl<'py, Chars: AsRef<str>> IntoPyObject<'py> for Text<Chars> {
    type Target = PyString;
    type Output = Bound<'py, PyString>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        PyString::from_bytes(py, self.0.as_ref().as_bytes())
    }
}

/// A `str` that is made once, for a name that is often looked up.
macro_rules! name {
    ($py:expr, $name:literal) => {{
        static NAME: pyo3::sync::PyOnceLock<Py<PyString>> = pyo3::sync::PyOnceLock::new();
        NAME.get_or_try_init($py, || $crate::bindings::runtime::objects::interned($py, $name))
            .map(|name| name.bind($py))
    }};
}
pub(crate) use name;

pub fn interned(py: Python<'_>, name: &str) -> PyResult<Py<PyString>> {
    let mut name = Text(name).into_pyobject(py)?.into_ptr();
    // SAFETY: the call trades our reference to a string for one to an equal string.
    unsafe {
        ffi::PyUnicode_InternInPlace(&raw mut name);
        Ok(Bound::from_owned_ptr(py, name).cast_into_unchecked().unbind())
    }
}

/// An `int` that is a count or a position.
#[derive(Clone, Copy, PartialEq)]
pub struct Int<Value = usize>(pub Value);

impl<'py, Value: TryInto<i64>> IntoPyObject<'py> for Int<Value> {
    type Target = PyAny;
    type Output = Object<'py>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Object<'py>> {
        Number::Int(self.0.try_into().unwrap_or(i64::MAX)).into_pyobject(py)
    }
}

impl<'py> IntoPyObject<'py> for Number {
    type Target = PyAny;
    type Output = Object<'py>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Object<'py>> {
        // SAFETY: the thread is attached, and each call returns a new reference or sets an exception.
        unsafe {
            let number = match self {
                Self::Int(int) => ffi::PyLong_FromLongLong(int),
                Self::Unsigned(int) => ffi::PyLong_FromUnsignedLongLong(int),
                Self::Float(float) => ffi::PyFloat_FromDouble(float),
            };
            Bound::from_owned_ptr_or_err(py, number)
        }
    }
}

/// A tuple of any values.
macro_rules! tuple {
    ($py:expr $(, $value:expr)* $(,)?) => {
        $crate::bindings::runtime::objects::tuple_of($py, [$(pyo3::IntoPyObjectExt::into_bound_py_any($value, $py)?),*], std::iter::empty())
    };
}
pub(crate) use tuple;

/// A tuple of `head` followed by `values`. The iterator's size hint must be exact.
#[inline(always)]
pub fn tuple_of<'py, const N: usize>(
    py: Python<'py>,
    head: [Object<'py>; N],
    values: impl Iterator<Item = PyResult<Object<'py>>>,
) -> PyResult<Bound<'py, PyTuple>> {
    let count = values.size_hint().0;
    let length = (N + count).cast_signed();
    let mut filled = 0;
    // SAFETY: each place is within the new tuple and is filled once, which takes over our reference. A tuple
    // with empty places is safe to drop, and no other is returned.
    unsafe {
        let tuple = allocate::<PyTuple>(py, || ffi::PyTuple_New(length))?;
        for object in head {
            ffi::PyTuple_SET_ITEM(tuple.as_ptr(), filled, object.into_ptr());
            filled += 1;
        }
        for value in values.take(count) {
            ffi::PyTuple_SET_ITEM(tuple.as_ptr(), filled, value?.into_ptr());
            filled += 1;
        }
        assert_eq!(filled, length, "the iterator keeps to its size hint");
        Ok(tuple)
    }
}

/// A tuple of two.
pub struct Pair<First, Second>(pub First, pub Second);

impl<'py, First: IntoPyObject<'py>, Second: IntoPyObject<'py>> IntoPyObject<'py> for Pair<First, Second> {
    type Target = PyAny;
    type Output = Object<'py>;
    type Error = PyErr;

    #[inline(always)]
    fn into_pyobject(self, py: Python<'py>) -> PyResult<Object<'py>> {
        Ok(tuple!(py, self.0, self.1)?.into_any())
    }
}

/// A tuple of two numbers. It reuses the last such tuple if no one else holds that, as `zip` does, which
/// makes a pop a tenth faster.
///
/// The spare tuple keeps its elements alive, so it must not be used for other objects.
pub fn pair_of_numbers(py: Python<'_>, numbers: [Number; 2]) -> PyResult<Object<'_>> {
    static SPARE: PyOnceLock<Py<PyTuple>> = PyOnceLock::new();
    let first = numbers[0].into_pyobject(py)?;
    let second = numbers[1].into_pyobject(py)?;
    // Without a GIL, another thread could take the spare between our look and our change.
    if cfg!(not(Py_GIL_DISABLED)) {
        let spare = SPARE.get_or_try_init(py, || tuple!(py, Int(0), Int(0)).map(Bound::unbind))?.bind(py);
        // SAFETY: with the only reference and the GIL, no one can see the tuple change. It holds
        // only numbers, so it needs no tracking, and releasing them runs no code.
        unsafe {
            if ffi::Py_REFCNT(spare.as_ptr()) == 1 {
                for (position, new) in [(0, first), (1, second)] {
                    let old = ffi::PyTuple_GET_ITEM(spare.as_ptr(), position);
                    ffi::PyTuple_SET_ITEM(spare.as_ptr(), position, new.into_ptr());
                    ffi::Py_DECREF(old);
                }
                #[cfg(Py_3_14)]
                (&raw mut (*spare.as_ptr().cast::<ffi::PyTupleObject>()).ob_hash).write(-1);
                return Ok(spare.clone().into_any());
            }
        }
    }
    Pair(first, second).into_pyobject(py)
}

pub fn collect<T>(py: Python<'_>, values: impl Iterator<Item = PyResult<T>>) -> PyResult<Vec<T>> {
    let mut vector = Vec::new();
    for value in values {
        signals::poll(py, vector.len())?;
        try_push(&mut vector, value?)?;
    }
    Ok(vector)
}

/// As `Vec::retain`, for a test that returns a Python object, which is judged by its truth value.
pub fn retain<'py, T: Copy>(
    py: Python<'py>,
    values: &mut Vec<T>,
    test: impl Fn(T) -> PyResult<Object<'py>>,
) -> PyResult<()> {
    let mut kept = 0;
    for position in 0..values.len() {
        signals::poll(py, position)?;
        values[kept] = values[position];
        kept += usize::from(test(values[kept])?.is_truthy()?);
    }
    values.truncate(kept);
    Ok(())
}

/// # Safety
/// `make` returns a new reference to a `T`, or sets an exception.
#[inline(always)]
unsafe fn allocate<T>(py: Python<'_>, make: impl FnOnce() -> *mut ffi::PyObject) -> PyResult<Bound<'_, T>> {
    let object = interpreter::without_collection(py, make);
    // SAFETY: the caller has promised it.
    unsafe { Ok(Bound::from_owned_ptr_or_err(py, object)?.cast_into_unchecked()) }
}

pub fn empty_list(py: Python<'_>) -> PyResult<Bound<'_, PyList>> {
    // SAFETY: the thread is attached, and the call makes a list.
    unsafe { allocate(py, || ffi::PyList_New(0)) }
}

pub fn empty_dict(py: Python<'_>) -> PyResult<Bound<'_, PyDict>> {
    // SAFETY: the thread is attached, and the call makes a dict.
    unsafe { allocate(py, || ffi::PyDict_New()) }
}

/// A list that the collector does not know yet, so that no Python code can find it and change it.
#[derive(derive_more::Deref)]
pub struct HiddenList<'py>(Bound<'py, PyList>);

impl<'py> HiddenList<'py> {
    pub fn new(py: Python<'py>) -> PyResult<Self> {
        let list = empty_list(py)?;
        // SAFETY: a list may be untracked. The collector then counts its elements as held from outside.
        unsafe { ffi::PyObject_GC_UnTrack(list.as_ptr().cast()) };
        Ok(Self(list))
    }

    pub fn reveal(self) -> Bound<'py, PyList> {
        // SAFETY: the list is whole, and has been untracked since `new`.
        unsafe { ffi::PyObject_GC_Track(self.0.as_ptr().cast()) };
        self.0
    }
}

pub fn list<'py>(
    py: Python<'py>,
    values: impl Iterator<Item: IntoPyObject<'py>>,
) -> PyResult<Bound<'py, PyList>> {
    try_list(py, values.map(Ok))
}

pub fn try_list<'py, Value: IntoPyObject<'py>>(
    py: Python<'py>,
    values: impl Iterator<Item = PyResult<Value>>,
) -> PyResult<Bound<'py, PyList>> {
    let list = empty_list(py)?;
    for (position, value) in values.enumerate() {
        signals::poll(py, position)?;
        list.append(value?)?;
    }
    Ok(list)
}

/// An attribute of a module.
pub fn imported<'py>(py: Python<'py>, module: &str, name: &str) -> PyResult<Object<'py>> {
    py.import(Text(module))?.getattr(Text(name))
}
