//! What is asked of a list of edges, and what it gives.

use super::weights::Weights;
use crate::context::Context;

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
    pub(super) fn reads_weights(self, context: &Context) -> bool {
        self == Self::Weighted && !context.settings.pattern
    }
}

/// The edges in the order of the file.
#[derive(Default)]
pub(super) struct Listing {
    pub(super) count: usize,
    pub(super) pairs: Vec<(usize, usize)>,
    /// If there are none, each pair adds 1 to the weight of its edge.
    pub(super) weights: Weights,
    pub(super) names: Option<Vec<String>>,
}
