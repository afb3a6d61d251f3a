//! UTF-8 for any code points, lone surrogates included. It orders as they do.

/// The start of a string in UTF-8: at least `wanted` bytes, or all that there are.
#[inline(never)]
pub fn start_as_utf8<Unit: Copy + Into<u32>>(units: &[Unit], wanted: usize) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(wanted + 3);
    for point in units.iter().map(|&unit| unit.into()) {
        let (lead, more) = match point {
            _ if bytes.len() >= wanted => break,
            ..0x80 => (0, 0),
            0x80..0x800 => (0xc0, 1),
            0x800..0x1_0000 => (0xe0, 2),
            _ => (0xf0, 3),
        };
        bytes.push(lead | (point >> (6 * more)) as u8);
        bytes.extend((0..more).rev().map(|group| 0x80 | (point >> (6 * group)) as u8 & 0x3f));
    }
    bytes
}
