//! The methods that `PadovanHeap` and `DoubleEndedHeap` have in common, with their documentation.
//!
//! A base class would show its own name in errors, and pyo3 takes one block of methods for a class.

/// Wraps a class's own methods. It needs a field `shared`, and a method `copy`.
macro_rules! with_common_methods {
    (impl $class:ident { $($own:tt)* }) => {
        const _: () = {
            use pyo3::types::{PyIterator, PyList, PyTuple};
            use pyo3::{IntoPyObjectExt, PyTraverseError, PyVisit};

            use super::handle::HandleArgument;
            use crate::bindings::common::drain::Drain;
            use crate::bindings::common::inspect::{self, Stats};
            use crate::bindings::common::view::{self, View, DRAWN_NODES};
            use crate::bindings::queue::Extent;

            #[pymethods]
            impl $class {
                $($own)*

                /// Return the front (item, priority), or raise EmptyError.
                ///
                /// O(1) amortized. It makes the comparisons put off so far, so a second peek makes none.
                fn peek(&self, py: Python<'_>) -> PyResult<Pair> {
                    self.shared.at_front(py, |state, front| Ok(state.queue.pair(py, front)))
                }

                /// Remove and return the front (item, priority), or raise EmptyError. O(log n) amortized.
                fn pop(&self, py: Python<'_>) -> PyResult<Pair> {
                    self.shared.lock(py)?.pop(py)?.ok_or_else(|| errors::empty("heap"))
                }

                /// Remove and return the first `count` entries in order, or all if there are fewer.
                ///
                /// O(log n) amortized each. If a comparison raises, none is removed.
                fn pop_many<'py>(&self, py: Python<'py>, count: Count) -> PyResult<Bound<'py, PyList>> {
                    self.shared.pop_front(py, Extent::Count(count.0))
                }

                /// Remove and return, in order and in one step, every entry up to and including the priority `bound`.
                ///
                /// O(log n) amortized each. If a comparison raises, none is removed.
                fn pop_until<'py>(&self, bound: Object<'py>) -> PyResult<Bound<'py, PyList>> {
                    self.shared.pop_front(bound.py(), Extent::Until(&Priority::new(bound)?))
                }

                /// Return the first `count` entries in order, and leave them and their handles as they are.
                ///
                /// O(log n) amortized each; popping them afterwards needs no further comparison.
                fn peek_many<'py>(&self, py: Python<'py>, count: Count) -> PyResult<Bound<'py, PyList>> {
                    self.shared.lock(py)?.queue.peek_many(py, count.0, |queue, id| queue.pair(py, id))
                }

                /// Return an iterator that pops one entry at each step. Pushing meanwhile is fine.
                fn drain(this: &Bound<'_, Self>) -> Drain {
                    Drain::new(this, |heap| {
                        let py = heap.py();
                        let pair = heap.cast::<Self>()?.get().shared.lock(py)?.pop(py)?;
                        pair.map(|pair| pair.into_bound_py_any(py)).transpose()
                    })
                }

                /// Remove and return the handle's (item, priority). O(log n) amortized, with no comparison.
                ///
                /// Raises InvalidHandleError if the entry is gone or belongs to another heap.
                fn remove(&self, handle: HandleArgument<'_, '_>) -> PyResult<Pair> {
                    self.shared.at_handle(&handle, |state, id| Ok(state.remove(id)))
                }

                /// Change an entry's priority in either direction. It never calls a `<` of yours.
                ///
                /// With no priority given it is `key(item)` again, or with no key the entry's own priority,
                /// read again. Call that after changing a priority in place, before any other call.
                ///
                /// O(log n) amortized, or O(1) toward the front for numbers, strings, times and tuples of them.
                #[pyo3(signature = (handle, priority = Optional(None)))]
                #[pyo3(text_signature = "($self, handle, priority=padovan._omitted.OMITTED)")]
                fn update<'py>(&self, handle: HandleArgument<'_, 'py>, priority: Optional<'_, 'py>) -> PyResult<()> {
                    self.shared.update(&handle, priority)
                }

                /// Return a handle to each entry, in no promised order. O(n), with no comparison.
                fn handles<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
                    self.shared.list(py, |state, id| Handle::to(py, state, id))
                }

                /// Remove every entry and give the memory back. O(n).
                fn clear(&self, py: Python<'_>) -> PyResult<()> {
                    self.shared.clear(py)
                }

                /// Whether the highest priority is the front.
                #[getter]
                fn reverse(&self, py: Python<'_>) -> PyResult<bool> {
                    Ok(self.shared.lock(py)?.queue.options.reverse)
                }

                /// Return the shape of the heap. O(n), with no comparison.
                fn stats(&self, py: Python<'_>) -> PyResult<Stats> {
                    Ok(Stats(self.shared.lock(py)?.queue.heap.stats()))
                }

                /// Verify every invariant; AssertionError names a broken one. O(n), one comparison an edge.
                fn check(&self, py: Python<'_>) -> PyResult<()> {
                    self.shared.lock(py)?.queue.check(py)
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
                    let queue = &self.shared.lock(py)?.queue;
                    View::of_heap(py, &queue.heap, max_nodes.0, rows.0, |id| queue.pair(py, id))
                }

                fn __len__(&self) -> usize {
                    self.shared.0.count()
                }

                fn __contains__(&self, handle: HandleArgument<'_, '_>) -> PyResult<bool> {
                    Ok(handle.0.get().try_redeem(&*self.shared.lock(handle.0.py())?).is_ok())
                }

                fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
                    self.shared.list(py, |state, id| state.queue.pair(py, id))?.try_iter()
                }

                fn __repr__(&self) -> String {
                    let reverse = self.shared.0.try_acquire().is_some_and(|state| state.queue.options.reverse);
                    format!("<{}: {}{}>", stringify!($class), inspect::summary(self.shared.0.count(), reverse), self.limit())
                }

                fn __sizeof__(&self, py: Python<'_>) -> PyResult<usize> {
                    Ok(size_of::<Self>() + size_of_val(&**self.shared.0) + self.shared.lock(py)?.queue.allocated_bytes())
                }

                fn __copy__(&self, py: Python<'_>) -> PyResult<Self> {
                    self.copy(py)
                }

                fn __getstate__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
                    pickling::save(py, &self.shared.0)
                }

                fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
                    self.shared.traverse(&visit)
                }

                fn __clear__(&self, py: Python<'_>) -> PyResult<()> {
                    self.shared.break_cycles(py)
                }
            }
        };
    };
}

pub(super) use with_common_methods;
