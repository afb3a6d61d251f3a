//! Keeping a heap within `maxlen` entries.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyFloat;

use super::batch::Source;
use super::shared::{Object, Shared};
use super::state::{Id, Pair, State};
use crate::bindings::priority::Priority;
use crate::bindings::queue::{Options, Returned};
use crate::bindings::runtime::results;

pub enum Offered {
    /// With the entry that made way for it, which is to be dropped once the heap is unlocked.
    Taken(Id, Option<Pair>),
    Refused,
}

impl State {
    /// Adds an entry, unless the heap is full and it would be the back.
    #[inline(always)]
    pub fn offer(&mut self, item: &Object<'_>, priority: &Priority<'_>, maxlen: usize) -> PyResult<Offered> {
        if self.queue.len() < maxlen {
            return Ok(Offered::Taken(self.queue.insert(item.clone().unbind(), priority)?, None));
        }
        match self.queue.back(item.py())? {
            Some(back) if self.queue.is_ahead(priority, back)? => {
                self.exchange(back, item, priority).map(|(dropped, id)| Offered::Taken(id, Some(dropped)))
            }
            _ => Ok(Offered::Refused),
        }
    }

    /// A new heap of the first `maxlen` entries of the source, read in O(`maxlen`) memory.
    pub fn of_best(source: Source<'_, '_>, options: Options, maxlen: usize) -> PyResult<Self> {
        let py = source.items.py();
        let mut best = Self::empty(py, options, source.key.map(|key| key.clone_ref(py)))?;
        // Nearly all of a long stream is refused, so a float is first held against the back's.
        let mut back = f64::NAN;
        source.for_each(
            #[inline(always)]
            |item, priority| {
                let value = priority.cast_exact::<PyFloat>().map_or(f64::NAN, |float| float.value());
                if !(if options.reverse { value <= back } else { value >= back }) {
                    back = best.sift(&item, priority, maxlen)?;
                }
                Ok(())
            },
        )?;
        Ok(best)
    }

    /// Offers an entry. If that leaves the heap unchanged, returns the float at its back, or else NaN.
    #[inline(never)]
    fn sift(&mut self, item: &Object<'_>, priority: Object<'_>, maxlen: usize) -> PyResult<f64> {
        let py = item.py();
        if let Offered::Refused = self.offer(item, &Priority::new(priority)?, maxlen)?
            && let Some(back) = self.queue.back(py)?
            && let Returned::Float(float) = self.queue.priority(py, back)
        {
            return Ok(float);
        }
        Ok(f64::NAN)
    }
}

impl Shared {
    /// The source is sifted apart from the heap, so that a failure half-way changes nothing.
    pub fn extend_within(&self, source: Source<'_, '_>, maxlen: usize) -> PyResult<()> {
        let py = source.items.py();
        let options = self.lock(py)?.queue.options;
        let mut best = State::of_best(source, options, maxlen)?.queue;
        let arrivals = best.by_arrival(py)?;
        let entry = |(_, id)| {
            Ok((
                best.payload(id).bind(py).clone(),
                Priority::new(best.priority(py, id).into_bound_py_any(py)?)?,
            ))
        };
        let batch = results::collect(py, arrivals.into_iter().map(entry))?;
        let _dropped = self.lock(py)?.extend(py, &batch, |state, _| {
            let excess = state.queue.len().saturating_sub(maxlen);
            let mut dropped = crate::store::try_vec(excess)?;
            if excess > 0 {
                dropped.extend(state.queue.back_many(py, excess)?.into_iter().map(|id| state.remove(id)));
            }
            Ok(dropped)
        })?;
        Ok(())
    }
}
