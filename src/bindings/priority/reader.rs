//! Reading an object as a priority: refusing what has no order, and encoding the rest.

use super::kinds::{Classified, Family, Kind, NUMBERS, OPEN};
use super::nan::refuse_nan;
use super::numbers::nearest;
use super::snapshot::{self, Snapshot};
use super::times::{self, Awareness};
use super::unordered::{has_no_order, starts_unordered};
use super::{MAX_NESTING, text};
use crate::bindings::common::prelude::*;
use crate::encoding::{Encoded, Encoding, Part, TEXT_BYTES};

/// The search for NaN is limited, to keep a push at O(1). It reads this many of a sequence's own elements,
/// and this many nested ones in all.
const OWN_ELEMENTS: usize = 64;
const NESTED_ELEMENTS: usize = 192;

/// An object that has been read as a priority, and not refused.
pub struct ValidPriority<'py> {
    /// What an entry stores: the user's object, or a snapshot of it.
    pub object: Object<'py>,
    /// The encoding is for ascending order, even if the container is reversed.
    encoding: Encoding,
    pub(super) family: Family,
    pub(super) awareness: Option<Awareness>,
    /// It is a sequence or an object whose first element has no order.
    pub starts_unordered: bool,
    /// The object is a float that can be made again from its bits.
    is_plain_float: bool,
}

impl<'py> ValidPriority<'py> {
    #[inline(always)]
    pub fn new(object: Object<'py>) -> PyResult<Self> {
        let mut priority = Self::unread(object);
        priority.read_unless_plain(true)?;
        Ok(priority)
    }

    /// Reads a priority and lends it to `receive`. In a loop this is twice as fast as [`Self::new`], whose
    /// result is moved.
    pub fn with<R>(object: Object<'py>, receive: impl FnOnce(&Self) -> PyResult<R>) -> PyResult<R> {
        let mut priority = Self::unread(object);
        priority.read_unless_plain(true)?;
        receive(&priority)
    }

    fn unread(object: Object<'py>) -> Self {
        let value = object.cast_exact::<PyFloat>().map_or(f64::NAN, |float| float.value());
        let is_plain_float = !value.is_nan() && value.to_bits() != (-0.0f64).to_bits();
        let encoding = if is_plain_float { Encoding::of_number(value, true) } else { Encoding::default() };
        Self { object, encoding, family: NUMBERS, awareness: None, starts_unordered: false, is_plain_float }
    }

    fn read_unless_plain(&mut self, takes_snapshot: bool) -> PyResult<()> {
        if self.is_plain_float { Ok(()) } else { self.read(takes_snapshot) }
    }

    /// A priority from a pickle, with what [`snapshot::save`] gave for it, if anything.
    ///
    /// An object in a cycle with its heap may still be empty while that loads. So no new snapshot is taken.
    pub fn restored(object: Object<'py>, saved: Option<&Object<'py>>) -> PyResult<Self> {
        if let Some(saved) = saved.filter(|saved| !saved.is_none())
            && let Some(snapshot) = snapshot::restore(&object, saved)?
        {
            return Self::new(snapshot);
        }
        Self::stored(object)
    }

    /// A priority as an entry has stored it. If that is no snapshot, none is taken.
    pub fn stored(object: Object<'py>) -> PyResult<Self> {
        let mut priority = Self::unread(object);
        priority.read_unless_plain(false)?;
        Ok(priority)
    }

    /// The priority as the user gave it.
    #[inline]
    pub fn original(&self) -> &Object<'py> {
        snapshot::original(&self.object)
    }

    /// Whether the user's object could have been changed since an earlier call read it.
    pub fn is_mutable(&self) -> bool {
        matches!(self.family, OPEN | Some(Kind::List))
    }

    /// The object that an entry must keep. There is none for a plain float, which can be made again from its
    /// bits.
    pub fn kept_object(&self) -> Option<Py<PyAny>> {
        (!self.is_plain_float).then(|| self.object.clone().unbind())
    }

    #[inline(never)]
    fn read(&mut self, takes_snapshot: bool) -> PyResult<()> {
        let object = Classified::of(&self.object)?;
        self.family = object.kind().family();
        if self.family == NUMBERS {
            let (value, is_exact) = nearest(object)?;
            self.encoding = Encoding::of_number(value, is_exact);
            return Ok(());
        }
        if object.kind() == Kind::Subsets || has_no_order(object)? {
            let found = type_name(&self.object.get_type());
            return Err(error::<PyTypeError>(format!(
                "a priority of type '{found}' has no total order under <"
            )));
        }
        if takes_snapshot
            && matches!(object.kind(), Kind::List | Kind::Opaque)
            && let Some(snapshot) = snapshot::take(object)?
        {
            self.object = snapshot;
            return self.read_snapshot();
        }
        if Snapshot::of(&self.object).is_some() {
            return self.read_snapshot();
        }
        self.awareness = Reader { encoding: &mut self.encoding, budget: NESTED_ELEMENTS }.read(object, 0)?;
        self.finish()
    }

    /// Reads the values of the snapshot in `object`.
    #[inline(never)]
    fn read_snapshot(&mut self) -> PyResult<()> {
        let Some(snapshot) = Snapshot::of(&self.object) else { return Ok(()) };
        self.family = if snapshot.is_of_a_list() { Some(Kind::List) } else { OPEN };
        self.encoding.shape.group = snapshot.order.group();
        let mut reader = Reader { encoding: &mut self.encoding, budget: NESTED_ELEMENTS };
        reader.read_sequence(Part::Snapshot, snapshot.values, 0, |position| {
            snapshot.order.is_descending(position)
        })?;
        self.finish()
    }

    fn finish(&mut self) -> PyResult<()> {
        // A first element that has no order has no bits either.
        if !self.encoding.finish() && self.object.is_instance_of::<PyTuple>() {
            self.starts_unordered = starts_unordered(&self.object)?;
        }
        Ok(())
    }
}

