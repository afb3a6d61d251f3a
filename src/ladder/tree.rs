//! A winner tree: each entry has a leaf, and each inner node is a copy of its lesser child.
//!
//! A change writes a leaf and *replays* the matches on its path to the root. That path is known beforehand, so
//! nothing is mispredicted. Matches are played as late as possible. A removal leaves its path to the next
//! insertion, which takes the same leaf. And after many changes in a row the tree goes *stale*: it plays no more
//! matches until the front is asked for, and then plays them all.

#![allow(unsafe_code)]

use super::batch::warm_up;
use super::node::{MAX_LEAVES, Node};
use crate::store::{Leaf, OutOfMemory, Place, Record, ShortTie, Store, try_vec};

const NO_LEAF: Leaf = MAX_LEAVES as Leaf;

pub struct Tree<Id> {
    /// Node 1 is the root, and the children of node `i` are `2i` and `2i + 1`. The leaves follow the inner nodes.
    /// Their number is 0, or a power of two from 2 up.
    nodes: Vec<Node>,
    /// The entry of each leaf. There are as many as `nodes` has the capacity for.
    ids: Box<[Id]>,
    /// The first of the empty leaves, which form a list.
    empty: Leaf,
    /// A leaf that has been emptied, and whose path has not been replayed yet.
    vacated: Leaf,
    /// The tree is stale when this is 0.
    replays_left: u32,
    /// Some short tie-break is not the whole one, so a match between equals must ask the store.
    has_partial_ties: bool,
}

#[cfg(test)]
thread_local!(pub static MATCHES: std::cell::Cell<usize> = const { std::cell::Cell::new(0) });

impl<Id: Copy + Eq> Tree<Id> {
    /// A tree with no leaf.
    pub fn new() -> Self {
        let (nodes, ids) = Default::default();
        Self { nodes, ids, empty: NO_LEAF, vacated: NO_LEAF, replays_left: 0, has_partial_ties: false }
    }

    pub fn leaves(&self) -> usize {
        self.nodes.len() / 2
    }

    pub fn is_full(&self) -> bool {
        self.empty == NO_LEAF
    }

    pub fn bits_at(&self, leaf: Leaf) -> u64 {
        self.nodes[self.position_of(leaf)].bits
    }

    pub fn record_at(&self, leaf: Leaf) -> Option<Record<Id>> {
        self.record_of(self.nodes[self.position_of(leaf)])
    }

    /// The entries, by their leaves.
    pub fn records(&self) -> impl Iterator<Item = Record<Id>> {
        (0..self.leaves() as Leaf).filter_map(|leaf| self.record_at(leaf))
    }

    /// Adds an entry to a tree that is not full.
    #[inline(always)]
    pub fn insert<S: Store<Id = Id>>(&mut self, store: &mut S, record: Record<Id>) {
        let leaf = self.empty;
        self.ids[leaf as usize] = record.id;
        self.empty = self.nodes[self.position_of(leaf)].next_empty();
        self.vacated = if self.vacated == leaf { NO_LEAF } else { self.vacated };
        store.move_to(record, Place::Tree(leaf));
        let node = self.node_for(store, record, leaf);
        self.replay::<false, S>(store, leaf, node);
    }

    /// Gives the entry of a leaf its new key.
    #[inline(always)]
    pub fn change<S: Store<Id = Id>>(&mut self, store: &S, leaf: Leaf, record: Record<Id>) {
        let node = self.node_for(store, record, leaf);
        self.replay::<true, S>(store, leaf, node);
    }

    /// Empties a leaf. The caller must tell the store where its entry has gone.
    #[inline(always)]
    pub fn remove<S: Store<Id = Id>>(&mut self, store: &S, leaf: Leaf) {
        self.replay_vacated(store);
        self.vacate(leaf);
    }

    /// Empties the leaf of the entry that [`Self::front`] has just returned.
    #[inline(always)]
    pub fn remove_front(&mut self) {
        self.vacate(self.nodes[1].leaf());
    }

    pub fn front<S: Store<Id = Id>>(&mut self, store: &S) -> Option<Record<Id>> {
        if self.replays_left == 0 && self.leaves() > 0 {
            self.play_all(store);
        }
        self.front_unless_stale(store)
    }

    #[inline(always)]
    pub fn front_unless_stale<S: Store<Id = Id>>(&mut self, store: &S) -> Option<Record<Id>> {
        if self.replays_left == 0 {
            return None;
        }
        // So many replays cost about as much as playing all matches, which run side by side.
        self.replays_left = self.leaves() as u32 / 16 + 16;
        self.replay_vacated(store);
        self.record_of(self.nodes[1])
    }

    /// Whether another entry has the same bits as the one that [`Self::front`] has just returned. If one has,
    /// then so has one of the front's opponents.
    pub fn front_has_an_equal(&self) -> bool {
        let front = self.nodes[1];
        let leaf = self.position_of(front.leaf());
        (0..self.leaves().ilog2())
            .fold(false, |found, level| found | (self.nodes[leaf >> level ^ 1].bits == front.bits))
    }

