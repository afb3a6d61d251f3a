//! Runs a script of operations on an index heap, with either store, and on a map that says what it should
//! hold.

use std::collections::BTreeMap;

use super::script::Script;
use crate::forest::ByBits;
use crate::heap::Ties;
use crate::indexed::{Bits, Dtype, Fault, Format, IndexEntry, IndexQueue, Indexed, with_either};
use crate::store::IndexStore;

const INDICES: usize = 600;

/// For each index, its priority and then its place among ties.
type Standings = BTreeMap<i64, (Bits, i64)>;

/// The first byte picks the store, the tie rule, and whether priorities are pairs. Panics at any fault.
pub fn play_indices(bytes: &[u8]) {
    let Some((&options, bytes)) = bytes.split_first() else { return };
    let dtypes = (Dtype::Uint64, (options & 4 != 0).then_some(Dtype::Uint64));
    let format = Format { dtypes, reverse: false, ties: Ties::ALL[usize::from(options % 4)] };
    let capacity = (options & 8 != 0).then_some(INDICES as i64);
    let mut queue = IndexQueue::new(capacity, format).unwrap();
    let mut script = Script::new(bytes);
    let mut expected = Standings::new();
    let mut time = 0;
    while let Some(operation) = script.next_operation() {
        match operation {
            0 => queue = queue.copy(|_| Ok::<_, Fault>(())).unwrap(),
            1 => queue.reserve(script.index(4 * INDICES) as i64).unwrap(),
            _ => {
                for _ in 0..=if operation < 12 { script.byte() } else { 0 } {
                    time += 1;
                    with_either!(&mut queue, |queue| step(
                        queue,
                        &mut expected,
                        operation,
                        time,
                        &mut script
                    ));
                }
            }
        }
        assert_eq!(queue.len(), expected.len());
        with_either!(&queue, |queue| assert_eq!(queue.check(&mut ByBits(|| Ok::<_, Fault>(()))), Ok(())));
    }
}

fn step<S: IndexStore>(
    queue: &mut Indexed<S>,
    expected: &mut Standings,
    operation: u8,
    time: i64,
    script: &mut Script,
) {
    let stride = if queue.heap.store().capacity().is_some() { 1 } else { 1 << 54 };
    let index = (script.index(INDICES) as i64).wrapping_mul(stride);
    let bits =
        Bits { first: script.priority(), second: queue.format.second().map_or(0, |_| script.priority()) };
    let old = expected.get(&index).copied();
    let turn = match queue.format.ties {
        Ties::Index => index,
        Ties::Added => old.map_or(time, |old| old.1),
        Ties::Changed => time,
        Ties::Newest => -time,
    };
    match operation {
        2..4 | 12..80 => {
            let front =
                expected.iter().min_by_key(|entry| entry.1).map(|(&index, standing)| (index, standing.0));
            let popped = queue.pop(&mut ByBits(|| Ok(())), |IndexEntry { index, bits }| Ok((index, bits)));
            assert_eq!(popped, front.ok_or(Fault::Empty));
            front.map(|(index, _)| expected.remove(&index));
        }
        4 | 80..110 => {
            let removed = queue.remove(index, |entry| Ok(entry.bits));
            assert_eq!(removed, expected.remove(&index).map(|old| old.0).ok_or(Fault::Absent));
        }
        5..8 | 110..180 => {
            queue.assign(index, bits).unwrap();
            expected.insert(index, (bits, turn));
        }
        255 => {
            queue.clear();
            expected.clear();
        }
        _ => {
            let gains = old.is_none_or(|old| bits < old.0);
            assert_eq!(queue.relax(index, bits), Ok(gains));
            expected.extend(gains.then_some((index, (bits, turn))));
        }
    }
    queue.upcoming();
}

#[test]
fn both_stores_agree_with_the_model_under_every_option() {
    for (options, spread) in (0..16).flat_map(|options| (0..4).map(move |spread| (options, spread))) {
        let mut bytes = vec![options, spread];
        let mut random = fastrand::Rng::with_seed(u64::from(options) << 8 | u64::from(spread));
        bytes.extend(std::iter::repeat_with(|| random.u8(..)).take(30_000));
        play_indices(&bytes);
    }
}
