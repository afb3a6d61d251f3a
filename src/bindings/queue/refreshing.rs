//! Reading every priority again, or none.

use super::key_rules::KeyRules;
use super::prelude::*;
use crate::bindings::priority::check_first_elements;

/// A priority as an entry holds it.
type Stored = (Option<Py<PyAny>>, Abbreviation);

#[derive_where::derive_where(Default)]
struct Refresh<'py, X> {
    slots: Vec<Slot<X>>,
    new: Vec<ValidPriority<'py>>,
    /// The priorities that the first of the entries had.
    old: Vec<Stored>,
    /// It is set once the entries have left the heap.
    old_rules: Option<KeyRules>,
}

impl<X: Payload> Queue<X> {
    /// Applies the key function to the entry's value or item. With no function, returns its value or priority.
    pub fn current_priority<'py>(&self, py: Python<'py>, id: EntryId<X>) -> PyResult<Object<'py>> {
        let Some(key) = &self.key else { return Ok(self.parts(py, id)?.1) };
        key.0.bind(py).call1((self.payload(id).value().unwrap_or(self.payload(id).item()),))
    }
}

/// Gives every entry its current priority. O(n).
pub fn refresh<'py, X: Payload>(py: Python<'py>, queue: &Lock<Queue<X>>) -> PyResult<()> {
    let run = |refresh: &mut Refresh<'py, X>, queue: &mut _| refresh.run(py, queue);
    interrupt::undone_if_interrupted(py, queue, run, Refresh::undo, |_, _| {}).map(drop)
}

impl<'py, X: Payload> Refresh<'py, X> {
    fn run(&mut self, py: Python<'py>, queue: &mut Queue<X>) -> PyResult<()> {
        self.slots = queue.slots(py)?;
        self.new = try_vec(self.slots.len())?;
        self.old = try_vec(self.slots.len())?;
        let mut rules = KeyRules::default();
        for (position, &slot) in self.slots.iter().enumerate() {
            signals::poll(py, position)?;
            self.new.push(ValidPriority::new(queue.current_priority(py, queue.id_of(slot))?)?);
            rules.include(&self.new[position])?;
            if rules.common_kind.starts_unordered {
                check_first_elements(&self.new[position].object, &self.new[0].object)?;
            }
        }
        self.old_rules = Some(std::mem::replace(&mut queue.key_rules, rules));
        queue.heap.clear_with(|_, _| {});
        queue.back = None;
        self.slots.iter().zip(&self.new).try_for_each(|(&slot, new)| {
            let abbreviation = queue.probe(new).abbreviation;
            self.old.push(reenter(queue, slot, (new.kept_object(), abbreviation)));
            signals::poll(py, self.old.len())
        })
    }

    fn undo(&mut self, queue: &mut Queue<X>) {
        let Some(rules) = self.old_rules.take() else { return };
        queue.heap.clear_with(|_, _| {});
        queue.key_rules = rules;
        let (changed, untouched) = self.slots.split_at(self.old.len());
        changed.iter().zip(self.old.drain(..)).for_each(|(&slot, old)| drop(reenter(queue, slot, old)));
        untouched.iter().for_each(|&slot| queue.heap.insert_slot(slot));
    }
}

/// Puts an entry that is out of the heap back in with this priority, and returns the one that it had.
fn reenter<X: Payload>(queue: &mut Queue<X>, slot: Slot<X>, (priority, abbreviation): Stored) -> Stored {
    let store = queue.heap.store_mut();
    let old = (std::mem::replace(&mut store.value_mut(slot).priority, priority), store.abbreviation(slot));
    store.set_abbreviation(slot, abbreviation);
    queue.heap.insert_slot(slot);
    old
}