    /// The winner of the sixteenth of the tree that a leaf lies in. Once it has come that far, it leaves about
    /// 16 pops later.
    pub fn winner_around(&self, leaf: Leaf) -> Option<Id> {
        let shift = self.leaves().checked_ilog2()?.saturating_sub(4);
        let node = self.nodes.get(self.position_of(leaf) >> shift)?;
        self.ids.get(node.leaf() as usize).copied()
    }

    /// The leaf that the next insertion takes. After a pop, that is the old front's.
    pub fn next_leaf(&self) -> Leaf {
        self.empty
    }

    /// Gives a full tree more leaves. No other method allocates. Any id will do as `filler`.
    pub fn grow(&mut self, leaves: usize, filler: Id) -> Result<(), OutOfMemory> {
        let len = self.leaves();
        if leaves > self.ids.len() {
            let (mut nodes, mut ids) = (try_vec(2 * leaves)?, try_vec(leaves)?);
            nodes.extend_from_slice(&self.nodes);
            ids.extend_from_slice(&self.ids);
            ids.resize(leaves, filler);
            (self.nodes, self.ids) = (nodes, ids.into());
        }
        self.resize(leaves);
        self.nodes.copy_within(len..2 * len, leaves);
        self.start_again(len);
        Ok(())
    }

    /// Forgets every entry, and keeps at most so many leaves in use.
    pub fn clear(&mut self, leaves: usize) {
        self.has_partial_ties = false;
        self.resize(leaves.min(self.ids.len()));
        self.start_again(0);
    }

    /// Fills an empty tree, which must have the memory for so many leaves, from at most as many ids. `take`
    /// moves an id's entry to a place if it is wanted, and says whether it was.
    ///
    /// No branch depends on that. So there is nothing to mispredict.
    #[inline]
    pub fn fill<S: Store<Id = Id>>(
        &mut self,
        store: &mut S,
        leaves: usize,
        ids: &[Id],
        take: impl Fn(&mut S, Id, Place) -> (Record<Id>, bool),
    ) {
        self.has_partial_ties = false;
        warm_up(store, ids);
        self.resize(leaves);
        let mut len = 0;
        for &id in ids {
            let (record, is_taken) = take(store, id, Place::Tree(len as Leaf));
            self.ids[len] = id;
            self.nodes[leaves + len] = self.node_for(store, record, len as Leaf);
            len += usize::from(is_taken);
        }
        self.start_again(len);
    }

    pub fn allocated_bytes(&self) -> usize {
        self.nodes.capacity() * size_of::<Node>() + size_of_val(&*self.ids)
    }

    /// Whether the leaves agree with the store, the list has the empty ones, and each match that is not put off
    /// has the right winner.
    pub fn is_consistent<S: Store<Id = Id>>(&self, store: &S) -> bool {
        let is_known =
            |leaf| self.record_at(leaf).is_none_or(|record| store.place(record.id) == Place::Tree(leaf));
        let next = |&leaf: &Leaf| Some(self.nodes.get(self.position_of(leaf))?.next_empty());
        let listed = std::iter::successors(Some(self.empty), next)
            .take(MAX_LEAVES + 1)
            .take_while(|&leaf| leaf != NO_LEAF);
        let is_put_off = |position: usize| {
            let shift = self.leaves().ilog2() - position.ilog2();
            self.replays_left == 0
                || self.vacated != NO_LEAF && self.position_of(self.vacated) >> shift == position
        };
        let is_played = |position: usize| {
            let (left, right, node) =
                (self.nodes[2 * position], self.nodes[2 * position + 1], self.nodes[position]);
            let is_prefix = || !store.is_exact(self.ids[node.leaf() as usize]);
            node == winner_with_ties(store, &self.ids, left, right) || left.ties_with(right) && is_prefix()
        };
        (0..self.leaves() as Leaf).all(is_known)
            && listed.filter(|&leaf| self.record_at(leaf).is_none()).count() + self.records().count()
                == self.leaves()
            && (1..self.leaves()).all(|position| is_put_off(position) || is_played(position))
    }

    fn position_of(&self, leaf: Leaf) -> usize {
        self.leaves() + leaf as usize
    }

    fn record_of(&self, node: Node) -> Option<Record<Id>> {
        (!node.is_empty()).then(|| Record { bits: node.bits, id: self.ids[node.leaf() as usize] })
    }

    #[inline(always)]
    fn node_for<S: Store<Id = Id>>(&mut self, store: &S, record: Record<Id>, leaf: Leaf) -> Node {
        let tie = if store.is_exact(record.id) { store.short_tie(record.id) } else { ShortTie::OF_A_PREFIX };
        if !tie.is_whole {
            self.has_partial_ties = true;
        }
        Node::new(record.bits, tie, leaf)
    }

    fn resize(&mut self, leaves: usize) {
        assert!(leaves <= self.ids.len() && (leaves == 0 || leaves > 1 && leaves.is_power_of_two()));
        self.nodes.resize(2 * leaves, Node::empty(0, NO_LEAF));
    }

