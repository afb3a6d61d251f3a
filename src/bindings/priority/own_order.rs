//! Calling a `<` that is written in Python, for less than the interpreter's own way costs.
//!
//! For two objects of one class, `a < b` looks up `__lt__` and calls it. If that is a plain
//! function, we look it up once and call it for as long as the class keeps its version. All other
//! cases go to the interpreter, so the result is always Python's own.

#![allow(unsafe_code)]

use super::classes::{is_immutable, look_up, version_of_class};
use super::compare::is_less;
use crate::bindings::common::prelude::*;

/// What a run of comparisons remembers of the last class that it met.
#[derive(Default)]
pub struct OwnOrder<'py> {
    /// A version of that class, or 0.
    version: u32,
    /// Its `__lt__`, if that is a plain function, and the C function that calls it.
    method: Option<(Object<'py>, ffi::vectorcallfunc)>,
}

impl<'py> OwnOrder<'py> {
    /// `a < b`, for priorities that have no abbreviated key. NumPy scalars, which need our own comparison,
    /// always have one.
    #[inline(always)]
    pub fn is_less(&mut self, a: &Object<'py>, b: &Object<'py>) -> PyResult<bool> {
        if a.get_type_ptr() != b.get_type_ptr() {
            return ask_python(a, b);
        }
        let version = version_of_class(a);
        if version != self.version || version == 0 {
            self.learn(a, version)?;
        }
        let Some((function, call)) = &self.method else { return ask_python(a, b) };
        let arguments = [a.as_ptr(), b.as_ptr()];
        // SAFETY: `call` is the function's own, and we hold the function and both arguments.
        let answer = unsafe {
            let answer = call(function.as_ptr(), arguments.as_ptr(), arguments.len(), std::ptr::null_mut());
            Bound::from_owned_ptr_or_err(a.py(), answer)?
        };
        match answer.cast_exact::<PyBool>() {
            Ok(answer) => Ok(answer.is_true()),
            Err(_) => unusual_answer(answer, a, b),
        }
    }

    #[inline(never)]
    fn learn(&mut self, object: &Object<'py>, version: u32) -> PyResult<()> {
        let class = object.get_type();
        let found =
            if is_immutable(&class) { None } else { look_up(&class, &[name!(class.py(), "__lt__")?])? };
        let function =
            found.map(|(_, method)| method).filter(|method| method.is_exact_instance_of::<PyFunction>());
        // SAFETY: the function is alive.
        let caller = |function: &Object<'_>| unsafe { ffi::PyVectorcall_Function(function.as_ptr()) };
        self.method = function.and_then(|function| caller(&function).map(|call| (function, call)));
        self.version = version;
        Ok(())
    }
}

/// Snapshots, datetimes, and sequences that may hold datetimes or NumPy scalars need our own comparison.
#[inline(never)]
fn ask_python<'py>(a: &Object<'py>, b: &Object<'py>) -> PyResult<bool> {
    if a.is_instance_of::<PyList>()
        || a.is_instance_of::<PyTuple>()
        || a.is_instance_of::<PyDateTime>()
        || b.is_exact_instance_of::<PyTuple>()
    {
        is_less(a, b)
    } else {
        a.lt(b)
    }
}

/// Does what Python's `<` does with a result that is no bool. After `NotImplemented`, it tries `b > a`.
#[cold]
fn unusual_answer(answer: Object<'_>, a: &Object<'_>, b: &Object<'_>) -> PyResult<bool> {
    let declines = |answer: &Object<'_>| answer.is(PyNotImplemented::get(a.py()));
    if !declines(&answer) {
        return answer.is_truthy();
    }
    // SAFETY: both objects are alive, and the slot returns a new reference or sets an exception.
    let reflected = unsafe {
        let compare = (*b.get_type_ptr()).tp_richcompare;
        compare
            .map(|compare| Bound::from_owned_ptr_or_err(a.py(), compare(b.as_ptr(), a.as_ptr(), ffi::Py_GT)))
    };
    match reflected.transpose()? {
        Some(answer) if !declines(&answer) => answer.is_truthy(),
        _ => Err(error::<PyTypeError>(format!(
            "'<' not supported between instances of '{}' and '{}'",
            type_name(&a.get_type()),
            type_name(&b.get_type())
        ))),
    }
}
