//! Looking at a heap for display, with no comparison and no change.

use super::{Heap, Tuning};
use crate::forest::{Forest, Observer};
use crate::store::{Leaf, Nodes, Place, Store};

/// One node of a sketch.
pub struct Sketched<Id> {
    pub id: Id,
    /// The position of the parent in the sketch; none for a root.
    pub parent: Option<usize>,
    pub active: bool,
    /// How many nodes hang from the children that were left out.
    pub hidden: usize,
}

/// The entries nearest the front, as far as the forest's edges and the abbreviated keys can tell.
pub struct Leaders<Id> {
    pub ids: Vec<Id>,
    /// So many of them are known to leave first, in this order.
    pub ordered: usize,
}

/// A node shows this many children before the next node shows any.
const SIBLINGS: usize = 16;

impl<S: Nodes, T: Observer> Forest<S, T> {
    /// Up to `max_nodes` nodes, level by level. Counting the rest takes O(n). Where there are many
    /// roots, the one with the lowest bits comes first, so that it is in view.
    pub fn sketch(&self, max_nodes: usize) -> Vec<Sketched<S::Id>> {
        let roots = || self.children(self.head);
        let front = roots()
            .nth(SIBLINGS / 2)
            .and_then(|_| roots().min_by_key(|&root| self.store.abbreviation(root).bits()));
        let mut nodes: Vec<Sketched<S::Id>> = Vec::new();
        let mut parent = None;
        loop {
            let above = parent.map_or(self.head, |position: usize| nodes[position].id);
            let first = front.filter(|_| parent.is_none());
            for (position, id) in
                first.into_iter().chain(self.children(above).filter(|&id| Some(id) != first)).enumerate()
            {
                if nodes.len() < max_nodes
                    && (position < SIBLINGS || parent.is_none())
                    && nodes.try_reserve(1).is_ok()
                {
                    let active = parent.is_some() && self.active_children(above).any(|child| child == id);
                    nodes.push(Sketched { id, parent, active, hidden: 0 });
                } else if let Some(parent) = parent {
                    nodes[parent].hidden += 1 + self.descendants(id).count();
                } else {
                    break;
                }
            }
            parent = Some(parent.map_or(0, |position| position + 1));
            if parent == Some(nodes.len()) {
                return nodes;
            }
        }
    }

    /// Up to `count` leaders among the forest and the entries `outside` it, which may repeat. O(n). The links of
    /// an entry mean nothing unless it `is_in_forest`.
    pub fn leaders(
        &self,
        outside: impl Iterator<Item = S::Id>,
        is_in_forest: impl Fn(S::Id) -> bool,
        bits: impl Fn(S::Id) -> Option<u64>,
        count: usize,
    ) -> Leaders<S::Id> {
        let is_exact = |v| self.store.is_exact(v);
        // Entries with no abbreviated key sort first. Of equal bits, prefixes sort before exact keys.
        let key = |v| (bits(v), is_exact(v), self.store.tie_break(v));
        let offer = |best: &mut Vec<S::Id>, v| {
            if (best.len() <= count || key(v) < key(best[count]))
                && let Err(place) = best.binary_search_by_key(&key(v), |&other| key(other))
            {
                best.insert(place, v);
                best.truncate(count + 1);
            }
        };
        let mut ids = Vec::new();
        let mut best = Vec::new();
        if count > 0 {
            self.children(self.head).chain(outside).for_each(|v| offer(&mut best, v));
        }
        while ids.len() < count
            && let Some(&first) = best.first()
            && best
                .get(1)
                .is_none_or(|&next| is_exact(first) || bits(first).is_some() && bits(first) < bits(next))
        {
            ids.push(best.remove(0));
            if is_in_forest(first) {
                self.children(first).for_each(|v| offer(&mut best, v));
            }
        }
        let ordered = ids.len();
        // The rest of the list is filled with their descendants, so that a small heap shows every entry.
        let below =
            best.iter().filter(|&&v| is_in_forest(v)).flat_map(|&v| self.descendants(v)).map(|(v, _)| v);
        ids.extend(best.iter().copied().chain(below).take(count - ordered));
        Leaders { ids, ordered }
    }
}

impl<S: Store, T: Tuning> Heap<S, T> {
    pub fn leaders(&self, count: usize) -> Leaders<S::Id> {
        let is_in_forest = |v| self.store().place(v) == Place::Forest;
        self.forest().leaders(self.outside_the_forest(), is_in_forest, |v| self.bits(v), count)
    }

    /// The winners of the upper levels of the smallest subtree that has all entries, from its root down and from
    /// left to right.
    pub fn top_of_tree(&self) -> impl Iterator<Item = Option<S::Id>> {
        let last = (0..self.tree.leaves()).rfind(|&leaf| self.tree.record_at(leaf as Leaf).is_some());
        let leaves = last.map_or(0, |last| (last + 1).next_power_of_two());
        let key = |&v: &S::Id| (self.bits(v), self.store().tie_break(v));
        // The matches that the tree has put off are played here, on the side.
        (1..leaves.min(8) * 2).map(move |position| {
            let width = leaves >> position.ilog2();
            let below = (position * width - leaves..).take(width);
            below.filter_map(|leaf| self.tree.record_at(leaf as Leaf)).map(|record| record.id).min_by_key(key)
        })
    }

    fn bits(&self, v: S::Id) -> Option<u64> {
        self.store().abbreviation(v).bits().map(|_| self.record(v).bits)
    }

    /// The entry that would leave last, if the bits alone tell it. O(n).
    pub fn last_by_bits(&self) -> Option<S::Id> {
        let store = self.store();
        let bits = |v| self.bits(v);
        let all = || self.ids_with_repeats();
        let last = all().max_by_key(|&v| (bits(v), store.tie_break(v)))?;
        let is_ahead = |v| bits(v) < bits(last) || store.is_exact(v) && store.is_exact(last);
        all().all(|v| v == last || bits(v).is_some() && is_ahead(v)).then_some(last)
    }

    /// How many ids each bucket that has any holds, from the lowest. Some of the ids may be stale.
    pub fn bucket_sizes(&self) -> impl Iterator<Item = usize> {
        let sizes = self
            .all_ladders()
            .flat_map(|ladder| ladder.buckets().map(|bucket| ladder.ids_in(bucket).count()));
        sizes.filter(|&size| size > 0)
    }
}
