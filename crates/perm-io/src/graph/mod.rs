//! The one reader of graphs, and what is made of its result with and without weights.

mod detect;
mod dimacs;
mod edges;
mod header;
mod listing;
mod metis;
pub(crate) mod nauty;
pub(crate) mod refusal;
mod rows;
mod vertices;
pub(crate) mod weighted;
mod weights;

use treedec::Graph;

use crate::context::Context;
use crate::decode::Content;
use crate::{Error, Note};
use detect::{Found, square};
pub(crate) use dimacs::read_decomposition;
pub(crate) use listing::Purpose;
pub use weighted::WeightedGraph;

/// A graph, and what its file calls the vertices.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NamedGraph {
    /// The graph.
    pub graph: Graph,
    /// The name or id of each vertex. `None` if the vertices keep the file's numbering.
    pub names: Option<Vec<String>>,
}

pub(crate) fn read(
    content: &Content,
    purpose: Purpose,
    context: &mut Context,
) -> Result<NamedGraph, Error> {
    let (graph, names) = match detect::read(content, purpose, context)? {
        Found::List(list) => (Graph::from_edges(list.count, list.pairs), list.names),
        Found::Matrix(tensor) => {
            let matrix = square(tensor)?;
            let text = "read as an adjacency matrix: each nonzero is an edge, whatever its value \
                        or direction";
            context.notes.push(Note::new(None, text, None));
            let edges = matrix.entries().map(|(row, column, _)| (row, column));
            (Graph::from_edges(matrix.shape().0, edges), None)
        }
    };
    let graph = graph.map_err(|error| Error::limit(error.to_string()))?;
    Ok(NamedGraph { graph, names })
}
