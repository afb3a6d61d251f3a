//! The tree, and the questions that are open in it.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::census::Census;
use crate::store::{OutOfMemory, memory, try_vec};

/// Items are numbered in 32 bits, and the root and [`NOBODY`] take two numbers.
pub const MAX_ITEMS: usize = u32::MAX as usize - 1;
const NOBODY: u32 = u32::MAX;

/// A question is (later item, earlier item), so that a judge who says "no" to a tie keeps the
/// order given. An answer is (winner, loser).
pub type Match = (u32, u32);

/// An item's node in the tree. Its children are items that it has beaten.
struct Contender {
    parent: u32,
    /// The size of its subtree. The more items one has beaten, the nearer the front it is likely to be.
    size: u32,
    /// The other item of its open question.
    opponent: u32,
    /// How many questions are open among its children.
    pending: u32,
    /// The children that are in no open question, smallest first.
    idle: BinaryHeap<Reverse<(u32, u32)>>,
}

pub struct Tournament {
    /// The items, and then the root.
    nodes: Vec<Contender>,
    settled: Vec<u32>,
    answers: Vec<Match>,
    /// The questions that have been asked, oldest first. Answered ones are dropped when they are next met.
    asked: VecDeque<Match>,
    /// The nodes under which a question can be asked, by size. Some entries are out of date.
    contested: BinaryHeap<(u32, u32)>,
    /// The sizes of the subtrees of the items that are not settled.
    census: Census,
}

impl Tournament {
    /// The state after these answers, with these questions open. It takes O(n + answers) steps of O(log n)
    /// each. It is `None` if no run of questions and answers leads to this state.
    pub fn restore<E: From<OutOfMemory>>(
        items: usize,
        answers: Vec<Match>,
        open: Vec<Match>,
        poll: impl Fn(usize) -> Result<(), E>,
    ) -> Result<Option<Self>, E> {
        if items > MAX_ITEMS {
            return Ok(None);
        }
        let root = items as u32;
        let mut nodes = try_vec(items + 1)?;
        let node =
            |parent, size| Contender { parent, size, opponent: NOBODY, pending: 0, idle: BinaryHeap::new() };
        nodes.extend((0..items).map(|_| node(root, 1)).chain([node(NOBODY, root + 1)]));
        let settled = try_vec(items)?;
        let census = Census::new(items)?;
        let mut this =
            Self { nodes, settled, answers, asked: open.into(), contested: BinaryHeap::new(), census };
        for position in 0..this.answers.len() {
            poll(position)?;
            let Some((winner, loser)) = this.idle_siblings(this.answers[position]) else { return Ok(None) };
            this.link(winner, loser);
        }
        for position in 0..this.asked.len() {
            match this.idle_siblings(this.asked[position]) {
                Some(question @ (first, second)) if first > second => this.mark_open(question),
                _ => return Ok(None),
            }
        }
        for item in 0..root {
            poll(item as usize)?;
            let Contender { parent, size, opponent, .. } = *this.node(item);
            this.census.add(size, 1);
            if opponent == NOBODY {
                this.reserve_under(parent)?;
                this.make_idle(item);
            }
        }
        this.contested.try_reserve(items / 2 + 1).map_err(|_| OutOfMemory::Entries)?;
        (0..=root).for_each(|node| this.note_if_contested(node));
        this.settle();
        Ok(Some(this))
    }

    /// Up to `limit` questions toward the first `count` items: the open ones, and then new ones.
    /// O(log n) amortized each. If `poll` gives up, those made so far stay open.
    pub fn questions<E: From<OutOfMemory>>(
        &mut self,
        count: usize,
        limit: usize,
        poll: impl Fn(usize) -> Result<(), E>,
    ) -> Result<Vec<Match>, E> {
        let wanted = count.min(self.len()).saturating_sub(self.settled.len());
        let mut offered = 0;
        let mut passed = 0;
        while wanted > 0 && offered < limit && passed < self.asked.len() {
            self.asked.swap(offered, passed);
            offered += usize::from(self.is_open(self.asked[offered]));
            passed += 1;
        }
        self.asked.drain(offered..passed);
        while wanted > 0
            && offered < limit
            && let Some(parent) = self.next_contested(wanted)
        {
            poll(offered)?;
            self.ask_under(parent)?;
            offered += 1;
        }
        let mut questions = try_vec(offered)?;
        questions.extend(self.asked.range(..offered));
        Ok(questions)
    }

    /// Records an answer, and returns whether its question was open. O(log n) amortized.
    pub fn answer(&mut self, question: Match, first_is_ahead: bool) -> Result<bool, OutOfMemory> {
        if !self.is_open(question) {
            return Ok(false);
        }
        let (winner, loser) = if first_is_ahead { question } else { (question.1, question.0) };
        self.answers.try_reserve(1).map_err(|_| OutOfMemory::Entries)?;
        let parent = self.node(winner).parent;
        self.reserve_under(winner)?;
        self.reserve_under(parent)?;
        self.answers.push((winner, loser));
        self.node_mut(parent).pending -= 1;
        self.census.add(self.node(winner).size, -1);
        self.link(winner, loser);
        self.census.add(self.node(winner).size, 1);
        self.make_idle(loser);
        self.make_idle(winner);
        self.note_if_contested(winner);
        self.note_if_contested(parent);
        self.settle();
        Ok(true)
    }

    pub fn len(&self) -> usize {
        self.nodes.len() - 1
    }

    /// The leading items whose order is known.
    pub fn settled(&self) -> &[u32] {
        &self.settled
    }

