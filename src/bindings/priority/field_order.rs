//! Remembering which classes have a `<` that only compares fields. `padovan/_field_order` proves that.

use super::class_cache::{ClassCache, weak_reference};
use super::classes::{code_of, derives_from, getter_of, look_up, look_up_among, version_of_class};
use super::decision::Decision;
use crate::bindings::common::prelude::*;

/// The fields by which the objects of a class are ordered. Lists have one of these too, with no fields.
///
/// It keeps neither the class nor its method alive, and so takes no part in cycles.
#[pyclass(module = "padovan._core", frozen)]
pub struct FieldOrder {
    pub fields: Vec<Field>,
    /// Lists have none.
    proof: Option<Proof>,
}

/// One value that a `<` compares.
pub struct Field {
    name: Py<PyString>,
    is_descending: bool,
    /// The function that computes it from the object, unless it is the attribute of that name.
    compute: Option<Py<PyAny>>,
}

/// The rest of `Order` in `_field_order/classes.py`, which explains it.
struct Proof {
    decision: Decision,
    group: Py<PyAny>,
    guards: Option<Vec<Py<PyWeakrefReference>>>,
    greater_agrees: bool,
    /// The method that was proved, and its code at the time.
    method: Py<PyWeakrefReference>,
    code: Py<PyAny>,
}

impl Field {
    pub fn read<'py>(&self, object: &Object<'py>) -> PyResult<Object<'py>> {
        match &self.compute {
            None => object.getattr(&self.name),
            Some(compute) => compute.bind(object.py()).call1((object,)),
        }
    }
}

impl FieldOrder {
    pub fn of_lists(py: Python<'_>) -> PyResult<&Bound<'_, Self>> {
        static ORDER: PyOnceLock<Py<FieldOrder>> = PyOnceLock::new();
        Ok(ORDER.get_or_try_init(py, || Py::new(py, Self { fields: Vec::new(), proof: None }))?.bind(py))
    }

    /// The order of the object's class, if its `<` has been proved to compare only fields.
    pub fn of<'py>(object: &Object<'py>) -> PyResult<Option<Bound<'py, Self>>> {
        let py = object.py();
        match ClassCache::get(&KNOWN, object, |known| Some(known.order(py))) {
            Some(order) if order.as_ref().is_none_or(|order| order.get().has_same_code(py)) => Ok(order),
            _ => learn(object),
        }
    }

    /// A number that two orders share only if they have the same fields, and each accepts the other's
    /// objects. It is 0 for lists.
    pub fn group(&self) -> usize {
        self.proof.as_ref().map_or(0, |proof| proof.group.as_ptr().addr())
    }

    pub fn is_descending(&self, position: usize) -> bool {
        self.fields.get(position).is_some_and(|field| field.is_descending)
    }

    /// The comparisons that the method makes. Lists have none.
    pub fn decision(&self) -> Option<&Decision> {
        self.proof.as_ref().map(|proof| &proof.decision)
    }

    /// How many fields decide between two objects of different groups: the first ones that both have, if
    /// `<` goes by those in either direction.
    pub fn shared_fields(&self, ours: &Object<'_>, other: &Self, theirs: &Object<'_>) -> PyResult<usize> {
        if !self.accepts(ours, theirs) || !other.accepts(theirs, ours) {
            return Ok(0);
        }
        let mut count = 0;
        for (a, b) in self.fields.iter().zip(&other.fields) {
            if a.is_descending != b.is_descending || a.name.bind(ours.py()).as_any().ne(&b.name)? {
                break;
            }
            count += 1;
        }
        Ok(count)
    }

    /// Whether all fields of two objects are [shared](Self::shared_fields).
    pub fn has_same_fields(&self, ours: &Object<'_>, other: &Self, theirs: &Object<'_>) -> PyResult<bool> {
        Ok(self.shared_fields(ours, other, theirs)? == self.fields.len().max(other.fields.len()))
    }

    pub fn names<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        objects::tuple_of(py, [], self.fields.iter().map(|field| Ok(field.name.bind(py).clone().into_any())))
    }

    /// Whether the methods of `ours` go by this order when they are given `theirs`.
    fn accepts(&self, ours: &Object<'_>, theirs: &Object<'_>) -> bool {
        let Some(Proof { guards: Some(guards), greater_agrees, .. }) = &self.proof else { return false };
        let passes = |guard: &Py<PyWeakrefReference>| {
            guard.bind(ours.py()).upgrade().is_some_and(|guard| derives_from(theirs, &guard))
        };
        guards.iter().all(passes) && (*greater_agrees || !derives_from(ours, &theirs.get_type()))
    }

    /// A reloader can give a function new code, which does not change the version of its class.
    fn has_same_code(&self, py: Python<'_>) -> bool {
        let Some(Proof { method, code, .. }) = &self.proof else { return true };
        method.bind(py).upgrade().is_some_and(|method| code_of(&method).is_some_and(|now| now.is(code)))
    }
}

