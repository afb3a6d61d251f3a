//! The methods that `PadovanHeap` and `DoubleEndedHeap` share, with their documentation.

use pyo3::types::{PyIterator, PyList, PyTuple};

use super::bounded::Offered;
use super::class::{HeapCore, read_priority};
use super::handle::{Handle, HandleArgument};
use super::pickling;
use super::source::Source;
use super::state::{EntryPair, State};
use crate::bindings::prelude::*;
use crate::bindings::queue::{Extent, Options, Returned};
use crate::bindings::runtime::{self, untracked};
use crate::store::Refusal;

type This<'a, 'py> = Call<'a, 'py, HeapCore>;
type List<'py> = Bound<'py, PyList>;

#[pymethods]
impl HeapCore {
    /// Add an entry and return its handle. O(1) amortized, with no comparison.
    ///
    /// Raises ValueError for NaN, and TypeError for a priority that has no order or is of a
    /// built-in kind that cannot be compared with those already here.
    ///
    /// >>> heap = PadovanHeap(key=len)
    /// >>> heap.push("pear").priority
    /// 4
    #[pyo3(signature = (item, priority = Optional(None)))]
    #[pyo3(text_signature = "($self, item, priority=padovan._omitted.OMITTED)")]
    fn push<'py>(
        this: This<'_, 'py>,
        item: &Object<'py>,
        priority: Optional<'_, 'py>,
    ) -> PyResult<Bound<'py, Handle>> {
        let py = this.py();
        Priority::with(
            this.priority_of(item, priority)?,
            #[inline(always)]
            |priority| {
                let mut state = this.lock()?;
                if this.maxlen().is_some_and(|maxlen| state.queue.len() >= maxlen) {
                    let offered = state.offer_when_full(item, priority)?;
                    let handle = match offered {
                        Offered::Taken(id, _) => Handle::to(py, &state, id),
                        Offered::Refused => Handle::dead(py, &state, runtime::now(py)),
                    };
                    drop(state);
                    return untracked::new(py, handle);
                }
                let id = state.queue.insert(item.clone().unbind(), priority)?;
                // A handle is not tracked, so making one runs no collection. The caller still holds the item.
                untracked::new(py, Handle::to(py, &state, id)).inspect_err(|_| drop(state.remove(id)))
            },
        )
    }

    /// Add entries as `extend` does, and return their handles in the same order.
    #[pyo3(signature = (items, priorities = None))]
    fn push_many<'py>(
        this: This<'_, 'py>,
        items: &Object<'py>,
        priorities: Option<&Object<'py>>,
    ) -> PyResult<List<'py>> {
        let py = this.py();
        let batch = Source::columns(items, priorities, this.key()?).read()?;
        let (handles, _dropped) = this.lock()?.extend(py, &batch, |state, ids| {
            let handles = results::list(py, ids.iter().map(|&id| Handle::to(py, state, id)))?;
            Ok((handles, state.trim(py, this.maxlen())?))
        })?;
        Ok(handles)
    }

    /// Add all of the entries, or none if one is refused. O(1) each, with no comparison.
    ///
    /// `priorities` must be as long as `items`. A mapping given alone, to a heap with no `key`,
    /// maps items to priorities. Another heap given alone contributes its entries.
    ///
    /// >>> heap = PadovanHeap()
    /// >>> heap.extend("ab", [3, 1])
    /// >>> heap.peek()
    /// ('b', 1)
    #[pyo3(signature = (items, priorities = None))]
    fn extend<'py>(
        this: This<'_, 'py>,
        items: &Object<'py>,
        priorities: Option<&Object<'py>>,
    ) -> PyResult<()> {
        let py = this.py();
        let source = Source::columns(items, priorities, this.key()?);
        let batch = match this.maxlen() {
            None => source.read()?,
            // The source is sifted apart from the heap, so that a failure half-way changes nothing.
            maxlen => {
                let options = this.lock()?.queue.options;
                State::from_source(source, options, maxlen)?.into_batch(py)?
            }
        };
        let _dropped = this.lock()?.extend(py, &batch, |state, _| state.trim(py, this.maxlen()))?;
        Ok(())
    }

    /// Return the front (item, priority), or raise EmptyError.
    ///
    /// O(1) amortized. It makes the comparisons put off so far, so a second peek makes none.
    ///
    /// >>> PadovanHeap({"a": 3, "b": 1}).peek()
    /// ('b', 1)
    fn peek(this: This<'_, '_>) -> PyResult<EntryPair> {
        this.at_front(|state, front| Ok(state.queue.pair(this.py(), front)))
    }

    /// Return the handle of the front entry, or raise EmptyError. It costs what `peek` does.
    fn peek_handle(this: This<'_, '_>) -> PyResult<Handle> {
        this.at_front(|state, front| Ok(Handle::to(this.py(), state, front)))
    }

    /// Return the first `count` entries in order, and leave them and their handles as they are.
    ///
    /// O(log n) amortized each; popping them afterwards needs no further comparison.
    fn peek_many<'py>(this: This<'_, 'py>, count: Count) -> PyResult<List<'py>> {
        this.lock()?.queue.peek_many(this.py(), count.0, |queue, id| queue.pair(this.py(), id))
    }

    /// Remove and return the front (item, priority), or raise EmptyError. O(log n) amortized.
    ///
    /// >>> PadovanHeap({"a": 3, "b": 1}, reverse=True).pop()
    /// ('a', 3)
    fn pop(this: This<'_, '_>) -> PyResult<EntryPair> {
        this.lock()?.pop(this.py())?.ok_or_else(|| errors::empty("heap"))
    }

    /// Remove and return the first `count` entries in order, or all if there are fewer.
    ///
    /// O(log n) amortized each. If a comparison raises, none is removed.
    fn pop_many<'py>(this: This<'_, 'py>, count: Count) -> PyResult<List<'py>> {
        this.pop_front(Extent::Count(count.0))
    }

    /// Remove and return, in order and in one step, every entry up to and including the priority `bound`.
    ///
    /// O(log n) amortized each. If a comparison raises, none is removed.
    ///
    /// >>> PadovanHeap({"a": 3, "b": 1, "c": 2}).pop_until(2)
    /// [('b', 1), ('c', 2)]
    fn pop_until<'py>(this: This<'_, 'py>, bound: Object<'py>) -> PyResult<List<'py>> {
        this.pop_front(Extent::Until(&Priority::new(bound)?))
    }

    /// Return an iterator that pops one entry at each step. Pushing meanwhile is fine.
    ///
    /// >>> list(PadovanHeap({"a": 3, "b": 1}).drain())
    /// [('b', 1), ('a', 3)]
    fn drain(this: This<'_, '_>) -> Drain {
        Drain::new(this.object, |heap| {
            let entry = Call::from(heap.cast::<Self>()?).lock()?.pop(heap.py())?;
            entry.map(|entry| entry.into_bound_py_any(heap.py())).transpose()
        })
    }

    /// Push, then pop. O(log n) amortized.
    ///
    /// The new entry comes straight back only if it is strictly ahead of all others.
    ///
    /// >>> PadovanHeap({"a": 3}).pushpop("b", 1)
    /// ('b', 1)
    #[pyo3(signature = (item, priority = Optional(None)))]
    #[pyo3(text_signature = "($self, item, priority=padovan._omitted.OMITTED)")]
    fn pushpop<'py>(
        this: This<'_, 'py>,
        item: &Object<'py>,
        priority: Optional<'_, 'py>,
    ) -> PyResult<EntryPair> {
        Priority::with(this.priority_of(item, priority)?, |priority| {
            let mut state = this.lock()?;
            match state.queue.front(this.py())? {
                Some(front) if !state.queue.is_ahead(priority, front)? => {
                    Ok(state.exchange(front, item, priority)?.0)
                }
                _ => Ok(Pair(item.clone().unbind(), Returned::Object(priority.object.clone().unbind()))),
            }
        })
    }

    /// Pop, then push. Raises EmptyError, and adds nothing, if the heap is empty. O(log n) amortized.
    ///
    /// >>> PadovanHeap({"a": 3}).replace("b", 1)
    /// ('a', 3)
    #[pyo3(signature = (item, priority = Optional(None)))]
    #[pyo3(text_signature = "($self, item, priority=padovan._omitted.OMITTED)")]
    fn replace<'py>(
        this: This<'_, 'py>,
        item: &Object<'py>,
        priority: Optional<'_, 'py>,
    ) -> PyResult<EntryPair> {
        let priority = Priority::new(this.priority_of(item, priority)?)?;
        this.at_front(|state, front| Ok(state.exchange(front, item, &priority)?.0))
    }

    /// Remove and return the handle's (item, priority). O(log n) amortized, with no comparison.
    ///
    /// Raises InvalidHandleError if the entry is gone or belongs to another heap.
    ///
    /// >>> heap = PadovanHeap({"a": 3})
    /// >>> heap.remove(heap.push("b", 5))
    /// ('b', 5)
    fn remove<'py>(this: This<'_, 'py>, handle: HandleArgument<'_, 'py>) -> PyResult<EntryPair> {
        this.at_handle(&handle, |state, id| Ok(state.remove(id)))
    }

    /// Remove the handle's entry if it is still here, in one step, and return whether it was.
    ///
    /// The live handle of another heap raises InvalidHandleError.
    fn discard<'py>(this: This<'_, 'py>, handle: HandleArgument<'_, 'py>) -> PyResult<bool> {
        let mut state = this.lock()?;
        let removed = handle.get().try_redeem(&state).map(|id| state.remove(id));
        drop(state);
        match removed {
            Err(Refusal::Foreign) if handle.get().is_alive(this.py())? => {
                Err(handle.get().refused(Refusal::Foreign))
            }
            _ => Ok(removed.is_ok()),
        }
    }

    /// Change an entry's priority in either direction. It never calls a `<` of yours.
    ///
    /// With no priority given it is `key(item)` again, or with no key the entry's own priority,
    /// read again. Call that after changing a priority in place, before any other call.
    ///
    /// O(log n) amortized, or O(1) toward the front for numbers, strings, times and tuples of them.
    ///
    /// >>> heap = PadovanHeap({"a": 3, "b": 1})
    /// >>> heap.update(heap.peek_handle(), 9)
    /// >>> heap.peek()
    /// ('a', 3)
    #[pyo3(signature = (handle, priority = Optional(None)))]
    #[pyo3(text_signature = "($self, handle, priority=padovan._omitted.OMITTED)")]
    fn update<'py>(
        this: This<'_, 'py>,
        handle: HandleArgument<'_, 'py>,
        priority: Optional<'_, 'py>,
    ) -> PyResult<()> {
        let priority = match priority.0 {
            Some(given) => Priority::new(given.to_owned())?,
            None => Priority::new(this.read_again(&handle)?)?,
        };
        this.at_handle(&handle, |state, id| state.queue.update(id, &priority)).map(drop)
    }

    /// Lower an entry's priority, or leave it equal; a higher one raises ValueError.
    ///
    /// O(1) amortized, or O(log n) with `reverse=True`, where it is a move back.
    ///
    /// >>> heap = PadovanHeap({"a": 3})
    /// >>> heap.decrease_key(heap.push("b", 5), 1)
    /// >>> heap.peek()
    /// ('b', 1)
    fn decrease_key<'py>(
        this: This<'_, 'py>,
        handle: HandleArgument<'_, 'py>,
        priority: Object<'py>,
    ) -> PyResult<()> {
        this.move_as_promised(handle, priority, Promise::Decrease)
    }

    /// Raise an entry's priority, or leave it equal; a lower one raises ValueError.
    ///
    /// O(log n) amortized, or O(1) with `reverse=True`, where it is a move forward.
    fn increase_key<'py>(
        this: This<'_, 'py>,
        handle: HandleArgument<'_, 'py>,
        priority: Object<'py>,
    ) -> PyResult<()> {
        this.move_as_promised(handle, priority, Promise::Increase)
    }

    /// Read every priority again, as `update(handle)` does, or none if one is refused.
    ///
    /// O(n), with no comparison. The order among equal priorities stays as it was.
    fn refresh(this: This<'_, '_>) -> PyResult<()> {
        let py = this.py();
        let mut released = Vec::new();
        let State { queue, key, .. } = &mut *this.lock()?;
        queue.refresh(py, &mut released, |queue, id| read_priority(key.as_ref(), py, queue.pair(py, id)))
    }

    /// Return a handle to each entry, in no promised order. O(n), with no comparison.
    fn handles<'py>(this: This<'_, 'py>) -> PyResult<List<'py>> {
        this.list(|state, id| Handle::to(this.py(), state, id))
    }

    /// Remove every entry and give the memory back. O(n).
    fn clear(this: This<'_, '_>) -> PyResult<()> {
        let mut state = this.lock()?;
        let successor = State::empty(this.py(), state.queue.options, state.key(this.py()))?;
        let _old = state.replace(successor);
        drop(state);
        Ok(())
    }

    /// Whether the highest priority is the front.
    #[getter]
    fn reverse(this: This<'_, '_>) -> PyResult<bool> {
        Ok(this.lock()?.queue.options.reverse)
    }

    /// Which of equal priorities leaves first: the one "added" first, or "changed" longest ago.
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
        this.lock()?.queue.check(this.py())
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
        let queue = &this.lock()?.queue;
        Viewer { py, max_nodes, rows, entry: &|id| queue.pair(py, id).into_pyobject(py), value: None }
            .heap(&queue.heap)
    }

    fn __len__(this: This<'_, '_>) -> usize {
        this.state().count()
    }

    fn __contains__<'py>(this: This<'_, 'py>, handle: HandleArgument<'_, 'py>) -> PyResult<bool> {
        Ok(handle.get().try_redeem(&*this.lock()?).is_ok())
    }

    fn __iter__<'py>(this: This<'_, 'py>) -> PyResult<Bound<'py, PyIterator>> {
        this.list(|state, id| state.queue.pair(this.py(), id))?.try_iter()
    }

    fn __repr__(this: This<'_, '_>) -> PyResult<String> {
        let reverse =
            this.state().acquire_unless_stuck(this.py())?.is_some_and(|state| state.queue.options.reverse);
        let limit = this.maxlen().map_or_else(String::new, |maxlen| format!(", maxlen {maxlen}"));
        Ok(format!(
            "<{}: {}{limit}>",
            this.object.get_type().name()?,
            inspect::summary(this.state().count(), reverse)
        ))
    }

    fn __sizeof__(this: This<'_, '_>) -> PyResult<Number> {
        Ok(int(size_of::<Self>() + size_of_val(this.state()) + this.lock()?.queue.allocated_bytes()))
    }

    fn __copy__<'py>(this: This<'_, 'py>) -> PyResult<Object<'py>> {
        this.object.call_method0(Text("copy"))
    }

    fn __getstate__<'py>(this: This<'_, 'py>) -> PyResult<Bound<'py, PyTuple>> {
        pickling::save(this.py(), this.state())
    }

    fn __setstate__(this: This<'_, '_>, state: &Object<'_>) -> PyResult<()> {
        pickling::load_into(this.state(), state, this.maxlen())
    }

    /// A locked heap is in use, so its objects may count as held from outside.
    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.0.watch.traverse(&visit)?;
        let Some(state) = self.0.state.try_acquire() else { return Ok(()) };
        visit.call(state.key.as_ref().map(|key| &key.0))?;
        state.queue.traverse(&visit)
    }

    fn __clear__(&self, py: Python<'_>) -> PyResult<()> {
        self.0.watch.doom_for_good();
        let empty = State::empty(py, Options::default(), None)?;
        let _old = self.0.state.try_acquire().map(|mut state| state.replace(empty));
        Ok(())
    }
}
