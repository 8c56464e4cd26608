//! Greedy elimination: min-fill, min-degree and their variants.
//!
//! Each step eliminates the vertex with the best score and updates only the scores that change,
//! one new edge at a time (Wing and Huang).
//! The graph starts as adjacency lists and moves to a bit matrix when that is the cheaper form.
//! A pass takes O(f d) time for f edges of fill and degrees up to d.

mod counts;
mod dense;
mod sparse;

use crate::bits::{self, BitMatrix};
use crate::meter::Meter;
use crate::queue::Queue;
use crate::random::Random;
use crate::{Graph, NONE};
use counts::Counts;
use dense::DenseGraph;
pub(crate) use sparse::SparseGraph;

/// Up to this many vertices, a bit matrix is always the cheaper form.
const ALWAYS_DENSE: usize = 256;
/// Above this many vertices, a bit matrix takes too much memory.
const NEVER_DENSE: usize = 20_000;
/// In between, a matrix is used once it has at most this many bits per arc. The first count of
/// triangles needs a denser one to pay than the eliminations do.
const DENSE_AT_START: usize = 32;
const DENSE_LATER: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    Degree,
    Fill,
    /// Edges added per edge removed.
    FillPerDegree,
    /// Edges added less edges removed.
    FillLessDegree,
}

/// One greedy pass.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Greedy<'a> {
    pub(crate) rule: Rule,
    /// Ties go to the lowest vertex if this is 0, and are broken at random otherwise.
    pub(crate) seed: u64,
    /// If not empty, vertices of a lower stage go first. Stages are below 256.
    pub(crate) stages: &'a [u8],
    /// The pass ends before it eliminates a vertex of higher degree than this.
    pub(crate) widest: u32,
}

impl Greedy<'_> {
    pub(crate) fn new(rule: Rule, seed: u64) -> Self {
        Self {
            rule,
            seed,
            stages: &[],
            widest: NONE,
        }
    }

    /// The elimination order, which is only a prefix if the meter runs out or it gets too wide.
    pub(crate) fn order(&self, graph: &Graph, meter: &mut Meter<'_>) -> Vec<u32> {
        let count = graph.vertex_count();
        let with_fill = self.rule != Rule::Degree;
        let mut order = Vec::with_capacity(count);
        meter.charge(300);
        if count <= ALWAYS_DENSE
            || (count <= NEVER_DENSE && count * count <= DENSE_AT_START * graph.size())
        {
            let dense = DenseGraph::from_graph(graph, with_fill, meter);
            self.run_dense(
                dense,
                &graph.vertices().collect::<Vec<_>>(),
                &mut order,
                meter,
            );
            return order;
        }
        let mut sparse = SparseGraph::new(graph, with_fill, meter);
        let mut queue = Queue::new(count, |vertex| {
            Some(self.key(&sparse.counts, vertex, vertex))
        });
        while !meter.is_out() {
            let left = count - order.len();
            if left <= ALWAYS_DENSE / 2
                || (left <= NEVER_DENSE && left * left <= DENSE_LATER * sparse.arcs)
            {
                let (dense, names) = densify(&mut sparse, meter);
                self.run_dense(dense, &names, &mut order, meter);
                break;
            }
            let Some(vertex) = self.next(&mut queue, &sparse.counts) else {
                break;
            };
            sparse.eliminate(vertex, meter);
            order.push(vertex);
            self.requeue(&mut sparse.counts, &mut queue, |vertex| vertex, meter);
        }
        order
    }

    fn run_dense(
        &self,
        mut dense: DenseGraph,
        names: &[u32],
        order: &mut Vec<u32>,
        meter: &mut Meter<'_>,
    ) {
        let name = |vertex: u32| names[vertex as usize];
        let mut queue = Queue::new(names.len(), |vertex| {
            Some(self.key(&dense.counts, vertex, name(vertex)))
        });
        while !meter.is_out()
            && let Some(vertex) = self.next(&mut queue, &dense.counts)
        {
            dense.eliminate(vertex, meter);
            order.push(name(vertex));
            self.requeue(&mut dense.counts, &mut queue, name, meter);
        }
    }

    fn next(&self, queue: &mut Queue, counts: &Counts) -> Option<u32> {
        queue
            .pop()
            .filter(|&vertex| counts.degree[vertex as usize] <= self.widest)
    }

    fn requeue(
        &self,
        counts: &mut Counts,
        queue: &mut Queue,
        name: impl Fn(u32) -> u32,
        meter: &mut Meter<'_>,
    ) {
        meter.charge(60 + 25 * counts.touched.len());
        while let Some(vertex) = counts.next_touched() {
            queue.set(vertex, self.key(counts, vertex, name(vertex)));
        }
    }

    /// The stage, then 40 bits of score, then 16 bits that break ties.
    fn key(&self, counts: &Counts, vertex: u32, name: u32) -> u64 {
        let degree = i64::from(counts.degree[vertex as usize]);
        let fill = || counts.fill[vertex as usize];
        let score = match self.rule {
            Rule::Degree => degree,
            Rule::Fill => fill(),
            Rule::FillPerDegree => 64 * fill() / degree.max(1),
            Rule::FillLessDegree if fill() == 0 => 0,
            Rule::FillLessDegree => fill() - degree + (1 << 30),
        };
        let stage = self.stages.get(name as usize).copied().unwrap_or(0);
        let tie = if self.seed == 0 {
            0
        } else {
            Random::new(self.seed ^ u64::from(name) << 24).next() >> 48
        };
        u64::from(stage) << 56 | (score.clamp(0, (1 << 40) - 1) as u64) << 16 | tie
    }
}

