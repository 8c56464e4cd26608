//! The three graphs of a matrix.

use petgraph::graph::{NodeIndex, UnGraph};
use treedec::Graph;

use crate::input::Pattern;
use crate::{Error, Matrix};

/// The bipartite graph: the m rows are the nodes `0..m`, the columns follow, and each nonzero is an
/// edge.
///
/// Its treewidth is at most one more than the [`column_graph`]'s, and at most one more than twice
/// the [`symmetrised_graph`]'s. It can be far smaller than both.
///
/// ```
/// let matrix = perm_core::Matrix::from_array(&ndarray::array![[1, 2, 0], [0, 3, 4]])?;
/// let graph = perm_core::bipartite_graph(&matrix);
/// assert_eq!((graph.node_count(), graph.edge_count()), (5, 4));
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn bipartite_graph(matrix: &Matrix) -> UnGraph<(), ()> {
    let (rows, columns) = matrix.shape();
    to_petgraph(rows + columns, bipartite_edges(matrix.pattern()))
}

/// The column graph: a node for each column, and an edge between two that share a row.
///
/// A long row makes a large clique, so this fails if there would be too many edges to store.
///
/// ```
/// let matrix = perm_core::Matrix::from_array(&ndarray::array![[1, 2, 0], [0, 3, 4]])?;
/// assert_eq!(perm_core::column_graph(&matrix)?.edge_count(), 2);
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn column_graph(matrix: &Matrix) -> Result<UnGraph<(), ()>, Error> {
    let graph = of_columns(matrix.pattern())?;
    Ok(to_petgraph(graph.vertex_count(), graph.edges()))
}

/// The symmetrised graph of a square matrix: an edge between `i` and `j` if either of the entries
/// `(i, j)` and `(j, i)` is nonzero. The diagonal gives no loops.
///
/// ```
/// let matrix = perm_core::Matrix::from_array(&ndarray::array![[1, 2], [3, 0]])?;
/// assert_eq!(perm_core::symmetrised_graph(&matrix)?.edge_count(), 1);
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn symmetrised_graph(matrix: &Matrix) -> Result<UnGraph<(), ()>, Error> {
    let (rows, columns) = matrix.shape();
    if rows != columns {
        return Err(Error::invalid(format!(
            "the symmetrised graph needs a square matrix, but this one is {rows}x{columns}"
        )));
    }
    let graph = Graph::from_edges(rows, matrix.pattern().pairs()).map_err(too_large)?;
    Ok(to_petgraph(rows, graph.edges()))
}

pub(super) fn of_rows_and_columns(pattern: &Pattern) -> Result<Graph, Error> {
    Graph::from_edges(pattern.shape().iter().sum(), bipartite_edges(pattern)).map_err(too_large)
}

pub(super) fn of_columns(pattern: &Pattern) -> Result<Graph, Error> {
    let pairs: Vec<_> = pattern.pairs().collect();
    let columns = |row: &[(usize, usize)]| row.iter().map(|pair| pair.1).collect::<Vec<_>>();
    let rows = pairs.chunk_by(|a, b| a.0 == b.0).map(columns);
    Graph::from_hyperedges(pattern.shape()[1], rows).map_err(too_large)
}

fn bipartite_edges(pattern: &Pattern) -> impl Iterator<Item = (usize, usize)> {
    let rows = pattern.shape()[0];
    pattern
        .pairs()
        .map(move |(row, column)| (row, rows + column))
}

fn too_large(cause: treedec::Error) -> Error {
    Error::too_large(format!("the matrix's graph cannot be built: {cause}"))
}

fn to_petgraph(nodes: usize, edges: impl Iterator<Item = (usize, usize)>) -> UnGraph<(), ()> {
    let mut graph = UnGraph::with_capacity(nodes, edges.size_hint().0);
    for _ in 0..nodes {
        graph.add_node(());
    }
    graph.extend_with_edges(edges.map(|(a, b)| (NodeIndex::new(a), NodeIndex::new(b))));
    graph
}
