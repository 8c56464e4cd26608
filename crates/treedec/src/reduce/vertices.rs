//! Simplicial and almost simplicial vertices.

use super::minor::Minor;
use crate::NONE;
use crate::greedy::SparseGraph;
use crate::meter::Meter;

/// Eliminates vertices of degree at most `limit` whose neighbours, but for at most one, are a
/// clique. That is the same as contracting the vertex into the odd neighbour.
pub(super) fn eliminate_almost_simplicial(minor: &mut Minor, limit: u32, meter: &mut Meter<'_>) {
    let mut sparse = SparseGraph::new(&minor.graph, true, meter);
    let mut unseen = minor.graph.vertices();
    let (mut gone, mut fill) = (Vec::new(), Vec::new());
    while !meter.is_out()
        && let Some(vertex) = sparse.counts.next_touched().or_else(|| unseen.next())
    {
        meter.charge(10);
        let degree = sparse.counts.degree[vertex as usize];
        let missing = sparse.counts.fill[vertex as usize];
        if degree > limit || missing >= i64::from(degree.max(1)) {
            continue;
        }
        let mut into = NONE;
        if missing > 0 {
            let Some(center) = sparse.center_of_fill(vertex, meter) else {
                continue;
            };
            minor.contract(vertex, center);
            into = center;
            fill.extend(
                sparse
                    .neighbors(vertex)
                    .iter()
                    .map(|&other| (center, other)),
            );
        }
        sparse.eliminate(vertex, meter);
        minor.record(vertex, into);
        gone.push(vertex);
    }
    minor.shrink(&gone, &fill, meter);
}
