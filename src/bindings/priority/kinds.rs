//! Classifying a type by what its `<` is known to do. Each type is looked up once, and again if it changes.

use super::class_cache::ClassCache;
use super::classes::{is_immutable, look_up, own_attribute, version_of_class};
use crate::bindings::common::prelude::*;

/// The class that supplies a type's `<`. `I8` to `LongDouble` are NumPy's scalars.
#[derive(Clone, Copy, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Kind {
    Float, Integer, Decimal, Fraction,
    I8, I16, I32, I64, U8, U16, U32, U64, F16, F32, LongDouble,
    Str, Bytes, ByteArray, Tuple, List,
    Datetime, Date, Time, Timedelta, Timestamp, PandasTimedelta, Datetime64, Timedelta64,
    /// A value of another library that may be NaN or masked. That is any class with `__float__`, or with
    /// `mask` and `masked`. It has a `<` of its own.
    MaybeNaN,
    /// An array, which has an order only if it has one element.
    Array,
    /// Any other class with a `<` of its own.
    Opaque,
    /// A type whose `<` tests for a subset.
    Subsets,
    /// A type whose `<` always raises.
    Unordered,
}

/// Priorities of different families cannot be compared. A family is named by one of its kinds.
pub type Family = Option<Kind>;
/// The priority's `<` is its own, and may accept anything.
pub const OPEN: Family = None;
pub const NUMBERS: Family = Some(Kind::Float);

impl Kind {
    pub fn family(self) -> Family {
        use Kind::*;
        match self {
            Float | Integer | Decimal | Fraction | LongDouble => NUMBERS,
            I8 | I16 | I32 | I64 | U8 | U16 | U32 | U64 | F16 | F32 => NUMBERS,
            ByteArray => Some(Bytes),
            Str | Bytes | Tuple | List | Datetime | Date | Time | Timedelta => Some(self),
            _ => OPEN,
        }
    }

