//! Nodes in arrays, where the id is the position and the bits are exact.
//!
//! Each field has an array of its own, so an entry that never reaches the forest never touches the
//! pages of the links.

use super::zeroed::Zeroed;
use super::{Abbreviation, Links, OutOfMemory, Place, Stamp, Store};

pub struct Array {
    bits: Zeroed<u64>,
    places: Zeroed<Place>,
    links: Zeroed<Links<u32>>,
    /// What breaks ties before the id does. It is empty if nothing does.
    seconds: Zeroed<u64>,
}

impl Array {
    /// Absent nodes.
    pub fn new(length: usize, has_seconds: bool) -> Result<Self, OutOfMemory> {
        let seconds = Zeroed::new(if has_seconds { length } else { 0 })?;
        Ok(Self {
            bits: Zeroed::new(length)?,
            places: Zeroed::new(length)?,
            links: Zeroed::new(length)?,
            seconds,
        })
    }

    #[inline]
    pub fn bits(&self, id: u32) -> u64 {
        self.bits[id as usize]
    }

    #[inline]
    pub fn set_bits(&mut self, id: u32, bits: u64) {
        self.bits[id as usize] = bits;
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

    pub fn prefer_huge_pages(&self) {
        self.bits.prefer_huge_pages();
        self.places.prefer_huge_pages();
        // A heap that breaks ties by a second number expects floods of them, which the forest takes.
        if !self.seconds.is_empty() {
            self.seconds.prefer_huge_pages();
            self.links.prefer_huge_pages();
        }
    }

    /// The links count only for the nodes that use them.
    pub fn allocated_bytes(&self, linked: usize) -> usize {
        size_of_val(&*self.bits)
            + size_of_val(&*self.places)
            + size_of_val(&*self.seconds)
            + linked * size_of::<Links<u32>>()
    }
}

impl Store for Array {
    type Id = u32;

    #[inline]
    fn links(&self, id: u32) -> &Links<u32> {
        &self.links[id as usize]
    }

    #[inline]
    fn links_mut(&mut self, id: u32) -> &mut Links<u32> {
        &mut self.links[id as usize]
    }

    #[inline]
    fn place(&self, id: u32) -> Place {
        self.places[id as usize]
    }

    #[inline]
    fn set_place(&mut self, id: u32, place: Place) {
        self.places[id as usize] = place;
    }

    #[inline]
    fn abbreviation(&self, id: u32) -> Abbreviation {
        Abbreviation::Exact(self.bits.get(id as usize).copied().unwrap_or_default())
    }

    #[inline]
    fn stamp(&self, id: u32) -> Stamp {
        Stamp { serial: self.second(id), edition: id }
    }

    #[inline]
    fn prefetch(&self, id: u32) {
        super::prefetch(self.bits.as_ptr().wrapping_add(id as usize));
    }
}
