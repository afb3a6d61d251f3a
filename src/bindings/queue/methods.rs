//! The Python methods that every container of objects has, with their docstrings.
//!
//! They are in a macro because pyo3 takes one block of methods for each class. A common base class would show in
//! errors and in `help`, and the interpreter calls an inherited method more slowly.

// A class imports these together with the macro.
pub use super::prelude::*;
pub use crate::bindings::common::inspect::PyStats;
pub use crate::bindings::common::iterator::HeapIterator;
pub use crate::bindings::common::view::{self, DRAWN_NODES, View};

/// Gives a class its own methods and the shared ones. `$parts` names the two parts of an entry.
macro_rules! queue_methods {
    (impl $class:ident as $name:literal of $parts:literal { $($own_methods:tt)* }) => {
        #[pymethods]
        impl $class {
            $($own_methods)*

            #[doc = concat!("Return the first `count` (", $parts, ") entries in order, and leave them as they are.")]
            ///
            /// O(log n) amortized each; popping them afterwards needs no further comparison.
            ///
            #[doc = concat!(">>> ", $name, r#"({"a": 3, "b": 1, "c": 2}).peek_many(2)"#)]
            /// [('b', 1), ('c', 2)]
            fn peek_many<'py>(this: Call<'_, 'py, Self>, count: Count) -> PyResult<Bound<'py, PyList>> {
                this.lock()?.peek_many(this.py(), count.0)
            }

            #[doc = concat!("Return an iterator over the (", $parts, ") entries from the front, which leaves them here.")]
            ///
            /// The first k take O(k log n) amortized. Using it after any change of the entries raises RuntimeError.
            ///
            #[doc = concat!(">>> list(", $name, r#"({"a": 3, "b": 1, "c": 2}).in_order())"#)]
            /// [('b', 1), ('c', 2), ('a', 3)]
            fn in_order(this: Call<'_, '_, Self>) -> PyResult<HeapIterator> {
                queue::in_order(this, |queue, py, id| queue.pair(py, id))
            }

            /// Remove and return the first `count` entries in order, or all if there are fewer.
            ///
            /// O(log n) amortized each. If a comparison raises, none is removed.
            ///
            #[doc = concat!(">>> ", $name, r#"({"a": 3, "b": 1}).pop_many(5)"#)]
            /// [('b', 1), ('a', 3)]
            fn pop_many<'py>(this: Call<'_, 'py, Self>, count: Count) -> PyResult<Option<Bound<'py, PyList>>> {
                queue::pop_front(this.py(), this.contents(), count.0, None)
            }

            /// Remove and return, in order and in one step, every entry up to and including the priority `bound`.
            ///
            /// A key function is not applied to the bound.
            /// O(log n) amortized each. If a comparison raises, none is removed.
            ///
            #[doc = concat!(">>> ", $name, r#"({"a": 3, "b": 1, "c": 2}).pop_until(2)"#)]
            /// [('b', 1), ('c', 2)]
            fn pop_until<'py>(
                this: Call<'_, 'py, Self>,
                bound: Object<'py>,
            ) -> PyResult<Option<Bound<'py, PyList>>> {
                queue::pop_front(this.py(), this.contents(), usize::MAX, Some(&ValidPriority::new(bound)?))
            }

            /// Return an iterator that pops one entry at each step. Adding or changing entries meanwhile is fine.
            ///
            #[doc = concat!(">>> list(", $name, r#"({"a": 3, "b": 1}).drain())"#)]
            /// [('b', 1), ('a', 3)]
            fn drain(this: Call<'_, '_, Self>) -> HeapIterator {
                HeapIterator::new(this, |this| Ok(this.lock()?.pop(this.py())?.map(|removed| removed.pair)))
            }

            #[doc = concat!("Remove each entry for which `predicate(", $parts, ")` is true, and return how many.")]
            ///
            /// O(n), with no comparison. If the predicate raises, none is removed. It may not use this container.
            ///
            #[doc = concat!(">>> ", $name, r#"({"a": 3, "b": 1, "c": 5}).remove_if(lambda _, number: number > 2)"#)]
            /// 2
            fn remove_if(this: Call<'_, '_, Self>, predicate: Predicate<'_>) -> PyResult<Int> {
                queue::remove_if(this.lock()?, &predicate.0)
            }

            /// Read every priority again, through the key function if there is one, or none if one is refused.
            ///
            /// O(n), with no comparison. The order among equal priorities stays as it was.
            fn refresh(this: Call<'_, '_, Self>) -> PyResult<()> {
                queue::refresh(this.py(), this.contents())
            }

            /// Remove every entry and give the memory back. O(n).
            fn clear(this: Call<'_, '_, Self>) -> PyResult<()> {
                queue::install_and_unlock(this.lock()?, |old| Ok(old.sibling(this.py())?))
            }

            /// Whether the highest priority is the front.
            #[getter]
            fn reverse(this: Call<'_, '_, Self>) -> PyResult<bool> {
                Ok(this.lock()?.options().reverse)
            }

            /// The rule for equal priorities: "added", "changed" or "newest".
            #[getter]
            fn ties(this: Call<'_, '_, Self>) -> PyResult<Text<&'static str>> {
                Ok(Text(this.lock()?.options().ties.name()))
            }

            /// Return the shape of the heap. O(n), with no comparison.
            fn stats(this: Call<'_, '_, Self>) -> PyResult<PyStats> {
                Ok(this.lock()?.stats().into())
            }

            /// Verify every invariant; AssertionError names a broken one. O(n), one comparison an edge.
            fn check(this: Call<'_, '_, Self>) -> PyResult<()> {
                this.lock()?.check(this.py())
            }

            /// Return a drawing of up to `max_nodes` nodes as SVG. It compares and changes nothing.
            #[pyo3(signature = (max_nodes = Count(DRAWN_NODES)), text_signature = "($self, max_nodes=200)")]
            fn to_svg<'py>(this: Call<'_, 'py, Self>, max_nodes: Count) -> PyResult<Object<'py>> {
                view::draw("svg", this.object, max_nodes.0)
            }

            fn _repr_html_<'py>(this: Call<'_, 'py, Self>) -> PyResult<Object<'py>> {
                view::draw("html", this.object, DRAWN_NODES)
            }

            fn _view<'py>(this: Call<'_, 'py, Self>, max_nodes: Count, rows: Count) -> PyResult<View<'py>> {
                this.lock()?.view(this.py(), max_nodes, rows)
            }

            fn __len__(this: Call<'_, '_, Self>) -> usize {
                this.contents().count()
            }
        }
    };
}
pub(crate) use queue_methods;
