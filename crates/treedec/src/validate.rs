//! Checks a decomposition against the definition, and turns a valid one into an order.

use smallvec::SmallVec;

use crate::hierarchy::Hierarchy;
use crate::{Graph, NONE, TreeDecomposition, Violation};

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
