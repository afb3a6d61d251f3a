//! Changing the priority of one entry. Each call returns the old one, unless that was a plain float.

use super::prelude::*;

impl<X: Payload> Queue<X> {
    /// Changes a priority in either direction.
    #[inline(always)]
    pub fn update<'py>(&mut self, id: EntryId<X>, new: &ValidPriority<'py>) -> PyResult<Option<Object<'py>>> {
        let is_decrease = match self.probe(new).fixed_order(self.store(), self.slot_of(id))? {
            Some(Ordering::Equal) => self.options.ties.same_priority_is_a_decrease(),
            order => order == Some(Ordering::Less),
        };
        self.change(id, new, is_decrease)
    }

    /// Changes a priority if that moves the entry strictly toward the front. If the old priority may have been
    /// changed in place, that cannot be told, and this is an update. Returns `None` if it does neither.
    pub fn relax<'py>(
        &mut self,
        id: EntryId<X>,
        new: &ValidPriority<'py>,
        has_same_source: bool,
    ) -> PyResult<Option<Option<Object<'py>>>> {
        if self.probe(new).may_repeat(self.store(), self.slot_of(id), new.is_mutable(), has_same_source)? {
            return self.update_apart(id, new).map(Some);
        }
        self.lies(Side::Ahead, new, id)?.then(|| self.change(id, new, true)).transpose()
    }

    #[inline(never)]
    fn update_apart<'py>(
        &mut self,
        id: EntryId<X>,
        new: &ValidPriority<'py>,
    ) -> PyResult<Option<Object<'py>>> {
        self.update(id, new)
    }

    /// Changes a priority in the promised direction. If the new one lies the other way, the inner error is
    /// the old one.
    pub fn move_as_promised<'py>(
        &mut self,
        id: EntryId<X>,
        new: &ValidPriority<'py>,
        promise: Promise,
    ) -> PyResult<Result<Option<Object<'py>>, Object<'py>>> {
        self.check_kind(new)?;
        let probe = self.probe(new);
        let (store, slot) = (self.store(), self.slot_of(id));
        let advances = promise.advances(self.options.reverse);
        if probe.lies(if advances { Side::Behind } else { Side::Ahead }, store, slot)? {
            return self.priority(new.object.py(), id).map(Err);
        }
        // A promise that could not be checked is not relied on.
        let is_decrease = advances
            && (self.options.ties.same_priority_is_a_decrease() || probe.lies(Side::Ahead, store, slot)?)
            && !probe.may_repeat(store, slot, false, false)?;
        self.change(id, new, is_decrease).map(Ok)
    }

    /// Sets a priority. `is_decrease` says that the entry stays ahead of its children, and `false` is always
    /// safe.
    #[inline(always)]
    pub fn change<'py>(
        &mut self,
        id: EntryId<X>,
        new: &ValidPriority<'py>,
        is_decrease: bool,
    ) -> PyResult<Option<Object<'py>>> {
        let (py, slot) = (new.object.py(), self.slot_of(id));
        let moves_among_ties = self.options.ties.goes_by_change();
        if moves_among_ties {
            self.heap.store_mut().make_movable(slot)?;
        }
        let abbreviation = self.accept(new, 1)?;
        if moves_among_ties {
            self.heap.store_mut().move_among_ties(slot, now(py).serial);
            self.heap.store_mut().set_newest_first(slot, self.options.ties == Ties::Newest);
        }
        let old = self.set_priority(slot, new.kept_object(), abbreviation, is_decrease);
        Ok(old.map(|old| old.into_bound(py)))
    }
}
