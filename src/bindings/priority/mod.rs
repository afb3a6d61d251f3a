//! Vetting a Python object as a priority, and abbreviating it.

use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyFloat, PyInt, PyList, PyString, PyTuple, PyType};

use crate::bindings::common::errors::{brief, type_name};
use crate::store::Abbreviation;

/// NaN is sought this far into nested tuples and lists.
const MAX_NESTING: u8 = 4;

/// What a type's `<` is known to do. The values are those of `Kind` in `_kinds.py`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Float,
    Int,
    NumPyReal,
    Rounded,
    Str,
    Bytes,
    Tuple,
    List,
    MaybeNaN,
    Array,
    Opaque,
    Unordered,
}

/// Built-in types of different families cannot be compared. The values are those of `_kinds.py`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Family(u8);

impl Family {
    /// A type with a `<` of its own, which may accept anything.
    pub const OPEN: Self = Self(0);
    const NUMBER: Self = Self(1);
    const STR: Self = Self(2);
    const TUPLE: Self = Self(3);
}

pub struct Priority<'py> {
    pub object: Bound<'py, PyAny>,
    /// In ascending order, whatever the container's.
    pub abbreviation: Abbreviation,
    pub family: Family,
    /// The object is a float that can be made again from the abbreviation.
    pub is_plain_float: bool,
}

impl<'py> Priority<'py> {
    #[inline(always)]
    pub fn new(object: Bound<'py, PyAny>) -> PyResult<Self> {
        if let Ok(float) = object.cast_exact::<PyFloat>() {
            let value = float.value();
            let is_plain_float = value.to_bits() != (-0.0f64).to_bits();
            return Ok(Self {
                abbreviation: of_float(value)?,
                object,
                family: Family::NUMBER,
                is_plain_float,
            });
        }
        let (abbreviation, family) = Self::vet(&object)?;
        Ok(Self { object, abbreviation, family, is_plain_float: false })
    }

    #[inline(never)]
    fn vet(object: &Bound<'py, PyAny>) -> PyResult<(Abbreviation, Family)> {
        let (mut kind, mut family) = classify(object)?;
        if kind == Kind::Unordered {
            // A notebook may have given the class a `<` since it was last refused.
            classifier(object.py())?.call_method0("cache_clear")?;
            (kind, family) = classify(object)?;
        }
        if kind == Kind::Unordered || kind == Kind::Array && object.getattr("size")?.ne(1)? {
            let found = type_name(&object.get_type());
            return Err(PyTypeError::new_err(format!(
                "a priority of type '{found}' has no total order under <"
            )));
        }
        Ok((abbreviate(object, kind, 0)?, family))
    }
}

/// The object to hand to `<`. NumPy would round a large integer to compare it with a float.
#[inline]
pub fn comparable<'py>(object: Bound<'py, PyAny>, abbreviation: Abbreviation) -> PyResult<Bound<'py, PyAny>> {
    if abbreviation == Abbreviation::Missing || object.is_exact_instance_of::<PyFloat>() {
        return Ok(object);
    }
    match classify(&object)?.0 {
        Kind::Float => Ok(PyFloat::new(object.py(), object.cast::<PyFloat>()?.value()).into_any()),
        Kind::NumPyReal => object.call_method0(pyo3::intern!(object.py(), "item")),
        _ => Ok(object),
    }
}

#[inline]
fn classify(object: &Bound<'_, PyAny>) -> PyResult<(Kind, Family)> {
    Ok(if object.is_exact_instance_of::<PyFloat>() {
        (Kind::Float, Family::NUMBER)
    } else if object.is_exact_instance_of::<PyInt>() {
        (Kind::Int, Family::NUMBER)
    } else if object.is_exact_instance_of::<PyTuple>() {
        (Kind::Tuple, Family::TUPLE)
    } else if object.is_exact_instance_of::<PyString>() {
        (Kind::Str, Family::STR)
    } else {
        classify_type(&object.get_type())?
    })
}

#[inline(never)]
fn classify_type(class: &Bound<'_, PyType>) -> PyResult<(Kind, Family)> {
    use Kind::*;
    const KINDS: [Kind; 12] =
        [Float, Int, NumPyReal, Rounded, Str, Bytes, Tuple, List, MaybeNaN, Array, Opaque, Unordered];
    let (kind, family): (usize, u8) = classifier(class.py())?.call1((class,))?.extract()?;
    Ok((KINDS.get(kind).copied().unwrap_or(Opaque), Family(family)))
}

