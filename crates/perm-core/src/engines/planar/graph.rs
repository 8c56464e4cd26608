//! A pattern as a graph.

use treedec::Graph;

use crate::model::{Error, Pattern};

/// The most on a torus, by Euler's formula. A bipartite graph has no triangles.
pub(super) fn edges_per_vertex(pattern: &Pattern) -> usize {
    if pattern.is_graph() { 3 } else { 2 }
}

pub(super) fn graph_of(pattern: &Pattern) -> Result<Graph, Error> {
    Graph::from_edges(pattern.vertex_count(), pattern.edges().map(Into::into))
        .map_err(|cause| Error::too_large(cause.to_string()))
}
