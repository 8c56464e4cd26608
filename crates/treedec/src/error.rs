//! Why a graph, a network, an order or an option was refused.

use crate::Heuristic;

pub(crate) const MAX_VERTICES: usize = 20_000_000;
pub(crate) const MAX_EDGES: usize = 220_000_000;

/// Why a graph, a network, an order or an option was refused. Vertices count from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The graph has more than [`Graph::MAX_VERTICES`](crate::Graph::MAX_VERTICES) vertices.
    #[error("{count} vertices are more than the limit of {MAX_VERTICES}")]
    #[non_exhaustive]
    TooManyVertices {
        /// The number of vertices asked for.
        count: usize,
    },
    /// The graph has more than [`Graph::MAX_EDGES`](crate::Graph::MAX_EDGES) edges, counting repeats.
    #[error("the graph has more edges than the limit of {MAX_EDGES}")]
    TooManyEdges,
    /// An edge or an order names a vertex that the graph does not have.
    #[error("vertex {vertex} is out of range for a graph of {count} vertices")]
    #[non_exhaustive]
    VertexOutOfRange {
        /// The offending vertex.
        vertex: usize,
        /// The number of vertices of the graph.
        count: usize,
    },
    /// An order lists a vertex twice.
    #[error("the order lists vertex {vertex} twice")]
    #[non_exhaustive]
    RepeatedVertex {
        /// The offending vertex.
        vertex: usize,
    },
    /// An order does not have one entry per vertex.
    #[error("the order has {length} entries, but the graph has {count} vertices")]
    #[non_exhaustive]
    OrderLength {
        /// The length of the order.
        length: usize,
        /// The number of vertices of the graph.
        count: usize,
    },
    /// A list of weights does not have one entry per vertex.
    #[error("the list of weights has {length} entries, but the graph has {count} vertices")]
    #[non_exhaustive]
    WeightsLength {
        /// The length of the list.
        length: usize,
        /// The number of vertices of the graph.
        count: usize,
    },
    /// A weight is negative, infinite or NaN.
    #[error("vertex {vertex} has weight {weight}, but weights must be finite and not negative")]
    #[non_exhaustive]
    BadWeight {
        /// The offending vertex.
        vertex: usize,
        /// Its weight.
        weight: f64,
    },
    /// Some sum of [`Cost::tag`](crate::Cost::tag) values would not fit an `i64`.
    #[error("the magnitudes of the vertex tags add up to more than an i64 holds")]
    TagOverflow,
    /// No heuristic has this name.
    #[error("unknown heuristic `{name}`; choose one of {}", Heuristic::names())]
    #[non_exhaustive]
    UnknownHeuristic {
        /// The name given.
        name: String,
    },
    /// An exact search was asked for with another heuristic or objective, or for a path.
    #[error(
        "an exact search finds the treewidth, so it takes no other objective, no weights, no path and no heuristic but the portfolio"
    )]
    NotExact,
    /// A network has no tensors.
    #[error("there are no tensors to contract")]
    NoTensors,
    /// A tensor has an index whose size is not given.
    #[error("index {index} has no size")]
    #[non_exhaustive]
    NoSize {
        /// The index, as `Debug` prints it.
        index: String,
    },
    /// An index is given two different sizes.
    #[error("index {index} has two different sizes")]
    #[non_exhaustive]
    TwoSizes {
        /// The index, as `Debug` prints it.
        index: String,
    },
    /// The output has an index that no tensor has.
    #[error("index {index} of the output is in no tensor")]
    #[non_exhaustive]
    StrayOutput {
        /// The index, as `Debug` prints it.
        index: String,
    },
    /// The output has an index twice.
    #[error("the output lists index {index} twice")]
    #[non_exhaustive]
    RepeatedOutput {
        /// The index, as `Debug` prints it.
        index: String,
    },
    /// A step of a contraction tree is missing, or names a tensor that is not there to merge.
    #[error("step {step} of the tree does not merge two of the tensors that are left")]
    #[non_exhaustive]
    BadStep {
        /// The position of the step.
        step: usize,
    },
    /// No cost of a contraction has this name.
    #[error("cannot minimize `{name}`; choose flops, size or combo")]
    #[non_exhaustive]
    UnknownCost {
        /// The name given.
        name: String,
    },
}

impl Error {
    /// Whether the input may be sound, but is beyond the size limits of a [`Graph`](crate::Graph).
    pub fn is_limit(&self) -> bool {
        matches!(self, Self::TooManyVertices { .. } | Self::TooManyEdges)
    }
}
