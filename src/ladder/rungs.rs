//! The rungs of the ladder, and the account that limits how often ids move between them.

use super::buckets::{Bucket, Buckets, Cursor};
use super::rung::{Rung, Spacing, Window};
use super::sort_key::SortKey;
use crate::store::{OutOfMemory, Record, Store, memory};

/// A stack of rungs. Each covers the keys just below those of the rung before it.
///
/// A bucket holds only ids, and deletion is lazy. An id is *live* while its entry is in the ladder with a key
/// in the bucket's range, and *stale* otherwise. So a change of key within that range inserts nothing, and an
/// entry that leaves removes nothing. An entry that leaves a range and comes back has two live ids.
#[derive_where::derive_where(Default)]
pub struct Ladder<Id> {
    /// A copy of the window of the rung at `window_rung`, which is the one that most recently took an
    /// insertion.
    pub window: Window,
    window_rung: usize,
    /// The bucket and the position in it that [`Self::upcoming`] reads next.
    cursor: Cursor,
    pub buckets: Buckets<Id>,
    /// From the coarsest to the finest. The first reaches to [`SortKey::MAX`].
    rungs: Vec<Rung>,
    /// How many of all insertions into the buckets only moved an id from another bucket.
    reinserted: u64,
    /// How many moves have been paid for.
    spent: u64,
    /// The most times that melds have moved any one of these ids to another ladder.
    pub melds: u8,
}

impl<Id: Copy> Ladder<Id> {
    /// A ladder with no rung.
    pub fn new() -> Result<Box<Self>, OutOfMemory> {
        memory::check(OutOfMemory::Entries)?;
        Ok(Box::default())
    }

    /// How many ids there are, live or stale.
    pub fn id_count(&self) -> usize {
        self.buckets.total()
    }

    pub fn rung_count(&self) -> usize {
        self.rungs.len()
    }

    // Inserting

    /// Makes the window right again, after the finest rung or the limit has changed.
    pub fn update_window(&mut self, limit_bits: u64) {
        let Some(finest) = self.rungs.last_mut() else {
            self.window = Window::default();
            return;
        };
        finest.update_window(limit_bits);
        self.window_rung = self.window_rung.min(self.rungs.len() - 1);
        self.window = self.rungs[self.window_rung].window;
    }

    /// The bucket for an entry whose key is above the limit. The window moves to that rung, since
    /// the next key is likely to be near.
    pub fn find_bucket<S: Store<Id = Id>>(&mut self, store: &S, record: Record<Id>) -> usize {
        for (position, rung) in self.rungs.iter().enumerate().rev() {
            if record.bits > rung.last_key.bits {
                continue;
            }
            if record.bits < rung.last_key.bits
                && let Some(window) = rung.window_around(record.bits)
            {
                (self.window, self.window_rung) = (window, position);
                return window.bucket_for(record.bits);
            }
            let key = SortKey::of(store, record);
            if key <= rung.last_key {
                return rung.bucket_for(key);
            }
        }
        unreachable!("the first rung takes any key")
    }

    /// Inserts an entry whose key is above the limit. `IN_FINEST` says that it belongs in the finest rung, which
    /// saves a tenth of the work if there are many ties.
    #[inline(always)]
    pub fn insert_record<const IN_FINEST: bool, S: Store<Id = Id>>(
        &mut self,
        store: &S,
        record: Record<Id>,
    ) -> Result<(), OutOfMemory> {
        let bucket = if self.window.contains(record.bits) {
            self.window.bucket_for(record.bits)
        } else if IN_FINEST {
            self.finest().bucket_for(SortKey::of(store, record))
        } else {
            self.find_bucket(store, record)
        };
        self.buckets.insert(bucket, record.id)
    }

    // Opening the lowest buckets. There must be a rung, and the window must be updated afterwards.

    /// How many ids the lowest bucket holds.
    pub fn lowest_len(&self) -> usize {
        self.buckets.len_of(self.finest().next)
    }

    /// The greatest key of the lowest bucket.
    pub fn lowest_last_key(&self) -> SortKey {
        self.finest().last_key_of(self.finest().next)
    }

    /// Whether the lowest bucket is the only one left.
    pub fn is_at_last_bucket(&self) -> bool {
        matches!(&self.rungs[..], [rung] if rung.next == rung.tail)
    }