/// What is known of one class.
struct Known {
    /// The names of the class attributes that `order` depends on.
    watched: Py<PyTuple>,
    fingerprint: Fingerprint,
    order: Option<Py<FieldOrder>>,
}

impl Known {
    fn order<'py>(&self, py: Python<'py>) -> Option<Bound<'py, FieldOrder>> {
        self.order.as_ref().map(|order| order.bind(py).clone())
    }
}

thread_local!(static KNOWN: ClassCache<Known> = const { ClassCache::new() });

/// A class that counts its instances gets a new version with each one. So Python is asked again only if
/// something has changed that its last answer depended on.
#[inline(never)]
fn learn<'py>(object: &Object<'py>) -> PyResult<Option<Bound<'py, FieldOrder>>> {
    let py = object.py();
    let version = version_of_class(object);
    let class = object.get_type();
    let known = match ClassCache::take(&KNOWN, &class) {
        Some(known) if known.fingerprint.matches(&class, known.watched.bind(py))? => known,
        _ => match ask_python(&class) {
            // Nothing can be imported once the interpreter shuts down.
            Err(error) if error.is_instance_of::<PyImportError>(py) => return Ok(None),
            known => known?,
        },
    };
    let order = known.order(py);
    ClassCache::insert(&KNOWN, &class, version, known)?;
    Ok(order)
}

/// Weak references to a class, to its bases, and to what it has under some names. Of a function the code
/// counts too, and of any other value only the type.
struct Fingerprint(Vec<Option<Py<PyWeakrefReference>>>);

impl Fingerprint {
    fn of(class: &Bound<'_, PyType>, names: &Bound<'_, PyTuple>) -> PyResult<Self> {
        let mut parts = Vec::new();
        Self::for_each_part(class, names, |part| {
            Ok(try_push(&mut parts, part.map(weak_reference).transpose()?.map(Bound::unbind))?)
        })?;
        Ok(Self(parts))
    }

    fn matches(&self, class: &Bound<'_, PyType>, names: &Bound<'_, PyTuple>) -> PyResult<bool> {
        let (mut old_parts, mut are_same) = (self.0.iter(), true);
        Self::for_each_part(class, names, |part| {
            are_same &= match (old_parts.next(), part) {
                (Some(Some(old)), Some(part)) => {
                    old.bind(part.py()).upgrade().is_some_and(|old| old.is(part))
                }
                (old, part) => matches!((old, part), (Some(None), None)),
            };
            Ok(())
        })?;
        Ok(are_same && old_parts.next().is_none())
    }

    fn for_each_part(
        class: &Bound<'_, PyType>,
        names: &Bound<'_, PyTuple>,
        mut add: impl FnMut(Option<&Object<'_>>) -> PyResult<()>,
    ) -> PyResult<()> {
        let mro = class.mro();
        // `object` never changes.
        let bases = match mro.as_slice() {
            [bases @ .., last] if last.is(class.py().get_type::<PyAny>()) => bases,
            bases => bases,
        };
        bases.iter().try_for_each(|base| add(Some(base)))?;
        for name in names.as_slice() {
            let Some((_, value)) = look_up_among(bases, &[name.cast()?])? else {
                add(None)?;
                continue;
            };
            add(Some(&value.get_type()))?;
            let function = getter_of(&value)?.unwrap_or(value);
            if function.is_exact_instance_of::<PyFunction>() {
                add(Some(&function))?;
                add(code_of(&function).as_ref())?;
            }
        }
        Ok(())
    }
}

#[cold]
fn ask_python(class: &Bound<'_, PyType>) -> PyResult<Known> {
    let py = class.py();
    let answer = imported(py, "padovan._field_order", "order_of")?.call1((class,))?;
    let (order, watched): (Object<'_>, Bound<'_, PyTuple>) = answer.extract()?;
    let order = match look_up(class, &[name!(py, "__lt__")?])? {
        Some((_, method)) if !order.is_instance_of::<PyString>() => Some(read_order(&order, &method)?),
        _ => None,
    };
    Ok(Known { fingerprint: Fingerprint::of(class, &watched)?, watched: watched.unbind(), order })
}

fn read_order(order: &Object<'_>, method: &Object<'_>) -> PyResult<Py<FieldOrder>> {
    let py = order.py();
    let (fields, decision, group, guards, greater_agrees): (Bound<'_, PyTuple>, Object<'_>, _, _, _) =
        order.extract()?;
    let field = |field: Object<'_>| {
        field.extract().map(|(name, is_descending, compute)| Field { name, is_descending, compute })
    };
    let proof = Proof {
        decision: Decision::read(&decision, fields.len())?,
        group,
        guards,
        greater_agrees,
        method: weak_reference(method)?.unbind(),
        code: method.getattr(name!(py, "__code__")?)?.unbind(),
    };
    Py::new(py, FieldOrder { fields: objects::collect(py, fields.iter().map(field))?, proof: Some(proof) })
}
