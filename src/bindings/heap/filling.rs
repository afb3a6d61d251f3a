//! Filling a new queue from a source. With a `maxlen`, this takes O(`maxlen`) memory however long the source
//! is.

use super::cell::Item;
use super::source::Source;
use crate::bindings::queue::prelude::*;

pub fn fill<'py>(py: Python<'py>, queue: &mut Queue<Item>, source: Source<'py>) -> PyResult<()> {
    let key = queue.key(py);
    if queue.maxlen().is_none() {
        return source.for_each(
            key.as_ref(),
            #[inline(always)]
            |item, priority| add(queue, item, priority),
        );
    }
    // Nearly all of a long stream is dropped. So a float is first compared with the back's, which takes no
    // call.
    let mut back = f64::NAN;
    let Options { reverse, ties } = queue.options();
    source.for_each(
        key.as_ref(),
        #[inline(always)]
        |item, priority| {
            let value = priority.cast_exact::<PyFloat>().map_or(f64::NAN, |float| float.value());
            let is_behind = if reverse { value < back } else { value > back };
            let loses_a_tie = value == back && ties != Ties::Newest;
            if !is_behind && !loses_a_tie {
                back = offer(queue, item, priority)?;
            }
            Ok(())
        },
    )
}

fn add(queue: &mut Queue<Item>, item: Object<'_>, priority: Object<'_>) -> PyResult<()> {
    ValidPriority::with(priority, |priority| queue.insert(item.unbind(), priority).map(drop))
}

/// Offers an entry to the queue. If that leaves it unchanged, returns the float at its back. Otherwise
/// returns NaN.
#[inline(never)]
fn offer(queue: &mut Queue<Item>, item: Object<'_>, priority: Object<'_>) -> PyResult<f64> {
    let py = item.py();
    if !queue.is_full() {
        add(queue, item, priority)?;
    } else if queue.displace_back(item.unbind(), &ValidPriority::new(priority)?)?.is_none()
        && let Some(back) = queue.back(py)?
        && let Ok(float) = queue.priority(py, back)?.cast_exact::<PyFloat>()
    {
        return Ok(float.value());
    }
    Ok(f64::NAN)
}