fn classifier(py: Python<'_>) -> PyResult<&Bound<'_, PyAny>> {
    static CLASSIFY: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    CLASSIFY.import(py, "padovan._kinds", "classify")
}

/// Also refuses NaN.
fn abbreviate(object: &Bound<'_, PyAny>, kind: Kind, depth: u8) -> PyResult<Abbreviation> {
    Ok(match kind {
        Kind::Float => of_float(object.cast::<PyFloat>()?.value())?,
        Kind::Int => match object.extract::<i64>() {
            Ok(value) if value.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS => of_float(value as f64)?,
            Ok(value) => of_float(value as f64)?.roughened(),
            Err(_) => of_rounded(object)?,
        },
        Kind::NumPyReal if depth <= MAX_NESTING => {
            let builtin = object.call_method0(pyo3::intern!(object.py(), "item"))?;
            abbreviate(&builtin, classify(&builtin)?.0, depth + 1)?
        }
        Kind::Rounded => of_rounded(object)?,
        // UTF-8 orders as code points do. A lone surrogate has no UTF-8.
        Kind::Str if depth == 0 => (object.cast::<PyString>()?.to_str())
            .map_or(Abbreviation::Missing, |text| Abbreviation::of_bytes(text.as_bytes())),
        Kind::Bytes => Abbreviation::of_bytes(object.cast::<PyBytes>()?.as_bytes()),
        Kind::Tuple if depth < MAX_NESTING => of_elements(object.cast::<PyTuple>()?.as_slice(), depth)?,
        Kind::List if depth < MAX_NESTING => {
            // A list may be changed in place, so it gets no abbreviation.
            of_elements(object.cast::<PyList>()?.as_sequence().to_tuple()?.as_slice(), depth)?;
            Abbreviation::Missing
        }
        Kind::MaybeNaN | Kind::Array if (kind == Kind::MaybeNaN || depth == 0) && object.ne(object)? => {
            return Err(not_a_number(&brief(object)));
        }
        _ => Abbreviation::Missing,
    })
}

/// Only a leading number abbreviates a tuple: bits from two families would order what `<` refuses.
#[inline]
fn of_elements(elements: &[Bound<'_, PyAny>], depth: u8) -> PyResult<Abbreviation> {
    let mut leading = Abbreviation::Missing;
    for (position, element) in elements.iter().enumerate() {
        let (kind, family) = classify(element)?;
        if position == 0 || kind != Kind::Int {
            let abbreviation = abbreviate(element, kind, depth + 1)?;
            if position == 0 && family == Family::NUMBER {
                leading = abbreviation.roughened();
            }
        }
    }
    Ok(leading)
}

/// Rounding is monotonic, so the nearest float never contradicts the number's order.
fn of_rounded(number: &Bound<'_, PyAny>) -> PyResult<Abbreviation> {
    let nearest = number.extract::<f64>().or_else(|error| {
        if !error.is_instance_of::<PyOverflowError>(number.py()) {
            return Err(error);
        }
        Ok(if number.lt(0)? { f64::NEG_INFINITY } else { f64::INFINITY })
    })?;
    Ok(of_float(nearest)?.roughened())
}

#[inline]
fn of_float(value: f64) -> PyResult<Abbreviation> {
    if value.is_nan() {
        return Err(not_a_number("NaN"));
    }
    Ok(Abbreviation::Exact(Abbreviation::encode_float(value)))
}

#[cold]
fn not_a_number(name: &str) -> PyErr {
    PyValueError::new_err(format!("a priority cannot be or contain {name}, which has no place in any order"))
}

/// The family of the built-in priorities in a container or a batch, and a type to name it by.
#[derive(Default)]
pub struct Company(Option<(Family, Py<PyType>)>);

impl Company {
    /// Refuses a priority that could never be compared with the others.
    #[inline]
    pub fn vet(&self, priority: &Priority<'_>) -> PyResult<()> {
        match &self.0 {
            Some((family, example)) if *family != priority.family && priority.family != Family::OPEN => {
                Err(mismatch(&priority.object.get_type(), example))
            }
            _ => Ok(()),
        }
    }

    pub fn vet_all(&self, py: Python<'_>, newcomers: &Self) -> PyResult<()> {
        match (&self.0, &newcomers.0) {
            (Some(ours), Some(theirs)) if ours.0 != theirs.0 => Err(mismatch(theirs.1.bind(py), &ours.1)),
            _ => Ok(()),
        }
    }

    #[inline]
    pub fn admit(&mut self, priority: &Priority<'_>) {
        if self.0.is_none() && priority.family != Family::OPEN {
            self.0 = Some((priority.family, priority.object.get_type().unbind()));
        }
    }

    pub fn admit_all(&mut self, newcomers: Self) {
        self.0 = self.0.take().or(newcomers.0);
    }

    pub fn clone_ref(&self, py: Python<'_>) -> Self {
        Self(self.0.as_ref().map(|(family, example)| (*family, example.clone_ref(py))))
    }

    pub fn example(&self) -> Option<&Py<PyType>> {
        self.0.as_ref().map(|(_, example)| example)
    }
}

#[cold]
fn mismatch(newcomer: &Bound<'_, PyType>, resident: &Py<PyType>) -> PyErr {
    let (newcomer, resident) = (type_name(newcomer), type_name(resident.bind(newcomer.py())));
    PyTypeError::new_err(format!(
        "a priority of type '{newcomer}' cannot be compared with those of type '{resident}'"
    ))
}
