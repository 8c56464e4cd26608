//! Trees from tree decompositions.
//!
//! Indices are vertices and tensors are cliques (Markov and Shi, "Simulating quantum computation by
//! contracting tensor networks"). Eliminating an index merges the tensors that hold it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::hypergraph::{Hypergraph, Legs};
use super::tree::{Builder, Tree};
use crate::Graph;
use crate::graph::index_of;
use crate::meter::Meter;
use crate::problem::{Goal, Problem};

/// The graph of indices is given up on beyond this many edges for each leg of the network.
const MOST_EDGES_PER_LEG: usize = 100;
/// Up to this many tensors, all pairs are compared for the next merge.
const MOST_COMPARED: usize = 8;

/// The indices, weighted by their sizes, with the open ones kept for last.
pub(super) fn index_problem(graph: &Hypergraph, meter: &mut Meter<'_>) -> Option<Problem<'static>> {
    let count = graph.indices.len();
    let open = Vec::from_iter((0..count).filter(|&index| graph.indices[index].is_open));
    let cliques = graph
        .tensors
        .iter()
        .map(|legs| legs.len())
        .chain([open.len()]);
    let edges: usize = cliques.map(|size| size.pow(2) / 2).sum();
    if edges > MOST_EDGES_PER_LEG * graph.size() || count == 0 {
        return None;
    }
    meter.charge(20 * (edges + graph.size()));
    let clique = |legs: &Legs| Vec::from_iter(legs.iter().map(|&leg| leg as usize));
    let indices = Graph::from_hyperedges(count, graph.tensors.iter().map(clique)).ok()?;
    let weights = Vec::from_iter(graph.indices.iter().map(|index| index.weight));
    let problem = Problem {
        goal: Goal::Tables,
        weights,
        ..Problem::of_width(indices)
    };
    problem.keeping(&open).ok()
}

/// The tree of an order of the indices, unless the meter runs out.
pub(super) fn tree(mut builder: Builder<'_>, order: &[u32], meter: &mut Meter<'_>) -> Option<Tree> {
    let position = index_of(order, order.len());
    // A tensor waits for the first of its summed indices, or else for the end.
    let bucket_of = |builder: &Builder<'_>, tensor: u32| {
        let legs = builder.merger.legs[tensor as usize].iter();
        let summed = legs.filter(|&&leg| {
            !builder.graph.indices[leg as usize].is_open && builder.merger.uses[leg as usize] > 1
        });
        summed
            .map(|&leg| position[leg as usize] as usize)
            .min()
            .unwrap_or(order.len())
    };
    let mut buckets = vec![Vec::new(); order.len() + 1];
    for tensor in 0..builder.graph.tensors.len() as u32 {
        buckets[bucket_of(&builder, tensor)].push(tensor);
    }
    for bucket in 0..buckets.len() {
        meter.proceed().continue_value()?;
        let tensors = std::mem::take(&mut buckets[bucket]);
        if let Some(merged) = merge_all(&mut builder, tensors, meter) {
            meter.charge(50 + 3 * builder.merger.legs[merged as usize].len());
            buckets[bucket_of(&builder, merged)].push(merged);
        }
    }
    Some(builder.finish())
}

/// Merges some tensors greedily, and returns the result if there are any.
pub(super) fn merge_all(
    builder: &mut Builder<'_>,
    mut tensors: Vec<u32>,
    meter: &mut Meter<'_>,
) -> Option<u32> {
    if tensors.len() > MOST_COMPARED {
        // Tensors with the same legs come out together, and merging those costs least.
        let key = |builder: &Builder<'_>, tensor: u32| {
            let legs = builder.merger.legs[tensor as usize].clone();
            Reverse((builder.size(tensor).abs().to_bits(), legs, tensor))
        };
        let mut smallest = BinaryHeap::from_iter(tensors.iter().map(|&it| key(builder, it)));
        while smallest.len() > MOST_COMPARED {
            let step = [smallest.pop()?.0.2, smallest.pop()?.0.2];
            let merged = builder.merge(step, meter);
            smallest.push(key(builder, merged));
        }
        tensors = smallest.into_iter().map(|entry| entry.0.2).collect();
    }
    while tensors.len() > 1 {
        let mut best = (f64::INFINITY, 0, 1);
        for second in (1..tensors.len()).filter(|_| tensors.len() > 2) {
            for first in 0..second {
                let (size, products) = builder.preview([tensors[first], tensors[second]], meter);
                if size + products < best.0 {
                    best = (size + products, first, second);
                }
            }
        }
        let second = tensors.swap_remove(best.2);
        tensors[best.1] = builder.merge([tensors[best.1], second], meter);
    }
    tensors.pop()
}