    /// Makes the tree stale, and empties all but its first `len` leaves.
    fn start_again(&mut self, len: usize) {
        let leaves = self.leaves();
        (self.empty, self.vacated, self.replays_left) = (NO_LEAF, NO_LEAF, 0);
        for (leaf, node) in self.nodes[leaves..].iter_mut().enumerate().skip(len).rev() {
            *node = Node::empty(leaf as Leaf, std::mem::replace(&mut self.empty, leaf as Leaf));
        }
    }

    #[inline(always)]
    fn vacate(&mut self, leaf: Leaf) {
        let position = self.position_of(leaf);
        self.nodes[position] = Node::empty(leaf, self.empty);
        (self.empty, self.vacated) = (leaf, leaf);
    }

    /// Plays the matches that a removal has put off.
    #[inline(always)]
    pub fn replay_vacated<S: Store<Id = Id>>(&mut self, store: &S) {
        let leaf = std::mem::replace(&mut self.vacated, NO_LEAF);
        if leaf != NO_LEAF {
            self.replay::<false, S>(store, leaf, self.nodes[self.position_of(leaf)]);
        }
    }

    /// Writes a leaf, and plays its matches again unless the tree is stale.
    #[inline(always)]
    fn replay<const MAY_STOP: bool, S: Store<Id = Id>>(&mut self, store: &S, leaf: Leaf, node: Node) {
        let position = self.position_of(leaf);
        let nodes = &mut self.nodes[..];
        nodes[position] = node;
        if self.replays_left <= 1 {
            self.replays_left = 0;
            return;
        }
        self.replays_left -= 1;
        if store.may_have_partial_ties() && self.has_partial_ties {
            return self.replay_with_ties(store, position);
        }
        climb::<MAY_STOP>(nodes, position, node, Node::lesser);
    }

    #[inline(never)]
    fn replay_with_ties<S: Store<Id = Id>>(&mut self, store: &S, position: usize) {
        let (nodes, ids) = (&mut self.nodes[..], &self.ids);
        climb::<false>(nodes, position, nodes[position], |a, b| winner_with_ties(store, ids, a, b));
    }

    #[inline(never)]
    fn play_all<S: Store<Id = Id>>(&mut self, store: &S) {
        let (nodes, ids) = (&mut self.nodes[..], &self.ids);
        if self.has_partial_ties {
            play_rounds(nodes, |a, b| winner_with_ties(store, ids, a, b));
        } else {
            play_rounds(nodes, Node::lesser);
        }
        (self.vacated, self.replays_left) = (NO_LEAF, 1);
    }
}

#[inline(always)]
fn winner_with_ties<S: Store>(store: &S, ids: &[S::Id], a: Node, b: Node) -> Node {
    if !a.ties_with(b) {
        return a.lesser(b);
    }
    let tie_break = |node: Node| store.tie_break(ids[node.leaf() as usize]);
    std::hint::select_unpredictable(tie_break(a) < tie_break(b), a, b)
}

/// Plays the matches from a leaf, which holds `winner`, to the root. `nodes` is a whole tree.
///
/// With `MAY_STOP` a large tree stops after four matches if their winner is unchanged. That is the only branch
/// on keys, and goes the same way seven times in eight. A check at each level would be a third slower.
#[inline(always)]
fn climb<const MAY_STOP: bool>(
    nodes: &mut [Node],
    position: usize,
    mut winner: Node,
    play: impl Fn(Node, Node) -> Node,
) {
    const NODE: usize = size_of::<Node>();
    assert!(position | 1 < nodes.len());
    let may_stop = MAY_STOP && nodes.len() > 128;
    let old = if may_stop { nodes[position >> 4] } else { winner };
    // Counting in bytes saves a fifth of the instructions.
    let (start, mut offset) = (nodes.as_mut_ptr(), position * NODE);
    let play_one = |winner: Node, offset: usize| {
        #[cfg(test)]
        MATCHES.set(MATCHES.get() + 1);
        let sibling = offset ^ NODE;
        let parent = (sibling / 2) & !(NODE - 1);
        // SAFETY: the offset only falls, so its sibling and its parent are nodes within the slice.
        unsafe {
            let winner = play(winner, *start.byte_add(sibling));
            *start.byte_add(parent) = winner;
            (winner, parent)
        }
    };
    if may_stop {
        for _ in 0..4 {
            (winner, offset) = play_one(winner, offset);
        }
        if winner == old {
            return;
        }
    }
    loop {
        (winner, offset) = play_one(winner, offset);
        if offset <= NODE {
            return;
        }
    }
}

/// Plays every match of a whole tree, one round after another.
#[inline(always)]
fn play_rounds(mut nodes: &mut [Node], play: impl Fn(Node, Node) -> Node) {
    #[cfg(test)]
    MATCHES.set(MATCHES.get() + nodes.len() / 2);
    while nodes.len() > 2 {
        let (upper, players) = nodes.split_at_mut(nodes.len() / 2);
        let round = upper.len() / 2;
        upper[round..]
            .iter_mut()
            .zip(players.as_chunks().0)
            .for_each(|(winner, &[a, b])| *winner = play(a, b));
        nodes = upper;
    }
}
