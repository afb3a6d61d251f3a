//! What an entry stores in place of a priority that could be changed while it is queued.
//!
//! A list, or an object whose class has a [`FieldOrder`], is read once, when it is pushed or updated. The
//! snapshot is a plain tuple, so a queue needs no second kind of entry. It holds `...`, the order, the user's
//! object, and then the elements or fields as they were. The `FieldOrder` tells a snapshot from a user's
//! tuple. The `...` is checked first, since comparing its address loads no element, and so misses no cache.

use super::field_order::FieldOrder;
use super::kinds::{Classified, Kind};
use crate::bindings::common::prelude::*;

/// The parts of a snapshot.
#[derive(Clone, Copy)]
pub struct Snapshot<'a, 'py> {
    pub order: &'a FieldOrder,
    /// The user's own object.
    pub original: &'a Object<'py>,
    pub values: &'a [Object<'py>],
}

impl<'a, 'py> Snapshot<'a, 'py> {
    /// The parts of a stored priority, if it is a snapshot.
    #[inline(always)]
    pub fn of(stored: &'a Object<'py>) -> Option<Self> {
        let [mark, order, original, values @ ..] = stored.cast_exact::<PyTuple>().ok()?.as_slice() else {
            return None;
        };
        if !mark.is(&*PyEllipsis::get(stored.py())) {
            return None;
        }
        Some(Self { order: order.cast_exact::<FieldOrder>().ok()?.get(), original, values })
    }

    pub fn is_of_a_list(self) -> bool {
        self.order.group() == 0
    }
}

/// The priority that the user gave, for one that an entry stores.
#[inline]
pub fn original<'a, 'py>(stored: &'a Object<'py>) -> &'a Object<'py> {
    Snapshot::of(stored).map_or(stored, |snapshot| snapshot.original)
}

/// The values of a snapshot, or the elements of any other tuple.
pub fn elements<'a, 'py>(stored: &'a Object<'py>) -> Option<&'a [Object<'py>]> {
    let of_tuple = || stored.cast::<PyTuple>().ok().map(|tuple| tuple.as_slice());
    Snapshot::of(stored).map(|snapshot| snapshot.values).or_else(of_tuple)
}

/// Takes a snapshot of a list, or of an object whose class has an order and which has all its fields.
pub fn take<'py>(priority: Classified<'_, 'py>) -> PyResult<Option<Object<'py>>> {
    let object = priority.object;
    let Some(order) = order_of(priority)? else { return Ok(None) };
    if priority.kind() == Kind::List {
        let list = object.cast::<PyList>()?;
        // Without a GIL, another thread could shorten the list while it is read.
        let read = || build(&order, object, (0..list.len()).map(|position| list.get_item(position)));
        return with_critical_section(list, read).map(Some);
    }
    let values = order.get().fields.iter().map(|field| field.read(object));
    none_if::<(PyAttributeError,), _>(object.py(), build(&order, object, values))
}

fn order_of<'py>(priority: Classified<'_, 'py>) -> PyResult<Option<Bound<'py, FieldOrder>>> {
    match priority.kind() {
        Kind::List => Ok(Some(FieldOrder::of_lists(priority.object.py())?.clone())),
        Kind::Opaque => FieldOrder::of(priority.object),
        _ => Ok(None),
    }
}

/// What a pickle keeps of a stored priority beside the user's object: `(names, values)`, or None if it is no
/// snapshot.
pub fn save<'py>(stored: &Object<'py>) -> PyResult<Option<Bound<'py, PyTuple>>> {
    let py = stored.py();
    let Some(snapshot) = Snapshot::of(stored) else { return Ok(None) };
    let values = objects::tuple_of(py, [], snapshot.values.iter().cloned().map(Ok))?;
    objects::tuple!(py, snapshot.order.names(py)?, values).map(Some)
}

/// Rebuilds a snapshot from what [`save`] gave. It does not read the object, which may not have been filled
/// yet. There is none if the object's class is no longer ordered by the same fields.
pub fn restore<'py>(object: &Object<'py>, saved: &Object<'py>) -> PyResult<Option<Object<'py>>> {
    let py = object.py();
    let (names, values): (Bound<'py, PyTuple>, Bound<'py, PyTuple>) = saved.extract()?;
    let known = Classified::of(object)?;
    let is_complete = known.kind() == Kind::List || names.len() == values.len();
    match order_of(known)? {
        Some(order) if is_complete && order.get().names(py)?.eq(names)? => {
            build(&order, object, values.iter().map(Ok)).map(Some)
        }
        _ => Ok(None),
    }
}

fn build<'py>(
    order: &Bound<'py, FieldOrder>,
    object: &Object<'py>,
    values: impl Iterator<Item = PyResult<Object<'py>>>,
) -> PyResult<Object<'py>> {
    let py = object.py();
    let head = [PyEllipsis::get(py).to_owned().into_any(), order.clone().into_any(), object.clone()];
    Ok(objects::tuple_of(py, head, values)?.into_any())
}
