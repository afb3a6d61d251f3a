//! Reading a node's arcs, in the forms that people write them, and refusing what is none.

use super::cost::{Combine, Cost, Refusal, Sign};
use super::graph::{Graph, is_mapping};
use super::nodes::Key;
use crate::bindings::common::prelude::*;
use crate::bindings::priority::{Amount, amount};
use crate::bindings::runtime::signals::STRIDE;

/// How to get the weight from what an arc holds.
pub enum Weight {
    Itself,
    Key(Py<PyAny>),
    Function(Py<PyAny>),
    /// The arcs are bare neighbours, each of this weight.
    Constant(Py<PyAny>),
}

impl Weight {
    pub fn new(given: Option<&Object<'_>>) -> Self {
        match given {
            None => Self::Itself,
            Some(key) if key.is_instance_of::<PyString>() => Self::Key(key.clone().unbind()),
            Some(function) if function.is_callable() => Self::Function(function.clone().unbind()),
            Some(weight) => Self::Constant(weight.clone().unbind()),
        }
    }

    pub fn object(&self) -> Option<&Py<PyAny>> {
        match self {
            Self::Itself => None,
            Self::Key(object) | Self::Function(object) | Self::Constant(object) => Some(object),
        }
    }
}

pub struct Arc<'py> {
    pub head: Key<'py>,
    pub weight: Cost,
    pub sign: Sign,
}

/// Reads the arcs of one node into a list. No lock is held meanwhile, so the user's code may read `settled`.
pub struct Reader<'a, 'py> {
    pub graph: &'a Graph,
    pub weight: &'a Weight,
    pub combine: Combine,
    pub tail: &'a Object<'py>,
    pub arcs: &'a mut Vec<Arc<'py>>,
    pub count: usize,
}

impl<'py> Reader<'_, 'py> {
    pub fn read(&mut self) -> PyResult<()> {
        let Some(holder) = self.graph.arcs_of(self.tail)? else { return Ok(()) };
        if let Weight::Constant(weight) = self.weight {
            return self.each(&holder, |reader, head| reader.add(head, weight.bind(holder.py())));
        }
        if let Ok(dict) = holder.cast_exact::<PyDict>() {
            return interpreter::for_each_item(dict, |head, held| self.add_each(head, &held));
        }
        let pairs = if is_mapping(&holder)? { holder.call_method0(Text("items"))? } else { holder };
        self.each(&pairs, |reader, pair| {
            let (head, held) = reader.unpack(&pair)?;
            reader.add_each(head, &held)
        })
    }

    fn each(
        &mut self,
        holder: &Object<'py>,
        mut read: impl FnMut(&mut Self, Object<'py>) -> PyResult<()>,
    ) -> PyResult<()> {
        if let Ok(list) = holder.cast_exact::<PyList>() {
            return list.iter().try_for_each(|element| read(self, element));
        }
        let Some(mut elements) = none_if::<(PyTypeError,), _>(holder.py(), holder.try_iter())? else {
            return Err(error::<PyTypeError>(format!(
                "the arcs of {} must be a mapping or an iterable, not '{}'",
                short_repr(self.tail)?,
                type_name(&holder.get_type())
            )));
        };
        elements.try_for_each(|element| read(self, element?))
    }

    /// The neighbour of an arc that is a pair, and what it holds.
    fn unpack(&self, arc: &Object<'py>) -> PyResult<(Object<'py>, Object<'py>)> {
        match arc.cast::<PyTuple>().map(|tuple| tuple.as_slice()) {
            Ok([head, held]) if !self.tail.is_instance_of::<PyTuple>() || !self.is_bare(arc, head)? => {
                Ok((head.clone(), held.clone()))
            }
            _ => self.unpack_unusual(arc),
        }
    }

    /// Whether a pair is no arc but a node, such as `(y, x)`.
    fn is_bare(&self, pair: &Object<'py>, first: &Object<'py>) -> PyResult<bool> {
        Ok(have_one_shape(pair, self.tail, 4)? && !self.graph.lists(first)?)
    }

    #[inline(never)]
    fn unpack_unusual(&self, arc: &Object<'py>) -> PyResult<(Object<'py>, Object<'py>)> {
        let is_text = arc.is_instance_of::<PyString>()
            || arc.is_instance_of::<PyBytes>()
            || arc.is_instance_of::<PyByteArray>();
        let is_sequence = !is_text && !is_mapping(arc)? && arc.hasattr(Text("__getitem__"))?;
        let length = if is_sequence { none_if::<(PyTypeError,), _>(arc.py(), arc.len())? } else { None };
        if length == Some(2) && !arc.is_instance_of::<PyTuple>() {
            let head = arc.get_item(0)?;
            if !self.is_bare(arc, &head)? {
                return Ok((head, arc.get_item(1)?));
            }
        }
        let cause = match length {
            Some(2) => "looks like a node itself".into(),
            Some(length) => format!("has {length} parts"),
            None => "is no pair".into(),
        };
        Err(error::<PyTypeError>(format!(
            "the arc {} of the node {} {cause}, where (neighbour, weight) is expected. If the arcs are bare \
             neighbours, pass weight=1. If the graph is a matrix, wrap it in a function: \
             `lambda i: enumerate(m[i])`",
            short_repr(arc)?,
            short_repr(self.tail)?
        )))
    }

    /// Adds an arc, or each of some parallel ones.
    #[inline(always)]
    fn add_each(&mut self, head: Object<'py>, held: &Object<'py>) -> PyResult<()> {
        if !self.graph.has_parallel_arcs {
            return self.weigh(head, held);
        }
        held.call_method0(Text("values"))?.try_iter()?.try_for_each(|held| self.weigh(head.clone(), &held?))
    }

    #[inline(always)]
    fn weigh(&mut self, head: Object<'py>, held: &Object<'py>) -> PyResult<()> {
        let py = held.py();
        match self.weight {
            Weight::Itself | Weight::Constant(_) => self.add(head, held),
            Weight::Function(function) => self.add(head, &function.bind(py).call1((held,))?),
            Weight::Key(key) => match look_up(held, key.bind(py))? {
                Some(weight) => self.add(head, &weight),
                None => Err(error::<PyKeyError>(format!(
                    "{} has no {}: it holds {}",
                    name_arc(self.tail, &head)?,
                    short_repr(key.bind(py))?,
                    short_repr(held)?
                ))),
            },
        }
    }

    #[inline(always)]
    fn add(&mut self, head: Object<'py>, given: &Object<'py>) -> PyResult<()> {
        self.count += 1;
        if self.count.is_multiple_of(STRIDE) {
            given.py().check_signals()?;
        }
        let Some(weight) = Cost::read_usual(given) else { return self.add_any(head, given) };
        let head = Key::of(head)?;
        Ok(try_push(self.arcs, Arc { head, weight, sign: Sign::NotNegative })?)
    }

    #[inline(never)]
    fn add_any(&mut self, head: Object<'py>, given: &Object<'py>) -> PyResult<()> {
        match Cost::read(given)? {
            Ok((_, Sign::PlusInfinity)) => Ok(()),
            Ok((_, Sign::Negative)) if self.combine == Combine::Sum => {
                refuse(self.tail, &head, given, Refusal::Negative)
            }
            Ok((weight, sign)) => Ok(try_push(self.arcs, Arc { head: Key::of(head)?, weight, sign })?),
            Err(refusal) => refuse(self.tail, &head, given, refusal),
        }
    }
}

