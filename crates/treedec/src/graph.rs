//! The simple undirected graph that the algorithms read.

use std::sync::Arc;

use crate::{Error, NONE, error};

/// An immutable simple undirected graph on the vertices `0..vertex_count`. Clones share storage.
///
/// The constructors drop loops and repeated edges, which do not affect decompositions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Graph {
    starts: Arc<[u32]>,
    targets: Arc<[u32]>,
}

impl Graph {
    /// The most vertices that a graph may have: 20 million. A later release may raise it.
    pub const MAX_VERTICES: usize = error::MAX_VERTICES;
    /// The most edges that a graph may have, counting repeats: 220 million. A later release may raise it.
    pub const MAX_EDGES: usize = error::MAX_EDGES;

    /// Builds a graph from its edges.
    ///
    /// # Errors
    /// If an end of an edge is out of range, or the graph is beyond the size limits.
    pub fn from_edges(
        vertex_count: usize,
        edges: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self, Error> {
        Self::from_hyperedges(vertex_count, edges.into_iter().map(|(a, b)| [a, b]))
    }

    /// Builds the primal graph of a hypergraph, so that every hyperedge lies within some bag.
    ///
    /// # Errors
    /// If a member of a hyperedge is out of range, or the graph is beyond the size limits.
    pub fn from_hyperedges(
        vertex_count: usize,
        hyperedges: impl IntoIterator<Item = impl AsRef<[usize]>>,
    ) -> Result<Self, Error> {
        let count = vertex_count;
        if count > Self::MAX_VERTICES {
            return Err(Error::TooManyVertices { count });
        }
        let mut pairs = Vec::new();
        for hyperedge in hyperedges {
            let members = hyperedge.as_ref();
            if let Some(&vertex) = members.iter().find(|&&vertex| vertex >= count) {
                return Err(Error::VertexOutOfRange { vertex, count });
            }
            let added = members
                .len()
                .saturating_mul(members.len().saturating_sub(1))
                / 2;
            if added > Self::MAX_EDGES - pairs.len() {
                return Err(Error::TooManyEdges);
            }
            for (index, &a) in members.iter().enumerate() {
                pairs.extend(members[..index].iter().map(|&b| (a as u32, b as u32)));
            }
        }
        Ok(Self::from_pairs(count, &pairs))
    }

    /// Builds a graph from edges that are known to be in range.
    pub(crate) fn from_pairs(count: usize, pairs: &[(u32, u32)]) -> Self {
        let arcs = || {
            pairs
                .iter()
                .filter(|(a, b)| a != b)
                .flat_map(|&(a, b)| [(a, b), (b, a)])
        };
        let mut starts = vec![0u32; count + 1];
        arcs().for_each(|(from, _)| starts[from as usize] += 1);
        for vertex in 0..count {
            starts[vertex + 1] += starts[vertex];
        }
        let mut targets = vec![0; starts[count] as usize];
        arcs().for_each(|(from, to)| {
            starts[from as usize] -= 1;
            targets[starts[from as usize] as usize] = to;
        });
        let mut kept = 0;
        for vertex in 0..count {
            let range = starts[vertex] as usize..starts[vertex + 1] as usize;
            targets[range.clone()].sort_unstable();
            let first = kept;
            for index in range {
                if kept == first || targets[kept - 1] != targets[index] {
                    targets[kept] = targets[index];
                    kept += 1;
                }
            }
            starts[vertex] = first as u32;
        }
        starts[count] = kept as u32;
        Self {
            starts: starts.into(),
            targets: targets[..kept].into(),
        }
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        self.targets.len() / 2
    }

    /// The neighbours of a vertex, in increasing order.
    ///
    /// # Panics
    /// If the vertex is out of range.
    pub fn neighbors(&self, vertex: usize) -> impl ExactSizeIterator<Item = usize> + '_ {
        let range = self.starts[vertex] as usize..self.starts[vertex + 1] as usize;
        self.targets[range].iter().map(|&other| other as usize)
    }

