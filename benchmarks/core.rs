//! The Rust core beside `BinaryHeap` and two crates, at a steady size.
//!
//! It takes a size and a number of rounds, and prints a name and the seconds for each run.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::time::Instant;

use padovan::PadovanHeap;
use priority_queue::PriorityQueue;

/// Returns the seconds taken and the last priority popped.
type Contender = fn(&[f64], &[f64]) -> (f64, f64);

fn timed(steps: &[f64], mut pop_and_push: impl FnMut(f64) -> f64) -> (f64, f64) {
    let start = Instant::now();
    let last = steps.iter().fold(0.0, |_, &step| pop_and_push(step));
    (start.elapsed().as_secs_f64(), last)
}

/// Positive floats order as their bits do, which gives the peers their cheapest comparison.
fn key(priority: f64) -> Reverse<u64> {
    Reverse(priority.to_bits())
}

fn binary_heap(start: &[f64], steps: &[f64]) -> (f64, f64) {
    let mut heap: BinaryHeap<_> = start.iter().copied().map(key).zip(0u32..).collect();
    timed(steps, |step| {
        let (Reverse(bits), item) = heap.pop().unwrap();
        heap.push((key(f64::from_bits(bits) + step), item));
        f64::from_bits(bits)
    })
}

fn priority_queue(start: &[f64], steps: &[f64]) -> (f64, f64) {
    let mut queue: PriorityQueue<_, _> = (0u32..).zip(start.iter().copied().map(key)).collect();
    timed(steps, |step| {
        let (item, Reverse(bits)) = queue.pop().unwrap();
        queue.push(item, key(f64::from_bits(bits) + step));
        f64::from_bits(bits)
    })
}

#[cfg(target_feature = "avx2")]
fn quickheap(start: &[f64], steps: &[f64]) -> (f64, f64) {
    let mut heap = quickheap::KvSimdQuickHeap::<u64>::default();
    start.iter().zip(0..).for_each(|(priority, item)| heap.push(priority.to_bits(), item));
    timed(steps, |step| {
        let (bits, item) = heap.pop().unwrap();
        heap.push((f64::from_bits(bits) + step).to_bits(), item);
        f64::from_bits(bits)
    })
}

fn padovan(start: &[f64], steps: &[f64]) -> (f64, f64) {
    let mut heap = PadovanHeap::new();
    heap.extend((0u32..).zip(start.iter().copied()));
    timed(steps, |step| {
        let (item, now) = heap.pop().unwrap();
        heap.push(item, now + step);
        now
    })
}

fn main() {
    let mut numbers = std::env::args().filter_map(|argument| argument.parse::<usize>().ok());
    let (size, rounds) = (numbers.next().unwrap_or(1000), numbers.next().unwrap_or(1));
    let mut random = fastrand::Rng::with_seed(0);
    let mut draw = |count| Vec::from_iter((0..count).map(|_| -(1.0 - random.f64()).ln()));
    let (start, steps) = (draw(size), draw(2 * size.max(100_000)));
    let mut contenders: Vec<(&str, Contender)> = vec![
        ("BinaryHeap", binary_heap),
        ("Rust core", padovan),
        ("priority-queue", priority_queue),
        #[cfg(target_feature = "avx2")]
        ("quickheap", quickheap),
    ];
    for _ in 0..rounds {
        let answers = Vec::from_iter(contenders.iter().map(|(name, contender)| {
            let (seconds, answer) = contender(&start, &steps);
            println!("{name}\t{seconds}");
            answer
        }));
        assert!(answers.iter().all(|&answer| answer == answers[0]), "the contenders disagree");
        contenders.reverse();
    }
}
