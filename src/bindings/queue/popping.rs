//! Removing many entries from the front, all or none.

use std::convert::Infallible;

use super::calls::Queue;
use super::entry::{Entry, Payload, Slot, Slots};
use super::order::Side;
use crate::bindings::common::prelude::*;
use crate::bindings::priority::ValidPriority;
use crate::bindings::priority::snapshot::Snapshot;
use crate::bindings::runtime::objects::HiddenList;
use crate::store::Record;

/// How far from the front to go.
#[derive(Clone, Copy)]
pub enum PopLimit<'a, 'py> {
    Count(usize),
    /// Every entry that is not behind this.
    Until(&'a ValidPriority<'py>),
}

/// Entries that have left, with all that it takes to put them back.
///
/// An entry's objects move to its pair in the result. If the log held them too, releasing them would be long
/// work after the last check for signals.
pub struct Popped<'py, X: Payload> {
    taken: Vec<Record<Slot<X>>>,
    pairs: Option<HiddenList<'py>>,
    /// One for each of the first entries of `taken`, whose slots have been freed.
    remains: Vec<Remains<X>>,
    /// The stored priorities that the pairs do not hold.
    hidden: Vec<Object<'py>>,
}

/// The part of an entry that its pair does not hold.
struct Remains<X: Payload> {
    rest: X::Rest,
    priority: KeptIn,
}

/// Where the stored priority of a popped entry is.
enum KeptIn {
    /// It was a plain float.
    Bits,
    Pair,
    Hidden,
}

impl<X: Payload> Default for Popped<'_, X> {
    fn default() -> Self {
        Self { taken: Vec::new(), pairs: None, remains: Vec::new(), hidden: Vec::new() }
    }
}

impl<'py, X: Payload> IntoPyObject<'py> for Popped<'py, X> {
    type Target = PyAny;
    type Output = Object<'py>;
    type Error = Infallible;

    fn into_pyobject(self, py: Python<'py>) -> Result<Object<'py>, Infallible> {
        self.pairs.map(HiddenList::reveal).into_pyobject(py)
    }
}

/// Removes the first entries, as far as `limit` goes.
pub fn pop_front<'py, X: Payload>(
    py: Python<'py>,
    queue: &Lock<Queue<X>>,
    limit: PopLimit<'_, 'py>,
) -> PyResult<Popped<'py, X>> {
    let pop = |queue: &mut _, popped: &mut Popped<'py, X>| popped.pop(py, queue, limit);
    interrupt::undone_if_interrupted(py, queue, pop, |queue, popped| popped.undo(queue), |_, _| {})
}

impl<'py, X: Payload> Popped<'py, X> {
    fn pop(&mut self, py: Python<'py>, queue: &mut Queue<X>, limit: PopLimit<'_, 'py>) -> PyResult<()> {
        let (count, bound) = match limit {
            PopLimit::Count(count) => (count, None),
            PopLimit::Until(bound) => {
                queue.check_kind(bound)?;
                (usize::MAX, Some(queue.probe(bound)))
            }
        };
        let is_wanted = |store: &Slots<X>, Record { id, .. }| {
            bound.map_or(Ok(true), |bound| Ok(!bound.lies(Side::Ahead, store, id)?))
        };
        let pairs = &self.pairs.insert(HiddenList::new(py)?);
        queue.heap.take_front(&mut self.taken, &mut queue.order(py), count, is_wanted)?;
        self.remains = try_vec(self.taken.len())?;
        let hides_priorities = queue.key.is_some() && X::HAS_VALUE;
        for (position, &Record { id, .. }) in self.taken.iter().enumerate() {
            signals::poll(py, position)?;
            self.hidden.try_reserve(1).map_err(|_| OutOfMemory::Workspace)?;
            pairs.append(queue.pair(py, queue.id_of(id))?)?;
            let Entry { payload, priority } = queue.release(id);
            let priority = match priority.map(|stored| stored.into_bound(py)) {
                None => KeptIn::Bits,
                Some(stored) if !hides_priorities && Snapshot::of(&stored).is_none() => KeptIn::Pair,
                Some(stored) => {
                    self.hidden.push(stored);
                    KeptIn::Hidden
                }
            };
            self.remains.push(Remains { rest: payload.into_rest(py), priority });
        }
        Ok(())
    }

    fn undo(&mut self, queue: &mut Queue<X>) {
        while let Some(Remains { rest, priority }) = self.remains.pop() {
            let position = self.remains.len();
            let pair = self.pairs.as_ref().and_then(|pairs| pairs.get_item(position).ok()?.extract().ok());
            let (item, shown): (Py<PyAny>, Object<'py>) = pair.expect("no one else can reach the result");
            let priority = match priority {
                KeptIn::Bits => None,
                KeptIn::Pair => Some(shown.clone().unbind()),
                KeptIn::Hidden => self.hidden.pop().map(Bound::unbind),
            };
            let id = self.taken[position].id;
            let entry = Entry { payload: X::rebuild(item, shown.unbind(), rest), priority };
            queue.heap.store_mut().reinstate(id, entry);
            queue.register(id);
        }
        queue.heap.put_back(&self.taken);
    }
}