    /// Opens the lowest bucket, and more of its rung for as long as they have at most `most` ids together.
    /// Writes the ids to `ids`, which needs space for a block more. Returns their number, and the last key of
    /// those buckets.
    #[inline]
    pub fn open(&mut self, most: usize, ids: &mut [Id]) -> (usize, SortKey) {
        let &Rung { next, tail, .. } = self.finest();
        let (mut count, mut end) = self.buckets.take_run(next..tail, most, ids);
        if end == next {
            (count, end) = (self.buckets.take_all(next, ids), next + 1);
        }
        let last_key = self.advance_to(end);
        self.cursor = Cursor::at(self.rungs.last().map_or(0, |rung| rung.next));
        (count, last_key)
    }

    /// Gives the ids of the buckets that will be opened next, one at each call.
    pub fn upcoming(&mut self) -> Option<Id> {
        self.buckets.read_on(&mut self.cursor)
    }

    /// Fills `ids` with ids that are spread evenly over the lowest bucket, or as far as the bucket has any.
    /// Returns how many it has written.
    pub fn sample_lowest(&self, ids: &mut [Id]) -> usize {
        let len = self.lowest_len();
        let wanted = ids.len().min(len);
        let stride = len / wanted.max(1);
        let (mut count, mut position) = (0, stride / 2);
        for block in self.buckets.blocks(self.finest().next) {
            while position < block.len() && count < wanted {
                ids[count] = block[position];
                count += 1;
                position += stride;
            }
            position = position.saturating_sub(block.len());
        }
        count
    }

    /// Empties the lowest bucket, which stays unopened. [`Buckets::take_some`] reads what it held.
    pub fn detach_lowest(&mut self) -> Bucket<Id> {
        self.buckets.detach(self.finest().next)
    }

    /// Opens the lowest bucket, however large it is. [`Buckets::take_some`] reads what it held.
    pub fn pop_lowest(&mut self) -> Bucket<Id> {
        let detached = self.detach_lowest();
        self.advance_to(self.finest().next + 1);
        detached
    }

    /// Opens the lowest bucket, and puts an empty rung in its place. [`Buckets::take_some`] reads what it held.
    pub fn replace_lowest(&mut self, spacing: Spacing, filler: Id) -> Result<Bucket<Id>, OutOfMemory> {
        let &Rung { first, next, tail, .. } = self.finest();
        // A rung whose tail is opened is used up, and leaves its buckets to the new one.
        let first = if next == tail { first } else { tail + 1 };
        self.reserve_rung(first + spacing.count, filler)?;
        let detached = self.detach_lowest();
        let last_key = self.advance_to(next + 1);
        self.window_rung = self.rungs.len();
        self.push_rung(Rung::new(spacing, first, last_key));
        Ok(detached)
    }

    // Changing the rungs

    /// Gives a ladder that has no rung one that is only a tail.
    pub fn add_first_rung(&mut self, filler: Id) -> Result<(), OutOfMemory> {
        self.reserve_rung(0, filler)?;
        self.push_rung(Rung::new(Spacing::NONE, 0, SortKey::MAX));
        Ok(())
    }

    /// What [`Self::collapse`] costs: the ids that it moves, and the buckets that it renumbers.
    pub fn collapse_cost(&self, count: usize) -> usize {
        let moved: usize = self.buckets_to_collapse(count).map(|bucket| self.buckets.len_of(bucket)).sum();
        moved + self.finest().tail
    }

    /// Merges the `count` coarsest rungs into the tail of the first. Their entries are the furthest from the
    /// front, so they are the least likely to be spread again soon. `overflow` gets the ids for which there
    /// is no memory.
    pub fn collapse(&mut self, count: usize, ids: &mut [Id], mut overflow: impl FnMut(Id)) {
        let tail = self.rungs[0].tail;
        let inserted = self.buckets.ever_inserted();
        for bucket in self.buckets_to_collapse(count) {
            let mut detached = self.buckets.detach(bucket);
            while let taken @ 1.. = self.buckets.take_some(&mut detached, ids) {
                for &id in &ids[..taken] {
                    if self.buckets.insert(tail, id).is_err() {
                        overflow(id);
                    }
                }
            }
        }
        self.reinserted += self.buckets.ever_inserted() - inserted;

        let freed = self.rungs[count].first - 1;
        self.buckets.remove_empty(tail + 1..freed + 1);
        self.buckets.remove_empty(0..tail);
        self.rungs.drain(1..count);
        self.rungs[0] = Rung::new(Spacing::NONE, 0, SortKey::MAX);
        for rung in &mut self.rungs[1..] {
            rung.first -= freed;
            rung.next -= freed;
            rung.tail -= freed;
        }
        for position in 1..self.rungs.len() {
            let finer_bits = self.rungs[position].last_key.bits;
            self.rungs[position - 1].update_window(finer_bits);
        }
    }

