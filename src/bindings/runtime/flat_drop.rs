//! Freeing containers nested to any depth without overflowing the stack.
//!
//! CPython's own trashcan is a macro around `tp_dealloc`, which pyo3 does not use.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;

const MAX_DEPTH: usize = 32;

thread_local! {
    static DEPTH: Cell<usize> = const { Cell::new(0) };
    /// The values that wait to be dropped. The list has no destructor, since that would run without the GIL
    /// when a thread or the process ends.
    static POSTPONED: ManuallyDrop<RefCell<Vec<Box<dyn Any>>>> =
        const { ManuallyDrop::new(RefCell::new(Vec::new())) };
}

/// A value whose drop is postponed if it is nested too deep in the drops of others. The outermost one then
/// does it.
pub struct FlatDrop<T: 'static>(Option<T>);

impl<T> FlatDrop<T> {
    pub fn new(value: T) -> Self {
        Self(Some(value))
    }
}

impl<T> std::ops::Deref for FlatDrop<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_ref().expect("the value is taken only by drop")
    }
}

impl<T> Drop for FlatDrop<T> {
    fn drop(&mut self) {
        super::threads::enter();
        let value = self.0.take();
        let depth = DEPTH.get();
        if depth >= MAX_DEPTH && POSTPONED.with(|postponed| postponed.borrow_mut().try_reserve(1).is_ok()) {
            return POSTPONED.with(|postponed| postponed.borrow_mut().push(Box::new(value)));
        }
        DEPTH.set(depth + 1);
        drop(value);
        if depth == 0 {
            while let Some(postponed) = POSTPONED.with(|postponed| postponed.borrow_mut().pop()) {
                drop(postponed);
            }
            POSTPONED.with(|postponed| postponed.take());
        }
        DEPTH.set(depth);
    }
}
