//! How far a search has come: its nodes, the heap of those that wait, and the order of those that are settled.
//!
//! A node that has been discovered is *settled* exactly if it is not in the heap. Each method does what can
//! fail first, so an error leaves a search that can go on.

use super::cost::Cost;
use super::nodes::{HEAD, Id, Key, Rows};
use crate::bindings::common::prelude::*;
use crate::bindings::priority::ValidPriority;
use crate::encoding::{Encoded, Part, Scheme};
use crate::forest::Order;
use crate::store::hints::prefetch;
use crate::store::{Leaf, Place};

pub struct Progress {
    heap: Heap<Rows>,
    /// One for each row, in a search that has a heuristic.
    estimates: Vec<Estimate>,
    /// Each node that has ever been settled, once.
    order: Vec<Id>,
    keys: Keys,
}

struct Estimate {
    remaining: Cost,
    /// The node's cost plus `remaining`, by which it waits.
    total: Cost,
    /// Only with a heuristic can a node be settled twice.
    was_settled: bool,
}

/// Which costs have abbreviated keys. Those of different kinds would not be comparable, so the first decides.
enum Keys {
    Undecided,
    Numbers,
    Others(Scheme),
}

impl Counted for Progress {
    type Shortcuts = ();

    /// The number of nodes that are settled.
    fn count(&self) -> usize {
        self.rows().all().len() - 1 - self.heap.len()
    }
}

impl Progress {
    pub fn new(py: Python<'_>, has_heuristic: bool) -> Result<Self, OutOfMemory> {
        let mut estimates = Vec::new();
        if has_heuristic {
            try_push(
                &mut estimates,
                Estimate { remaining: Cost::Start, total: Cost::Start, was_settled: false },
            )?;
        }
        let heap = Heap::new(Rows::new(py, has_heuristic)?, HEAD);
        Ok(Self { heap, estimates, order: Vec::new(), keys: Keys::Undecided })
    }

    pub fn rows(&self) -> &Rows {
        self.heap.store()
    }

    pub fn waiting(&self) -> usize {
        self.heap.len()
    }

    pub fn is_settled(&self, id: Id) -> bool {
        self.rows().place(id) == Place::Absent
    }

    pub fn find_settled(&self, key: &Key<'_>) -> PyResult<Option<Id>> {
        Ok(self.rows().find(key)?.filter(|&id| self.is_settled(id)))
    }

    /// Adds a node that is absent. It has an estimate exactly if the search has a heuristic.
    #[inline(always)]
    pub fn discover(
        &mut self,
        key: &Key<'_>,
        cost: Cost,
        parent: Id,
        remaining: Option<Cost>,
    ) -> PyResult<()> {
        let py = key.node.py();
        self.heap.store_mut().reserve()?;
        let abbreviation = match remaining {
            None => self.keys.abbreviate(py, &cost)?,
            Some(remaining) => {
                let total = cost.plus(py, &remaining)?;
                let abbreviation = self.keys.abbreviate(py, &total)?;
                try_push(&mut self.estimates, Estimate { remaining, total, was_settled: false })?;
                abbreviation
            }
        };
        let id = self.heap.store_mut().add(key, cost, parent);
        let bits = self.heap.store_mut().set_abbreviation(id, abbreviation);
        self.heap.insert(Record { bits, id });
        Ok(())
    }

    /// Gives a node this cost and parent, if the cost is lower than its own. A settled node then waits again.
    #[inline(always)]
    pub fn relax(&mut self, py: Python<'_>, id: Id, cost: Cost, parent: Id) -> PyResult<()> {
        if !cost.is_less(py, &self.rows()[id].cost)? {
            return Ok(());
        }
        let abbreviation = match self.estimates.get_mut(id as usize) {
            None => self.keys.abbreviate(py, &cost)?,
            Some(estimate) => {
                let total = cost.plus(py, &estimate.remaining)?;
                let abbreviation = self.keys.abbreviate(py, &total)?;
                estimate.total = total;
                abbreviation
            }
        };
        let row = &mut self.heap.store_mut()[id];
        (row.cost, row.parent) = (cost, parent);
        if self.is_settled(id) {
            let bits = self.heap.store_mut().set_abbreviation(id, abbreviation);
            self.heap.insert(Record { bits, id });
        } else {
            self.heap.change(id, true, |rows| rows.set_abbreviation(id, abbreviation));
        }
        Ok(())
    }

    /// The node that is settled next.
    pub fn front(&mut self, py: Python<'_>) -> PyResult<Option<Id>> {
        self.order.try_reserve(1).map_err(|_| OutOfMemory::Entries)?;
        Ok(self.heap.find_min(&mut ByTotal { py, estimates: &self.estimates })?.map(|front| front.id))
    }

