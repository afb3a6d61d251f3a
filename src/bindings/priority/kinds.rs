//! What a type's `<` is known to do. Each type is looked up once, and again if it changes.

#![allow(unsafe_code)]

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyList, PyString, PyTuple, PyType};
use pyo3::{ffi, intern};

use crate::bindings::runtime::threads;

/// Makes the enum, and the list that turns a cached number back into a variant.
macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident),+ $(,)?) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum Kind { $($(#[$doc])* $kind),+ }

        const KINDS: &[Kind] = &[$(Kind::$kind),+];
    };
}

kinds! {
    Float, Int, Decimal, Fraction,
    I8, I16, I32, I64, U8, U16, U32, U64, F16, F32, LongDouble,
    Str, Bytes, ByteArray, Tuple, List,
    Datetime, Date, Time, Timedelta, Timestamp, PandasTimedelta, Datetime64, Timedelta64,
    /// It has a `<` of its own, and is refused if it differs from itself.
    MaybeNaN,
    /// It has an order only if it has one element.
    Array,
    /// It has a `<` of its own.
    Opaque,
    /// Its `<` refuses everything, or tests for a subset.
    Unordered,
}

/// Priorities of different families cannot be compared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Family {
    /// Its `<` may accept anything.
    Open,
    Number,
    Str,
    Bytes,
    Tuple,
    List,
    Datetime,
    Date,
    Time,
    Timedelta,
}

impl Kind {
    #[inline]
    pub fn family(self) -> Family {
        use Kind::*;
        match self {
            Float | Int | Decimal | Fraction | LongDouble => Family::Number,
            I8 | I16 | I32 | I64 | U8 | U16 | U32 | U64 | F16 | F32 => Family::Number,
            Str => Family::Str,
            Bytes | ByteArray => Family::Bytes,
            Tuple => Family::Tuple,
            List => Family::List,
            Datetime => Family::Datetime,
            Date => Family::Date,
            Time => Family::Time,
            Timedelta => Family::Timedelta,
            _ => Family::Open,
        }
    }

    /// By the name of the class that supplies `<`, so that nothing has to be imported.
    fn named(module: &str, name: &str, is_native: bool) -> Option<Self> {
        use Kind::*;
        let package = module.split('.').next().unwrap_or(module).trim_start_matches('_');
        Some(match (package, name) {
            ("decimal" | "pydecimal", "Decimal") => Decimal,
            ("fractions", "Fraction") => Fraction,
            ("collections", "OrderedDict" | "Counter" | "Set") | ("pandas", "NAType") => Unordered,
            ("numpy", "ndarray" | "MaskedArray") => Array,
            ("pandas", "_NaT" | "NaTType") => MaybeNaN,
            ("pandas", "_Timestamp") => Timestamp,
            ("pandas", "_Timedelta") => PandasTimedelta,
            // The rest are read in place, so a class that only borrows the name will not do.
            _ if !is_native => return None,
            ("builtins", "float") | ("numpy", "float64") => Float,
            ("builtins", "int") => Int,
            ("builtins", "str") | ("numpy", "str_") => Str,
            ("builtins", "bytes") => Bytes,
            ("builtins", "bytearray") => ByteArray,
            ("builtins", "tuple") => Tuple,
            ("builtins", "list") => List,
            ("builtins", "object" | "NoneType" | "complex" | "range" | "slice" | "memoryview" | "method")
            | ("builtins", "builtin_function_or_method" | "dict" | "mappingproxy" | "set" | "frozenset")
            | ("builtins", "dict_keys" | "dict_items")
            | ("numpy", "complex64" | "complex128" | "clongdouble") => Unordered,
            ("datetime", "datetime") => Datetime,
            ("datetime", "date") => Date,
            ("datetime", "time") => Time,
            ("datetime", "timedelta") => Timedelta,
            ("numpy", "int8") => I8,
            ("numpy", "int16") => I16,
            ("numpy", "int32" | "intc") => I32,
            ("numpy", "int64" | "longlong") => I64,
            ("numpy", "uint8" | "bool" | "bool_") => U8,
            ("numpy", "uint16") => U16,
            ("numpy", "uint32" | "uintc") => U32,
            ("numpy", "uint64" | "ulonglong") => U64,
            ("numpy", "float16") => F16,
            ("numpy", "float32") => F32,
            ("numpy", "longdouble") => LongDouble,
            ("numpy", "datetime64") => Datetime64,
            ("numpy", "timedelta64") => Timedelta64,
            _ => return None,
        })
    }
}

