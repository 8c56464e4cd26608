//! The evidence for a lower bound, and its check. Nothing here is shared with the code that finds it.

use crate::{Graph, Violation};

/// A lower bound on the treewidth of a graph, with a minor whose treewidth is at least that.
///
/// The minor is given by its *branch sets*: disjoint, connected sets of vertices. Each becomes one
/// vertex of the minor, and two of those are adjacent if an edge joins their sets. No minor has a
/// larger treewidth than its graph, and it is usually much smaller and quicker to solve.
///
/// ```
/// use treedec::{Graph, Options, Witness};
///
/// // Contracting two edges of a pentagon leaves a triangle.
/// let pentagon = Graph::from_edges(5, [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)])?;
/// let witness = Witness::new(2, [vec![0, 1], vec![2, 3], vec![4]]);
/// assert_eq!(witness.minor(&pentagon)?.edge_count(), 3);
/// assert!(witness.verify(&pentagon, &Options::new())?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness<V = usize> {
    bound: usize,
    branch_sets: Vec<Vec<V>>,
}

impl<V> Witness<V> {
    /// Wraps a bound and branch sets from elsewhere, unchecked: see [`verify`](Self::verify).
    pub fn new(
        bound: usize,
        branch_sets: impl IntoIterator<Item = impl IntoIterator<Item = V>>,
    ) -> Self {
        Self {
            bound,
            branch_sets: branch_sets.into_iter().map(Vec::from_iter).collect(),
        }
    }

    /// The treewidth that the minor is claimed to have at least.
    pub fn bound(&self) -> usize {
        self.bound
    }

    /// The vertices of the graph that make up each vertex of the minor.
    pub fn branch_sets(&self) -> impl ExactSizeIterator<Item = &[V]> {
        self.branch_sets.iter().map(Vec::as_slice)
    }
}

impl Witness {
    /// Checks the branch sets against `graph` and builds the minor, in near-linear time.
    ///
    /// # Errors
    /// If a set is empty or not connected, or a vertex is listed twice or is not in the graph.
    pub fn minor(&self, graph: &Graph) -> Result<Graph, Violation> {
        let mut owners = vec![None; graph.vertex_count()];
        for (set, members) in self.branch_sets().enumerate() {
            for &vertex in members {
                let owner = owners.get_mut(vertex);
                let owner = owner.ok_or(Violation::UnknownBranchVertex { set, vertex })?;
                if owner.replace(set).is_some() {
                    return Err(Violation::RepeatedBranchVertex { set, vertex });
                }
            }
        }
        let mut is_reached = vec![false; graph.vertex_count()];
        for (set, members) in self.branch_sets().enumerate() {
            let mut stack = Vec::from_iter(members.first().copied());
            while let Some(vertex) = stack.pop() {
                if owners[vertex] == Some(set) && !std::mem::replace(&mut is_reached[vertex], true)
                {
                    stack.extend(graph.neighbors(vertex));
                }
            }
            if members.is_empty() || members.iter().any(|&vertex| !is_reached[vertex]) {
                return Err(Violation::BrokenBranchSet(set));
            }
        }
        let edges = graph.edges().filter_map(|(a, b)| owners[a].zip(owners[b]));
        Ok(Graph::from_edges(self.branch_sets.len(), edges).expect("a minor is no larger"))
    }
}