/// The remaining graph as a bit matrix, with the old name of each of its vertices.
fn densify(sparse: &mut SparseGraph, meter: &mut Meter<'_>) -> (DenseGraph, Vec<u32>) {
    let names: Vec<u32> = (0..sparse.alive.len() as u32)
        .filter(|&vertex| sparse.alive[vertex as usize])
        .collect();
    let index = crate::graph::index_of(&names, sparse.alive.len());
    let mut rows = BitMatrix::new(names.len(), names.len());
    meter.charge(names.len() * (30 + rows.words()) + 4 * sparse.arcs);
    for (new, &old) in (0..).zip(&names) {
        for &other in sparse.neighbors(old) {
            bits::insert(rows.row_mut(new), index[other as usize]);
        }
    }
    let degrees = names
        .iter()
        .map(|&old| sparse.counts.degree[old as usize])
        .collect();
    let mut counts = Counts::new(degrees, false);
    counts.fill.extend(
        names
            .iter()
            .filter_map(|&old| sparse.counts.fill.get(old as usize)),
    );
    (DenseGraph::new(rows, counts), names)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::testing::random_graph;

    /// Replays an order, recounting scores from the definition.
    fn check_is_greedy(graph: &Graph, rule: Rule, seed: u64) {
        let order = Greedy::new(rule, seed).order(graph, &mut Meter::unlimited());
        let mut lists: Vec<BTreeSet<u32>> = graph
            .vertices()
            .map(|vertex| graph.adjacent(vertex).iter().copied().collect())
            .collect();
        let score = |lists: &[BTreeSet<u32>], vertex: u32| {
            let list = &lists[vertex as usize];
            let present = |&a: &u32| list.intersection(&lists[a as usize]).count();
            match rule {
                Rule::Degree => list.len(),
                _ => {
                    list.len() * list.len().saturating_sub(1)
                        - list.iter().map(present).sum::<usize>()
                }
            }
        };
        assert_eq!(order.iter().collect::<BTreeSet<_>>().len(), lists.len());
        for (step, &vertex) in order.iter().enumerate() {
            if step % (1 + order.len() / 50) == 0 {
                let least = order[step..]
                    .iter()
                    .map(|&other| score(&lists, other))
                    .min();
                assert_eq!(
                    Some(score(&lists, vertex)),
                    least,
                    "{rule:?} at step {step}"
                );
            }
            let clique = std::mem::take(&mut lists[vertex as usize]);
            for &member in &clique {
                lists[member as usize].extend(clique.iter().filter(|&&other| other != member));
                lists[member as usize].remove(&vertex);
            }
        }
    }

    #[test]
    fn each_step_takes_a_vertex_of_least_score() {
        let mut random = Random::new(1);
        for (seed, count) in (0..).zip([1, 9, 30, 63, 64, 65, 256, 257, 700]) {
            let graph = random_graph(
                count,
                count * if count < 100 { 4 } else { 3 } / 2,
                &mut random,
            );
            check_is_greedy(&graph, Rule::Fill, seed);
            check_is_greedy(&graph, Rule::Degree, seed);
        }
    }

    #[test]
    fn counts_stay_right_around_hubs() {
        let mut random = Random::new(2);
        let count = 2000;
        let spokes = (3..count).flat_map(|rim| {
            [
                (random.below(3), rim),
                (rim, 3 + (rim + random.below(3)) % (count - 3)),
            ]
        });
        let graph = Graph::from_edges(count, spokes).unwrap();
        check_is_greedy(&graph, Rule::Fill, 0);
        check_is_greedy(&graph, Rule::Degree, 5);
    }
}
