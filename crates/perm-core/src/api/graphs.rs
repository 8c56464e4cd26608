//! The three graphs of a matrix, and its blocks.

use petgraph::graph::{NodeIndex, UnGraph};
use treedec::Graph;

use crate::engines::subset_convolution::graphs::{of_columns, of_rows_and_columns, too_large};
use crate::model::{Error, Matrix, Pattern};
use crate::reduce;

/// The bipartite graph: the m rows are the nodes `0..m`, the columns follow, and each nonzero is an
/// edge.
///
/// Its treewidth is at most one more than the [`column_graph`]'s, and at most one more than twice
/// the [`symmetrised_graph`]'s. It can be far smaller than both.
///
/// # Errors
///
/// The graph is beyond the sizes that a [`treedec::Graph`] may have.
///
/// ```
/// let matrix = perm_core::Matrix::from_array(&ndarray::array![[1, 2, 0], [0, 3, 4]])?;
/// let graph = perm_core::bipartite_graph(&matrix)?;
/// assert_eq!((graph.node_count(), graph.edge_count()), (5, 4));
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn bipartite_graph(matrix: &Matrix) -> Result<UnGraph<(), ()>, Error> {
    Ok(to_petgraph(&of_rows_and_columns(matrix.pattern())?))
}

/// The column graph: a node for each column, and an edge between two that share a row.
///
/// # Errors
///
/// There would be too many edges to store, as a long row makes a large clique.
///
/// ```
/// let matrix = perm_core::Matrix::from_array(&ndarray::array![[1, 2, 0], [0, 3, 4]])?;
/// assert_eq!(perm_core::column_graph(&matrix)?.edge_count(), 2);
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn column_graph(matrix: &Matrix) -> Result<UnGraph<(), ()>, Error> {
    Ok(to_petgraph(&of_columns(matrix.pattern())?))
}

/// The symmetrised graph of a square matrix: an edge between `i` and `j` if either of the entries
/// `(i, j)` and `(j, i)` is nonzero. The diagonal gives no loops.
///
/// # Errors
///
/// The matrix is not square, or its graph is too large to store.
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
    Ok(to_petgraph(&graph))
}

/// The positions in each diagonal block of the finest block triangular form of a square pattern, whose
/// positions are sorted. `None` if it has no perfect matching.
#[doc(hidden)]
pub fn diagonal_blocks(size: usize, positions: &[[u32; 2]]) -> Option<Vec<Vec<[u32; 2]>>> {
    let split = reduce::split(&Pattern::of_matrix(size, size, positions.iter().copied()))?;
    let blocks = split.blocks.iter().map(|block| &block.entries[..]);
    let placed = |entries: &[u32]| entries.iter().map(|&it| positions[it as usize]).collect();
    Some(blocks.chain(split.forced.chunks(1)).map(placed).collect())
}

fn to_petgraph(graph: &Graph) -> UnGraph<(), ()> {
    let mut copy = UnGraph::with_capacity(graph.vertex_count(), graph.edge_count());
    for _ in 0..graph.vertex_count() {
        copy.add_node(());
    }
    copy.extend_with_edges(
        graph
            .edges()
            .map(|(a, b)| (NodeIndex::new(a), NodeIndex::new(b))),
    );
    copy
}
