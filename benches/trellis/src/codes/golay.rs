//! Plain decoders for the Golay code: loops over tables of its minimal trellis, made beforehand.
//!
//! They take one log-likelihood ratio ln(P(0) / P(1)) for each bit.

use trellis::Trellis;

pub(super) const LENGTH: usize = 24;

/// The extended Golay code in an order of its positions that gives a trellis of 3,580 edges. It is
/// Turyn's (a + x, b + x, a + b + x), with a and b from one extended Hamming code and x from another.
pub(super) fn generator() -> Vec<Vec<u32>> {
    let first = [0b1111_1111, 0b1111_0000, 0b1100_1100, 0b1010_1010];
    let second = [0b1111_1111, 0b1101_1000, 0b1011_0100, 0b1110_0010];
    let outer = first.iter().flat_map(|a| [a << 16 | a, a << 8 | a]);
    let words = outer.chain(second.iter().map(|x| x << 16 | x << 8 | x));
    words
        .map(|word: u32| (0..LENGTH).rev().map(|at| word >> at & 1).collect())
        .collect()
}

/// The vertices of all depths are numbered in one sequence.
pub(super) struct Tables {
    vertices: usize,
    /// The forward and backward values, which each word overwrites.
    alpha: Vec<f64>,
    beta: Vec<f64>,
    /// For each section, its first end, and the start and bit of the one or two edges into each end.
    entering: Vec<(usize, Entering)>,
    /// For each section and bit, the start and end of each edge.
    edges: Vec<[Vec<[u16; 2]>; 2]>,
}

enum Entering {
    One(Vec<(u16, bool)>),
    /// The starts of the edges with the bits 0 and 1.
    Two(Vec<[u16; 2]>),
}

impl Tables {
    pub(super) fn new(trellis: &Trellis<u32>) -> Self {
        let (mut entering, mut edges, mut start) = (Vec::new(), Vec::new(), 0);
        for (section, widths) in trellis.sections().zip(trellis.widths().windows(2)) {
            let end = start + widths[0];
            let mut by_bit = [Vec::new(), Vec::new()];
            let (mut one, mut two) = (vec![(0, false); widths[1]], vec![[0; 2]; widths[1]]);
            for edge in section {
                let from = (start + edge.from) as u16;
                by_bit[edge.label as usize].push([from, (end + edge.to) as u16]);
                (one[edge.to], two[edge.to][edge.label as usize]) = ((from, edge.label == 1), from);
            }
            let merges = section.len() > widths[1];
            entering.push((
                end,
                if merges {
                    Entering::Two(two)
                } else {
                    Entering::One(one)
                },
            ));
            edges.push(by_bit);
            start = end;
        }
        Self {
            vertices: trellis.vertex_count(),
            alpha: vec![0.0; trellis.vertex_count()],
            beta: vec![0.0; trellis.vertex_count()],
            entering,
            edges,
        }
    }

    /// The likeliest word. All metrics are kept, so the way back needs no stored decisions.
    pub(super) fn viterbi(&mut self, ratios: &[f64]) -> Vec<u32> {
        let metrics = &mut self.alpha[..];
        metrics[0] = 0.0;
        for ((first, entering), &ratio) in self.entering.iter().zip(ratios) {
            let (before, next) = metrics.split_at_mut(*first);
            match entering {
                Entering::One(edges) => {
                    let branches = [0.0, -ratio];
                    for (metric, &(from, bit)) in next.iter_mut().zip(edges) {
                        *metric = before[usize::from(from)] + branches[usize::from(bit)];
                    }
                }
                Entering::Two(edges) => {
                    for (metric, &[zero, one]) in next.iter_mut().zip(edges) {
                        let (x, y) = (before[usize::from(zero)], before[usize::from(one)] - ratio);
                        *metric = if y > x { y } else { x };
                    }
                }
            }
        }
        let (mut word, mut vertex) = (vec![0; LENGTH], self.vertices - 1);
        for (at, (first, entering)) in self.entering.iter().enumerate().rev() {
            let (from, bit) = match entering {
                Entering::One(edges) => edges[vertex - first],
                Entering::Two(edges) => {
                    let starts = edges[vertex - first];
                    let bit = metrics[vertex] != metrics[usize::from(starts[0])];
                    (starts[usize::from(bit)], bit)
                }
            };
            (vertex, word[at]) = (from.into(), bit.into());
        }
        word
    }

    /// The chance that each bit is one. So short a product needs no scaling.
    pub(super) fn bcjr(&mut self, ratios: &[f64]) -> Vec<f64> {
        let branches = Vec::from_iter(ratios.iter().map(|ratio| [1.0, (-ratio).exp()]));
        let (alpha, beta) = (&mut self.alpha[..], &mut self.beta[..]);
        beta.fill(0.0);
        (alpha[0], beta[self.vertices - 1]) = (1.0, 1.0);
        for ((first, entering), branch) in self.entering.iter().zip(&branches) {
            let (before, next) = alpha.split_at_mut(*first);
            match entering {
                Entering::One(edges) => {
                    for (flow, &(from, bit)) in next.iter_mut().zip(edges) {
                        *flow = before[usize::from(from)] * branch[usize::from(bit)];
                    }
                }
                Entering::Two(edges) => {
                    for (flow, &[zero, one]) in next.iter_mut().zip(edges) {
                        *flow = before[usize::from(zero)] + before[usize::from(one)] * branch[1];
                    }
                }
            }
        }
        let mut ones = vec![0.0; LENGTH];
        for (at, [zeros, edges]) in self.edges.iter().enumerate().rev() {
            for &[from, to] in zeros {
                beta[usize::from(from)] = beta[usize::from(to)];
            }
            let mut flow = 0.0;
            for &[from, to] in edges {
                let term = beta[usize::from(to)] * branches[at][1];
                beta[usize::from(from)] += term;
                flow += alpha[usize::from(from)] * term;
            }
            ones[at] = flow / alpha[self.vertices - 1];
        }
        ones
    }
}
