//! Reading an object as a priority: refusing what has no order, and finding its bits.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyList, PyTuple};

use super::kinds::{Classified, Family, Kind};
use super::nan::refuse_nan;
use super::numbers::nearest;
use super::text;
use super::times::{self, Awareness};
use crate::bindings::common::errors::type_name;
use crate::bindings::runtime::objects::{Text, error};
use crate::code::{Code, Coded, Part, TEXT_BYTES};

/// The search for NaN keeps a push at O(1). It looks at this many of a priority's own elements,
/// and at this many more in all, this many levels deep.
const OWN_ELEMENTS: usize = 64;
const NESTED_ELEMENTS: usize = 192;
const MAX_NESTING: u8 = 4;

/// An object that has been read as a priority, and not refused.
pub struct Vetted<'py> {
    pub object: Bound<'py, PyAny>,
    /// In ascending order, whatever the container's.
    code: Code,
    pub(super) family: Family,
    pub(super) awareness: Option<Awareness>,
    /// The object is a float that can be made again from its bits.
    is_plain_float: bool,
}

impl<'py> Vetted<'py> {
    #[inline(always)]
    pub fn new(object: Bound<'py, PyAny>) -> PyResult<Self> {
        let mut priority = Self::unread(object);
        priority.read_unless_plain()?;
        Ok(priority)
    }

    /// The same for a loop over many. Not moving the priority doubles the speed of such a loop.
    #[inline(always)]
    pub fn with<R>(object: Bound<'py, PyAny>, receive: impl FnOnce(&Self) -> PyResult<R>) -> PyResult<R> {
        let mut priority = Self::unread(object);
        priority.read_unless_plain()?;
        receive(&priority)
    }

    #[inline]
    fn unread(object: Bound<'py, PyAny>) -> Self {
        let value = object.cast_exact::<PyFloat>().map_or(f64::NAN, |float| float.value());
        let is_plain_float = !value.is_nan() && value.to_bits() != (-0.0f64).to_bits();
        let code = if is_plain_float { Code::of_number(value, true) } else { Code::default() };
        Self { object, code, family: Family::Number, awareness: None, is_plain_float }
    }

    #[inline]
    fn read_unless_plain(&mut self) -> PyResult<()> {
        if self.is_plain_float { Ok(()) } else { self.read() }
    }

    /// What an entry must keep: nothing for a plain float.
    #[inline]
    pub fn kept_object(&self) -> Option<Py<PyAny>> {
        (!self.is_plain_float).then(|| self.object.clone().unbind())
    }

    #[inline(never)]
    fn read(&mut self) -> PyResult<()> {
        let object = Classified::of(&self.object)?;
        self.family = object.kind().family();
        if self.family == Family::Number {
            let (value, is_exact) = nearest(object)?;
            self.code = Code::of_number(value, is_exact);
            return Ok(());
        }
        if object.kind() == Kind::Unordered
            || object.kind() == Kind::Array && self.object.getattr(Text("size"))?.ne(1)?
        {
            let found = type_name(&self.object.get_type());
            return Err(error::<PyTypeError>(format!(
                "a priority of type '{found}' has no total order under <"
            )));
        }
        self.awareness = Reader { code: &mut self.code, budget: NESTED_ELEMENTS }.read(object, 0)?;
        self.code.finish();
        Ok(())
    }
}

impl Coded for Vetted<'_> {
    fn code(&self) -> &Code {
        &self.code
    }

    fn with_text<R>(&self, wanted: usize, read: impl FnOnce(&[u8]) -> R) -> R {
        text::with_start(&self.object, wanted, read)
    }
}

struct Reader<'a> {
    code: &'a mut Code,
    budget: usize,
}

impl Reader<'_> {
    /// Adds an object to the code, and refuses NaN.
    #[inline(always)]
    fn read(&mut self, element: Classified<'_, '_>, depth: u8) -> PyResult<Option<Awareness>> {
        use Kind::*;
        let object = element.object;
        match element.kind() {
            kind if kind.family() == Family::Number => {
                let (value, is_exact) = nearest(element)?;
                if self.code.begin(Part::Number) {
                    self.code.write_number(value);
                }
                if !is_exact {
                    self.code.give_up();
                }
            }
            kind @ (Str | Bytes) => {
                text::prepare(object)?;
                if self.code.begin(if kind == Str { Part::Str } else { Part::Bytes }) {
                    text::with_start(object, TEXT_BYTES, |bytes| self.code.write_text(bytes));
                }
            }
            Tuple if depth < MAX_NESTING => self.read_tuple(object.cast()?, depth)?,
            List if depth < MAX_NESTING => self.read_list(object.cast()?, depth)?,
            Datetime | Date | Timedelta | Timestamp | PandasTimedelta | Datetime64 | Timedelta64 => {
                return times::write(self.code, element);
            }
            MaybeNaN | Array => {
                refuse_nan(element)?;
                self.code.give_up();
            }
            _ => self.code.give_up(),
        }
        Ok(None)
    }

    #[inline(never)]
    fn read_tuple(&mut self, tuple: &Bound<'_, PyTuple>, depth: u8) -> PyResult<()> {
        self.code.begin(Part::Open);
        let allowed = self.allow(tuple.len(), depth);
        tuple.as_slice()[..allowed].iter().try_for_each(|element| self.read_element(element, depth))?;
        if allowed < tuple.len() {
            self.code.give_up();
        }
        self.code.begin(Part::Close);
        Ok(())
    }

    /// A list may be changed in place, so it gets no bits.
    #[inline(never)]
    fn read_list(&mut self, list: &Bound<'_, PyList>, depth: u8) -> PyResult<()> {
        self.code.give_up();
        list.iter()
            .take(self.allow(list.len(), depth))
            .try_for_each(|element| self.read_element(&element, depth))
    }

    #[inline(always)]
    fn read_element(&mut self, object: &Bound<'_, PyAny>, depth: u8) -> PyResult<()> {
        if self.code.has_ended() && object.is_exact_instance_of::<PyInt>() {
            return Ok(());
        }
        let element = Classified::of(object)?;
        if element.has_own_equality {
            self.code.give_up();
        }
        self.read(element, depth + 1).map(drop)
    }

    /// How many of a sequence's elements may be looked at.
    #[inline]
    fn allow(&mut self, length: usize, depth: u8) -> usize {
        if depth == 0 {
            return length.min(OWN_ELEMENTS);
        }
        let allowed = length.min(self.budget);
        self.budget -= allowed;
        allowed
    }
}
