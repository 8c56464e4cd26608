//! Maximum cardinality search.
//!
//! It visits the vertex with the most visited neighbours, and eliminates in reverse. That adds no
//! fill to a chordal graph (Tarjan and Yannakakis, "Simple linear-time algorithms to test
//! chordality of graphs, test acyclicity of hypergraphs, and selectively reduce acyclic
//! hypergraphs"). Here it takes O(m log n) time, so that a seed can break the ties.

use std::collections::VecDeque;

use crate::graph::index_of;
use crate::meter::Meter;
use crate::queue::Queue;
use crate::random::Random;
use crate::{Graph, NONE, levels};

/// The elimination order, which is complete even if the meter runs out.
pub(crate) fn order(graph: &Graph, seed: u64, meter: &mut Meter<'_>) -> Vec<u32> {
    let mut random = Random::new(seed);
    // The high half counts down with each visited neighbour, and the low half breaks ties.
    let mut key = || u64::MAX << 32 | if seed == 0 { 0 } else { random.next() >> 32 };
    let mut keys: Vec<Option<u64>> = graph.vertices().map(|_| Some(key())).collect();
    let mut queue = Queue::new(keys.len(), |vertex| keys[vertex as usize]);
    let mut visited = Vec::with_capacity(keys.len());
    while !meter.is_out()
        && let Some(vertex) = queue.pop()
    {
        visited.push(vertex);
        keys[vertex as usize] = None;
        meter.charge(80 + 15 * graph.adjacent(vertex).len());
        for &other in graph.adjacent(vertex) {
            if let Some(key) = &mut keys[other as usize] {
                *key -= 1 << 32;
                queue.set(other, *key);
            }
        }
    }
    if levels::are_unsuitable(graph, &visited, meter) {
        visit_rest(graph, &mut visited, meter);
    } else {
        levels::complete(graph, &mut visited, meter);
    }
    visited.reverse();
    visited
}

/// Appends the vertices that an elimination order lacks, in linear time.
pub(crate) fn complete(graph: &Graph, order: &mut Vec<u32>, meter: &mut Meter<'_>) {
    if order.len() < graph.vertex_count() {
        let (position, mut visited) = (index_of(order, graph.vertex_count()), Vec::new());
        visit_rest(graph, &mut visited, meter);
        order.extend(
            visited
                .iter()
                .rev()
                .filter(|&&it| position[it as usize] == NONE),
        );
    }
}

/// Continues a search to its end in linear time, with ties going to the vertex that waited longest.
fn visit_rest(graph: &Graph, visited: &mut Vec<u32>, meter: &mut Meter<'_>) {
    meter.charge(16 * graph.size());
    // The visited neighbours of each vertex, or `NONE` once it is visited itself.
    let mut counts = vec![0; graph.vertex_count()];
    visited.iter().for_each(|&it| counts[it as usize] = NONE);
    // A vertex joins one bucket for each count that it reaches, and is taken from the highest.
    let mut buckets = vec![VecDeque::from_iter(
        graph.hub().into_iter().chain(graph.vertices()),
    )];
    let (mut highest, mut counted) = (0, 0);
    while visited.len() < graph.vertex_count() {
        for &other in visited[counted..].iter().flat_map(|&it| graph.adjacent(it)) {
            let count = &mut counts[other as usize];
            if *count != NONE {
                *count += 1;
                highest = highest.max(*count as usize);
                if highest == buckets.len() {
                    buckets.push(VecDeque::new());
                }
                buckets[*count as usize].push_back(other);
            }
        }
        counted = visited.len();
        match buckets[highest].pop_front() {
            Some(vertex) if std::mem::replace(&mut counts[vertex as usize], NONE) != NONE => {
                visited.push(vertex);
            }
            Some(_) => {}
            None => highest -= 1,
        }
    }
}
