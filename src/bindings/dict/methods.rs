//! The methods of `PriorityDict` that are written in Rust, with their documentation.

use std::sync::atomic::Ordering::Relaxed;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyTuple};
use pyo3::{IntoPyObjectExt, PyTraverseError, PyVisit};

use super::class::{DictCore, Object, Pair, pair};
use super::iterator::{DictIterator, Yield};
use super::pickling;
use super::table::{Lookup, Table};
use crate::bindings::common::arguments::{Count, KeyFunction, Optional};
use crate::bindings::common::drain::Drain;
use crate::bindings::common::errors::{self, missing_key};
use crate::bindings::common::inspect::Stats;
use crate::bindings::common::view::{self, DRAWN_NODES, View};
use crate::bindings::priority::Priority;
use crate::bindings::queue::{Extent, Options, Queue, Ties};
use crate::bindings::runtime::lock::{Counted, Lock};
use crate::bindings::runtime::{results, threads};

fn empty() -> PyErr {
    errors::empty("dictionary")
}

#[pymethods]
impl DictCore {
    /// The arguments are for the `__init__` of a subclass.
    #[new]
    #[pyo3(signature = (*_args, **_kwargs), text_signature = "(*args, **kwargs)")]
    fn new(_args: &Bound<'_, PyTuple>, _kwargs: Option<&Bound<'_, PyDict>>) -> PyResult<Self> {
        threads::enter();
        Self::empty()
    }

    /// Return the front (key, value), or raise EmptyError. O(1) amortized.
    fn peekitem(&self, py: Python<'_>) -> PyResult<Pair> {
        self.try_peek(py)?.ok_or_else(empty)
    }

    /// Remove and return the front (key, value), or raise EmptyError. O(log n) amortized.
    fn popitem(&self, py: Python<'_>) -> PyResult<Pair> {
        self.try_pop(py)?.ok_or_else(empty)
    }

