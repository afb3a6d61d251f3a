//! The native base class of `PriorityDict` and of the replacements in `padovan.compat`.

use super::{iterator, pickling};
use crate::bindings::common::errors::missing_key;
use crate::bindings::queue::mapping::{Assignment, Lookup, Mapped, Mapping};
use crate::bindings::queue::methods::*;
use crate::bindings::queue::{self, Batch};
use crate::bindings::runtime::inheritance;

type DictCall<'a, 'py> = Call<'a, 'py, KeyedHeap>;

/// The part of a priority dictionary that is written in Rust.
// pyo3 puts this name in its errors, where users should see the public class. `register` then renames the
// class itself.
#[pyclass(module = "padovan._core", name = "PriorityDict", frozen, generic, mapping, subclass, weakref)]
struct KeyedHeap {
    mapping: FlatDrop<Box<Lock<Mapping>>>,
    /// Whether the mapping has a key function. With this copy of the fact, an assignment need not take the
    /// lock to ask.
    has_key_function: AtomicBool,
    /// Assignment moves a key to the end of the insertion order, as in heapdict.
    assigns_at_end: AtomicBool,
}

container!(KeyedHeap, Mapping, self.mapping);

queue_methods! { impl KeyedHeap as "PriorityDict" of "key, value" {
    /// The arguments are for the `__init__` of a subclass.
    #[new]
    #[classmethod]
    #[pyo3(signature = (*_args, **_kwargs), text_signature = "(*args, **kwargs)")]
    fn new(
        _class: ClassCall<'_>,
        _args: &Bound<'_, PyTuple>,
        _kwargs: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<Self> {
        let mapping = FlatDrop::new(Box::new(Lock::new(Mapping::new(Options::default(), None)?)));
        Ok(Self { mapping, has_key_function: false.into(), assigns_at_end: false.into() })
    }

    /// Return the front (key, value), or raise EmptyError. O(1) amortized.
    fn peekitem<'py>(this: DictCall<'_, 'py>) -> PyResult<Object<'py>> {
        this.lock()?.peek(this.py())?.ok_or_else(empty)
    }

    /// Remove and return the front (key, value), or raise EmptyError. O(log n) amortized.
    ///
    /// >>> PriorityDict({"a": 3, "b": 1}).popitem()
    /// ('b', 1)
    fn popitem<'py>(this: DictCall<'_, 'py>) -> PyResult<Removed<'py>> {
        this.lock()?.pop(this.py())?.ok_or_else(empty)
    }

    /// Add the key, or give it this value if that moves it strictly toward the front.
    ///
    /// Returns whether it did either. O(1) amortized, with one hash and at most one comparison.
    ///
    /// If the value is the very object or list that is stored, or is decided by one that both hold, its old
    /// priority is not known. It is then assigned, and the result is True.
    ///
    /// >>> queue = PriorityDict({"a": 3})
    /// >>> queue.relax("a", 5), queue.relax("a", 2), queue.relax("b", 9)
    /// (False, True, True)
    fn relax<'py>(this: DictCall<'_, 'py>, key: Object<'py>, value: Object<'py>) -> PyResult<bool> {
        let new = this.assignment(key, value)?;
        let mut mapping = this.lock()?;
        match mapping.find(&new.key)? {
            Lookup::Vacant { hash } => mapping.insert(new.mapped(hash), &new.priority).map(|_| true),
            Lookup::Found(id) => {
                let displaced = mapping.relax_value(id, &new)?;
                drop(mapping);
                Ok(displaced.is_some())
            }
        }
    }

    /// Return the key's value, or `default` if it is absent.
    #[pyo3(signature = (key, default = None))]
    fn get(
        this: DictCall<'_, '_>,
        key: &Object<'_>,
        default: Option<Py<PyAny>>,
    ) -> PyResult<Option<Py<PyAny>>> {
        Ok(this.lookup(key)?.or(default))
    }

    /// Remove the key and return its value. If it is absent, return `default` or raise KeyError.
    /// O(log n) amortized, with no comparison.
    ///
    /// >>> PriorityDict({"a": 3, "b": 1}).pop("a")
    /// 3
    #[pyo3(signature = (key, default = Optional(None)), text_signature = "($self, key, default=padovan._omitted.OMITTED)")]
    fn pop(this: DictCall<'_, '_>, key: &Object<'_>, default: Optional<'_, '_>) -> PyResult<Py<PyAny>> {
        match (this.take(key)?, default.0) {
            (Some(entry), _) => Ok(entry.payload.value),
            (None, Some(default)) => Ok(default.to_owned().unbind()),
            (None, None) => Err(missing_key(key)),
        }
    }

    /// Return the key's value, after adding it with `default` if it is absent.
    #[pyo3(signature = (key, default = None))]
    fn setdefault<'py>(
        this: DictCall<'_, 'py>,
        key: Object<'py>,
        default: Option<Object<'py>>,
    ) -> PyResult<Py<PyAny>> {
        let py = key.py();
        // A default that is not needed must not be validated, so the key is looked up first.
        if let Some(value) = this.lookup(&key)? {
            return Ok(value);
        }
        let new = this.assignment(key, default.unwrap_or_else(|| py.None().into_bound(py)))?;
        let mut mapping = this.lock()?;
        let id = match mapping.find(&new.key)? {
            Lookup::Vacant { hash } => mapping.insert(new.mapped(hash), &new.priority)?,
            Lookup::Found(id) => id,
        };
        Ok(mapping.payload(id).value.clone_ref(py))
    }

    /// Gives one of the package's own subclasses its own copy of each method. It is not for a user's
    /// subclass, in which it would bypass mixins.
    #[classmethod]
    fn _adopt_methods(class: &Bound<'_, PyType>) -> PyResult<()> {
        inheritance::adopt_methods::<Self>(class)
    }

    fn _configure(
        this: DictCall<'_, '_>,
        key: Option<KeyFunction>,
        reverse: bool,
        ties: TieRule,
        at_end: bool,
    ) -> PyResult<()> {
        this.assigns_at_end.store(at_end, Relaxed);
        let mut mapping = this.lock()?;
        let address = |key: Option<&KeyFunction>| key.map(|key| key.0.as_ptr());
        let is_same =
            address(mapping.key_function()) == address(key.as_ref()) && mapping.options().reverse == reverse;
        // Entries in order of arrival also obey `ties="changed"`, as if none had changed yet. The opposite
        // does not hold.
        let order_holds = mapping.options().ties == ties.0
            || (mapping.options().ties, ties.0) == (Ties::Added, Ties::Changed);
        if mapping.len() > 0 && !(is_same && order_holds) {
            return Err(error::<PyValueError>("key, reverse and ties cannot change while there are entries"));
        }
        this.has_key_function.store(key.is_some(), Relaxed);
        let old = mapping.configure(Options { reverse, ties: ties.0 }, key);
        drop((mapping, old));
        Ok(())
    }

    /// Assigns all of the (key, value) pairs, or none.
    fn _assign_all<'py>(this: DictCall<'_, 'py>, pairs: &Object<'py>) -> PyResult<()> {
        let py = this.py();
        let assignments = pairs.try_iter()?.map(|pair| {
            let (key, value) = unpack_pair(pair?)?;
            this.assignment(key, value)
        });
        let assignments = objects::collect(py, assignments)?;
        let assign = |batch: &mut _, mapping: &mut _| assign_each(mapping, batch, &assignments);
        interrupt::undone_if_interrupted(py, this.contents(), assign, Batch::undo, |_, _| {}).map(drop)
    }

    /// Gives each of the two keys the value and the stored priority of the other.
    fn _swap_values<'py>(this: DictCall<'_, 'py>, first: Object<'py>, second: Object<'py>) -> PyResult<()> {
        let mut assignments = Vec::new();
        let mut mapping = this.lock()?;
        for (from, to) in [(&first, &second), (&second, &first)] {
            let id = mapping.get(from)?.ok_or_else(|| missing_key(from))?;
            assignments.push(mapping.assignment_like(id, to.clone())?);
        }
        let mut batch = Batch::default();
        let outcome =
            assign_each(&mut mapping, &mut batch, &assignments).inspect_err(|_| batch.undo(&mut mapping));
        drop(mapping);
        outcome
    }

    /// Gives the value and the stored priority of `key` to `new_key`. Returns False if that is present.
    fn _rename<'py>(this: DictCall<'_, 'py>, key: Object<'py>, new_key: Object<'py>) -> PyResult<bool> {
        let mut mapping = this.lock()?;
        let Lookup::Vacant { hash } = mapping.find(&new_key)? else { return Ok(false) };
        let id = mapping.get(&key)?.ok_or_else(|| missing_key(&key))?;
        let new = mapping.assignment_like(id, new_key)?;
        let old = mapping.replace_entry(id, new.mapped(hash), &new.priority);
        drop(mapping);
        old.map(|_| true)
    }

    /// Adds a key and pops the front, where the new key wins a tie. Returns None if the key is present.
    fn _pushpop<'py>(
        this: DictCall<'_, 'py>,
        key: Object<'py>,
        value: Object<'py>,
    ) -> PyResult<Option<Removed<'py>>> {
        let py = this.py();
        let new = this.assignment(key, value)?;
        let mut mapping = this.lock()?;
        let Lookup::Vacant { hash } = mapping.find(&new.key)? else { return Ok(None) };
        if let Some(front) = mapping.front(py)?
            && mapping.lies(Side::Behind, &new.priority, front)?
        {
            return Ok(Some(mapping.replace(front, new.mapped(hash), &new.priority)?.0));
        }
        Removed::never_added(&new.key, &new.value).map(Some)
    }

    fn _peek_or_none<'py>(this: DictCall<'_, 'py>) -> PyResult<Option<Object<'py>>> {
        this.lock()?.peek(this.py())
    }

    fn _pop_or_none<'py>(this: DictCall<'_, 'py>) -> PyResult<Option<Removed<'py>>> {
        this.lock()?.pop(this.py())
    }

    fn _iterate(this: DictCall<'_, '_>, keys: bool, values: bool, backwards: bool) -> PyResult<HeapIterator> {
        iterator::iterate(this, keys, values, backwards)
    }

    fn _copy_from(this: DictCall<'_, '_>, original: &Self) -> PyResult<()> {
        let copy = original.mapping.acquire(this.py())?.copy_with_table(this.py())?;
        this.assigns_at_end.store(original.assigns_at_end.load(Relaxed), Relaxed);
        this.install(copy)
    }

    #[getter]
    fn _key_function(this: DictCall<'_, '_>) -> PyResult<Option<Py<PyAny>>> {
        Ok(this.key()?.map(|key| key.0))
    }

    fn _save<'py>(this: DictCall<'_, 'py>) -> PyResult<Object<'py>> {
        pickling::save(this.py(), &*this.lock()?)
    }

    fn _load(this: DictCall<'_, '_>, state: &Object<'_>) -> PyResult<()> {
        let loaded = pickling::load(state)?;
        this.install(loaded)
    }

    fn __contains__(this: DictCall<'_, '_>, key: &Object<'_>) -> PyResult<bool> {
        Ok(this.lock()?.get(key)?.is_some())
    }

    fn __getitem__(this: DictCall<'_, '_>, key: &Object<'_>) -> PyResult<Py<PyAny>> {
        if let Some(value) = this.lookup(key)? {
            return Ok(value);
        }
        let missing = this.object.get_type().getattr_opt(name!(this.py(), "__missing__")?)?;
        Ok(missing.ok_or_else(|| missing_key(key))?.call1((this.object, key))?.unbind())
    }

    fn __setitem__<'py>(this: DictCall<'_, 'py>, key: Object<'py>, value: Object<'py>) -> PyResult<()> {
        let new = this.assignment(key, value)?;
        if this.assigns_at_end.load(Relaxed) {
            let removed = this.lock()?.assign_at_end(&new)?;
            removed.into_iter().for_each(|entry| entry.drop_ref(this.py()));
        } else {
            let _displaced = this.lock()?.assign(&new)?;
        }
        Ok(())
    }

    fn __delitem__(this: DictCall<'_, '_>, key: &Object<'_>) -> PyResult<()> {
        this.take(key)?.map(drop).ok_or_else(|| missing_key(key))
    }

    fn __iter__(this: DictCall<'_, '_>) -> PyResult<HeapIterator> {
        Self::_iterate(this, true, false, false)
    }

    fn __sizeof__(this: DictCall<'_, '_>) -> PyResult<Int> {
        let mapping = this.lock()?;
        Ok(Int(size_of::<Self>()
            + size_of::<Lock<Mapping>>()
            + mapping.allocated_bytes()
            + mapping.index.allocated_bytes()))
    }

    /// If the dictionary is locked, this shows the collector nothing. That is safe, since a dictionary in use
    /// is reachable.
    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.mapping.try_acquire().map_or(Ok(()), |mapping| mapping.traverse(&visit))
    }

    fn __clear__(&self) -> PyResult<()> {
        self.mapping.clear_for_collector()
    }
}}

