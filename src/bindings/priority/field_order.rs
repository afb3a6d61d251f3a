//! Remembering which classes have a `<` that only compares attributes. `padovan/_field_order.py` proves that.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use pyo3::exceptions::PyImportError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyList, PyString, PyTuple, PyType, PyWeakrefMethods, PyWeakrefReference};

use super::classes::{code_of, look_up, version_of_class};
use crate::bindings::runtime::objects::{self, Object, imported, name};

/// The attributes by which the objects of a class are ordered. Lists have one of these too, with no fields.
///
/// It keeps neither the class nor its method alive, and so takes no part in cycles.
#[pyclass(module = "padovan._core", frozen)]
pub struct FieldOrder {
    pub fields: Vec<Field>,
    /// Objects can be compared by their fields if their orders have the same group. Lists have none.
    group: Option<Py<PyAny>>,
    /// The method that was proved, and its code at the time.
    method: Option<(Py<PyWeakrefReference>, Py<PyAny>)>,
}

/// One attribute that a `<` compares.
pub struct Field {
    pub name: Py<PyString>,
    pub is_descending: bool,
}

impl FieldOrder {
    pub fn of_lists(py: Python<'_>) -> PyResult<&Bound<'_, Self>> {
        static ORDER: PyOnceLock<Py<FieldOrder>> = PyOnceLock::new();
        let new = || Py::new(py, Self { fields: Vec::new(), group: None, method: None });
        Ok(ORDER.get_or_try_init(py, new)?.bind(py))
    }

    /// The order of the object's class, if its `<` has been proved to compare only attributes.
    #[inline]
    pub fn of<'py>(object: &Object<'py>) -> PyResult<Option<Bound<'py, Self>>> {
        let py = object.py();
        let version = version_of_class(object);
        let cached = cache(py)?.get_item(cache_position(object))?;
        let known = cached.cast_exact::<Known>().ok().map(Bound::get);
        match known {
            Some(known) if known.is_current(py, version) => Ok(known.order(py)),
            _ => learn(object, version, known),
        }
    }

    /// A number that two orders share exactly if their objects can be compared by their fields. It is 0 for
    /// lists.
    #[inline]
    pub fn group(&self) -> usize {
        self.group.as_ref().map_or(0, |group| group.as_ptr().addr())
    }

    #[inline]
    pub fn is_descending(&self, position: usize) -> bool {
        self.fields.get(position).is_some_and(|field| field.is_descending)
    }

    pub fn names<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        objects::tuple_from(py, self.fields.iter().map(|field| Ok(field.name.bind(py).clone().into_any())))
    }

    /// A reloader can give a function new code, which does not change the version of its class.
    #[inline]
    fn has_same_code(&self, py: Python<'_>) -> bool {
        let Some((method, code)) = &self.method else { return true };
        method.bind(py).upgrade().is_some_and(|method| code_of(&method) == code.as_ptr().addr())
    }
}

/// What is known of one class.
#[pyclass(module = "padovan._core", frozen)]
struct Known {
    /// The latest version of the class for which this was found to hold.
    version: AtomicU32,
    /// The names of the class attributes that `order` depends on.
    watched: Py<PyTuple>,
    fingerprint: Vec<usize>,
    order: Option<Py<FieldOrder>>,
}

impl Known {
    #[inline]
    fn is_current(&self, py: Python<'_>, version: u32) -> bool {
        version != 0
            && self.version.load(Relaxed) == version
            && self.order.as_ref().is_none_or(|order| order.get().has_same_code(py))
    }

    #[inline]
    fn order<'py>(&self, py: Python<'py>) -> Option<Bound<'py, FieldOrder>> {
        self.order.as_ref().map(|order| order.bind(py).clone())
    }
}

const CACHE_SLOTS: usize = 61;

/// The [`Known`] of recent classes. It is a Python list because threads can share one, and because that takes
/// no lock on a build with a GIL.
#[inline]
pub fn cache(py: Python<'_>) -> PyResult<&Bound<'_, PyList>> {
    static CACHE: PyOnceLock<Py<PyList>> = PyOnceLock::new();
    let new = || {
        // This makes the class, which must not be left until memory is short.
        py.get_type::<Known>();
        objects::list(py, (0..CACHE_SLOTS).map(|_| py.None())).map(Bound::unbind)
    };
    Ok(CACHE.get_or_try_init(py, new)?.bind(py))
}

#[inline]
fn cache_position(object: &Object<'_>) -> usize {
    object.get_type_ptr().addr() % CACHE_SLOTS
}

/// A class that counts its instances gets a new version with each one. So Python is asked again only if
/// something has changed that its last answer, `cached`, depended on.
#[inline(never)]
fn learn<'py>(
    object: &Object<'py>,
    version: u32,
    cached: Option<&Known>,
) -> PyResult<Option<Bound<'py, FieldOrder>>> {
    let py = object.py();
    let class = object.get_type();
    if let Some(known) = cached
        && known.fingerprint == fingerprint(&class, known.watched.bind(py))?
    {
        known.version.store(version, Relaxed);
        return Ok(known.order(py));
    }
    let known = match ask_python(&class, version) {
        // Nothing can be imported once the interpreter shuts down.
        Err(error) if error.is_instance_of::<PyImportError>(py) => return Ok(None),
        known => known?,
    };
    let order = known.order(py);
    cache(py)?.set_item(cache_position(object), known)?;
    Ok(order)
}

/// The addresses of the class's bases, and of what it has under these names. Of a value that is no function
/// only the type matters.
fn fingerprint(class: &Bound<'_, PyType>, names: &Bound<'_, PyTuple>) -> PyResult<Vec<usize>> {
    let bases = class.mro();
    let mut addresses = crate::store::try_vec(bases.len() + 2 * names.len())?;
    addresses.extend(bases.as_slice().iter().map(|base| base.as_ptr().addr()));
    for name in names.as_slice() {
        addresses.extend(match look_up(class, &[name.cast()?])? {
            None => [0, 0],
            Some((_, value)) if code_of(&value) == 0 => [value.get_type_ptr().addr(), 0],
            Some((_, function)) => [function.as_ptr().addr(), code_of(&function)],
        });
    }
    Ok(addresses)
}

#[cold]
fn ask_python(class: &Bound<'_, PyType>, version: u32) -> PyResult<Known> {
    let py = class.py();
    let answer = imported(py, "padovan._field_order", "order_of")?.call1((class,))?;
    let (order, watched): (Object<'_>, Bound<'_, PyTuple>) = answer.extract()?;
    let order: Option<(Bound<'_, PyTuple>, Py<PyAny>)> = order.extract()?;
    let order = match (order, look_up(class, &[name!(py, "__lt__")?])?) {
        (Some((fields, group)), Some((_, method))) => {
            let field =
                |pair: Object<'_>| pair.extract().map(|(name, is_descending)| Field { name, is_descending });
            let fields = objects::collect(py, fields.iter().map(field))?;
            let code = method.getattr(name!(py, "__code__")?)?.unbind();
            let method = Some((PyWeakrefReference::new(&method)?.unbind(), code));
            Some(Py::new(py, FieldOrder { fields, group: Some(group), method })?)
        }
        _ => None,
    };
    let fingerprint = fingerprint(class, &watched)?;
    Ok(Known { version: version.into(), fingerprint, watched: watched.unbind(), order })
}
