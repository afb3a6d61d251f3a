//! Costs, weights and estimates. Floats and machine-sized integers are native, and all else goes through Python.

use crate::bindings::common::prelude::*;
use crate::bindings::priority::{Amount, amount, is_less};

pub enum Cost {
    Int(i64),
    Float(f64),
    Object(Py<PyAny>),
    /// The cost of a source that was given none. It is shown as 0, but is less than every other cost and adds
    /// nothing to one, whatever their type.
    Start,
}

/// Why a value cannot be a cost.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Refusal {
    NotANumber,
    Negative,
    /// It has no `+` and `<` that treat it as an amount.
    NoAmount,
}

/// What an arc's weight does to the cost of a path.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Combine {
    Sum,
    Max,
    Last,
}

/// The sign of a weight, as far as a search cares. It is a whole word, since an arc is copied by words.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u64)]
pub enum Sign {
    Negative,
    NotNegative,
    PlusInfinity,
    /// It is no number, so only adding it to a cost can tell.
    Unknown,
}

impl Cost {
    #[inline]
    pub fn read(value: &Object<'_>) -> PyResult<Result<(Self, Sign), Refusal>> {
        if let Ok(float) = value.cast_exact::<PyFloat>() {
            return Ok(Self::of_float(float.value()));
        }
        if let Some(int) = small_int(value) {
            return Ok(Ok((Self::Int(int), if int < 0 { Sign::Negative } else { Sign::NotNegative })));
        }
        Self::read_unusual(value)
    }

    /// The fast path of [`Self::read`], for a native number that is finite and not negative.
    #[inline(always)]
    pub fn read_usual(value: &Object<'_>) -> Option<Self> {
        match value.cast_exact::<PyFloat>().map(|float| float.value()) {
            Ok(float) => (0.0..f64::INFINITY).contains(&float).then_some(Self::Float(float)),
            Err(_) => small_int(value).filter(|&int| int >= 0).map(Self::Int),
        }
    }

    fn of_float(float: f64) -> Result<(Self, Sign), Refusal> {
        if float.is_nan() { Err(Refusal::NotANumber) } else { Ok((Self::Float(float), Sign::of(float))) }
    }

    #[inline(never)]
    fn read_unusual(value: &Object<'_>) -> PyResult<Result<(Self, Sign), Refusal>> {
        let object = |sign| Ok((Self::Object(value.clone().unbind()), sign));
        Ok(match amount(value)? {
            Amount::Plain(number) => return Self::read(&number),
            Amount::Number(stand_in) => object(Sign::of(stand_in)),
            Amount::Other => object(Sign::Unknown),
            Amount::Missing => Err(Refusal::NotANumber),
            Amount::None => Err(Refusal::NoAmount),
        })
    }

    pub fn to_object<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        match self {
            Self::Int(int) => Number::Int(*int).into_pyobject(py),
            Self::Float(float) => Number::Float(*float).into_pyobject(py),
            Self::Object(object) => Ok(object.bind(py).clone()),
            Self::Start => Int(0).into_pyobject(py),
        }
    }

    pub fn object(&self) -> Option<&Py<PyAny>> {
        if let Self::Object(object) = self { Some(object) } else { None }
    }

    pub fn clone_ref(&self, py: Python<'_>) -> Self {
        match *self {
            Self::Int(int) => Self::Int(int),
            Self::Float(float) => Self::Float(float),
            Self::Object(ref object) => Self::Object(object.clone_ref(py)),
            Self::Start => Self::Start,
        }
    }

    pub fn is_less(&self, py: Python<'_>, other: &Self) -> PyResult<bool> {
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => Ok(a < b),
            (Self::Float(a), Self::Float(b)) => Ok(a < b),
            _ => self.is_less_when_mixed(py, other),
        }
    }

    #[inline(never)]
    fn is_less_when_mixed(&self, py: Python<'_>, other: &Self) -> PyResult<bool> {
        let is_below = |a: Number, b| Ok(a.compare(b) == Some(Ordering::Less));
        match (self, other) {
            (_, Self::Start) => Ok(false),
            (Self::Start, _) => Ok(true),
            (&Self::Int(a), &Self::Float(b)) => is_below(Number::Int(a), Number::Float(b)),
            (&Self::Float(a), &Self::Int(b)) => is_below(Number::Float(a), Number::Int(b)),
            _ => is_less(&self.to_object(py)?, &other.to_object(py)?),
        }
    }

    /// The sum, as Python's `+` gives it.
    pub fn plus(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        match (self, other) {
            (&Self::Int(a), &Self::Int(b)) if a.checked_add(b).is_some() => Ok(Self::Int(a + b)),
            (&Self::Float(a), &Self::Float(b)) => Ok(Self::Float(a + b)),
            _ => self.plus_when_mixed(py, other),
        }
    }

    #[inline(never)]
    fn plus_when_mixed(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        Ok(match (self, other) {
            (Self::Start, _) => other.clone_ref(py),
            (&Self::Int(int), &Self::Float(float)) | (&Self::Float(float), &Self::Int(int)) => {
                Self::Float(int as f64 + float)
            }
            _ => {
                let sum = self.to_object(py)?.add(other.to_object(py)?)?;
                match sum.cast_exact::<PyFloat>() {
                    Ok(float) => Self::Float(float.value()),
                    Err(_) => Self::Object(sum.unbind()),
                }
            }
        })
    }
}

impl Sign {
    fn of(number: f64) -> Self {
        match number {
            f64::INFINITY => Self::PlusInfinity,
            ..0.0 => Self::Negative,
            _ => Self::NotNegative,
        }
    }
}

impl Combine {
    /// Calls `receive` with the cost of a neighbour by way of an arc. It is compiled apart for each native sum,
    /// which then stays in a register. A returned cost would stall on its way through memory.
    pub fn apply<R>(
        self,
        py: Python<'_>,
        cost: &Cost,
        weight: &Cost,
        receive: impl FnOnce(Cost) -> PyResult<R>,
    ) -> PyResult<R> {
        match (self, cost, weight) {
            (Self::Sum, &Cost::Float(a), &Cost::Float(b)) => receive(Cost::Float(a + b)),
            (Self::Sum, &Cost::Int(a), &Cost::Int(b)) if a.checked_add(b).is_some() => {
                receive(Cost::Int(a + b))
            }
            _ => receive(self.apply_to_any(py, cost, weight)?),
        }
    }

    #[inline(never)]
    fn apply_to_any(self, py: Python<'_>, cost: &Cost, weight: &Cost) -> PyResult<Cost> {
        match self {
            Self::Sum => cost.plus(py, weight),
            Self::Max if !cost.is_less(py, weight)? => Ok(cost.clone_ref(py)),
            Self::Max | Self::Last => Ok(weight.clone_ref(py)),
        }
    }
}
