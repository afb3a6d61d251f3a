//! Telling when so much of an array has been written that huge pages would waste little.
//!
//! The system cannot tell us, since it counts a page that was only read as used. So we mark the pages of a
//! sample of the entries. That never counts too many.

use super::pages::HUGE_PAGE_BYTES;
use super::zeroed::Zeroed;

const WORDS_PER_PAGE: usize = 512;

/// It holds nothing if the array is too small for huge pages, or has been found dense.
pub struct Density(Option<Box<Marks>>);

struct Marks {
    /// One bit for each page.
    pages: Zeroed<u64>,
    /// How many more pages would make an eighth of all.
    missing: usize,
}

impl Density {
    /// For an array of so many 64-bit words.
    pub fn new(length: usize) -> Self {
        if length < HUGE_PAGE_BYTES / 2 / size_of::<u64>() {
            return Self(None);
        }
        let pages = length.div_ceil(WORDS_PER_PAGE);
        Self(
            Zeroed::new(pages.div_ceil(64))
                .ok()
                .map(|marks| Box::new(Marks { pages: marks, missing: pages / 8 })),
        )
    }

    pub fn is_undecided(&self) -> bool {
        self.0.is_some()
    }

    /// Marks the page of a position. Returns true once, when that shows the array to be dense.
    pub fn note_in_use(&mut self, position: u32) -> bool {
        let Some(marks) = &mut self.0 else { return false };
        let page = position as usize / WORDS_PER_PAGE;
        let (word, bit) = (&mut marks.pages[page / 64], 1 << (page % 64));
        marks.missing -= usize::from(*word & bit == 0);
        *word |= bit;
        let is_dense = marks.missing == 0;
        if is_dense {
            self.0 = None;
        }
        is_dense
    }
}

#[test]
fn only_entries_that_are_spread_wide_make_an_array_dense() {
    let mut density = Density::new(1 << 20);
    assert!(!(0..1 << 20).any(|step| density.note_in_use(step % (1 << 16))));
    assert_eq!((0..1 << 20).filter(|&position| density.note_in_use(position)).count(), 1);
}
