//! Making a heap from a source, and keeping it within `maxlen` entries.

use pyo3::types::PyFloat;

use super::source::Source;
use super::state::{Batch, EntryPair, Id, State};
use crate::bindings::prelude::*;
use crate::bindings::queue::{Options, Returned};

pub enum Offered {
    /// With the entry that made way for it, which is to be dropped once the heap is unlocked.
    Taken(Id, EntryPair),
    Refused,
}

impl State {
    /// A new heap of the source's entries, or of the first `maxlen` of them in O(`maxlen`) memory.
    pub fn from_source(source: Source<'_, '_>, options: Options, maxlen: Option<usize>) -> PyResult<Self> {
        let py = source.py();
        let mut state = Self::empty(py, options, source.key.as_ref().map(|key| key.clone_ref(py)))?;
        let Some(maxlen) = maxlen else {
            source.for_each(
                #[inline(always)]
                |item, priority| state.add(item, priority),
            )?;
            return Ok(state);
        };
        // Nearly all of a long stream is refused, so a float is first held against the back's.
        let mut back = f64::NAN;
        source.for_each(
            #[inline(always)]
            |item, priority| {
                let value = priority.cast_exact::<PyFloat>().map_or(f64::NAN, |float| float.value());
                let is_hopeless = if options.reverse { value <= back } else { value >= back };
                if !is_hopeless {
                    back = state.sift(item, priority, maxlen)?;
                }
                Ok(())
            },
        )?;
        Ok(state)
    }

    /// The entries in order of arrival.
    pub fn into_batch(mut self, py: Python<'_>) -> PyResult<Batch<'_>> {
        let entries = self.queue.by_arrival(py)?.into_iter().map(|(_, id)| {
            let Pair(item, priority) = self.queue.pair(py, id);
            Ok((item.into_bound(py), Priority::new(priority.into_pyobject(py)?)?))
        });
        results::collect(py, entries)
    }

    /// Puts an entry in the place of the back, unless it would be the back itself.
    #[inline(never)]
    pub fn offer_when_full(&mut self, item: &Object<'_>, priority: &Priority<'_>) -> PyResult<Offered> {
        match self.queue.back(item.py())? {
            Some(back) if self.queue.is_ahead(priority, back)? => {
                self.exchange(back, item, priority).map(|(dropped, id)| Offered::Taken(id, dropped))
            }
            _ => Ok(Offered::Refused),
        }
    }

    /// Removes and returns the entries beyond `maxlen`, or fails and removes none.
    pub fn trim(&mut self, py: Python<'_>, maxlen: Option<usize>) -> PyResult<Vec<EntryPair>> {
        let excess = maxlen.map_or(0, |maxlen| self.queue.len().saturating_sub(maxlen));
        let mut dropped = try_vec(excess)?;
        if excess > 0 {
            dropped.extend(self.queue.back_many(py, excess)?.into_iter().map(|id| self.remove(id)));
        }
        Ok(dropped)
    }

    #[inline]
    fn add(&mut self, item: Object<'_>, priority: Object<'_>) -> PyResult<()> {
        Priority::with(priority, |priority| self.queue.insert(item.unbind(), priority).map(drop))
    }

    /// Offers an entry. If that leaves the heap unchanged, returns the float at its back, or else NaN.
    #[inline(never)]
    fn sift(&mut self, item: Object<'_>, priority: Object<'_>, maxlen: usize) -> PyResult<f64> {
        let py = item.py();
        if self.queue.len() < maxlen {
            self.add(item, priority)?;
        } else if let Offered::Refused = self.offer_when_full(&item, &Priority::new(priority)?)?
            && let Some(back) = self.queue.back(py)?
            && let Returned::Float(float) = self.queue.priority(py, back)
        {
            return Ok(float);
        }
        Ok(f64::NAN)
    }
}