    /// The first `count` items as far as the answers suggest: those with the largest subtrees.
    ///
    /// A subtree is smaller than its parent's. So the settled items come first, and no item comes
    /// before one that beat it.
    pub fn best_guess(&self, count: usize) -> Result<Vec<u32>, OutOfMemory> {
        let mut items = try_vec(self.len())?;
        items.extend(0..self.len() as u32);
        let rank = |&item: &u32| (Reverse(self.node(item).size), item);
        if count < items.len() {
            items.select_nth_unstable_by_key(count, rank);
            items.truncate(count);
        }
        items.sort_unstable_by_key(rank);
        Ok(items)
    }

    pub fn allocated_bytes(&self) -> usize {
        let idle: usize = self.nodes.iter().map(|node| node.idle.capacity()).sum();
        let pairs = idle + self.answers.capacity() + self.asked.capacity() + self.contested.capacity();
        // The census has a number for each node.
        let numbers = self.settled.capacity() + self.nodes.len();
        size_of_val(&*self.nodes) + pairs * size_of::<Match>() + numbers * size_of::<u32>()
    }

    pub fn answers(&self) -> &[Match] {
        &self.answers
    }

    pub fn open(&self) -> impl Iterator<Item = Match> {
        self.asked.iter().copied().filter(|&question| self.is_open(question))
    }

    /// The node under which to ask next. The end of the settled path comes first. Asking further down saves
    /// rounds, but is wasted unless that node is among those wanted. So that is done only in the largest
    /// subtrees: three for every four items that are still wanted.
    fn next_contested(&mut self, wanted: usize) -> Option<u32> {
        while let Some(&(size, node)) = self.contested.peek() {
            if self.node(node).size == size && self.has_match(node) {
                return (node == self.end()
                    || self.census.larger_than(size - 1) <= wanted - wanted.div_ceil(4))
                .then_some(node);
            }
            self.contested.pop();
        }
        None
    }

    /// Asks about the two smallest idle children, as Huffman's algorithm pairs them. A question between
    /// equals tells the most.
    fn ask_under(&mut self, parent: u32) -> Result<(), OutOfMemory> {
        self.asked.try_reserve(1).map_err(|_| OutOfMemory::Entries)?;
        let idle = &mut self.node_mut(parent).idle;
        let (Some(Reverse((_, a))), Some(Reverse((_, b)))) = (idle.pop(), idle.pop()) else {
            unreachable!("a contested node has two idle children")
        };
        self.mark_open((a, b));
        self.asked.push_back((a.max(b), a.min(b)));
        Ok(())
    }

    fn mark_open(&mut self, (a, b): Match) {
        self.node_mut(a).opponent = b;
        self.node_mut(b).opponent = a;
        self.node_mut(self.node(a).parent).pending += 1;
    }

    fn link(&mut self, winner: u32, loser: u32) {
        let size = self.node(winner).size + self.node(loser).size;
        self.node_mut(winner).size = size;
        self.node_mut(winner).opponent = NOBODY;
        self.node_mut(loser).parent = winner;
        self.node_mut(loser).opponent = NOBODY;
    }

    /// Extends the settled path for as long as its end has only one child.
    fn settle(&mut self) {
        while let Some(&Reverse((size, child))) = self.node(self.end()).idle.peek()
            && size as usize == self.len() - self.settled.len()
        {
            self.node_mut(self.end()).idle = BinaryHeap::new();
            self.census.add(size, -1);
            self.settled.push(child);
        }
    }

    /// Allocates all that one answer can add, so that recording it cannot fail.
    fn reserve_under(&mut self, parent: u32) -> Result<(), OutOfMemory> {
        memory::check(OutOfMemory::Entries)?;
        let reserved = self.contested.try_reserve(3).and(self.node_mut(parent).idle.try_reserve(1));
        reserved.map_err(|_| OutOfMemory::Entries)
    }

    fn make_idle(&mut self, item: u32) {
        let Contender { parent, size, .. } = *self.node(item);
        self.node_mut(parent).idle.push(Reverse((size, item)));
    }

    fn note_if_contested(&mut self, node: u32) {
        let entry = (self.node(node).size, node);
        if self.has_match(node) && self.contested.peek() != Some(&entry) {
            self.contested.push(entry);
        }
    }

    /// Whether a question can be asked under the node. One between very unequal subtrees tells little, so it
    /// waits while an open question may yet give a better pair.
    fn has_match(&self, node: u32) -> bool {
        let Contender { idle, pending, .. } = self.node(node);
        let [Reverse((smallest, _)), rest @ ..] = idle.as_slice() else { return false };
        let next = rest.iter().take(2).map(|Reverse((size, _))| *size).min();
        next.is_some_and(|next| *pending == 0 || next - smallest <= *smallest)
    }

    fn idle_siblings(&self, (a, b): Match) -> Option<Match> {
        let idle = |item| self.nodes[..self.len()].get(item as usize).filter(|node| node.opponent == NOBODY);
        (a != b && idle(a)?.parent == idle(b)?.parent).then_some((a, b))
    }

    fn is_open(&self, (first, second): Match) -> bool {
        first > second && self.nodes.get(first as usize).is_some_and(|node| node.opponent == second)
    }

    fn end(&self) -> u32 {
        self.settled.last().copied().unwrap_or(self.len() as u32)
    }

    fn node(&self, node: u32) -> &Contender {
        &self.nodes[node as usize]
    }

    fn node_mut(&mut self, node: u32) -> &mut Contender {
        &mut self.nodes[node as usize]
    }
}
