//! The Python class `DoubleEndedHeap`, and the methods that it does not share with the other heap.

use super::shared_methods::*;
use crate::bindings::common::arguments::MaxLen;

/// A priority queue with a back as well as a front, and optionally a size limit.
///
/// The entries form one sequence, so the back is the entry that `pop` would give last. An end that is
/// never asked for costs no comparison. Once the back is in use, each change of priority is O(log n).
/// All else is as in `PadovanHeap`, but that it cannot meld.
///
/// Past `maxlen` entries the back is dropped, as by `pop_back`. If that is the new entry, its handle is
/// not alive. `extend` then takes O(maxlen) memory, however long the iterable is. `pushpop` and `replace`
/// keep the length, and so never drop the back.
///
/// >>> heap = DoubleEndedHeap({"a": 3}, maxlen=1)
/// >>> heap.push("b", 1).alive, heap.push("c", 5).alive
/// (True, False)
#[pyclass(module = "padovan", name = "DoubleEndedHeap", frozen, generic, weakref)]
pub struct PyDoubleEndedHeap {
    cell: FlatDrop<Arc<HeapCell>>,
}

heap_methods! {
    new "(items=(), priorities=None, *, key=None, reverse=False, maxlen=None, ties='added')";
    from_entries "($cls, entries, *, key=None, reverse=False, maxlen=None, ties='added')";
    impl PyDoubleEndedHeap as "DoubleEndedHeap" with maxlen {
        /// Return the (item, priority) that would leave last, or raise EmptyError. O(1) amortized.
        fn peek_back<'py>(this: Call<'_, 'py, Self>) -> PyResult<Object<'py>> {
            let mut queue = this.lock()?;
            let back = queue.back(this.py())?.ok_or_else(empty)?;
            queue.pair(this.py(), back)
        }

        /// Remove and return the (item, priority) that would leave last, or raise EmptyError.
        ///
        /// >>> DoubleEndedHeap({"a": 3, "b": 1}).pop_back()
        /// ('a', 3)
        fn pop_back<'py>(this: Call<'_, 'py, Self>) -> PyResult<Removed<'py>> {
            let mut queue = this.lock()?;
            let back = queue.back(this.py())?.ok_or_else(empty)?;
            queue.remove(this.py(), back)
        }

        /// As `push`, but return the (item, priority) that `maxlen` dropped, or None.
        ///
        /// The entry that was dropped may be the new one.
        ///
        /// >>> best = DoubleEndedHeap({"a": 3}, maxlen=2)
        /// >>> best.offer("b", 1), best.offer("c", 2), best.offer("d", 9)
        /// (None, ('a', 3), ('d', 9))
        #[pyo3(signature = (item, priority = Optional(None)))]
        #[pyo3(text_signature = "($self, item, priority=padovan._omitted.OMITTED)")]
        fn offer<'py>(
            this: Call<'_, 'py, Self>,
            item: &Object<'py>,
            priority: Optional<'_, 'py>,
        ) -> PyResult<Option<Removed<'py>>> {
            let priority = ValidPriority::new(this.priority_of(item, priority)?)?;
            let mut queue = this.lock()?;
            if !queue.is_full() {
                return queue.insert(item.clone().unbind(), &priority).map(|_| None);
            }
            Ok(Some(match queue.displace_back(item.clone().unbind(), &priority)? {
                Some((dropped, _)) => dropped,
                None => Removed::never_added(item, priority.original())?,
            }))
        }

        /// The most entries that the heap keeps, or None.
        #[getter]
        fn maxlen(this: Call<'_, '_, Self>) -> PyResult<Option<Int>> {
            Ok(this.lock()?.maxlen().map(Int))
        }

        fn _known_back<'py>(this: Call<'_, 'py, Self>) -> PyResult<Option<Object<'py>>> {
            let queue = this.lock()?;
            queue.known_back().map(|id| queue.pair(this.py(), id)).transpose()
        }

        fn __reduce__<'py>(this: Call<'_, 'py, Self>) -> PyResult<Bound<'py, PyTuple>> {
            let py = this.py();
            let keywords = py.get_type::<PyDict>().call0()?;
            let maxlen = this.lock()?.maxlen();
            keywords.set_item(Text("maxlen"), maxlen.map(Int))?;
            let arguments = tuple!(py, py.get_type::<Self>(), (), keywords)?;
            tuple!(py, imported(py, "copyreg", "__newobj_ex__")?, arguments, Self::__getstate__(this)?)
        }
    }
}
