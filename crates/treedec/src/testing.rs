//! Inputs and answers for the unit tests.

use crate::meter::Meter;
use crate::problem::Problem;
use crate::random::Random;
use crate::{Graph, local};

pub(crate) fn random_graph(count: usize, edges: usize, random: &mut Random) -> Graph {
    let edges = (0..edges).map(|_| (random.below(count), random.below(count)));
    Graph::from_edges(count, edges).unwrap()
}

pub(crate) fn random_order(graph: &Graph, random: &mut Random) -> Vec<u32> {
    let mut order: Vec<u32> = graph.vertices().collect();
    random.shuffle(&mut order);
    order
}

/// By the recurrence over all subsets of the vertices.
pub(crate) fn treewidth(graph: &Graph) -> u32 {
    let (problem, meter) = (Problem::of_width(graph.clone()), &mut Meter::unlimited());
    let start = problem.price(&Vec::from_iter(graph.vertices()), meter);
    let order = local::optimum(&problem, &start, meter).unwrap();
    problem.forest(&order, meter).width()
}
