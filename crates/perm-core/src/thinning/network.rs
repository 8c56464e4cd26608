//! A matrix or graph as vertices that must each be covered once, by an edge or by their loop.

use perm_algebra::WideFloat;

use crate::model::{Lists, Pattern};

/// An edge as one of its ends sees it. A loop leads back to that end.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Link {
    pub(super) vertex: u32,
    pub(super) edge: u32,
}

#[derive(Debug)]
pub(super) struct Network {
    pub(super) vertices: usize,
    /// How many of the first vertices are the rows of a matrix. `None` for a graph.
    pub(super) rows: Option<usize>,
    /// The ends of each edge. The entries of the pattern come first.
    pub(super) ends: Vec<[u32; 2]>,
    pub(super) weights: Vec<WideFloat>,
    /// In the order of the vertices that they lead to.
    pub(super) links: Lists<Link>,
}

impl Network {
    /// A matrix has no more rows than columns. If it has fewer, each column gets a loop of weight 1.
    pub(super) fn new(pattern: &Pattern, mut weights: Vec<WideFloat>) -> Self {
        let (vertices, (rows, columns)) = (pattern.vertex_count(), pattern.sides());
        let mut ends = Vec::from_iter(pattern.edges().map(|ends| ends.map(|end| end as u32)));
        if rows < columns {
            ends.extend((rows..vertices).map(|column| [column as u32; 2]));
            weights.resize(ends.len(), WideFloat::ONE);
        }
        Self {
            rows: (!pattern.is_graph()).then_some(rows),
            ..Self::of_edges(vertices, ends, weights)
        }
    }

    fn of_edges(vertices: usize, ends: Vec<[u32; 2]>, weights: Vec<WideFloat>) -> Self {
        let mut placed = Vec::with_capacity(2 * ends.len());
        for (&[a, b], edge) in ends.iter().zip(0..) {
            placed.push((a, Link { vertex: b, edge }));
            placed.extend((a != b).then_some((b, Link { vertex: a, edge })));
        }
        Self {
            vertices,
            rows: None,
            ends,
            weights,
            links: Lists::new(vertices, &placed),
        }
    }

    /// The loops, and the edges whose ends are on different sides.
    pub(super) fn across(&self, sides: &[bool]) -> Self {
        let edges = self.ends.iter().zip(&self.weights);
        let kept = edges.filter(|([a, b], _)| a == b || sides[*a as usize] != sides[*b as usize]);
        let (ends, weights) = kept.unzip();
        Self::of_edges(self.vertices, ends, weights)
    }

    pub(super) fn is_loop(&self, edge: usize) -> bool {
        self.ends[edge][0] == self.ends[edge][1]
    }

    /// Each weight times the scales of its ends. A loop has only one.
    pub(super) fn scaled(&self, scales: &[WideFloat]) -> impl Iterator<Item = WideFloat> {
        let edges = self.ends.iter().zip(&self.weights);
        edges.map(|(&[a, b], &weight)| match a == b {
            true => weight * scales[a as usize],
            false => weight * scales[a as usize] * scales[b as usize],
        })
    }
}
