//! Dijkstra on `IndexHeap`, beside `BinaryHeap` with stale entries.
//!
//! It takes a number of rounds, and reads three lines: a graph's starts, heads and weights. It prints a name
//! and the seconds for each run.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::str::FromStr;
use std::time::Instant;

use padovan::IndexHeap;

struct Graph {
    starts: Vec<u32>,
    heads: Vec<u32>,
    weights: Vec<f64>,
}

impl Graph {
    #[inline]
    fn arcs(&self, node: usize) -> impl Iterator<Item = (usize, f64)> {
        let row = self.starts[node] as usize..self.starts[node + 1] as usize;
        self.heads[row.clone()].iter().zip(&self.weights[row]).map(|(&head, &weight)| (head as usize, weight))
    }
}

/// It starts from node 0, whose distance comes as 0.
type Contender = fn(&Graph, &mut [f64]);

/// Positive floats order as their bits do, which gives the peer its cheapest comparison.
fn binary_heap(graph: &Graph, distance: &mut [f64]) {
    let mut heap = BinaryHeap::from([Reverse((0_u64, 0_u32))]);
    while let Some(Reverse((bits, node))) = heap.pop() {
        let reached = f64::from_bits(bits);
        if reached > distance[node as usize] {
            continue;
        }
        for (head, weight) in graph.arcs(node as usize) {
            if reached + weight < distance[head] {
                distance[head] = reached + weight;
                heap.push(Reverse((distance[head].to_bits(), head as u32)));
            }
        }
    }
}

fn index_heap<const HINTS: bool>(graph: &Graph, distance: &mut [f64]) {
    let mut heap = IndexHeap::with_capacity(distance.len()).unwrap();
    heap.push(0, 0.0).unwrap();
    while let Some((node, reached)) = heap.pop() {
        if HINTS {
            heap.prefetch_rows(&graph.starts, &graph.heads);
            heap.prefetch_rows(&graph.starts, &graph.weights);
        }
        for (head, weight) in graph.arcs(node) {
            if reached + weight < distance[head] {
                distance[head] = reached + weight;
                heap.relax(head, distance[head]).unwrap();
            }
        }
    }
}

fn read_line<T: FromStr>() -> Vec<T> {
    let mut line = String::new();
    std::io::stdin().read_line(&mut line).unwrap();
    line.split_whitespace().map(|word| word.parse().ok().expect("a number")).collect()
}

fn main() {
    let Some(rounds) = std::env::args().find_map(|argument| argument.parse::<usize>().ok()) else { return };
    let graph = Graph { starts: read_line(), heads: read_line(), weights: read_line() };
    let mut contenders: Vec<(&str, Contender)> = vec![
        ("BinaryHeap", binary_heap),
        ("IndexHeap", index_heap::<false>),
        ("IndexHeap, hinted", index_heap::<true>),
    ];
    for _ in 0..rounds {
        let answers = Vec::from_iter(contenders.iter().map(|(name, contender)| {
            let mut distance = vec![f64::INFINITY; graph.starts.len() - 1];
            distance[0] = 0.0;
            let start = Instant::now();
            contender(&graph, &mut distance);
            println!("{name}\t{}", start.elapsed().as_secs_f64());
            distance
        }));
        assert!(answers.iter().all(|answer| *answer == answers[0]), "the contenders disagree");
        contenders.reverse();
    }
}
