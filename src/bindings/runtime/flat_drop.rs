//! Freeing containers nested to any depth without overflowing the stack.
//!
//! CPython's own trashcan is a macro around `tp_dealloc`, which pyo3 does not use.

use std::any::Any;
use std::cell::{Cell, RefCell};

const MAX_DEPTH: usize = 32;

thread_local! {
    static DEPTH: Cell<usize> = const { Cell::new(0) };
    static POSTPONED: RefCell<Vec<Box<dyn Any>>> = const { RefCell::new(Vec::new()) };
}

/// A value whose drop, when it comes too deep inside others, is left to the outermost of them.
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
        if depth >= MAX_DEPTH {
            // The list is out of reach only as the thread ends; the value is then dropped here.
            let _ = POSTPONED.try_with(|postponed| postponed.borrow_mut().push(Box::new(value)));
            return;
        }
        DEPTH.set(depth + 1);
        drop(value);
        if depth == 0 {
            while let Ok(Some(postponed)) = POSTPONED.try_with(|postponed| postponed.borrow_mut().pop()) {
                drop(postponed);
            }
        }
        DEPTH.set(depth);
    }
}