impl<'py> DictCall<'_, 'py> {
    #[inline(always)]
    fn assignment(&self, key: Object<'py>, value: Object<'py>) -> PyResult<Assignment<'py>> {
        let function = if self.has_key_function.load(Relaxed) { self.key()? } else { None };
        Ok(Assignment {
            priority: ValidPriority::new(KeyFunction::apply(function.as_ref(), &value)?)?,
            key,
            value,
        })
    }

    fn install(&self, new: Mapping) -> PyResult<()> {
        queue::install_and_unlock(self.lock()?, |_| {
            self.has_key_function.store(new.key_function().is_some(), Relaxed);
            Ok(new)
        })
    }

    fn lookup(&self, key: &Object<'_>) -> PyResult<Option<Py<PyAny>>> {
        let mapping = self.lock()?;
        Ok(mapping.get(key)?.map(|id| mapping.payload(id).value.clone_ref(key.py())))
    }

    fn take(&self, key: &Object<'_>) -> PyResult<Option<Entry<Mapped>>> {
        let mut mapping = self.lock()?;
        Ok(mapping.get(key)?.map(|id| mapping.discard(id)))
    }
}

fn assign_each<'py>(
    mapping: &mut Mapping,
    batch: &mut Batch<'py, Mapped>,
    assignments: &[Assignment<'py>],
) -> PyResult<()> {
    for new in assignments {
        match mapping.find(&new.key)? {
            Lookup::Vacant { hash } => batch.insert(mapping, new.mapped(hash), &new.priority)?,
            Lookup::Found(id) => batch.assign(mapping, id, &new.value, &new.priority)?,
        }
    }
    Ok(())
}

fn empty() -> PyErr {
    errors::empty("dictionary")
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    let class = module.py().get_type::<KeyedHeap>();
    class.setattr("__name__", "KeyedHeap")?;
    class.setattr("__qualname__", "KeyedHeap")?;
    module.add("KeyedHeap", class)
}