impl Encoded for ValidPriority<'_> {
    fn encoding(&self) -> &Encoding {
        &self.encoding
    }

    fn with_text<R>(&self, wanted: usize, read: impl FnOnce(&[u8]) -> R) -> R {
        text::with_start(&self.object, wanted, read)
    }
}

/// Walks a priority to encode it. `budget` is how many more nested elements it may look at.
struct Reader<'a> {
    encoding: &'a mut Encoding,
    budget: usize,
}

impl Reader<'_> {
    /// Adds an object to the encoding, and refuses NaN.
    #[inline(always)]
    fn read(&mut self, element: Classified<'_, '_>, depth: u8) -> PyResult<Option<Awareness>> {
        use Kind::*;
        let object = element.object;
        match element.kind() {
            kind if kind.family() == NUMBERS => {
                let (value, is_exact) = nearest(element)?;
                if self.encoding.begin(Part::Number) {
                    self.encoding.write_number(value);
                }
                if !is_exact {
                    self.encoding.give_up();
                }
            }
            kind @ (Str | Bytes) => {
                text::prepare(object)?;
                if self.encoding.begin(if kind == Str { Part::Str } else { Part::Bytes }) {
                    text::with_start(object, TEXT_BYTES, |bytes| self.encoding.write_text(bytes));
                }
            }
            Tuple if depth < MAX_NESTING => self.read_tuple(object.cast()?, depth)?,
            List if depth < MAX_NESTING => self.read_list(object.cast()?, depth)?,
            Datetime | Date | Timedelta | Timestamp | PandasTimedelta | Datetime64 | Timedelta64 => {
                return times::write(self.encoding, element);
            }
            MaybeNaN | Array => {
                refuse_nan(element)?;
                self.encoding.give_up();
            }
            _ => self.encoding.give_up(),
        }
        Ok(None)
    }

    #[inline(never)]
    fn read_tuple(&mut self, tuple: &Bound<'_, PyTuple>, depth: u8) -> PyResult<()> {
        self.read_sequence(Part::Open, tuple.as_slice(), depth, |_| false)
    }

    fn read_sequence(
        &mut self,
        start: Part,
        elements: &[Object<'_>],
        depth: u8,
        is_descending: impl Fn(usize) -> bool,
    ) -> PyResult<()> {
        self.encoding.begin(start);
        let allowed = self.allow(elements.len(), depth);
        for (position, element) in elements[..allowed].iter().enumerate() {
            self.encoding.reverse_if(is_descending(position));
            self.read_element(element, depth)?;
            self.encoding.reverse_if(is_descending(position));
        }
        if allowed < elements.len() {
            self.encoding.give_up();
        }
        self.encoding.begin(Part::Close);
        Ok(())
    }

    /// Searches a nested list for NaN. Such a list may be changed in place, so the encoding ends here.
    #[inline(never)]
    fn read_list(&mut self, list: &Bound<'_, PyList>, depth: u8) -> PyResult<()> {
        self.encoding.give_up();
        list.iter()
            .take(self.allow(list.len(), depth))
            .try_for_each(|element| self.read_element(&element, depth))
    }

    #[inline(always)]
    fn read_element(&mut self, object: &Object<'_>, depth: u8) -> PyResult<()> {
        if self.encoding.has_ended() && object.is_exact_instance_of::<PyInt>() {
            return Ok(());
        }
        let element = Classified::of(object)?;
        if element.has_own_equality {
            self.encoding.give_up();
        }
        self.read(element, depth + 1).map(drop)
    }

    /// How many of a sequence's elements may be looked at.
    fn allow(&mut self, length: usize, depth: u8) -> usize {
        if depth == 0 {
            return length.min(OWN_ELEMENTS);
        }
        let allowed = length.min(self.budget);
        self.budget -= allowed;
        allowed
    }
}
