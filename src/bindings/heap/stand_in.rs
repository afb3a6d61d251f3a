//! Keeping a meld O(1) for Python's garbage collector too.
//!
//! The collector traverses young objects often, and old ones seldom. After `new.meld(big)`, a young heap
//! holds all the entries, so a loop of such melds would traverse them again and again. Therefore such a heap
//! shows the collector only a [`StandIn`], which shows the entries. The next meld passes the stand-in on, so
//! it grows old.

use super::cell::{HeapCell, Item, StandIn};
use crate::bindings::queue::prelude::*;

/// A smaller donor is not worth another object.
const LARGE_DONOR: usize = 64;

#[pymethods]
impl StandIn {
    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        let Some(cell) = self.0.try_lock().ok().and_then(|heap| heap.upgrade()) else { return Ok(()) };
        let Some(queue) = cell.queue.try_acquire() else { return Ok(()) };
        // `gc.get_referents` can keep an old stand-in alive. It must show nothing, or the entries would be
        // counted twice.
        match &queue.index.stand_in {
            Some(current) if std::ptr::eq(current.get(), self) => queue.traverse(&visit),
            _ => Ok(()),
        }
    }
}

/// Shows the collector what a heap holds. A locked heap is in use, so its objects may count as held from
/// outside.
pub fn traverse(cell: &HeapCell, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
    cell.watch.traverse(visit)?;
    let Some(queue) = cell.queue.try_acquire() else { return Ok(()) };
    match &queue.index.stand_in {
        Some(stand_in) => visit.call(stand_in),
        None => queue.traverse(visit),
    }
}

/// Melds two locked heaps. The receiver, which `cell` holds, gets the stand-in of the larger one.
pub fn meld(
    py: Python<'_>,
    cell: &Arc<HeapCell>,
    receiver: &mut Queue<Item>,
    donor: &mut Queue<Item>,
) -> PyResult<()> {
    let donor_is_large = donor.len() > receiver.len().max(LARGE_DONOR);
    let larger = if donor_is_large { &*donor } else { &*receiver };
    let stand_in = match &larger.index.stand_in {
        Some(stand_in) => Some(stand_in.clone_ref(py)),
        None if donor_is_large => {
            Some(interpreter::without_collection(py, || Py::new(py, StandIn(Mutex::default())))?)
        }
        None => None,
    };
    receiver.meld(py, donor)?;
    if let Some(stand_in) = &stand_in {
        *stand_in.get().0.lock().unwrap_or_else(PoisonError::into_inner) = Arc::downgrade(cell);
    }
    receiver.index.stand_in = stand_in;
    Ok(())
}