    /// Add the key, or give it this value if that moves it strictly toward the front.
    ///
    /// Returns whether it did either. O(1) amortized, with one hash and at most one comparison.
    fn relax<'py>(&self, key: Object<'py>, value: Object<'py>) -> PyResult<bool> {
        let new = self.assignment(key, value)?;
        let mut table = self.table.acquire(new.key.py())?;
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
    fn peek_many<'py>(&self, py: Python<'py>, count: Count) -> PyResult<Bound<'py, PyList>> {
        self.table.acquire(py)?.queue.peek_many(py, count.0, |queue, id| pair(py, queue, id))
    }

    /// Remove and return the first `count` (key, value) pairs in order, or all if there are fewer.
    /// O(log n) amortized each. If a comparison raises, none is removed.
    fn pop_many<'py>(&self, py: Python<'py>, count: Count) -> PyResult<Bound<'py, PyList>> {
        self.pop_front(py, Extent::Count(count.0))
    }

    /// Remove and return, in order and in one step, every (key, value) up to and including `bound`.
    ///
    /// The bound is a priority, so with a key function it is compared with `key(value)`.
    /// O(log n) amortized each. If a comparison raises, none is removed.
    fn pop_until<'py>(&self, bound: Object<'py>) -> PyResult<Bound<'py, PyList>> {
        self.pop_front(bound.py(), Extent::Until(&Priority::new(bound)?))
    }

    /// Read every value's priority again, or none if one is refused.
    ///
    /// O(n), with no comparison. The order among equal priorities stays as it was.
    fn refresh(&self, py: Python<'_>) -> PyResult<()> {
        let mut released = Vec::new();
        let Table { queue, key_function, .. } = &mut *self.table.acquire(py)?;
        queue.refresh(py, &mut released, |queue, id| {
            KeyFunction::apply(key_function.as_ref(), queue.payload(id).value.bind(py))
        })
    }

    /// Return an iterator that pops one (key, value) at each step. Assigning meanwhile is fine.
    fn drain(this: &Bound<'_, Self>) -> Drain {
        Drain::new(this, |dict| {
            let pair = dict.cast::<Self>()?.get().try_pop(dict.py())?;
            pair.map(|pair| pair.into_bound_py_any(dict.py())).transpose()
        })
    }

    /// Return the key's value, or `default` if it is absent.
    #[pyo3(signature = (key, default = None))]
    fn get(&self, key: &Object<'_>, default: Option<Py<PyAny>>) -> PyResult<Option<Py<PyAny>>> {
        Ok(self.lookup(key)?.or(default))
    }

    /// Remove the key and return its value. If it is absent, return `default` or raise KeyError.
    /// O(log n) amortized, with no comparison.
    #[pyo3(signature = (key, default = Optional(None)), text_signature = "($self, key, default=padovan._omitted.OMITTED)")]
    fn pop(&self, key: &Object<'_>, default: Optional<'_, '_>) -> PyResult<Py<PyAny>> {
        let value = self.take(key)?.map(|(entry, _)| entry.value);
        value.or_else(|| Some(default.0?.to_owned().unbind())).ok_or_else(|| missing_key(key))
    }

    /// Return the key's value, after adding it with `default` if it is absent.
    #[pyo3(signature = (key, default = None))]
    fn setdefault<'py>(&self, key: Object<'py>, default: Option<Object<'py>>) -> PyResult<Py<PyAny>> {
        let py = key.py();
        // A default that is not needed must not be vetted.
        if let Some(value) = self.lookup(&key)? {
            return Ok(value);
        }
        let new = self.assignment(key, default.unwrap_or_else(|| py.None().into_bound(py)))?;
        let mut table = self.table.acquire(py)?;
        let id = match table.find(&new.key)? {
            Lookup::Vacant { hash } => table.add(hash, &new)?,
            Lookup::Found(id) => id,
        };
        Ok(table.value(py, id))
    }

    /// Remove every key and give the memory back. O(n).
    fn clear(&self, py: Python<'_>) -> PyResult<()> {
        self.swap_in(py, |old| Ok(Table::new(Queue::new(old.queue.options)?, old.key_function.take())))
    }

    /// Whether the highest priority is the front.
    #[getter]
    fn reverse(&self, py: Python<'_>) -> PyResult<bool> {
        Ok(self.table.acquire(py)?.queue.options.reverse)
    }

    /// Which of equal priorities leaves first: the key "added" first, or the one "changed" longest ago.
    #[getter]
    fn ties(&self, py: Python<'_>) -> PyResult<&'static str> {
        Ok(self.table.acquire(py)?.queue.options.ties.name())
    }

    /// Return the shape of the heap. O(n), with no comparison.
    fn stats(&self, py: Python<'_>) -> PyResult<Stats> {
        Ok(Stats(self.table.acquire(py)?.queue.heap.stats()))
    }

    /// Verify every invariant; AssertionError names a broken one. O(n), one comparison an edge.
    fn check(&self, py: Python<'_>) -> PyResult<()> {
        self.table.acquire(py)?.check(py)
    }

    /// Return a drawing of up to `max_nodes` nodes as SVG. It compares and changes nothing.
    #[pyo3(signature = (max_nodes = Count(DRAWN_NODES)), text_signature = "($self, max_nodes=200)")]
    fn to_svg<'py>(this: &Bound<'py, Self>, max_nodes: Count) -> PyResult<Object<'py>> {
        view::svg(this, max_nodes)
    }

    fn _repr_html_<'py>(this: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        view::html(this)
    }

    fn _view(&self, py: Python<'_>, max_nodes: Count, rows: Count) -> PyResult<View> {
        let queue = &self.table.acquire(py)?.queue;
        View::of_heap(py, &queue.heap, max_nodes.0, rows.0, |id| queue.pair(py, id))
    }

    fn _configure(
        &self,
        py: Python<'_>,
        key: Option<KeyFunction>,
        reverse: bool,
        ties: Ties,
        afresh: bool,
    ) -> PyResult<()> {
        self.assigns_afresh.store(afresh, Relaxed);
        let (mut table, options) = (self.table.acquire(py)?, Options { reverse, ties });
        let address = |key: &Option<KeyFunction>| key.as_ref().map(|key| key.0.as_ptr());
        let is_same = address(&table.key_function) == address(&key) && table.queue.options.reverse == reverse;
        // An order by arrival is also one by change, but not the other way round.
        if table.count() > 0 && !(is_same && (ties == Ties::Changed || table.queue.options.ties == ties)) {
            return Err(PyValueError::new_err("key, reverse and ties cannot change while there are entries"));
        }
        self.has_key_function.store(key.is_some(), Relaxed);
        table.queue.options = options;
        let old = std::mem::replace(&mut table.key_function, key);
        drop((table, old));
        Ok(())
    }

    /// Assigns all of the (key, value) pairs, or none.
    fn _assign_all(&self, pairs: &Object<'_>) -> PyResult<()> {
        threads::enter();
        let assignments = pairs.try_iter()?.map(|pair| {
            let pair = pair?.cast_into::<PyTuple>().or_else(|other| {
                pairs
                    .py()
                    .get_type::<PyTuple>()
                    .call1((other.into_inner(),))?
                    .cast_into()
                    .map_err(PyErr::from)
            })?;
            let (key, value) = pair.extract()?;
            self.assignment(key, value)
        });
        let batch = results::collect(pairs.py(), assignments)?;
        let _displaced = self.table.acquire(pairs.py())?.assign_all(pairs.py(), &batch)?;
        Ok(())
    }

    fn _peek_or_none(&self, py: Python<'_>) -> PyResult<Option<Pair>> {
        self.try_peek(py)
    }

    fn _pop_or_none(&self, py: Python<'_>) -> PyResult<Option<Pair>> {
        self.try_pop(py)
    }

    fn _iterate(this: &Bound<'_, Self>, keys: bool, values: bool, backwards: bool) -> PyResult<DictIterator> {
        let yields = match (keys, values) {
            (true, true) => Yield::Items,
            (false, true) => Yield::Values,
            (_, false) => Yield::Keys,
        };
        DictIterator::new(this, yields, backwards)
    }

    fn _copy_from(&self, py: Python<'_>, original: &Self) -> PyResult<()> {
        let copy = original.table.acquire(py)?.copy(py)?;
        self.assigns_afresh.store(original.assigns_afresh.load(Relaxed), Relaxed);
        self.swap_in(py, |_| Ok(copy))
    }

    #[getter]
    fn _key_function(&self, py: Python<'_>) -> PyResult<Option<Py<PyAny>>> {
        Ok(self.key_function(py)?.map(|key| key.0))
    }

    fn _save<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        pickling::save(py, &self.table)
    }

    fn _load(&self, state: &Object<'_>) -> PyResult<()> {
        let loaded = pickling::load(state)?;
        self.swap_in(state.py(), |_| Ok(loaded))
    }

    fn __len__(&self) -> usize {
        self.table.count()
    }

    fn __contains__(&self, key: &Object<'_>) -> PyResult<bool> {
        Ok(self.table.acquire(key.py())?.get(key)?.is_some())
    }

    fn __getitem__(this: &Bound<'_, Self>, key: &Object<'_>) -> PyResult<Py<PyAny>> {
        if let Some(value) = this.get().lookup(key)? {
            return Ok(value);
        }
        let missing = this.get_type().getattr_opt(pyo3::intern!(this.py(), "__missing__"))?;
        Ok(missing.ok_or_else(|| missing_key(key))?.call1((this, key))?.unbind())
    }

    fn __setitem__<'py>(&self, key: Object<'py>, value: Object<'py>) -> PyResult<()> {
        let new = self.assignment(key, value)?;
        if self.assigns_afresh.load(Relaxed) {
            let _removed = self.table.acquire(new.key.py())?.assign_afresh(&new)?;
        } else {
            let _displaced = self.table.acquire(new.key.py())?.assign(&new)?;
        }
        Ok(())
    }

    fn __delitem__(&self, key: &Object<'_>) -> PyResult<()> {
        self.take(key)?.map(drop).ok_or_else(|| missing_key(key))
    }

    fn __iter__(this: &Bound<'_, Self>) -> PyResult<DictIterator> {
        DictIterator::new(this, Yield::Keys, false)
    }

    fn __sizeof__(&self, py: Python<'_>) -> PyResult<usize> {
        Ok(size_of::<Self>() + size_of::<Lock<Table>>() + self.table.acquire(py)?.allocated_bytes())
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
