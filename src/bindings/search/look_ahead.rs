//! Fetching the arcs of the nodes that are settled soon. On a large graph most time goes to those cache misses.
//!
//! Each step follows one more pointer for each of a few nodes, so that no load waits for the one before.

use super::graph::Graph;
use super::nodes::Id;
use super::progress::Progress;
use crate::bindings::common::prelude::*;
use crate::bindings::runtime::interpreter::prefetch_elements;
use crate::store::Leaf;
use crate::store::hints::prefetch;

/// A search that has discovered fewer nodes is likely to be in the cache.
const SMALL: usize = 4096;

#[derive(Default)]
pub struct LookAhead<'py> {
    cursor: Leaf,
    /// The nodes whose rows, and then whose objects, are on their way.
    ids: [Option<Id>; 2],
    /// The arcs of the nodes that have come further, newest first.
    holders: [Option<Object<'py>>; 3],
}

impl<'py> LookAhead<'py> {
    /// Returns a node whose arcs [`Self::fetch_arcs`] should get, once the lock is released.
    pub fn next_node(&mut self, py: Python<'py>, progress: &mut Progress) -> Option<Object<'py>> {
        if progress.rows().all().len() < SMALL {
            return None;
        }
        let upcoming = progress.upcoming(&mut self.cursor);
        let [newer, older] = self.ids;
        self.ids = [upcoming, newer];
        let row = |id: Option<Id>| progress.rows().all().get(id? as usize);
        row(upcoming).inspect(|&row| prefetch(row));
        row(newer).inspect(|row| prefetch(row.node.as_ptr()));
        row(older).map(|row| row.node.bind(py).clone())
    }

    #[inline(never)]
    pub fn fetch_arcs(&mut self, graph: &Graph, node: &Object<'py>) {
        let [newest, middle, oldest] = &mut self.holders;
        *oldest = std::mem::replace(middle, std::mem::replace(newest, graph.plainly_stored_arcs(node)));
        middle.iter().for_each(prefetch_elements::<false>);
        oldest.iter().for_each(prefetch_elements::<true>);
    }
}
