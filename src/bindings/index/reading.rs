//! Reading the arguments of an `IndexHeap`: single indices and priorities, and columns of them.
//!
//! Unusual input is handed to `_arrays.py`, which makes each column a clean array or a list. Many functions
//! here return a nested result. The outer error is a Python exception, and the inner one is for a number that
//! the heap cannot hold.

use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1, PyUntypedArray};

use super::prelude::*;
use crate::bindings::priority::real;

/// A function of `_arrays.py`. This or [`helpers`] must be called before any array is touched. Otherwise
/// rust-numpy would load NumPy itself, and panic if that failed.
pub fn helper<'py>(py: Python<'py>, function: &str) -> PyResult<Object<'py>> {
    helpers(py)?.getattr(Text(function))
}

pub fn helpers(py: Python<'_>) -> PyResult<&Bound<'_, PyModule>> {
    static MODULE: PyOnceLock<Py<PyModule>> = PyOnceLock::new();
    let import = || {
        let module = py.import(Text("padovan._arrays"))?;
        // This runs the Python code with which rust-numpy starts. Anywhere else, Ctrl-C in that code would be
        // a panic.
        numpy::get_array_module(py)?;
        Ok::<_, PyErr>(module.unbind())
    };
    Ok(MODULE.get_or_try_init(py, import)?.bind(py))
}

pub fn dtypes(given: &Object<'_>) -> PyResult<Dtypes> {
    let (first, second): (Object<'_>, Option<Object<'_>>) =
        helper(given.py(), "dtype_names")?.call1((given,))?.extract()?;
    Ok((dtype(first.extract()?)?, second.map(|second| dtype(second.extract()?)).transpose()?))
}

pub fn dtype(name: &str) -> PyResult<Dtype> {
    Dtype::ALL
        .into_iter()
        .find(|dtype| dtype.name() == name)
        .ok_or_else(|| error::<PyValueError>("its dtype is unknown"))
}

pub fn index(object: &Object<'_>) -> PyResult<Result<i64, Fault>> {
    small_int(object).map_or_else(|| unusual_index(object), |index| Ok(Ok(index)))
}

#[inline(never)]
fn unusual_index(object: &Object<'_>) -> PyResult<Result<i64, Fault>> {
    let py = object.py();
    match none_if::<(PyTypeError,), _>(py, none_if::<(PyOverflowError,), i64>(py, object.extract()))? {
        Some(index) if !object.is_instance_of::<PyBool>() => Ok(index.ok_or(Fault::OutOfRange)),
        _ => {
            let calls = "; for several at once, call set_many, get_many, push_many, relax_many, update_many or \
                         remove_many";
            let advice = if is_several(object)? { calls } else { "" };
            let found = type_name(&object.get_type());
            Err(error::<PyTypeError>(format!("an index must be an integer, not '{found}'{advice}")))
        }
    }
}

/// The `capacity` of a new heap.
pub fn capacity(given: &Object<'_>) -> PyResult<i64> {
    if !given.is_exact_instance_of::<PyInt>() && length(given)?.is_some() {
        return Err(error::<PyTypeError>(format!(
            "the capacity must be an integer, not '{}'; IndexHeap.from_array makes a heap of given priorities",
            type_name(&given.get_type())
        )));
    }
    clamped(given)
}

/// Whether the object is an array or a collection. A tuple is more likely to be the coordinates of one cell.
fn is_several(object: &Object<'_>) -> PyResult<bool> {
    let is_one = object.is_instance_of::<PyString>() || object.is_instance_of::<PyTuple>();
    Ok(!is_one && (object.is_instance_of::<PySlice>() || length(object)?.is_some()))
}

#[inline]
pub fn number(object: &Object<'_>) -> PyResult<Result<Number, Fault>> {
    if object.is_instance_of::<PyInt>() {
        if let Ok(int) = object.extract() {
            return Ok(Ok(Number::Int(int)));
        }
    } else if let Ok(float) = object.cast::<PyFloat>() {
        return Ok(Ok(Number::Float(float.value())));
    }
    unusual_number(object)
}

#[inline(never)]
fn unusual_number(object: &Object<'_>) -> PyResult<Result<Number, Fault>> {
    let py = object.py();
    if let Some(number) = real(object)? {
        return Ok(Ok(number));
    }
    if object.is_instance_of::<PyInt>()
        && let Some(int) = none_if::<(PyOverflowError,), _>(py, object.extract())?
    {
        return Ok(Ok(Number::Unsigned(int)));
    }
    let exact = helper(py, "exact_number")?.call1((object,))?;
    Ok(if exact.is_none() {
        Err(Fault::Inexact)
    } else if !exact.is_instance_of::<PyInt>() {
        Ok(Number::Float(exact.extract()?))
    } else if exact.lt(0)? {
        Ok(Number::Int(exact.extract()?))
    } else {
        Ok(Number::Unsigned(exact.extract()?))
    })
}

/// The two numbers of a priority that is a pair.
pub fn pair(object: &Object<'_>) -> PyResult<Result<(Number, Number), Fault>> {
    let is_sequence = object.is_instance_of::<PyTuple>()
        || object.is_instance_of::<PyList>()
        || object.hasattr(Text("ndim"))?;
    if !is_sequence || length(object)? != Some(2) {
        return Err(error::<PyTypeError>(format!(
            "this heap's priorities are pairs of numbers, not {}",
            short_repr(object)?
        )));
    }
    let first = number(&object.get_item(0)?)?;
    let second = number(&object.get_item(1)?)?;
    Ok(first.and_then(|first| Ok((first, second?))))
}

fn length(object: &Object<'_>) -> PyResult<Option<usize>> {
    none_if::<(PyTypeError,), _>(object.py(), object.len())
}

#[inline(always)]
pub fn bits(format: Format, priority: &Object<'_>) -> PyResult<Result<Bits, Fault>> {
    let codec = format.first();
    Ok(match format.second() {
        None => number(priority)?.and_then(|number| Ok(Bits { first: codec.encode(number)?, second: 0 })),
        Some(other) => pair(priority)?.and_then(
            #[inline(always)]
            |(a, b)| Ok(Bits { first: codec.encode(a)?, second: other.encode(b)? }),
        ),
    })
}

/// The machine words of a number or a pair that is not going to be ordered, and so may be NaN.
pub fn words(dtypes: Dtypes, given: &Object<'_>) -> PyResult<Result<[u64; 2], Fault>> {
    Ok(match dtypes {
        (first, None) => number(given)?.and_then(|number| Ok([number.to_word(first)?, 0])),
        (first, Some(second)) => pair(given)?.and_then(|(a, b)| Ok([a.to_word(first)?, b.to_word(second)?])),
    })
}

pub fn cutoff(format: Format, given: &Object<'_>) -> PyResult<Result<Cutoff, Fault>> {
    Ok(if format.second().is_some() && length(given)?.is_some() {
        pair(given)?.and_then(|(first, second)| Cutoff::new(first, Some(second)))
    } else {
        number(given)?.and_then(|first| Cutoff::new(first, None))
    })
}

/// The elements of a column. An array here is a copy that no one else can reach, since another thread may write
/// to the user's, or resize it.
enum Storage<'py> {
    Floats(PyReadonlyArray1<'py, f64>),
    Ints(PyReadonlyArray1<'py, i64>),
    Unsigned(PyReadonlyArray1<'py, u64>),
    Mixed(Vec<Result<Number, Fault>>),
}

/// One array-like argument of a batch call, read as numbers.
pub struct Column<'py> {
    source: Object<'py>,
    storage: Storage<'py>,
}

impl<'py> Column<'py> {
    pub fn of_indices(indices: &Object<'py>) -> PyResult<Self> {
        let py = indices.py();
        helpers(py)?;
        let source = if is_clean::<i64>(indices) {
            indices.clone()
        } else {
            helper(py, "indices")?.call1((indices,))?
        };
        Self::new(source, |object| Ok(index(object)?.map(Number::Int)))
    }

    /// Reads a column of priorities. Also returns whether it was a single number, to be broadcast.
    pub fn of_priorities(priorities: &Object<'py>) -> PyResult<(Self, bool)> {
        if is_clean::<f64>(priorities) || is_clean::<i64>(priorities) {
            return Ok((Self::new(priorities.clone(), number)?, false));
        }
        let (source, is_scalar) = helper(priorities.py(), "priorities")?.call1((priorities,))?.extract()?;
        Ok((Self::new(source, number)?, is_scalar))
    }

    /// Reads an array of any shape, in C order. Also returns whether its elements are integers.
    pub fn of_any_shape(priorities: &Object<'py>) -> PyResult<(Self, bool)> {
        let (source, are_integers) = helper(priorities.py(), "flattened")?.call1((priorities,))?.extract()?;
        Ok((Self::new(source, number)?, are_integers))
    }

    fn new(
        source: Object<'py>,
        convert: impl Fn(&Object<'py>) -> PyResult<Result<Number, Fault>>,
    ) -> PyResult<Self> {
        let py = source.py();
        if let Ok(list) = source.cast::<PyList>() {
            let convert =
                |(position, element)| convert(&element).or_else(|error| located(py, error, position));
            let storage = Storage::Mixed(objects::collect(py, list.iter().enumerate().map(convert))?);
            return Ok(Self { source, storage });
        }
        let source = source.cast_exact::<PyUntypedArray>()?.call_method0(name!(py, "copy")?)?;
        let storage = if let Ok(array) = source.cast::<PyArray1<f64>>() {
            Storage::Floats(array.try_readonly()?)
        } else if let Ok(array) = source.cast::<PyArray1<i64>>() {
            Storage::Ints(array.try_readonly()?)
        } else {
            Storage::Unsigned(source.cast::<PyArray1<u64>>()?.try_readonly()?)
        };
        Ok(Self { source, storage })
    }

    pub fn elements(&self) -> PyResult<Elements<'_>> {
        Ok(match &self.storage {
            Storage::Floats(array) => {
                Elements::Words(Dtype::Float64, bytemuck::cast_slice(array.as_slice()?))
            }
            Storage::Ints(array) => Elements::Words(Dtype::Int64, bytemuck::cast_slice(array.as_slice()?)),
            Storage::Unsigned(array) => Elements::Words(Dtype::Uint64, array.as_slice()?),
            Storage::Mixed(numbers) => Elements::Mixed(numbers),
        })
    }

    /// An element as the caller would write it, for a message.
    pub fn show(&self, position: usize) -> PyResult<Object<'py>> {
        let position = self.elements()?.broadcast(position);
        match self.storage {
            Storage::Mixed(_) => self.source.get_item(Int(position)),
            _ => self.source.call_method1(Text("item"), (Int(position),)),
        }
    }
}

/// Whether the object is a plain array of this type. A subclass is not, since it may have a mask.
fn is_clean<T: numpy::Element>(object: &Object<'_>) -> bool {
    object.cast_exact::<PyArray1<T>>().is_ok()
}

#[cold]
fn located<T>(py: Python<'_>, cause: PyErr, position: usize) -> PyResult<T> {
    if !cause.get_type(py).is(py.get_type::<PyTypeError>()) {
        return Err(cause);
    }
    Err(error::<PyTypeError>(format!("at position {position}: {:.1000}", cause.value(py).str()?.to_str()?)))
}
