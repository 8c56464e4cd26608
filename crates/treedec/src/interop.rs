//! petgraph input and output.

use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::visit::{IntoNeighbors, IntoNodeIdentifiers, NodeIndexable};

use crate::{Error, Graph, Options, Solution, TreeDecomposition, Violation, decompose};

/// Decomposes any petgraph graph, ignoring edge directions. The result uses the graph's node ids.
///
/// Weights, warm starts, kept vertices and cost functions number the vertices as `node_identifiers` lists them,
/// from 0. That is the node index unless nodes have been removed or filtered out.
///
/// ```
/// use treedec::petgraph::graphmap::UnGraphMap;
/// use treedec::{Options, decompose_petgraph};
///
/// let graph = UnGraphMap::<_, ()>::from_edges([("a", "b"), ("b", "c"), ("c", "a")]);
/// let found = decompose_petgraph(&graph, &Options::new())?.decomposition();
/// assert_eq!(found.bag(0), ["a", "b", "c"]);
/// # Ok::<(), treedec::Error>(())
/// ```
///
/// # Errors
/// As for [`decompose`] and [`Graph::from_petgraph`].
pub fn decompose_petgraph<G>(graph: G, options: &Options<'_>) -> Result<Solution<G::NodeId>, Error>
where
    G: IntoNodeIdentifiers + IntoNeighbors + NodeIndexable,
{
    let (graph, ids) = Graph::from_petgraph(graph)?;
    Ok(decompose(&graph, options)?.renamed(&ids))
}

impl Graph {
    /// Copies a petgraph graph, ignoring edge directions. Also returns the id of each vertex.
    ///
    /// # Errors
    /// If an edge leads to a node that the graph lacks, or the graph is beyond the size limits. An
    /// undirected edge is listed from both ends, so it counts twice towards [`Graph::MAX_EDGES`].
    pub fn from_petgraph<G>(graph: G) -> Result<(Self, Vec<G::NodeId>), Error>
    where
        G: IntoNodeIdentifiers + IntoNeighbors + NodeIndexable,
    {
        let ids: Vec<_> = graph.node_identifiers().collect();
        // Stable graphs have holes among their indices.
        let mut numbers = vec![None; graph.node_bound()];
        for (number, &id) in ids.iter().enumerate() {
            numbers[graph.to_index(id)] = Some(number);
        }
        // An adjacency list can name a node that it lacks, which is then reported as out of range.
        let number = |id| {
            let index = graph.to_index(id);
            numbers
                .get(index)
                .copied()
                .flatten()
                .unwrap_or(index.max(ids.len()))
        };
        let edges = ids
            .iter()
            .flat_map(|&a| graph.neighbors(a).map(move |b| (number(a), number(b))));
        Ok((Self::from_edges(ids.len(), edges)?, ids))
    }
}

impl<V> TreeDecomposition<V> {
    /// The tree as a petgraph graph. Node `i` holds bag `i`.
    ///
    /// # Errors
    /// If an edge names a bag that does not exist.
    pub fn to_petgraph(&self) -> Result<UnGraph<Vec<V>, ()>, Violation>
    where
        V: Clone,
    {
        let mut tree = UnGraph::with_capacity(self.bag_count(), self.edges.len());
        for bag in self.bags() {
            tree.add_node(bag.to_vec());
        }
        for &(a, b) in &self.edges {
            if a.max(b) >= self.bag_count() {
                return Err(Violation::UnknownBag(a.max(b)));
            }
            tree.add_edge(NodeIndex::new(a), NodeIndex::new(b), ());
        }
        Ok(tree)
    }
}
