//! The Python class `PadovanHeap`, and the methods that it does not share with the other heap.

use super::shared_methods::*;
use super::steps;

/// A priority queue of (item, priority) entries, with handles for changing or removing them.
///
/// The front is the lowest priority, or the highest with `reverse=True`. A priority needs only
/// `<`; items are never compared. Where no priority is given it is `key(item)`, computed once, or
/// else the item itself. Equal priorities leave in the order they were added; with
/// `ties="changed"` in the order they were last set, and with `ties="newest"` in the opposite of that.
/// Iteration has no order; `in_order` has.
///
/// `items` and `priorities` are added as by `extend`. A call that raises changes no entry.
#[pyclass(module = "padovan", name = "PadovanHeap", frozen, generic, weakref)]
pub struct PyPadovanHeap {
    cell: FlatDrop<Arc<HeapCell>>,
}

heap_methods! {
    new "(items=(), priorities=None, *, key=None, reverse=False, ties='added')";
    from_entries "($cls, entries, *, key=None, reverse=False, ties='added')";
    impl PyPadovanHeap as "PadovanHeap" {
        /// Move all entries of `other` into this heap. O(1) amortized, with no comparison.
        ///
        /// `other` is left empty and usable, and its handles now belong to this heap. Raises
        /// ValueError for the heap itself or one with the opposite `reverse`.
        ///
        /// >>> heap, other = PadovanHeap({"a": 3}), PadovanHeap({"b": 1})
        /// >>> heap.meld(other)
        /// >>> heap.peek(), len(other)
        /// (('b', 1), 0)
        fn meld(this: Call<'_, '_, Self>, other: &Bound<'_, Self>) -> PyResult<()> {
            steps::meld(this.py(), &this.cell, &other.get().cell)
        }

        fn __reduce__<'py>(this: Call<'_, 'py, Self>) -> PyResult<Bound<'py, PyTuple>> {
            let py = this.py();
            tuple!(py, py.get_type::<Self>(), (), Self::__getstate__(this)?)
        }
    }
}
