//! The one reader of graphs, and what is made of its result with and without weights.

mod detect;
mod dimacs;
mod edges;
mod header;
mod metis;
pub(crate) mod nauty;
mod rows;
mod vertices;
pub(crate) mod weighted;
mod weights;

use perm_core::{Matrix, Tensor};
use treedec::Graph;

use crate::context::Context;
use crate::decode::Content;
use crate::error::from_core;
use crate::{Error, Note};
pub(crate) use detect::refuse_as_matrix;
pub(crate) use dimacs::read_decomposition;
pub use weighted::WeightedGraph;
use weights::Weights;

/// A graph, and what its file calls the vertices.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NamedGraph {
    /// The graph.
    pub graph: Graph,
    /// The name or id of each vertex. `None` if the vertices keep the file's numbering.
    pub names: Option<Vec<String>>,
}

/// What the caller wants of a graph.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Its edges. Vertices are numbers, and a number that is in no edge is an isolated vertex.
    Numbered,
    /// Its edges. Names and sparse ids are replaced by consecutive numbers.
    Named,
    /// The same, with loops and weights.
    Weighted,
}

impl Purpose {
    fn reads_weights(self, context: &Context) -> bool {
        self == Self::Weighted && !context.settings.pattern
    }
}

/// A graph as its file has it.
enum Found {
    Matrix(Tensor),
    List(Listing),
}

impl From<Tensor> for Found {
    fn from(matrix: Tensor) -> Self {
        Self::Matrix(matrix)
    }
}

/// The edges in the order of the file.
#[derive(Default)]
struct Listing {
    count: usize,
    pairs: Vec<(usize, usize)>,
    /// If there are none, each pair adds 1 to the weight of its edge.
    weights: Weights,
    names: Option<Vec<String>>,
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

fn square(tensor: Tensor) -> Result<Matrix, Error> {
    let matrix = Matrix::try_from(tensor).map_err(from_core)?;
    match matrix.shape() {
        (rows, columns) if rows != columns => Err(Error::invalid(format!(
            "an adjacency matrix must be square, but this one is {rows}x{columns}"
        ))),
        _ => Ok(matrix),
    }
}
