//! Telling when so much of an array has been written that huge pages would waste little.
//!
//! The system cannot say, since it counts a page that was only read as used. So a sample of the writes
//! marks their pages. That never counts too many.

use super::pages::HUGE_PAGE_BYTES;
use super::zeroed::Zeroed;

const WORDS_A_PAGE: usize = 512;
/// It is odd, so that it keeps out of step with the rows of a raster.
const WRITES_A_SAMPLE: u32 = 31;

pub struct Density {
    writes_to_next_sample: u32,
    /// None once there is nothing left to tell.
    marks: Option<Box<Marks>>,
}

struct Marks {
    pages: Zeroed<u64>,
    /// How many more make an eighth of all pages.
    missing: usize,
}

impl Density {
    /// For an array of so many 64-bit words.
    pub fn new(length: usize) -> Self {
        let pages = length.div_ceil(WORDS_A_PAGE);
        let can_be_huge = length >= HUGE_PAGE_BYTES / 2 / size_of::<u64>();
        let marks = can_be_huge.then(|| Zeroed::new(pages.div_ceil(64)).ok()).flatten();
        let marks = marks.map(|marks| Box::new(Marks { pages: marks, missing: pages / 8 }));
        Self { writes_to_next_sample: WRITES_A_SAMPLE, marks }
    }

    /// True once, for the write that shows the array to be dense.
    #[inline(always)]
    pub fn note_write(&mut self, position: u32) -> bool {
        self.writes_to_next_sample -= 1;
        self.writes_to_next_sample == 0 && self.sample(position)
    }

    #[cold]
    fn sample(&mut self, position: u32) -> bool {
        self.writes_to_next_sample = if self.marks.is_some() { WRITES_A_SAMPLE } else { u32::MAX };
        let page = position as usize / WORDS_A_PAGE;
        let is_dense = |marks: &mut Box<Marks>| {
            let word = &mut marks.pages[page / 64];
            marks.missing -= usize::from(*word >> (page % 64) & 1 == 0);
            *word |= 1 << (page % 64);
            marks.missing == 0
        };
        self.marks.take_if(is_dense).is_some()
    }
}

#[test]
fn only_writes_that_are_spread_wide_make_an_array_dense() {
    let mut density = Density::new(1 << 20);
    assert!(!(0..1 << 20).any(|turn| density.note_write(turn % (1 << 16))));
    assert_eq!((0..1 << 20).filter(|&position| density.note_write(position)).count(), 1);
}
