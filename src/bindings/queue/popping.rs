//! Removing many entries from the front, all or none.

use super::prelude::*;
use crate::bindings::priority::snapshot::Snapshot;
use crate::bindings::runtime::objects::HiddenList;

/// Entries that have left, with all that it takes to put them back.
///
/// An entry's objects move to its pair in the result. If the log held them too, releasing them would be long
/// work after the last check for signals.
#[derive_where::derive_where(Default)]
struct Popped<'py, X: Payload> {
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

/// Removes up to `count` entries from the front, and none that is behind the bound.
pub fn pop_front<'py, X: Payload>(
    py: Python<'py>,
    queue: &Lock<Queue<X>>,
    count: usize,
    bound: Option<&ValidPriority<'py>>,
) -> PyResult<Option<Bound<'py, PyList>>> {
    let pop = |popped: &mut Popped<'py, X>, queue: &mut _| popped.pop(py, queue, count, bound);
    let popped = interrupt::undone_if_interrupted(py, queue, pop, Popped::undo, |_, _| {})?;
    Ok(popped.pairs.map(HiddenList::reveal))
}

impl<'py, X: Payload> Popped<'py, X> {
    fn pop(
        &mut self,
        py: Python<'py>,
        queue: &mut Queue<X>,
        count: usize,
        bound: Option<&ValidPriority<'py>>,
    ) -> PyResult<()> {
        let bound = bound.map(|bound| queue.check_kind(bound).map(|()| queue.probe(bound))).transpose()?;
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
