//! What a heap object and its handles share, and how the collector sees it.

use std::ops::Deref;
use std::sync::{Arc, Weak};

use super::state::State;
use crate::bindings::prelude::*;
use crate::bindings::queue::Options;
use crate::bindings::runtime::flat_drop::FlatDrop;
use crate::bindings::runtime::garbage_watch::GarbageWatch;

pub struct Contents {
    pub state: Lock<State>,
    pub watch: GarbageWatch,
}

/// The heap object's own reference.
pub struct Shared(FlatDrop<Arc<Contents>>);
/// A handle's, which does not keep the heap alive.
pub type Home = Weak<Contents>;

impl Deref for Shared {
    type Target = Contents;

    fn deref(&self) -> &Contents {
        &self.0
    }
}

impl Shared {
    pub fn new(py: Python<'_>, state: State) -> Self {
        let owner = state.owner.clone_ref(py);
        let contents = Arc::new(Contents { state: Lock::new(state), watch: GarbageWatch::default() });
        owner.get().0.set_home(Arc::downgrade(&contents));
        Self(FlatDrop::new(contents))
    }

    /// A locked heap is in use, so its objects may count as held from outside.
    pub fn traverse(&self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.watch.traverse(visit)?;
        let Some(state) = self.state.try_acquire() else { return Ok(()) };
        visit.call(state.key.as_ref().map(|key| &key.0))?;
        state.queue.traverse(visit)
    }

    pub fn finalize(&self, py: Python<'_>) {
        note_finalized(py, Arc::downgrade(&self.0));
    }

    pub fn break_cycles(&self, py: Python<'_>) -> PyResult<()> {
        self.watch.doom_for_good();
        let empty = State::empty(py, Options::default(), None)?;
        let _old = self.state.try_acquire().map(|mut state| state.replace(empty));
        Ok(())
    }
}

fn note_finalized(py: Python<'_>, home: Home) {
    if let Some(contents) = home.upgrade() {
        contents.watch.note_finalized(py, move |py| note_finalized(py, home.clone()));
    }
}