    /// Settles the node that [`Self::front`] has just returned.
    pub fn settle(&mut self, id: Id) {
        self.heap.remove_min(id);
        let estimate = self.estimates.get_mut(id as usize);
        if estimate.is_none_or(|estimate| !std::mem::replace(&mut estimate.was_settled, true)) {
            self.order.push(id);
        }
    }

    /// A node that is likely to be settled soon. It is for once after each [`Self::settle`].
    pub fn upcoming(&mut self, cursor: &mut Leaf) -> Option<Id> {
        self.heap.upcoming(cursor)
    }

    /// The node's cost plus its estimate.
    pub fn total(&self, id: Id) -> &Cost {
        total(self.rows(), &self.estimates, id)
    }

    /// The settled nodes, in order.
    pub fn settled(&self) -> impl Iterator<Item = Id> {
        self.order.iter().copied().filter(|&id| self.is_settled(id))
    }

    pub fn settled_costs<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let costs = objects::empty_dict(py)?;
        for (position, id) in self.settled().enumerate() {
            self.order.get(position + 8).inspect(|&&later| prefetch(self.rows()[later].node.as_ptr()));
            signals::poll(py, position)?;
            costs.set_item(&self.rows()[id].node, self.rows()[id].cost.to_object(py)?)?;
        }
        Ok(costs)
    }

    /// The nodes from a source to this one.
    pub fn path<'py>(&self, py: Python<'py>, id: Id) -> PyResult<Object<'py>> {
        let rows = self.rows();
        let ancestors =
            std::iter::successors(Some(id), |&id| Some(rows[id].parent)).take_while(|&id| id != HEAD);
        let path = objects::list(py, ancestors.take(rows.all().len()).map(|id| &rows[id].node))?;
        if path.len() == rows.all().len() {
            return Err(error::<PyValueError>(
                "the path goes in a circle, so the `+` or `<` of the costs is faulty",
            ));
        }
        path.reverse()?;
        Ok(path.into_any())
    }

    pub fn allocated_bytes(&self) -> usize {
        self.rows().allocated_bytes()
            + self.heap.allocated_bytes()
            + self.estimates.capacity() * size_of::<Estimate>()
            + self.order.capacity() * size_of::<Id>()
    }

    pub fn traverse(&self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.rows()
            .all()
            .iter()
            .try_for_each(|row| visit.call(&row.node).and_then(|()| visit.call(row.cost.object())))?;
        let estimates = self.estimates.iter().flat_map(|estimate| [&estimate.remaining, &estimate.total]);
        estimates.map(Cost::object).try_for_each(|object| visit.call(object))
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        Python::try_attach(|py| self.heap.store_mut().release(py));
    }
}

fn total<'a>(rows: &'a Rows, estimates: &'a [Estimate], id: Id) -> &'a Cost {
    estimates.get(id as usize).map_or_else(|| &rows[id].cost, |estimate| &estimate.total)
}

impl Keys {
    #[inline(always)]
    fn abbreviate(&mut self, py: Python<'_>, cost: &Cost) -> PyResult<Abbreviation> {
        let exact = |float| Ok(Abbreviation::Exact(Abbreviation::encode_float(float)));
        match (&self, cost) {
            (Self::Numbers, &Cost::Float(float)) if !float.is_nan() => exact(float),
            (Self::Numbers, &Cost::Int(int)) if int.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS => {
                exact(int as f64)
            }
            (_, Cost::Start) => Ok(Abbreviation::Exact(0)),
            _ => self.abbreviate_object(cost.to_object(py)?),
        }
    }

    #[inline(never)]
    fn abbreviate_object(&mut self, cost: Object<'_>) -> PyResult<Abbreviation> {
        let cost = ValidPriority::stored(cost)?;
        let own = Scheme::of(&cost);
        let is_number = cost.encoding().shape.is(Part::Number);
        if matches!(self, Self::Undecided) {
            *self = if is_number { Self::Numbers } else { Self::Others(own.clone()) };
        }
        let abbreviation = match self {
            Self::Others(scheme) => scheme.abbreviate(&cost),
            _ => own.abbreviate(&cost).filter(|_| is_number),
        };
        // The lowest bits are kept for `Cost::Start`.
        Ok(abbreviation.filter(|key| key.bits() > Some(0)).unwrap_or(Abbreviation::Missing))
    }
}

/// The order of the nodes whose abbreviated keys cannot tell it.
struct ByTotal<'a, 'py> {
    py: Python<'py>,
    estimates: &'a [Estimate],
}

impl Order<Rows> for ByTotal<'_, '_> {
    type Error = PyErr;

    fn ahead(&mut self, rows: &Rows, a: Id, b: Id) -> PyResult<bool> {
        total(rows, self.estimates, a).is_less(self.py, total(rows, self.estimates, b))
    }

    fn poll(&mut self) -> PyResult<()> {
        signals::check(self.py)
    }
}