/// An object with its kind. Only [`Self::of`] makes one, so the kind can be trusted.
#[derive(Clone, Copy)]
pub struct Classified<'a, 'py> {
    pub object: &'a Bound<'py, PyAny>,
    kind: Kind,
    /// A tuple asks `==` before `<`, so as an element such an object decides for itself.
    pub has_own_equality: bool,
}

impl<'a, 'py> Classified<'a, 'py> {
    #[inline(always)]
    pub fn of(object: &'a Bound<'py, PyAny>) -> PyResult<Self> {
        let (kind, has_own_equality) = if object.is_exact_instance_of::<PyFloat>() {
            (Kind::Float, false)
        } else if object.is_exact_instance_of::<PyInt>() {
            (Kind::Int, false)
        } else if object.is_exact_instance_of::<PyTuple>() {
            (Kind::Tuple, false)
        } else if object.is_exact_instance_of::<PyString>() {
            (Kind::Str, false)
        } else if object.is_exact_instance_of::<PyList>() {
            (Kind::List, false)
        } else {
            // Whatever follows may run Python code.
            threads::enter();
            recall(object.get_type_ptr()).map_or_else(|| learn(&object.get_type()), Ok)?
        };
        Ok(Self { object, kind, has_own_equality })
    }

    #[inline(always)]
    pub fn kind(self) -> Kind {
        self.kind
    }
}

/// A version tag, over a flag and a kind. CPython gives each state of each type a tag of its own.
static CACHE: [AtomicU64; 256] = [const { AtomicU64::new(0) }; 256];

/// 0 for a type that has no tag.
#[inline(always)]
fn version(class: *mut ffi::PyTypeObject) -> u32 {
    // SAFETY: the caller holds the type or one of its objects. Another thread may be changing the
    // type, in which case either tag is right.
    unsafe { (&raw const (*class).tp_version_tag).read_volatile() }
}

#[inline(always)]
fn recall(class: *mut ffi::PyTypeObject) -> Option<(Kind, bool)> {
    let version = version(class);
    let known = CACHE[version as usize % CACHE.len()].load(Relaxed);
    let kind = *KINDS.get(usize::from(known as u8))?;
    (version != 0 && known >> 32 == u64::from(version)).then_some((kind, known >> 8 & 1 == 1))
}

#[cold]
fn learn(class: &Bound<'_, PyType>) -> PyResult<(Kind, bool)> {
    let py = class.py();
    // Looking a name up gives the type a tag.
    class.hasattr(intern!(py, "__lt__"))?;
    let version = version(class.as_type_ptr());
    let (owner, equality_owner) = (supplier(class, &["__lt__", "__gt__"])?, supplier(class, &["__eq__"])?);
    let (module, name) = (owner.getattr(intern!(py, "__module__"))?.to_string(), owner.name()?.to_string());
    // SAFETY: `owner` is a live type.
    let flags = unsafe { ffi::PyType_GetFlags(owner.as_type_ptr()) };
    let kind = match Kind::named(&module, &name, flags & ffi::Py_TPFLAGS_IMMUTABLETYPE != 0) {
        Some(kind) => kind,
        None if module.starts_with("pandas.") && class.hasattr("ndim")? && class.hasattr("size")? => {
            Kind::Array
        }
        None if class.is_subclass_of::<PyFloat>()? => Kind::MaybeNaN,
        None => Kind::Opaque,
    };
    let has_own_equality = !equality_owner.is(&owner);
    let known = u64::from(version) << 32 | u64::from(has_own_equality) << 8 | kind as u64;
    CACHE[version as usize % CACHE.len()].store(known, Relaxed);
    Ok((kind, has_own_equality))
}

/// The first class in the resolution order that defines one of the methods.
fn supplier<'py>(class: &Bound<'py, PyType>, methods: &[&str]) -> PyResult<Bound<'py, PyType>> {
    for base in class.mro() {
        let attributes = base.getattr(intern!(class.py(), "__dict__"))?;
        for method in methods {
            if attributes.contains(method)? {
                return Ok(base.cast_into()?);
            }
        }
    }
    Ok(class.py().get_type::<PyAny>())
}
