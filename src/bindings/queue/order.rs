//! Python's `<` as the order of a heap.

use super::entry::{Payload, Slot, Slots};
use crate::bindings::common::errors::with_note;
use crate::bindings::common::prelude::*;
use crate::bindings::priority::{OwnOrder, fixed_order, is_less, meet_in_a_mutable_object, snapshot};
use crate::forest::{Order, order_by_abbreviation};
use crate::store::hints::prefetch;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Options {
    /// The front is the highest priority, and not the lowest.
    pub reverse: bool,
    pub ties: Ties,
}

impl Default for Options {
    fn default() -> Self {
        Self { reverse: false, ties: Ties::Added }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Ahead,
    Behind,
}

impl Options {
    /// Turns an ascending abbreviation into the stored one, and back.
    pub fn orient(self, abbreviation: Abbreviation) -> Abbreviation {
        if self.reverse { abbreviation.reversed() } else { abbreviation }
    }

    /// The priority of an entry as an object, which may be a snapshot.
    pub fn priority<'py, X>(self, py: Python<'py>, store: &Slots<X>, id: Slot<X>) -> PyResult<Object<'py>> {
        if let Some(object) = &store.value(id).priority {
            return Ok(object.bind(py).clone());
        }
        let bits = self.orient(store.abbreviation(id)).bits().unwrap_or_default();
        Number::Float(Abbreviation::decode_float(bits)).into_pyobject(py)
    }
}

/// A new priority with its abbreviated key, ready to be compared with entries.
#[derive(Clone, Copy)]
pub struct Probe<'a, 'py> {
    pub object: &'a Object<'py>,
    pub abbreviation: Abbreviation,
    pub options: Options,
}

impl Probe<'_, '_> {
    /// Whether the priority lies strictly ahead of the entry, or behind it. It takes one comparison at most.
    pub fn lies<X>(self, side: Side, store: &Slots<X>, id: Slot<X>) -> PyResult<bool> {
        match order_by_abbreviation(self.abbreviation, store.abbreviation(id)) {
            Some(order) => Ok(if side == Side::Ahead { order.is_lt() } else { order.is_gt() }),
            None => self.in_full(store, id, self.options.reverse == (side == Side::Ahead)),
        }
    }

    /// `Less` if it is ahead of the entry, or `None` if that cannot be told safely. The entry's priority may
    /// have been changed in place, or be one that `<` refuses. So only its abbreviated key and its fixed
    /// parts are compared.
    pub fn fixed_order<X>(self, store: &Slots<X>, id: Slot<X>) -> PyResult<Option<Ordering>> {
        match order_by_abbreviation(self.abbreviation, store.abbreviation(id)) {
            None => self.fixed_order_in_full(store, id),
            order => Ok(order),
        }
    }

    /// Whether the entry's priority may have changed along with this one, so that comparing them says nothing.
    ///
    /// `is_mutable` says that the user's object could be the very one that the entry holds. Their keys must
    /// then not decide, since an object whose `<` is called would have none. `has_same_source` says that a
    /// key function has made both from one object, which either may wrap in any way.
    pub fn may_repeat<X>(
        self,
        store: &Slots<X>,
        id: Slot<X>,
        is_mutable: bool,
        has_same_source: bool,
    ) -> PyResult<bool> {
        if !is_mutable && order_by_abbreviation(self.abbreviation, store.abbreviation(id)).is_some() {
            return Ok(false);
        }
        self.may_repeat_in_full(store, id, has_same_source)
    }

    #[inline(never)]
    fn may_repeat_in_full<X>(self, store: &Slots<X>, id: Slot<X>, has_same_source: bool) -> PyResult<bool> {
        let Some(old) = &store.value(id).priority else { return Ok(false) };
        meet_in_a_mutable_object(self.object, old.bind(self.object.py()), has_same_source)
    }

    #[inline(never)]
    fn in_full<X>(self, store: &Slots<X>, id: Slot<X>, flipped: bool) -> PyResult<bool> {
        let old = self.options.priority(self.object.py(), store, id)?;
        if flipped { is_less(&old, self.object) } else { is_less(self.object, &old) }
    }

    #[inline(never)]
    fn fixed_order_in_full<X>(self, store: &Slots<X>, id: Slot<X>) -> PyResult<Option<Ordering>> {
        let order = fixed_order(self.object, &self.options.priority(self.object.py(), store, id)?)?;
        Ok(if self.options.reverse { order.map(Ordering::reverse) } else { order })
    }
}

/// The order of a queue of objects, for the entries that their abbreviated keys cannot order.
pub struct ByLessThan<'py> {
    py: Python<'py>,
    options: Options,
    own_order: OwnOrder<'py>,
}

impl<'py> ByLessThan<'py> {
    pub fn new(py: Python<'py>, options: Options) -> Self {
        Self { py, options, own_order: OwnOrder::default() }
    }

    #[inline(never)]
    fn is_less_in_general<X: Payload>(
        &self,
        store: &Slots<X>,
        low: Slot<X>,
        high: Slot<X>,
    ) -> PyResult<bool> {
        let low = self.options.priority(self.py, store, low)?;
        let high = self.options.priority(self.py, store, high)?;
        is_less(&low, &high).map_err(|error| failed::<X>(error, &low, &high))
    }
}

/// The priority of an entry, if it has no abbreviated key.
fn without_bits<'a, 'py, X: Payload>(
    py: Python<'py>,
    store: &'a Slots<X>,
    id: Slot<X>,
) -> Option<&'a Object<'py>> {
    let priority = store.value(id).priority.as_ref()?.bind(py);
    store.abbreviation(id).bits().is_none().then_some(priority)
}

#[cold]
fn failed<X: Payload>(error: PyErr, low: &Object<'_>, high: &Object<'_>) -> PyErr {
    with_note(low.py(), error, || {
        let low = short_repr(snapshot::original(low))?;
        let high = short_repr(snapshot::original(high))?;
        Ok(format!(
            "This came from comparing the priorities {low} < {high}. No entry was lost. {}",
            X::WAY_OUT
        ))
    })
}

impl<X: Payload> Order<Slots<X>> for ByLessThan<'_> {
    type Error = PyErr;

    #[inline(always)]
    fn ahead(&mut self, store: &Slots<X>, a: Slot<X>, b: Slot<X>) -> PyResult<bool> {
        let (low, high) = if self.options.reverse { (b, a) } else { (a, b) };
        let Some((low, high)) = without_bits(self.py, store, low).zip(without_bits(self.py, store, high))
        else {
            return self.is_less_in_general(store, low, high);
        };
        self.own_order.is_less(low, high).map_err(|error| failed::<X>(error, low, high))
    }

    fn poll(&mut self) -> PyResult<()> {
        signals::check(self.py)
    }

    /// Fetches the objects of an entry that will leave soon. For a whole batch the cache misses overlap,
    /// whereas after each pop they would come one by one.
    fn prefetch(&self, store: &Slots<X>, id: Slot<X>) {
        store.value(id).objects().for_each(|object| prefetch(object.as_ptr()));
    }
}