    /// Each edge once, as `(a, b)` with `a < b`, in increasing order.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        (0..self.vertex_count()).flat_map(|a| {
            self.neighbors(a)
                .filter(move |&b| a < b)
                .map(move |b| (a, b))
        })
    }

    /// Whether the graph has an edge between `a` and `b`.
    pub fn has_edge(&self, a: usize, b: usize) -> bool {
        a.max(b) < self.vertex_count() && self.adjacent(a as u32).binary_search(&(b as u32)).is_ok()
    }

    pub(crate) fn adjacent(&self, vertex: u32) -> &[u32] {
        let vertex = vertex as usize;
        &self.targets[self.starts[vertex] as usize..self.starts[vertex + 1] as usize]
    }

    pub(crate) fn degrees(&self) -> Vec<u32> {
        self.starts
            .windows(2)
            .map(|ends| ends[1] - ends[0])
            .collect()
    }

    /// A vertex of the highest degree.
    pub(crate) fn hub(&self) -> Option<u32> {
        self.vertices().max_by_key(|&it| self.adjacent(it).len())
    }

    pub(crate) fn vertices(&self) -> std::ops::Range<u32> {
        0..self.vertex_count() as u32
    }

    /// Vertices plus arcs: the work of one pass over the graph.
    pub(crate) fn size(&self) -> usize {
        self.vertex_count() + self.targets.len()
    }

    /// The subgraph induced by `names`, whose vertex `i` is `names[i]`, with extra edges given by
    /// their old ends.
    pub(crate) fn induced(&self, names: &[u32], extra: &[(u32, u32)]) -> Self {
        let index = index_of(names, self.vertex_count());
        let old = names.iter().flat_map(|&a| {
            self.adjacent(a)
                .iter()
                .filter(move |&&b| a < b)
                .map(move |&b| (a, b))
        });
        let renamed = old
            .chain(extra.iter().copied())
            .map(|(a, b)| (index[a as usize], index[b as usize]));
        Self::from_pairs(
            names.len(),
            &renamed
                .filter(|&(a, b)| a.max(b) != NONE)
                .collect::<Vec<_>>(),
        )
    }

    /// The graph of `count` vertices in which each vertex has become its entry of `homes`. Those
    /// at [`NONE`] are deleted.
    pub(crate) fn quotient(&self, homes: &[u32], count: usize) -> Self {
        let pairs = self.edges().map(|(a, b)| (homes[a], homes[b]));
        Self::from_pairs(
            count,
            &Vec::from_iter(pairs.filter(|&(a, b)| a.max(b) != NONE)),
        )
    }

    /// The same graph with an edge between any two of `members`, which are in range.
    pub(crate) fn with_clique(&self, members: &[u32]) -> Result<Self, Error> {
        if members.len() < 2 {
            return Ok(self.clone());
        }
        if members.len() as u64 * (members.len() as u64 - 1) / 2
            > (Self::MAX_EDGES - self.edge_count()) as u64
        {
            return Err(Error::TooManyEdges);
        }
        let mut pairs = Vec::from_iter(self.edges().map(|(a, b)| (a as u32, b as u32)));
        for (index, &a) in members.iter().enumerate() {
            pairs.extend(members[..index].iter().map(|&b| (a, b)));
        }
        Ok(Self::from_pairs(self.vertex_count(), &pairs))
    }

    /// Checks that `order` lists every vertex once.
    pub(crate) fn checked_order(&self, order: &[usize]) -> Result<Vec<u32>, Error> {
        let count = self.vertex_count();
        if order.len() != count {
            return Err(Error::OrderLength {
                length: order.len(),
                count,
            });
        }
        let mut seen = vec![false; count];
        for &vertex in order {
            if vertex >= count {
                return Err(Error::VertexOutOfRange { vertex, count });
            }
            if std::mem::replace(&mut seen[vertex], true) {
                return Err(Error::RepeatedVertex { vertex });
            }
        }
        Ok(order.iter().map(|&vertex| vertex as u32).collect())
    }
}

/// The position of each of `0..count` in `list`, or [`NONE`].
pub(crate) fn index_of(list: &[u32], count: usize) -> Vec<u32> {
    let mut index = vec![NONE; count];
    (0..)
        .zip(list)
        .for_each(|(position, &item)| index[item as usize] = position);
    index
}
