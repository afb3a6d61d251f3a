//! A table of what has been found out about classes.
//!
//! Each thread has its own, so that a look-up takes no lock. A class is never evicted while it lives.

use std::cell::RefCell;
use std::thread::LocalKey;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::classes::version_of_class;
use crate::bindings::common::prelude::*;
use crate::bindings::runtime::shutdown;

/// The keys are addresses, which a new class can inherit from a dead one. So an entry counts only for the
/// version of the class for which it was stored. No two classes ever have the same version.
pub struct ClassCache<T>(RefCell<FxHashMap<usize, Cached<T>>>);

struct Cached<T> {
    version: u32,
    class: Py<PyWeakrefReference>,
    value: T,
}

/// A thread's cache. It is empty while the thread ends.
pub type LocalCache<T> = &'static LocalKey<ClassCache<T>>;

impl<T> ClassCache<T> {
    pub const fn new() -> Self {
        Self(RefCell::new(FxHashMap::with_hasher(FxBuildHasher)))
    }

    /// Reads the value for the present version of the object's class. `read` must run no Python code.
    pub fn get<R>(
        cache: LocalCache<T>,
        object: &Object<'_>,
        read: impl FnOnce(&T) -> Option<R>,
    ) -> Option<R> {
        let version = version_of_class(object);
        let find = |cache: &Self| {
            let table = cache.0.try_borrow().ok()?;
            let cached = table.get(&object.get_type_ptr().addr())?;
            if version != 0 && cached.version == version { read(&cached.value) } else { None }
        };
        cache.try_with(find).ok()?
    }

    /// Takes out the value for any version of the class, or of an earlier class at its address.
    pub fn take(cache: LocalCache<T>, class: &Bound<'_, PyType>) -> Option<T> {
        let take = |cache: &Self| cache.0.try_borrow_mut().ok()?.remove(&class.as_ptr().addr());
        cache.try_with(take).ok()?.map(|cached| cached.value)
    }

    /// Stores a value. The caller must have read `version` before it examined the class.
    pub fn insert(cache: LocalCache<T>, class: &Bound<'_, PyType>, version: u32, value: T) -> PyResult<()> {
        let py = class.py();
        let cached = Cached { version, class: weak_reference(class)?.unbind(), value };
        // The old entries are dropped after the table is released, since that can run Python code.
        let insert = |cache: &Self| {
            let Ok(mut table) = cache.0.try_borrow_mut() else { return Ok(None) };
            let mut dead = Vec::new();
            if table.len() == table.capacity() {
                dead = try_vec(table.len())?;
                dead.extend(table.extract_if(|_, cached| cached.class.bind(py).upgrade().is_none()));
                let living = table.len();
                table.try_reserve(living + 1).map_err(|_| OutOfMemory::Workspace)?;
            }
            PyResult::Ok(Some((dead, table.insert(class.as_ptr().addr(), cached))))
        };
        cache.try_with(insert).unwrap_or(Ok(None)).map(drop)
    }
}

/// At shutdown, some systems end a daemon thread in the middle of a call, and then drop its cache. pyo3 would
/// assume that the thread still has the GIL, and free Python objects without it. So the cache is leaked then.
impl<T> Drop for ClassCache<T> {
    fn drop(&mut self) {
        if shutdown::has_begun() {
            std::mem::forget(std::mem::take(self.0.get_mut()));
        }
    }
}

/// While this is held and the object lives, CPython gives the same reference again. So two objects are the
/// same exactly if these are, even if one has since taken the other's address.
pub fn weak_reference<'py>(object: &Object<'py>) -> PyResult<Bound<'py, PyWeakrefReference>> {
    interpreter::without_collection(object.py(), || PyWeakrefReference::new(object))
}
