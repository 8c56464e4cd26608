//! Checks a decomposition against the definition, and turns a valid one into an order.

use smallvec::SmallVec;

use crate::hierarchy::Hierarchy;
use crate::{Graph, NONE, TreeDecomposition};

/// The condition that a decomposition breaks.
///
/// The fields and the message count vertices and bags from 0. Use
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
}

impl Violation {
    /// The same violation with vertices and bags numbered from 1, as in PACE files.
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
        }
    }
}

impl TreeDecomposition {
    /// Checks that this is a tree decomposition of `graph`, in near-linear time.
    ///
    /// # Errors
    /// The first broken condition found, with a witness.
    pub fn validate(&self, graph: &Graph) -> Result<(), Violation> {
        self.elimination_order(graph).map(drop)
    }

    /// Validates, and returns an elimination order whose bags are subsets of these.
    ///
    /// Vertices are eliminated from the leaves towards the last bag.
    ///
    /// # Errors
    /// As for [`validate`](Self::validate).
    pub fn elimination_order(&self, graph: &Graph) -> Result<Vec<usize>, Violation> {
        let count = graph.vertex_count();
        let hierarchy = if self.bags.is_empty() && self.edges.is_empty() {
            Hierarchy::default()
        } else {
            self.hierarchy(self.bag_count().saturating_sub(1))?
        };
        let holders = self.holders(count)?;
        let holds = |bag: u32, vertex: usize| holders[vertex].binary_search(&bag).is_ok();
        let mut top = vec![NONE; count];
        let mut order = Vec::with_capacity(count);
        for &bag in &hierarchy.post_order {
            for &vertex in self.bag(bag as usize) {
                if holds(hierarchy.parent[bag as usize], vertex) {
                    continue;
                }
                if top[vertex] != NONE {
                    let bags = (top[vertex] as usize, bag as usize);
                    return Err(Violation::ScatteredVertex { vertex, bags });
                }
                top[vertex] = bag;
                order.push(vertex);
            }
        }
        if let Some(vertex) = top.iter().position(|&bag| bag == NONE) {
            return Err(Violation::UncoveredVertex(vertex));
        }
        // Two subtrees meet exactly when one holds the top of the other.
        match graph
            .edges()
            .find(|&(a, b)| !holds(top[a], b) && !holds(top[b], a))
        {
            Some((a, b)) => Err(Violation::UncoveredEdge(a, b)),
            None => Ok(order),
        }
    }

    /// For each vertex, the bags that hold it, in increasing order.
    fn holders(&self, count: usize) -> Result<Vec<SmallVec<[u32; 4]>>, Violation> {
        let mut holders = vec![SmallVec::new(); count];
        let mut listed = vec![false; count];
        for (bag, vertices) in self.bags().enumerate() {
            for &vertex in vertices {
                if vertex >= count {
                    return Err(Violation::UnknownVertex { bag, vertex });
                }
                if std::mem::replace(&mut listed[vertex], true) {
                    return Err(Violation::RepeatedVertex { bag, vertex });
                }
                holders[vertex].push(bag as u32);
            }
            vertices.iter().for_each(|&vertex| listed[vertex] = false);
        }
        Ok(holders)
    }
}
