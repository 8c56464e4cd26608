//! Inputs for the unit tests.

use crate::Graph;
use crate::random::Random;

pub(crate) fn random_graph(count: usize, edges: usize, random: &mut Random) -> Graph {
    let edges = (0..edges).map(|_| (random.below(count), random.below(count)));
    Graph::from_edges(count, edges).unwrap()
}

pub(crate) fn random_order(graph: &Graph, random: &mut Random) -> Vec<u32> {
    let mut order: Vec<u32> = graph.vertices().collect();
    random.shuffle(&mut order);
    order
}
