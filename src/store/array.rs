//! Nodes in arrays, where the id is the position and the bits are exact.
//!
//! One word for each id is all that a waiting entry needs: it holds the entry's bits, or else one of
//! two values that no waiting entry has. An entry that never reaches the forest never touches the
//! pages of the links.

use bytemuck::Zeroable;

use super::zeroed::Zeroed;
use super::{Abbreviation, LOWEST_WAITING_BITS, Links, OutOfMemory, Place, Record, Stamp, Store};

const ABSENT: u64 = 0;
const IN_FOREST: u64 = 1;
const _: () = assert!(IN_FOREST < LOWEST_WAITING_BITS);

/// Seconds within about a billion of this share a tie word with the id. Small integers encode to it.
pub const MIDDLE_SECOND: u64 = 1 << 63;

pub struct Array {
    words: Zeroed<u64>,
    planted: Zeroed<Planted>,
    /// What breaks ties before the id does. It is empty if nothing does.
    seconds: Zeroed<u64>,
}

#[derive(Clone, Copy, Zeroable)]
struct Planted {
    links: Links<u32>,
    bits: u64,
}

impl Array {
    /// Absent nodes.
    pub fn new(length: usize, has_seconds: bool) -> Result<Self, OutOfMemory> {
        let seconds = Zeroed::new(if has_seconds { length } else { 0 })?;
        Ok(Self { words: Zeroed::new(length)?, planted: Zeroed::new(length)?, seconds })
    }

    /// The bits of an entry, or none if the id is absent.
    #[inline]
    pub fn bits(&self, id: u32) -> Option<u64> {
        match self.words[id as usize] {
            ABSENT => None,
            IN_FOREST => Some(self.planted[id as usize].bits),
            bits => Some(bits),
        }
    }

    /// 0 in an array that has no seconds.
    #[inline]
    pub fn second(&self, id: u32) -> u64 {
        self.seconds.get(id as usize).copied().unwrap_or(0)
    }

    #[inline]
    pub fn set_second(&mut self, id: u32, second: u64) {
        if let Some(place) = self.seconds.get_mut(id as usize) {
            *place = second;
        }
    }

    /// For an array that is used all over, and at random.
    pub fn become_dense(&self) {
        self.words.become_dense();
        self.seconds.become_dense();
    }

    /// The links count only for the nodes that use them.
    pub fn allocated_bytes(&self, linked: usize) -> usize {
        size_of_val(&*self.words) + size_of_val(&*self.seconds) + linked * size_of::<Planted>()
    }
}

impl Store for Array {
    type Id = u32;

    #[inline]
    fn links(&self, id: u32) -> &Links<u32> {
        &self.planted[id as usize].links
    }

    #[inline]
    fn links_mut(&mut self, id: u32) -> &mut Links<u32> {
        &mut self.planted[id as usize].links
    }

    #[inline]
    fn place(&self, id: u32) -> Place {
        match self.words[id as usize] {
            ABSENT => Place::Absent,
            IN_FOREST => Place::Forest,
            _ => Place::Room,
        }
    }

    #[inline]
    fn move_to(&mut self, Record { bits, id }: Record<u32>, place: Place) {
        self.words[id as usize] = match place {
            Place::Absent => ABSENT,
            Place::Room => bits,
            Place::Forest => {
                self.planted[id as usize].bits = bits;
                IN_FOREST
            }
        };
    }

    #[inline]
    fn abbreviation(&self, id: u32) -> Abbreviation {
        Abbreviation::Exact(self.bits(id).unwrap_or_default())
    }

    #[inline]
    fn is_exact(&self, _: u32) -> bool {
        true
    }

    #[inline]
    fn stamp(&self, id: u32) -> Stamp {
        Stamp { serial: self.second(id), edition: id }
    }

    /// With ties by id it is one wide comparison, so a tie is no branch to mispredict.
    #[inline]
    fn leaves_before(&self, a: Record<u32>, b: Record<u32>) -> bool {
        if self.seconds.is_empty() {
            let wide = |record: Record<u32>| u128::from(record.bits) << 64 | u128::from(record.id);
            return wide(a) < wide(b);
        }
        a.bits < b.bits || a.bits == b.bits && self.stamp(a.id) < self.stamp(b.id)
    }

    #[inline]
    fn waiting_bits(&self, id: u32) -> u64 {
        self.words[id as usize]
    }

    fn toggle_top_bit(&mut self, id: u32) {
        self.words[id as usize] ^= 1 << 63;
    }

    /// Seconds near the middle take half of all words, with the id behind them. The others share
    /// the outer quarters, two to a word.
    #[inline]
    fn tie_word(&self, id: u32) -> u64 {
        const NEAR: i64 = 1 << 30;
        let Some(second) = self.seconds.get(id as usize) else { return id.into() };
        let offset = second.wrapping_sub(MIDDLE_SECOND).cast_signed();
        let spread = if (-NEAR..NEAR).contains(&offset) {
            offset << 32 | i64::from(id)
        } else {
            offset.signum() * (NEAR << 32) + (offset >> 1)
        };
        spread.cast_unsigned() ^ MIDDLE_SECOND
    }
}

#[test]
fn tie_words_never_contradict_stamps() {
    let near = [-(1 << 30) - 1, -(1 << 30), -1, 0, 1, (1 << 30) - 1, 1 << 30];
    let offsets = [&[i64::MIN, i64::MIN + 1][..], &near, &[i64::MAX]].concat();
    let mut array = Array::new(2 * offsets.len(), true).unwrap();
    let mut words = Vec::new();
    for (position, &offset) in offsets.iter().enumerate() {
        for id in [offsets.len() - 1 - position, offsets.len() + position] {
            array.set_second(id as u32, Abbreviation::encode_int(offset));
            words.push(array.tie_word(id as u32));
        }
    }
    assert!(words.is_sorted());
    assert!(words[6..16].is_sorted_by(|a, b| a < b));
}
