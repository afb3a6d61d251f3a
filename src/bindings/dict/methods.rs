//! The methods of `PriorityDict` that are written in Rust, with their documentation.

use std::sync::atomic::Ordering::Relaxed;

use pyo3::exceptions::PyValueError;
use pyo3::types::{PyDict, PyList, PyTuple, PyType};

use super::class::{DictCore, ItemPair, pair};
use super::iterator::{DictIterator, Yield};
use super::pickling;
use super::table::{Lookup, Table};
use crate::bindings::common::arguments::unpack_pair;
use crate::bindings::common::errors::missing_key;
use crate::bindings::prelude::*;
use crate::bindings::queue::{Extent, Options, Queue, Ties};
use crate::bindings::runtime::inheritance;

type This<'a, 'py> = Call<'a, 'py, DictCore>;

fn empty() -> PyErr {
    errors::empty("dictionary")
}

#[pymethods]
impl DictCore {
    /// The arguments are for the `__init__` of a subclass.
    #[new]
    #[classmethod]
    #[pyo3(signature = (*_args, **_kwargs), text_signature = "(*args, **kwargs)")]
    fn new(
        _class: ClassCall<'_>,
        _args: &Bound<'_, PyTuple>,
        _kwargs: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<Self> {
        Self::empty()
    }

    /// Return the front (key, value), or raise EmptyError. O(1) amortized.
    fn peekitem(this: This<'_, '_>) -> PyResult<ItemPair> {
        this.try_peek()?.ok_or_else(empty)
    }

    /// Remove and return the front (key, value), or raise EmptyError. O(log n) amortized.
    ///
    /// >>> PriorityDict({"a": 3, "b": 1}).popitem()
    /// ('b', 1)
    fn popitem(this: This<'_, '_>) -> PyResult<ItemPair> {
        this.try_pop()?.ok_or_else(empty)
    }

    /// Add the key, or give it this value if that moves it strictly toward the front.
    ///
    /// Returns whether it did either. O(1) amortized, with one hash and at most one comparison.
    ///
    /// >>> queue = PriorityDict({"a": 3})
    /// >>> queue.relax("a", 5), queue.relax("a", 2), queue.relax("b", 9)
    /// (False, True, True)
    fn relax<'py>(this: This<'_, 'py>, key: Object<'py>, value: Object<'py>) -> PyResult<bool> {
        let new = this.assignment(key, value)?;
        let mut table = this.lock()?;
        match table.find(&new.key)? {
            Lookup::Vacant { hash } => table.add(hash, &new).map(|_| true),
            Lookup::Found(id) => {
                let displaced =
                    table.queue.is_ahead(&new.priority, id)?.then(|| table.advance(id, &new)).transpose()?;
                drop(table);
                Ok(displaced.is_some())
            }
        }
    }

    /// Return the first `count` (key, value) pairs in order, and leave them. O(log n) amortized each.
    fn peek_many<'py>(this: This<'_, 'py>, count: Count) -> PyResult<Bound<'py, PyList>> {
        this.lock()?.queue.peek_many(this.py(), count.0, |queue, id| pair(this.py(), queue, id))
    }

    /// Remove and return the first `count` (key, value) pairs in order, or all if there are fewer.
    /// O(log n) amortized each. If a comparison raises, none is removed.
    fn pop_many<'py>(this: This<'_, 'py>, count: Count) -> PyResult<Bound<'py, PyList>> {
        this.pop_front(Extent::Count(count.0))
    }