    /// Forgets every id, and keeps the rungs.
    pub fn clear_buckets(&mut self) {
        for rung in &self.rungs {
            (rung.next..=rung.tail).for_each(|bucket| self.buckets.clear(bucket));
        }
    }

    /// Forgets every id and every rung, and keeps the memory.
    pub fn clear(&mut self) {
        if self.id_count() > 0 {
            self.clear_buckets();
        }
        self.rungs.clear();
    }

    // The account

    /// Pays for moving `cost` ids, unless the insertions so far have not earned that at `moves_per_insertion`
    /// each.
    pub fn try_pay(&mut self, cost: usize, moves_per_insertion: u64) -> bool {
        let earned = moves_per_insertion * (self.buckets.ever_inserted() - self.reinserted);
        let can_pay = self.spent + cost as u64 <= earned;
        if can_pay {
            self.spent += cost as u64;
        }
        can_pay
    }

    /// Records that so many insertions only moved an id from another bucket. Those earn nothing.
    pub fn note_reinserted(&mut self, count: usize) {
        self.reinserted += count as u64;
    }

    // Inspecting

    /// The unopened buckets, from the lowest.
    pub fn buckets(&self) -> impl Iterator<Item = usize> {
        self.rungs.iter().rev().flat_map(|rung| rung.next..=rung.tail)
    }

    /// Every id, live or stale, in runs of at most a block.
    pub fn blocks(&self) -> impl Iterator<Item = &[Id]> {
        self.buckets().flat_map(|bucket| self.buckets.blocks(bucket))
    }

    pub fn ids_in(&self, bucket: usize) -> impl Iterator<Item = Id> {
        self.buckets.blocks(bucket).flatten().copied()
    }

    /// Every id, live or stale, bucket by bucket from the lowest.
    pub fn ids(&self) -> impl Iterator<Item = Id> {
        self.blocks().flatten().copied()
    }

    /// The bucket for a key above the limit.
    pub fn bucket_for(&self, key: SortKey) -> usize {
        self.rungs
            .iter()
            .rfind(|rung| key <= rung.last_key)
            .expect("the first rung takes any key")
            .bucket_for(key)
    }

    /// Whether the rungs are nested, and their unopened buckets hold all the ids that are counted.
    pub fn is_consistent(&self) -> bool {
        let is_nested = |coarser: &Rung, finer: &Rung| {
            finer.first == coarser.tail + 1 && finer.last_key <= coarser.last_key
        };
        self.rungs.first().is_none_or(|rung| rung.first == 0 && rung.last_key == SortKey::MAX)
            && self.rungs.is_sorted_by(is_nested)
            && self.buckets().map(|bucket| self.buckets.len_of(bucket)).sum::<usize>() == self.id_count()
            && self.ids().count() == self.id_count()
    }

    pub fn allocated_bytes(&self) -> usize {
        size_of::<Self>() + self.rungs.capacity() * size_of::<Rung>() + self.buckets.allocated_bytes()
    }

    fn finest(&self) -> &Rung {
        self.rungs.last().expect("a ladder that holds an entry has a rung")
    }

    fn push_rung(&mut self, rung: Rung) {
        if let Some(coarser) = self.rungs.last_mut() {
            coarser.update_window(rung.last_key.bits);
        }
        self.rungs.push(rung);
    }

    /// Marks the finest rung's buckets before `end` as opened, and returns their last key.
    fn advance_to(&mut self, end: usize) -> SortKey {
        let rung = self.rungs.last_mut().expect("a ladder that holds an entry has a rung");
        let last_key = rung.last_key_of(end - 1);
        rung.next = end;
        if end > rung.tail {
            self.rungs.pop();
        }
        last_key
    }

    /// Allocates what one more rung needs, if its tail has this number.
    fn reserve_rung(&mut self, tail: usize, filler: Id) -> Result<(), OutOfMemory> {
        self.buckets.grow_to(tail + 1, filler)?;
        memory::check(OutOfMemory::Entries)?;
        self.rungs.try_reserve(1).map_err(|_| OutOfMemory::Entries)
    }

    fn buckets_to_collapse(&self, count: usize) -> impl Iterator<Item = usize> + use<Id> {
        let tail = self.rungs[0].tail;
        (0..self.rungs[count].first).filter(move |&bucket| bucket != tail)
    }
}
