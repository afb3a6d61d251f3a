//! Zeroed memory straight from the operating system. This file has all the code that differs between systems.
//!
//! Every system supplies a page only when it is first used. Windows also counts the whole mapping against its
//! commit limit at once. Only Linux gives huge pages on request.

use std::ptr::NonNull;

use memmap2::{MmapMut, MmapOptions};

pub const HUGE_PAGE_BYTES: usize = 2 << 20;

pub struct Pages(MmapMut);

impl Pages {
    /// Maps memory that will all be used, and at random.
    pub fn dense(bytes: usize) -> Option<Self> {
        let pages = Self(MmapMut::map_anon(bytes).ok()?);
        huge::allow(&pages.0, bytes);
        Some(pages)
    }

    /// Maps memory of which little may be used. It may exceed the machine's, and does not hinder a fork.
    pub fn sparse(bytes: usize) -> Option<Self> {
        // Linux aligns a mapping for huge pages only if its length is a multiple of theirs.
        let padded =
            bytes.checked_next_multiple_of(if bytes < HUGE_PAGE_BYTES / 2 { 1 } else { HUGE_PAGE_BYTES })?;
        let pages = Self(MmapOptions::new().len(padded).no_reserve_swap().map_anon().ok()?);
        huge::forbid(&pages.0);
        Some(pages)
    }

    pub fn start(&mut self) -> NonNull<u8> {
        NonNull::from(&mut self.0[..]).cast()
    }

    /// Asks for huge pages in the first `bytes` of a sparse mapping, which have turned out to be used all
    /// over.
    pub fn become_dense(&self, bytes: usize) {
        let bytes = (bytes + HUGE_PAGE_BYTES / 2) / HUGE_PAGE_BYTES * HUGE_PAGE_BYTES;
        huge::allow(&self.0, bytes);
        huge::join(&self.0, bytes);
    }
}

/// With small pages, each access at random is a TLB miss. If the kernel refuses any of this advice, no harm
/// is done.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
mod huge {
    use std::path::Path;

    use memmap2::{Advice, MmapMut};

    pub fn allow(mapping: &MmapMut, bytes: usize) {
        let _ = mapping.advise_range(Advice::HugePage, 0, bytes.min(mapping.len()));
    }

    /// Some systems give huge pages unasked.
    pub fn forbid(mapping: &MmapMut) {
        let _ = mapping.advise(Advice::NoHugePage);
    }

    /// Joins the pages that are in use already, from Linux 6.1 on.
    pub fn join(mapping: &MmapMut, bytes: usize) {
        const MADV_COLLAPSE: i32 = 25;
        // Unlike the other advice, this one overrides the administrator's setting, so we must look at that.
        if is_switched_off(Path::new("/sys/kernel/mm/transparent_hugepage")) {
            return;
        }
        // SAFETY: the range is within our mapping, and this advice changes no value in it.
        unsafe { libc::madvise(mapping.as_ptr().cast_mut().cast(), bytes.min(mapping.len()), MADV_COLLAPSE) };
    }

    /// Reads the kernel's settings in this folder. If they cannot be read, huge pages count as switched off.
    fn is_switched_off(folder: &Path) -> bool {
        let setting = |file: &str| std::fs::read_to_string(folder.join(file)).ok();
        // From Linux 6.8 on, each size of page has its own setting, which may defer to the general one.
        let for_our_size = setting("hugepages-2048kB/enabled").filter(|text| !text.contains("[inherit]"));
        for_our_size.or_else(|| setting("enabled")).is_none_or(|text| text.contains("[never]"))
    }

    #[test]
    fn the_administrators_setting_is_obeyed() {
        let folder = std::env::temp_dir().join(format!("padovan-huge-pages-{}", std::process::id()));
        std::fs::create_dir_all(folder.join("hugepages-2048kB")).unwrap();
        assert!(is_switched_off(&folder));
        for (file, text, is_off) in [
            ("enabled", "always [madvise] never", false),
            ("enabled", "always madvise [never]", true),
            ("hugepages-2048kB/enabled", "always [inherit] madvise never", true),
            ("hugepages-2048kB/enabled", "always inherit [madvise] never", false),
        ] {
            std::fs::write(folder.join(file), text).unwrap();
            assert_eq!(is_switched_off(&folder), is_off, "{text}");
        }
        std::fs::remove_dir_all(folder).unwrap();
    }
}

#[cfg(not(target_os = "linux"))]
mod huge {
    use memmap2::MmapMut;

    pub fn allow(_: &MmapMut, _bytes: usize) {}

    pub fn forbid(_: &MmapMut) {}

    pub fn join(_: &MmapMut, _bytes: usize) {}
}