fn look_up<'py>(held: &Object<'py>, key: &Object<'py>) -> PyResult<Option<Object<'py>>> {
    match held.cast_exact::<PyDict>() {
        Ok(dict) => dict.get_item(key),
        // Asking first keeps a `defaultdict` from adding the key.
        Err(_) if held.is_instance_of::<PyDict>() && !held.contains(key)? => Ok(None),
        Err(_) => none_if::<(PyLookupError, PyTypeError), _>(held.py(), held.get_item(key)),
    }
}

/// Whether two values are nested alike, with numbers or values of one type in the same places.
fn have_one_shape(a: &Object<'_>, b: &Object<'_>, depth: u8) -> PyResult<bool> {
    let Ok(b) = b.cast::<PyTuple>() else {
        let is_number = |value| PyResult::Ok(matches!(amount(value)?, Amount::Plain(_)));
        let b = b.as_unbound().bind(a.py());
        return Ok(
            a.get_type().is(b.get_type()) || !a.is_instance_of::<PyTuple>() && is_number(a)? && is_number(b)?
        );
    };
    if depth == 0 || !(a.is_instance_of::<PyTuple>() || a.is_instance_of::<PyList>()) || a.len()? != b.len() {
        return Ok(false);
    }
    for (position, b) in b.as_slice().iter().enumerate() {
        let a = match a.cast::<PyTuple>() {
            Ok(tuple) => tuple.get_item(position)?,
            Err(_) => a.get_item(objects::Int(position))?,
        };
        if !have_one_shape(&a, b, depth - 1)? {
            return Ok(false);
        }
    }
    Ok(true)
}

fn name_arc(tail: &Object<'_>, head: &Object<'_>) -> PyResult<String> {
    Ok(format!("the arc from {} to {}", short_repr(tail)?, short_repr(head)?))
}

#[cold]
pub fn refuse<T>(tail: &Object<'_>, head: &Object<'_>, weight: &Object<'_>, refusal: Refusal) -> PyResult<T> {
    let arc = format!("{} has the weight {}", name_arc(tail, head)?, short_repr(weight)?);
    Err(match refusal {
        Refusal::NotANumber => error::<PyValueError>(format!("{arc}, which is NaN or missing")),
        Refusal::Negative => error::<PyValueError>(format!("{arc}, which is negative")),
        Refusal::NoAmount if is_mapping(weight)? => error::<PyTypeError>(format!(
            "{arc}, which is a mapping; name the weight's key, as in weight='weight', or pass weight=1 to count arcs"
        )),
        Refusal::NoAmount => error::<PyTypeError>(format!(
            "{arc}, and a '{}' is no amount to add up. An arc is (neighbour, weight), in that order; weight= takes a \
             function that finds the weight, or 1 for bare neighbours",
            type_name(&weight.get_type())
        )),
    })
}
