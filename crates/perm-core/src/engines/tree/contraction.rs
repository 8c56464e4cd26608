//! The binary tree of joins, and what each of its tables spans.

use smallvec::{SmallVec, smallvec};

use super::problem::Problem;

/// A binary tree whose leaves are stars: sets of entries with a vertex in common, so that a matching
/// has at most one of each. Nodes are numbered with the leaves first.
#[derive(Clone, Debug, Default)]
pub(super) struct Contraction {
    pub(super) leaves: Vec<SmallVec<[u32; 4]>>,
    pub(super) pairs: Vec<[u32; 2]>,
}

/// What the table of a subtree spans.
#[derive(Clone, Debug, Default)]
pub(super) struct Frontier {
    /// The vertices with edges both inside and outside, in increasing order, and how many of each
    /// one's edges are outside.
    pub(super) boundary: SmallVec<[(u32, u32); 6]>,
    /// For each axis, the number of vertices whose edges are all inside.
    pub(super) finished: SmallVec<[u32; 4]>,
    pub(super) stars: u32,
}

impl Frontier {
    pub(super) fn of_star(problem: &Problem, entries: &[u32], degrees: &[u32]) -> Self {
        let mut vertices: SmallVec<[u32; 16]> = entries
            .iter()
            .flat_map(|&entry| problem.vertices(entry))
            .collect();
        vertices.sort_unstable();
        let stars = u32::from(!entries.is_empty());
        let mut frontier = Self {
            boundary: smallvec![],
            finished: smallvec![0; problem.axes()],
            stars,
        };
        for repeats in vertices.chunk_by(|a, b| a == b) {
            frontier.add(
                problem,
                repeats[0],
                degrees[repeats[0] as usize] - repeats.len() as u32,
            );
        }
        frontier
    }

    pub(super) fn joined(&self, other: &Self, problem: &Problem, degrees: &[u32]) -> Self {
        let finished = self
            .finished
            .iter()
            .zip(&other.finished)
            .map(|(a, b)| a + b)
            .collect();
        let mut joined = Self {
            boundary: smallvec![],
            finished,
            stars: self.stars + other.stars,
        };
        let mut theirs = other.boundary.iter().copied().peekable();
        for &(vertex, mut outside) in &self.boundary {
            while let Some(earlier) = theirs.next_if(|&(other, _)| other < vertex) {
                joined.boundary.push(earlier);
            }
            if let Some((_, also_outside)) = theirs.next_if(|&(other, _)| other == vertex) {
                outside = outside + also_outside - degrees[vertex as usize];
            }
            joined.add(problem, vertex, outside);
        }
        joined.boundary.extend(theirs);
        joined
    }

    fn add(&mut self, problem: &Problem, vertex: u32, outside: u32) {
        match outside {
            0 => self.finished[problem.axis(vertex)] += 1,
            _ => self.boundary.push((vertex, outside)),
        }
    }

    pub(super) fn vertices(&self) -> impl Iterator<Item = u32> + '_ {
        self.boundary.iter().map(|&(vertex, _)| vertex)
    }

    pub(super) fn contains(&self, vertex: u32) -> bool {
        self.boundary
            .binary_search_by_key(&vertex, |&(vertex, _)| vertex)
            .is_ok()
    }
}

