//! Vertices with the same closed neighbourhood, which some optimal order eliminates together.

use smallvec::{SmallVec, smallvec};

use crate::Graph;
use crate::meter::Meter;
use crate::random::Random;

/// Weighted vertices slow the search, so twins are merged only if one vertex in this many goes.
const WORTHWHILE: usize = 8;

/// The classes of twins, or single vertices if there are few twins.
pub(super) fn classes(graph: &Graph, meter: &mut Meter<'_>) -> Vec<SmallVec<[u32; 2]>> {
    meter.charge(60 * graph.vertex_count() + 2 * graph.size());
    let hash = |vertex: &u32| Random::new(u64::from(*vertex)).next();
    let closed_hash = |vertex: u32| {
        graph
            .adjacent(vertex)
            .iter()
            .map(hash)
            .fold(hash(&vertex), u64::wrapping_add)
    };
    let mut hashed: Vec<_> = graph
        .vertices()
        .map(|vertex| (closed_hash(vertex), vertex))
        .collect();
    hashed.sort_unstable();
    let runs = hashed.chunk_by(|a, b| a.0 == b.0 && are_twins(graph, a.1, b.1));
    let mut classes: Vec<SmallVec<_>> = runs
        .map(|run| run.iter().map(|&(_, vertex)| vertex).collect())
        .collect();
    if (hashed.len() - classes.len()) * WORTHWHILE < hashed.len() {
        return graph.vertices().map(|vertex| smallvec![vertex]).collect();
    }
    classes.sort_unstable();
    classes
}

fn are_twins(graph: &Graph, a: u32, b: u32) -> bool {
    let others = |vertex: u32, twin: u32| {
        graph
            .adjacent(vertex)
            .iter()
            .filter(move |&&other| other != twin)
    };
    graph.has_edge(a as usize, b as usize) && others(a, b).eq(others(b, a))
}
