//! Chooses the edges whose contraction is least likely to lower the treewidth.
//!
//! If the other neighbours of a vertex are a clique, contracting it into the remaining one does no
//! harm. So an edge is rated by the pairs that one end's other neighbours lack for being a clique,
//! as in Tamaki's "A contraction-recursive algorithm for treewidth".

use crate::meter::Meter;
use crate::random::Random;
use crate::{Graph, NONE};

/// Edges are taken from among this many times as many of the best as are wanted.
const SHORTLIST: usize = 4;
/// Ratings this close are ordered by chance.
const NOISE: f64 = 1e-4;

/// Up to `count` edges with no end in common, none of which is in `barred`.
///
/// A rating is multiplied by the larger degree to the power `hub_toll`, so that branch sets grow
/// more evenly.
pub(super) fn least_harmful(
    graph: &Graph,
    barred: &Graph,
    count: usize,
    hub_toll: f64,
    random: &mut Random,
    meter: &mut Meter<'_>,
) -> Vec<(u32, u32)> {
    let degrees = graph.degrees();
    // The arcs among the neighbours of each vertex.
    let (mut marks, mut links) = (vec![NONE; degrees.len()], vec![0u64; degrees.len()]);
    let mut edges = Vec::new();
    for a in graph.vertices() {
        if meter.is_out() {
            return Vec::new();
        }
        graph
            .adjacent(a)
            .iter()
            .for_each(|&it| marks[it as usize] = a);
        for &b in graph.adjacent(a) {
            if (degrees[b as usize], b) < (degrees[a as usize], a) {
                meter.charge(50 + degrees[b as usize] as usize);
                let common = graph
                    .adjacent(b)
                    .iter()
                    .filter(|&&it| marks[it as usize] == a)
                    .count() as u64;
                links[a as usize] += common;
                links[b as usize] += common;
                if !barred.has_edge(a as usize, b as usize) {
                    edges.push((a, b, common));
                }
            }
        }
    }
    let tolls = Vec::from_iter(
        degrees
            .iter()
            .map(|&degree| f64::from(degree).powf(hub_toll)),
    );
    let mut ranked = Vec::from_iter(edges.into_iter().map(|(a, b, common)| {
        let harm = |vertex: u32| {
            let degree = u64::from(degrees[vertex as usize]);
            let lacking = degree * (degree - 1) / 2 - links[vertex as usize] / 2;
            (lacking - (degree - 1 - common)) as f64 / (degree * degree) as f64
        };
        let rating = harm(a).min(harm(b)) * tolls[a as usize];
        ((rating + NOISE * random.unit()).to_bits(), a, b)
    }));
    if SHORTLIST * count < ranked.len() {
        ranked.select_nth_unstable(SHORTLIST * count);
        ranked.truncate(SHORTLIST * count);
    }
    ranked.sort_unstable();
    let mut is_taken = vec![false; degrees.len()];
    let mut chosen = Vec::new();
    for (_, a, b) in ranked {
        if chosen.len() < count && !is_taken[a as usize] && !is_taken[b as usize] {
            (is_taken[a as usize], is_taken[b as usize]) = (true, true);
            chosen.push((a, b));
        }
    }
    chosen
}