impl Contraction {
    /// Bucket elimination. An entry goes to the star of its first vertex in `order`, and a table to
    /// the first vertex of its boundary, where all that arrives is joined, smallest first.
    pub(super) fn from_order(problem: &Problem, order: &[usize]) -> Self {
        let mut place = vec![0; order.len()];
        order
            .iter()
            .enumerate()
            .for_each(|(at, &vertex)| place[vertex] = at);
        let first =
            |vertices: &mut dyn Iterator<Item = u32>| vertices.map(|v| place[v as usize]).min();
        let mut stars: Vec<SmallVec<[u32; 4]>> = vec![smallvec![]; order.len()];
        for entry in problem.entries() {
            stars[first(&mut problem.vertices(entry)).expect("entries have vertices")].push(entry);
        }
        let leaf_count = stars.iter().filter(|star| !star.is_empty()).count();
        let degrees = degrees(problem, problem.entries());
        let mut tree = Self::default();
        // The last bucket collects the finished components.
        let mut buckets: Vec<Vec<(u32, Frontier)>> = vec![Vec::new(); order.len() + 1];
        for (at, star) in stars.into_iter().chain([smallvec![]]).enumerate() {
            let mut tables = std::mem::take(&mut buckets[at]);
            if !star.is_empty() {
                tables.push((
                    tree.leaves.len() as u32,
                    Frontier::of_star(problem, &star, &degrees),
                ));
                tree.leaves.push(star);
            }
            tables.sort_by_key(|(_, frontier)| (frontier.stars > 1, frontier.boundary.len()));
            let joined = tables.into_iter().reduce(|(a, left), (b, right)| {
                tree.pairs.push([a, b]);
                (
                    (leaf_count + tree.pairs.len() - 1) as u32,
                    left.joined(&right, problem, &degrees),
                )
            });
            if let Some(table) = joined {
                let next = first(&mut table.1.vertices()).unwrap_or(order.len());
                buckets[next].push(table);
            }
        }
        tree
    }

    /// The same tree over the entries that `keep` accepts.
    pub(super) fn restricted(&self, keep: impl Fn(u32) -> bool) -> Self {
        let mut tree = Self::default();
        let mut renamed = vec![None; self.node_count()];
        for (node, star) in self.leaves.iter().enumerate() {
            let star: SmallVec<_> = star.iter().copied().filter(|&entry| keep(entry)).collect();
            if !star.is_empty() {
                renamed[node] = Some(tree.leaves.len() as u32);
                tree.leaves.push(star);
            }
        }
        for node in self.post_order() {
            if let Some(children) = self.children(node) {
                renamed[node] = match children.map(|child| renamed[child]) {
                    [Some(a), Some(b)] => {
                        tree.pairs.push([a, b]);
                        Some(tree.node_count() as u32 - 1)
                    }
                    [a, b] => a.or(b),
                };
            }
        }
        tree
    }

    pub(super) fn node_count(&self) -> usize {
        self.leaves.len() + self.pairs.len()
    }

    /// The root is the last node.
    pub(super) fn root(&self) -> Option<usize> {
        self.node_count().checked_sub(1)
    }

    pub(super) fn children(&self, node: usize) -> Option<[usize; 2]> {
        Some(self.pairs[node.checked_sub(self.leaves.len())?].map(|child| child as usize))
    }

    /// Every node after its first child's subtree and then its second's.
    pub(super) fn post_order(&self) -> Vec<usize> {
        let (mut order, mut pending) = (Vec::new(), Vec::from_iter(self.root()));
        while let Some(node) = pending.pop() {
            order.push(node);
            pending.extend(self.children(node).into_iter().flatten());
        }
        order.reverse();
        order
    }

    /// The number of entries in this tree at each vertex.
    pub(super) fn degrees(&self, problem: &Problem) -> Vec<u32> {
        degrees(problem, self.leaves.iter().flatten().copied())
    }

    pub(super) fn frontiers(&self, problem: &Problem, degrees: &[u32]) -> Vec<Frontier> {
        let mut frontiers = vec![Frontier::default(); self.node_count()];
        for node in self.post_order() {
            frontiers[node] = match self.children(node) {
                Some([a, b]) => frontiers[a].joined(&frontiers[b], problem, degrees),
                None => Frontier::of_star(problem, &self.leaves[node], degrees),
            };
        }
        frontiers
    }
}

fn degrees(problem: &Problem, entries: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut degrees = vec![0; problem.vertex_count()];
    entries
        .flat_map(|entry| problem.vertices(entry))
        .for_each(|vertex| degrees[vertex as usize] += 1);
    degrees
}
