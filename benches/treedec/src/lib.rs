//! Generated graphs for the report and the criterion benchmarks.

#![allow(clippy::missing_errors_doc, reason = "only the reports use it")]

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use treedec::{Error, Graph};

/// A grid, numbered row by row. One column makes a path.
pub fn grid(rows: usize, columns: usize) -> Result<Graph, Error> {
    let count = rows * columns;
    let across = (0..count)
        .filter(|cell| cell % columns > 0)
        .map(|cell| (cell - 1, cell));
    Graph::from_edges(
        count,
        across.chain((columns..count).map(|cell| (cell - columns, cell))),
    )
}

/// One vertex joined to all others.
pub fn star(count: usize) -> Result<Graph, Error> {
    Graph::from_edges(count, (1..count).map(|leaf| (0, leaf)))
}

/// A box, numbered plane by plane.
pub fn cube(side: usize) -> Result<Graph, Error> {
    let edges = (0..side.pow(3)).flat_map(|cell| {
        let strides = [1, side, side * side].into_iter();
        let inward = strides.filter(move |stride| cell / stride % side > 0);
        inward.map(move |stride| (cell - stride, cell))
    });
    Graph::from_edges(side.pow(3), edges)
}

/// A random k-tree that keeps each edge with this chance, so that its treewidth is at most k.
pub fn partial_k_tree(count: usize, k: usize, chance: f64) -> Result<Graph, Error> {
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let (mut bags, mut edges) = (vec![Vec::from_iter(0..=k)], Vec::new());
    for vertex in k + 1..count {
        let mut bag = bags[random.random_range(0..bags.len())].clone();
        bag.swap_remove(random.random_range(0..=k));
        let neighbors = bag.iter().filter(|_| random.random_bool(chance));
        edges.extend(neighbors.map(|&other| (other, vertex)));
        bag.push(vertex);
        bags.push(bag);
    }
    Graph::from_edges(count, edges)
}

/// The same graph with its vertices numbered at random.
pub fn shuffled(graph: &Graph) -> Result<Graph, Error> {
    let mut names = Vec::from_iter(0..graph.vertex_count());
    names.shuffle(&mut ChaCha8Rng::seed_from_u64(0));
    Graph::from_edges(
        names.len(),
        graph.edges().map(|(a, b)| (names[a], names[b])),
    )
}
