//! Lower bounds on treewidth.
//!
//! No graph has a treewidth below its least degree, and no minor has a larger treewidth than the
//! graph. So the largest least degree over any sequence of minors is a lower bound (Bodlaender,
//! Koster and Wolle, "Contraction and treewidth lower bounds").

use crate::greedy::SparseGraph;
use crate::meter::Meter;
use crate::queue::Queue;
use crate::{Graph, NONE};

/// A lower bound on the treewidth, with a minor that is at least so wide.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bound {
    pub(crate) width: u32,
    /// For each vertex, a number for its branch set, or [`NONE`] if it is deleted. The numbers are
    /// below that of the vertices. Vertices past the end of the list are deleted too.
    pub(crate) homes: Vec<u32>,
}

impl Bound {
    /// One edge, if there is any.
    pub(crate) fn trivial(graph: &Graph) -> Self {
        graph.edges().next().map_or_else(Self::default, |(a, b)| {
            let mut homes = vec![NONE; b + 1];
            (homes[a], homes[b]) = (0, 1);
            Self { width: 1, homes }
        })
    }

    /// The graph is its own witness.
    pub(crate) fn whole(graph: &Graph, width: u32) -> Self {
        let homes = graph.vertices().collect();
        Self { width, homes }
    }

    /// Takes the other if it is higher.
    pub(crate) fn keep_higher(&mut self, other: Self) {
        if other.width > self.width {
            *self = other;
        }
    }

    /// The same bound for a larger graph, whose vertices have these `homes` in the present one.
    pub(crate) fn lifted(&self, homes: &[u32]) -> Self {
        let own = |&home: &u32| self.homes.get(home as usize).copied().unwrap_or(NONE);
        Self {
            width: self.width,
            homes: homes.iter().map(own).collect(),
        }
    }

    /// In the order of their least vertices.
    pub(crate) fn branch_sets(&self) -> Vec<Vec<usize>> {
        let mut members =
            Vec::from_iter((0..self.homes.len()).filter(|&it| self.homes[it] != NONE));
        members.sort_by_key(|&vertex| self.homes[vertex]);
        let sets = members.chunk_by(|&a, &b| self.homes[a] == self.homes[b]);
        let mut sets = Vec::from_iter(sets.map(<[usize]>::to_vec));
        sets.sort_unstable();
        sets
    }
}

/// Where each of `count` vertices ends up, once the first of each pair in turn has been contracted
/// into the second, or deleted if that is [`NONE`].
pub(crate) fn homes_after(count: usize, merges: &[(u32, u32)]) -> Vec<u32> {
    let mut homes = Vec::from_iter(0..count as u32);
    for &(vertex, into) in merges.iter().rev() {
        homes[vertex as usize] = homes.get(into as usize).copied().unwrap_or(NONE);
    }
    homes
}

/// The minors that a graph passes through as it loses one vertex of least degree after another.
#[derive(Default)]
struct Shrinking {
    merges: Vec<(u32, u32)>,
    /// The largest least degree, and the number of merges before it.
    best: (u32, usize),
}

impl Shrinking {
    fn record(&mut self, vertex: u32, degree: u32, into: u32) {
        if degree >= self.best.0 {
            self.best = (degree, self.merges.len());
        }
        self.merges.push((vertex, into));
    }

    fn bound(&self, graph: &Graph) -> Bound {
        Bound {
            width: self.best.0,
            homes: homes_after(graph.vertex_count(), &self.merges[..self.best.1]),
        }
    }
}

/// A lower bound on treewidth: the largest least degree of a subgraph. Takes O(m log n) time.
///
/// ```
/// let triangle = treedec::Graph::from_edges(4, [(0, 1), (1, 2), (2, 0), (2, 3)])?;
/// assert_eq!(treedec::degeneracy(&triangle), 2);
/// # Ok::<(), treedec::Error>(())
/// ```
pub fn degeneracy(graph: &Graph) -> usize {
    by_deletion(graph, &mut Meter::unlimited()).width as usize
}

/// A lower bound on treewidth, usually well above [`degeneracy`]: a vertex of least degree is
/// contracted into the neighbour it has least in common with, until none is left.
///
/// Takes O(n w (w + log n) + m) expected time for a result of w.
///
/// ```
/// // Contracting the subdivided edge leaves a complete graph on four vertices.
/// let edges = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 4), (4, 3)];
/// let graph = treedec::Graph::from_edges(5, edges)?;
/// assert_eq!((treedec::degeneracy(&graph), treedec::minor_min_width(&graph)), (2, 3));
/// # Ok::<(), treedec::Error>(())
/// ```
pub fn minor_min_width(graph: &Graph) -> usize {
    by_contraction(graph, &mut Meter::unlimited()).width as usize
}

pub(crate) fn by_deletion(graph: &Graph, meter: &mut Meter<'_>) -> Bound {
    let mut degrees = graph.degrees();
    let mut queue = Queue::new(degrees.len(), |vertex| {
        Some(degrees[vertex as usize].into())
    });
    let mut shrinking = Shrinking::default();
    while !meter.is_out()
        && let Some(vertex) = queue.pop()
    {
        let degree = std::mem::replace(&mut degrees[vertex as usize], NONE);
        shrinking.record(vertex, degree, NONE);
        meter.charge(50 + 10 * graph.adjacent(vertex).len());
        for &other in graph.adjacent(vertex) {
            if degrees[other as usize] != NONE {
                degrees[other as usize] -= 1;
                queue.set(other, degrees[other as usize].into());
            }
        }
    }
    shrinking.bound(graph)
}

pub(crate) fn by_contraction(graph: &Graph, meter: &mut Meter<'_>) -> Bound {
    meter.charge(50 * graph.vertex_count());
    // This function charges for the graph's work itself.
    let mut minor = SparseGraph::new(graph, false, &mut Meter::unlimited());
    let mut queue = Queue::new(graph.vertex_count(), |vertex| {
        Some(graph.adjacent(vertex).len() as u64)
    });
    let (mut shrinking, mut members) = (Shrinking::default(), Vec::new());
    while !meter.is_out()
        && let Some(vertex) = queue.pop()
    {
        members.clear();
        members.extend_from_slice(minor.neighbors(vertex));
        minor.remove(vertex, &members);
        for &member in &members {
            meter.charge(60 + 3 * minor.counts.degree[member as usize] as usize);
        }
        let into = minor.join_least_common(vertex, &members);
        shrinking.record(vertex, members.len() as u32, into.unwrap_or(NONE));
        for &member in &members {
            queue.set(member, minor.counts.degree[member as usize].into());
        }
    }
    shrinking.bound(graph)
}