    /// Finds the kind from the name of the class that supplies `<`, so that no library has to be imported.
    fn named(module: &str, name: &str, is_native: bool) -> Option<Self> {
        use Kind::*;
        let package = module.split('.').next().unwrap_or(module).trim_start_matches('_');
        Some(match (package, name) {
            ("decimal" | "pydecimal", "Decimal") => Decimal,
            ("fractions", "Fraction") => Fraction,
            ("collections", "Counter" | "Set") => Subsets,
            ("collections", "OrderedDict") | ("pandas", "NAType") | ("pyarrow", "Scalar") => Unordered,
            ("numpy", "ndarray" | "MaskedArray") => Array,
            ("pandas", "_NaT" | "NaTType") => MaybeNaN,
            ("pandas", "_Timestamp") => Timestamp,
            ("pandas", "_Timedelta") => PandasTimedelta,
            // We read the memory of the kinds below directly. So a Python class that merely has such a name
            // must not match.
            _ if !is_native => return None,
            ("builtins", "float") | ("numpy", "float64") => Float,
            ("builtins", "int") => Integer,
            ("builtins", "str") | ("numpy", "str_") => Str,
            ("builtins", "bytes") => Bytes,
            ("builtins", "bytearray") => ByteArray,
            ("builtins", "tuple") => Tuple,
            ("builtins", "list") => List,
            ("builtins", "set" | "frozenset" | "dict_keys" | "dict_items") => Subsets,
            ("builtins", "object" | "NoneType" | "complex" | "range" | "slice" | "memoryview" | "method")
            | ("builtins", "builtin_function_or_method" | "dict" | "mappingproxy")
            | ("types", "SimpleNamespace")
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
    pub object: &'a Object<'py>,
    kind: Kind,
    /// The class has an `==`, `!=`, `<=` or `>=` that does not go with its `<`. A tuple or a recognised method
    /// may ask those, so inside one the object's own methods must be called.
    pub has_own_equality: bool,
}

impl<'a, 'py> Classified<'a, 'py> {
    pub fn of(object: &'a Object<'py>) -> PyResult<Self> {
        let (kind, has_own_equality) = if object.is_exact_instance_of::<PyFloat>() {
            (Kind::Float, false)
        } else if object.is_exact_instance_of::<PyInt>() {
            (Kind::Integer, false)
        } else if object.is_exact_instance_of::<PyTuple>() {
            (Kind::Tuple, false)
        } else if object.is_exact_instance_of::<PyString>() {
            (Kind::Str, false)
        } else if object.is_exact_instance_of::<PyList>() {
            (Kind::List, false)
        } else if let Some(known) = recall(object) {
            known
        } else {
            learn(object)?
        };
        Ok(Self { object, kind, has_own_equality })
    }

    pub fn kind(self) -> Kind {
        self.kind
    }

    /// Whether the object is of a built-in kind whose order cannot change. A tuple counts, whatever its
    /// elements are.
    pub fn is_fixed(self) -> bool {
        !self.has_own_equality
            && match self.kind {
                Kind::List | Kind::ByteArray => false,
                Kind::Timestamp | Kind::PandasTimedelta | Kind::Datetime64 | Kind::Timedelta64 => true,
                kind => kind.family() != OPEN,
            }
    }
}

thread_local! {
    /// The kind of each class, and whether it has its own equality.
    static KINDS: ClassCache<(Kind, bool)> = const { ClassCache::new() };
}

#[inline(never)]
fn recall(object: &Object<'_>) -> Option<(Kind, bool)> {
    ClassCache::get(&KINDS, object, |&known| Some(known))
}

/// Classifies the object's class, and caches that. A class that counts its instances changes with each one,
/// so it comes here at every push.
#[inline(never)]
fn learn(object: &Object<'_>) -> PyResult<(Kind, bool)> {
    let py = object.py();
    let version = version_of_class(object);
    let class = object.get_type();
    let (kind, has_own_equality) = classify(&class)?;
    ClassCache::insert(&KINDS, &class, version, (kind, has_own_equality))?;
    if version == 0 && (kind != Kind::Opaque || is_immutable(&class)) {
        // Looking up a name makes CPython give the class a version tag, so that the cache can hold it next
        // time.
        class.hasattr(name!(py, "__lt__")?)?;
    }
    Ok((kind, has_own_equality))
}

/// The kind of a class, and whether it has its own equality.
pub fn classify(class: &Bound<'_, PyType>) -> PyResult<(Kind, bool)> {
    let py = class.py();
    let supplier =
        |names| PyResult::Ok(look_up(class, names)?.map_or_else(|| py.get_type::<PyAny>(), |found| found.0));
    let order_names = [name!(py, "__lt__")?, name!(py, "__gt__")?];
    let other_names =
        [name!(py, "__eq__")?, name!(py, "__ne__")?, name!(py, "__le__")?, name!(py, "__ge__")?];
    let owner = supplier(&order_names[..])?;
    let kind = kind_of(class, &owner)?;
    // The methods of an opaque object are called in any case.
    Ok((kind, kind == Kind::Opaque || !supplier(&other_names[..])?.is(&owner)))
}

/// How the objects of a class are ordered, for `why_not_recognised`.
#[pyfunction]
pub fn kind_of_order(cls: &Bound<'_, PyType>) -> PyResult<Text<&'static str>> {
    crate::bindings::runtime::threads::enter();
    Ok(Text(match classify(cls)?.0 {
        Kind::Opaque => "own",
        Kind::Time | Kind::Array | Kind::ByteArray => "called",
        Kind::MaybeNaN => "number",
        Kind::Subsets | Kind::Unordered => "none",
        _ => "built in",
    }))
}

/// The kind of a class. `owner` is the base class that supplies its `<`.
fn kind_of(class: &Bound<'_, PyType>, owner: &Bound<'_, PyType>) -> PyResult<Kind> {
    let module_name = name!(class.py(), "__module__")?;
    let is_native = is_immutable(owner);
    let module = match own_attribute(owner, module_name)? {
        Some(module) if !is_native => module,
        _ => owner.getattr(module_name)?,
    };
    let name = owner.name()?;
    // A class may have set `__module__` to something that is no string.
    let module = none_if::<Unsuitable, &str>(class.py(), module.extract())?.unwrap_or_default();
    let has = |name| class.hasattr(Text(name));
    let py = class.py();
    let defines = |name| PyResult::Ok(look_up(class, &[name])?.is_some());
    let can_be_masked = || PyResult::Ok(defines(name!(py, "masked")?)? && defines(name!(py, "mask")?)?);
    Ok(match Kind::named(module, name.to_str()?, is_native) {
        Some(kind) => kind,
        None if module.starts_with("pandas.") && has("ndim")? && has("size")? => Kind::Array,
        None if defines(name!(py, "__float__")?)? || can_be_masked()? => Kind::MaybeNaN,
        None => Kind::Opaque,
    })
}