    /// Remove and return, in order and in one step, every (key, value) up to and including `bound`.
    ///
    /// The bound is a priority, so with a key function it is compared with `key(value)`.
    /// O(log n) amortized each. If a comparison raises, none is removed.
    ///
    /// >>> PriorityDict({"a": 3, "b": 1, "c": 2}).pop_until(2)
    /// [('b', 1), ('c', 2)]
    fn pop_until<'py>(this: This<'_, 'py>, bound: Object<'py>) -> PyResult<Bound<'py, PyList>> {
        this.pop_front(Extent::Until(&Priority::new(bound)?))
    }

    /// Read every value's priority again, or none if one is refused.
    ///
    /// O(n), with no comparison. The order among equal priorities stays as it was.
    fn refresh(this: This<'_, '_>) -> PyResult<()> {
        let mut released = Vec::new();
        let Table { queue, key_function, .. } = &mut *this.lock()?;
        queue.refresh(this.py(), &mut released, |queue, id| {
            KeyFunction::apply(key_function.as_ref(), queue.payload(id).value.bind(this.py()))
        })
    }

    /// Return an iterator that pops one (key, value) at each step. Assigning meanwhile is fine.
    ///
    /// >>> list(PriorityDict({"a": 3, "b": 1}).drain())
    /// [('b', 1), ('a', 3)]
    fn drain(this: This<'_, '_>) -> Drain {
        Drain::new(this.object, |dict| {
            let pair = Call::from(dict.cast::<Self>()?).try_pop()?;
            pair.map(|pair| pair.into_bound_py_any(dict.py())).transpose()
        })
    }

    /// Return the key's value, or `default` if it is absent.
    #[pyo3(signature = (key, default = None))]
    fn get(this: This<'_, '_>, key: &Object<'_>, default: Option<Py<PyAny>>) -> PyResult<Option<Py<PyAny>>> {
        Ok(this.lookup(key)?.or(default))
    }

    /// Remove the key and return its value. If it is absent, return `default` or raise KeyError.
    /// O(log n) amortized, with no comparison.
    ///
    /// >>> PriorityDict({"a": 3, "b": 1}).pop("a")
    /// 3
    #[pyo3(signature = (key, default = Optional(None)), text_signature = "($self, key, default=padovan._omitted.OMITTED)")]
    fn pop(this: This<'_, '_>, key: &Object<'_>, default: Optional<'_, '_>) -> PyResult<Py<PyAny>> {
        let value = this.take(key)?.map(|(entry, _)| entry.value);
        value.or_else(|| Some(default.0?.to_owned().unbind())).ok_or_else(|| missing_key(key))
    }

    /// Return the key's value, after adding it with `default` if it is absent.
    #[pyo3(signature = (key, default = None))]
    fn setdefault<'py>(
        this: This<'_, 'py>,
        key: Object<'py>,
        default: Option<Object<'py>>,
    ) -> PyResult<Py<PyAny>> {
        let py = key.py();
        // A default that is not needed must not be vetted.
        if let Some(value) = this.lookup(&key)? {
            return Ok(value);
        }
        let new = this.assignment(key, default.unwrap_or_else(|| py.None().into_bound(py)))?;
        let mut table = this.lock()?;
        let id = match table.find(&new.key)? {
            Lookup::Vacant { hash } => table.add(hash, &new)?,
            Lookup::Found(id) => id,
        };
        Ok(table.value(py, id))
    }

    /// Remove every key and give the memory back. O(n).
    fn clear(this: This<'_, '_>) -> PyResult<()> {
        this.swap_in(|old| Ok(Table::new(Queue::new(old.queue.options)?, old.key_function.take())))
    }

    /// Whether the highest priority is the front.
    #[getter]
    fn reverse(this: This<'_, '_>) -> PyResult<bool> {
        Ok(this.lock()?.queue.options.reverse)
    }

    /// Which of equal priorities leaves first: the key "added" first, or the one "changed" longest ago.
    #[getter]
    fn ties(this: This<'_, '_>) -> PyResult<&'static str> {
        Ok(this.lock()?.queue.options.ties.name())
    }

    /// Return the shape of the heap. O(n), with no comparison.
    fn stats(this: This<'_, '_>) -> PyResult<Stats> {
        Ok(Stats(this.lock()?.queue.heap.stats()))
    }

    /// Verify every invariant; AssertionError names a broken one. O(n), one comparison an edge.
    fn check(this: This<'_, '_>) -> PyResult<()> {
        this.lock()?.check(this.py())
    }

    /// Return a drawing of up to `max_nodes` nodes as SVG. It compares and changes nothing.
    #[pyo3(signature = (max_nodes = Count(DRAWN_NODES)), text_signature = "($self, max_nodes=200)")]
    fn to_svg<'py>(this: This<'_, 'py>, max_nodes: Count) -> PyResult<Object<'py>> {
        view::svg(this.object, max_nodes)
    }

    fn _repr_html_<'py>(this: This<'_, 'py>) -> PyResult<Object<'py>> {
        view::html(this.object)
    }

    fn _view<'py>(this: This<'_, 'py>, max_nodes: Count, rows: Count) -> PyResult<View<'py>> {
        let py = this.py();
        let table = this.lock()?;
        let value = |id| table.value(py, id).into_bound(py);
        let value = table.key_function.as_ref().map(|_| &value as _);
        Viewer { py, max_nodes, rows, entry: &|id| table.queue.pair(py, id).into_pyobject(py), value }
            .heap(&table.queue.heap)
    }

    /// For the package's own subclasses. A user's may have mixins, which this would bypass.
    #[classmethod]
    fn _adopt_methods(class: &Bound<'_, PyType>) -> PyResult<()> {
        inheritance::adopt_methods::<Self>(class)
    }

    fn _configure(
        this: This<'_, '_>,
        key: Option<KeyFunction>,
        reverse: bool,
        ties: Ties,
        afresh: bool,
    ) -> PyResult<()> {
        this.assigns_afresh.store(afresh, Relaxed);
        let mut table = this.lock()?;
        let options = Options { reverse, ties };
        let address = |key: &Option<KeyFunction>| key.as_ref().map(|key| key.0.as_ptr());
        let is_same = address(&table.key_function) == address(&key) && table.queue.options.reverse == reverse;
        // An order by arrival is also one by change, but not the other way round.
        if table.count() > 0 && !(is_same && (ties == Ties::Changed || table.queue.options.ties == ties)) {
            return Err(error::<PyValueError>("key, reverse and ties cannot change while there are entries"));
        }
        this.has_key_function.store(key.is_some(), Relaxed);
        table.queue.options = options;
        let old = std::mem::replace(&mut table.key_function, key);
        drop((table, old));
        Ok(())
    }

    /// Assigns all of the (key, value) pairs, or none.
    fn _assign_all<'py>(this: This<'_, 'py>, pairs: &Object<'py>) -> PyResult<()> {
        let assignments = pairs.try_iter()?.map(|pair| {
            let (key, value) = unpack_pair(pair?)?;
            this.assignment(key, value)
        });
        let batch = results::collect(pairs.py(), assignments)?;
        let _displaced = this.lock()?.assign_all(pairs.py(), &batch)?;
        Ok(())
    }

    /// Refuses a value that an assignment would refuse.
    fn _vet<'py>(this: This<'_, 'py>, value: Object<'py>) -> PyResult<()> {
        let new = this.assignment(value.clone(), value)?;
        this.lock()?.queue.vet(&new.priority, 0)
    }

    fn _peek_or_none(this: This<'_, '_>) -> PyResult<Option<ItemPair>> {
        this.try_peek()
    }

    fn _pop_or_none(this: This<'_, '_>) -> PyResult<Option<ItemPair>> {
        this.try_pop()
    }

    fn _iterate(this: This<'_, '_>, keys: bool, values: bool, backwards: bool) -> PyResult<DictIterator> {
        let yields = match (keys, values) {
            (true, true) => Yield::Items,
            (false, true) => Yield::Values,
            (_, false) => Yield::Keys,
        };
        DictIterator::new(this.object, yields, backwards)
    }

    fn _copy_from(this: This<'_, '_>, original: &Self) -> PyResult<()> {
        let copy = original.table.acquire(this.py())?.copy(this.py())?;
        this.assigns_afresh.store(original.assigns_afresh.load(Relaxed), Relaxed);
        this.swap_in(|_| Ok(copy))
    }

    #[getter]
    fn _key_function(this: This<'_, '_>) -> PyResult<Option<Py<PyAny>>> {
        Ok(this.key_function()?.map(|key| key.0))
    }

    fn _save<'py>(this: This<'_, 'py>) -> PyResult<Bound<'py, PyTuple>> {
        pickling::save(this.py(), &this.table)
    }

    fn _load(this: This<'_, '_>, state: &Object<'_>) -> PyResult<()> {
        let loaded = pickling::load(state)?;
        this.swap_in(|_| Ok(loaded))
    }

    fn __len__(this: This<'_, '_>) -> usize {
        this.table.count()
    }

    fn __contains__(this: This<'_, '_>, key: &Object<'_>) -> PyResult<bool> {
        Ok(this.lock()?.get(key)?.is_some())
    }

    fn __getitem__(this: This<'_, '_>, key: &Object<'_>) -> PyResult<Py<PyAny>> {
        if let Some(value) = this.lookup(key)? {
            return Ok(value);
        }
        let missing = this.object.get_type().getattr_opt(name!(this.py(), "__missing__")?)?;
        Ok(missing.ok_or_else(|| missing_key(key))?.call1((this.object, key))?.unbind())
    }

    fn __setitem__<'py>(this: This<'_, 'py>, key: Object<'py>, value: Object<'py>) -> PyResult<()> {
        let new = this.assignment(key, value)?;
        if this.assigns_afresh.load(Relaxed) {
            let _removed = this.lock()?.assign_afresh(&new)?;
        } else {
            let _displaced = this.lock()?.assign(&new)?;
        }
        Ok(())
    }

    fn __delitem__(this: This<'_, '_>, key: &Object<'_>) -> PyResult<()> {
        this.take(key)?.map(drop).ok_or_else(|| missing_key(key))
    }

    fn __iter__(this: This<'_, '_>) -> PyResult<DictIterator> {
        DictIterator::new(this.object, Yield::Keys, false)
    }

    fn __sizeof__(this: This<'_, '_>) -> PyResult<Number> {
        Ok(int(size_of::<Self>() + size_of::<Lock<Table>>() + this.lock()?.allocated_bytes()))
    }

    /// A locked dictionary is in use, and so reachable: its objects may count as held from outside.
    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        let Some(table) = self.table.try_acquire() else { return Ok(()) };
        visit.call(table.key_function.as_ref().map(|key| &key.0))?;
        table.queue.traverse(&visit)
    }

    fn __clear__(&self) -> PyResult<()> {
        let empty = Table::new(Queue::new(Options::default())?, None);
        let _old = self.table.try_acquire().map(|mut table| std::mem::replace(&mut *table, empty));
        Ok(())
    }
}
