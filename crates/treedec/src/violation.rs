//! What a check can find wrong.

/// The condition that a decomposition or a [`Witness`](crate::Witness) breaks.
///
/// The fields and the message count vertices, bags and branch sets from 0. Use
/// [`counting_from_one`](Self::counting_from_one) to report on a PACE file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Violation {
    /// A tree edge or a root names a bag that does not exist.
    #[error("there is no bag {0}")]
    UnknownBag(usize),
    /// The tree edge between these two bags closes a cycle.
    #[error("not a tree: the edge between bags {0} and {1} closes a cycle")]
    Cycle(usize, usize),
    /// No path joins these two bags.
    #[error("not a tree: no path joins bags {0} and {1}")]
    Disconnected(usize, usize),
    /// A bag holds a vertex that the graph does not have.
    #[error("bag {bag} holds vertex {vertex}, which is not in the graph")]
    UnknownVertex {
        /// The bag.
        bag: usize,
        /// The vertex.
        vertex: usize,
    },
    /// A bag lists a vertex twice.
    #[error("bag {bag} lists vertex {vertex} twice")]
    RepeatedVertex {
        /// The bag.
        bag: usize,
        /// The vertex.
        vertex: usize,
    },
    /// This vertex is in no bag.
    #[error("vertex {0} is in no bag")]
    UncoveredVertex(usize),
    /// No bag holds both ends of this edge.
    #[error("no bag holds both ends of the edge between vertices {0} and {1}")]
    UncoveredEdge(usize, usize),
    /// The bags that hold a vertex are not connected.
    #[error("vertex {vertex} is in bags {} and {} but not in every bag between them", bags.0, bags.1)]
    ScatteredVertex {
        /// The vertex.
        vertex: usize,
        /// Two bags that hold it, with one between them that does not.
        bags: (usize, usize),
    },
    /// A branch set holds a vertex that the graph does not have.
    #[error("branch set {set} holds vertex {vertex}, which is not in the graph")]
    UnknownBranchVertex {
        /// The branch set.
        set: usize,
        /// The vertex.
        vertex: usize,
    },
    /// A branch set holds a vertex that it or an earlier one has listed already.
    #[error("branch set {set} repeats vertex {vertex}, but the sets must be disjoint")]
    RepeatedBranchVertex {
        /// The branch set.
        set: usize,
        /// The vertex.
        vertex: usize,
    },
    /// This branch set is empty or not connected.
    #[error("branch set {0} is empty or not connected")]
    BrokenBranchSet(usize),
    /// The minor has a decomposition that is narrower than the bound claimed for it.
    #[error(
        "the witness claims a bound of {bound}, but its minor has a decomposition of width {width}"
    )]
    NarrowMinor {
        /// The width of that decomposition.
        width: usize,
        /// The bound claimed.
        bound: usize,
    },
}

impl Violation {
    /// The same violation with vertices, bags and branch sets numbered from 1, as in PACE files.
    #[must_use]
    pub fn counting_from_one(self) -> Self {
        let up = |index: usize| index.saturating_add(1);
        match self {
            Self::UnknownBag(bag) => Self::UnknownBag(up(bag)),
            Self::Cycle(a, b) => Self::Cycle(up(a), up(b)),
            Self::Disconnected(a, b) => Self::Disconnected(up(a), up(b)),
            Self::UnknownVertex { bag, vertex } => Self::UnknownVertex {
                bag: up(bag),
                vertex: up(vertex),
            },
            Self::RepeatedVertex { bag, vertex } => Self::RepeatedVertex {
                bag: up(bag),
                vertex: up(vertex),
            },
            Self::UncoveredVertex(vertex) => Self::UncoveredVertex(up(vertex)),
            Self::UncoveredEdge(a, b) => Self::UncoveredEdge(up(a), up(b)),
            Self::ScatteredVertex { vertex, bags } => Self::ScatteredVertex {
                vertex: up(vertex),
                bags: (up(bags.0), up(bags.1)),
            },
            Self::UnknownBranchVertex { set, vertex } => Self::UnknownBranchVertex {
                set: up(set),
                vertex: up(vertex),
            },
            Self::RepeatedBranchVertex { set, vertex } => Self::RepeatedBranchVertex {
                set: up(set),
                vertex: up(vertex),
            },
            Self::BrokenBranchSet(set) => Self::BrokenBranchSet(up(set)),
            Self::NarrowMinor { .. } => self,
        }
    }
}
