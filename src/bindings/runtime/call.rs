//! The receiver of every method, in place of `&self`.
//!
//! [`threads::enter`] must be called before any Python code runs on top of our frames, and converting an
//! argument can run some. pyo3 converts the receiver first, so calling it here covers every method.

use std::ops::Deref;

use super::lock::{Counted, Guard, Lock};
use super::prelude::*;
use super::threads::{self, Thread};

/// A class that keeps what can change under one lock.
pub trait Container: PyClass<Frozen = True> + Sync {
    type Contents: Counted;

    fn contents(&self) -> &Lock<Self::Contents>;
}

/// Makes a class a [`Container`], whose lock is in this field.
macro_rules! container {
    ($class:ty, $contents:ty, self.$($field:tt).+) => {
        impl Container for $class {
            type Contents = $contents;

            fn contents(&self) -> &Lock<$contents> {
                &self.$($field).+
            }
        }
    };
}
pub(crate) use container;

/// One call of a method on an object of the class.
pub struct Call<'a, 'py, Class> {
    pub object: &'a Bound<'py, Class>,
    thread: Thread,
}

impl<'a, 'py, Class> From<&'a Bound<'py, Class>> for Call<'a, 'py, Class> {
    fn from(object: &'a Bound<'py, Class>) -> Self {
        Self { object, thread: threads::enter() }
    }
}

impl<'py, Class> Call<'_, 'py, Class> {
    pub fn py(&self) -> Python<'py> {
        self.object.py()
    }
}

impl<'a, Class: Container> Call<'a, '_, Class> {
    pub fn lock(&self) -> PyResult<Guard<'a, Class::Contents>> {
        self.object.get().contents().acquire_as(self.py(), self.thread)
    }
}

impl<Class: PyClass<Frozen = True> + Sync> Deref for Call<'_, '_, Class> {
    type Target = Class;

    fn deref(&self) -> &Class {
        self.object.get()
    }
}

/// The receiver of a constructor or another class method.
pub struct ClassCall<'py>(pub Python<'py>);

impl<'py> From<&Bound<'py, PyType>> for ClassCall<'py> {
    fn from(class: &Bound<'py, PyType>) -> Self {
        threads::enter();
        Self(class.py())
    }
}
