//! The methods that only `DoubleEndedHeap` has, with their documentation.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::IntoPyDict;

use super::batch::Source;
use super::bounded::Offered;
use super::classes::DoubleEndedHeap;
use super::handle::Handle;
use super::methods::with_common_methods;
use super::pickling;
use super::shared::{Object, Shared};
use super::state::{Id, Pair, State};
use crate::bindings::common::arguments::clamped;
use crate::bindings::common::arguments::{Count, KeyFunction, Optional};
use crate::bindings::common::errors::{self, brief};
use crate::bindings::common::state_format;
use crate::bindings::priority::Priority;
use crate::bindings::queue::{Options, Ties};
use crate::bindings::runtime;
use crate::bindings::runtime::threads;

impl DoubleEndedHeap {
    /// What `repr` adds about a size limit.
    fn limit(&self) -> String {
        self.maxlen.map_or_else(String::new, |maxlen| format!(", maxlen {maxlen}"))
    }

    #[inline]
    fn at_back<R>(&self, py: Python<'_>, act: impl FnOnce(&mut State, Id) -> R) -> PyResult<R> {
        let mut state = self.shared.lock(py)?;
        let back = state.queue.back(py)?.ok_or_else(|| errors::empty("heap"))?;
        Ok(act(&mut state, back))
    }
}

fn checked_maxlen(maxlen: &Object<'_>) -> PyResult<usize> {
    usize::try_from(clamped(maxlen)?)
        .map_err(|_| PyValueError::new_err(format!("maxlen cannot be negative, got {}", brief(maxlen))))
}

with_common_methods! {
    impl DoubleEndedHeap {
        #[new]
        #[pyo3(signature = (items = Optional(None), priorities = None, *, key = None, reverse = false, maxlen = None))]
        #[pyo3(text_signature = "(items=(), priorities=None, *, key=None, reverse=False, maxlen=None)")]
        fn new<'py>(
            py: Python<'py>,
            items: Optional<'_, 'py>,
            priorities: Option<&Object<'py>>,
            key: Option<KeyFunction>,
            reverse: bool,
            maxlen: Option<&Object<'py>>,
        ) -> PyResult<Self> {
            threads::enter();
            let (items, maxlen) = (items.or_empty(py), maxlen.map(checked_maxlen).transpose()?);
            let (source, options) = (Source { items: &items, priorities, key: key.as_ref() }, Options { reverse, ties: Ties::Added });
            let state = State::of_best(source, options, maxlen.unwrap_or(usize::MAX))?;
            Ok(Self { shared: Shared::holding(py, state), maxlen })
        }

        /// Add an entry and return its handle. O(1) amortized, with no comparison, until the heap is full.
        ///
        /// Past `maxlen` the back is dropped, as by `pop_back`. If that is the new entry, its handle is
        /// not alive. A priority is refused as by `PadovanHeap.push`.
        #[pyo3(signature = (item, priority = Optional(None)))]
        #[pyo3(text_signature = "($self, item, priority=padovan._omitted.OMITTED)")]
        fn push<'py>(&self, item: &Object<'py>, priority: Optional<'_, 'py>) -> PyResult<Handle> {
            let (py, priority) = (item.py(), self.shared.priority_of(item, priority)?);
            let mut state = self.shared.lock(py)?;
            let (handle, _dropped) = match state.offer(item, &priority, self.maxlen.unwrap_or(usize::MAX))? {
                Offered::Taken(id, dropped) => (Handle::to(py, &state, id), dropped),
                Offered::Refused => (Handle::dead(py, &state, runtime::now(py)), None),
            };
            drop(state);
            Ok(handle)
        }

        /// Push all of the entries, or none if one is refused.
        ///
        /// The arguments are those of `PadovanHeap.extend`. With a `maxlen` it takes O(maxlen)
        /// memory, however long the iterable is.
        #[pyo3(signature = (items, priorities = None))]
        fn extend<'py>(&self, items: &Object<'py>, priorities: Option<&Object<'py>>) -> PyResult<()> {
            let (py, key) = (items.py(), self.shared.key(items.py())?);
            let source = Source { items, priorities, key: key.as_ref() };
            match self.maxlen {
                Some(maxlen) => self.shared.extend_within(source, maxlen),
                None => source.read().and_then(|batch| self.shared.lock(py)?.extend(py, &batch, |_, _| Ok(()))),
            }
        }

        /// Return the (item, priority) that would leave last, or raise EmptyError.
        ///
        /// O(1) amortized. It makes the comparisons put off at this end, so a second one makes none.
        fn peek_back(&self, py: Python<'_>) -> PyResult<Pair> {
            self.at_back(py, |state, back| state.queue.pair(py, back))
        }

        /// Remove and return the (item, priority) that would leave last, or raise EmptyError.
        ///
        /// O(log n) amortized.
        fn pop_back(&self, py: Python<'_>) -> PyResult<Pair> {
            self.at_back(py, State::remove)
        }

        /// Return an independent heap of the same items and priorities. O(n), with no comparison.
        ///
        /// The copy keeps the comparisons made so far. This heap's handles do not work on it.
        fn copy(&self, py: Python<'_>) -> PyResult<Self> {
            Ok(Self { shared: self.shared.copy(py)?, maxlen: self.maxlen })
        }

        /// The most entries that the heap keeps, or None.
        #[getter]
        fn maxlen(&self) -> Option<usize> {
            self.maxlen
        }

        fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
            let state = self.__getstate__(py)?;
            let arguments = (py.get_type::<Self>(), (), [("maxlen", self.maxlen)].into_py_dict(py)?);
            (py.import("copyreg")?.getattr("__newobj_ex__")?, arguments, state).into_pyobject(py)
        }

        fn __setstate__(&self, state: &Object<'_>) -> PyResult<()> {
            let loaded = pickling::load(state)?;
            let fits = loaded.queue.options.ties == Ties::Added && self.maxlen.is_none_or(|maxlen| loaded.queue.len() <= maxlen);
            state_format::require(fits, "damaged pickle state: it has a tie rule, or more entries than maxlen")?;
            let _old = self.shared.lock(state.py())?.replace(loaded);
            Ok(())
        }
    }
}
