//! The explicit trellis: its parts, sizes and relabelling.

use crate::error::require;
use crate::limits::check_size;
use crate::sections::Sections;
use crate::{Edge, Error};

/// A layered graph whose paths spell a multiset of words of one length.
///
/// Depth 0 holds the root alone. Section `d` holds the edges from depth `d` to depth `d + 1`. Every
/// vertex of the last depth ends a word; usually there is one, the toor.
///
/// A section may have 2^26 edges. So may a whole trellis that is unrolled from states, as the
/// [`families`](crate::families) and intersections are. More is an error.
///
/// A section that [repeats](Self::push_repeated) is stored once, and pruning keeps it so. Calls that
/// make another graph, such as [`relabel`](Self::relabel) and [`merged`](Self::merged), write out
/// every repetition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trellis<L> {
    pub(crate) widths: Vec<usize>,
    pub(crate) sections: Sections<L>,
}

/// A vertex, by its depth and its index within that depth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Vertex {
    /// The distance from the root.
    pub depth: usize,
    /// The position among the vertices of that depth.
    pub index: usize,
}

impl Vertex {
    /// The vertex at `index` within `depth`.
    pub fn new(depth: usize, index: usize) -> Self {
        Self { depth, index }
    }
}

impl<L> Trellis<L> {
    /// The length of its words.
    pub fn length(&self) -> usize {
        self.sections.len()
    }

    /// The number of vertices at each depth, from the root on.
    pub fn widths(&self) -> &[usize] {
        &self.widths
    }

    /// The edges, one slice for each section.
    pub fn sections(&self) -> impl ExactSizeIterator<Item = &[Edge<L>]> {
        self.sections.iter()
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.widths.iter().sum()
    }

    /// The number of edges, whatever their multiplicities.
    pub fn edge_count(&self) -> usize {
        self.sections.iter().map(<[_]>::len).sum()
    }

    /// The same graph, with the labels that `label` gives from a section's index and an old label.
    pub fn relabel<M>(&self, mut label: impl FnMut(usize, &L) -> M) -> Trellis<M> {
        let mut sections = Sections::new();
        for (depth, section) in self.sections.iter().enumerate() {
            let relabelled = |edge: &Edge<L>| edge.labelled(label(depth, &edge.label));
            sections.push(section.iter().map(relabelled).collect());
        }
        Trellis {
            widths: self.widths.clone(),
            sections,
        }
    }

    /// Refuses to write out the sections that repeat, if they would be too large.
    pub(crate) fn check_unrolled(&self) -> Result<(), Error> {
        match self.sections.has_repeats() {
            true => check_size(self.edge_count().max(self.vertex_count()) as f64),
            false => Ok(()),
        }
    }

    pub(crate) fn check_vertex(&self, Vertex { depth, index }: Vertex) -> Result<(), Error> {
        require!(
            self.widths.get(depth).is_some_and(|&width| index < width),
            "the trellis has no vertex with index {index} at depth {depth}"
        );
        Ok(())
    }

    /// For each vertex of `depth`, the edges that leave it.
    pub(crate) fn leaving(&self, depth: usize) -> Vec<Vec<&Edge<L>>> {
        let mut lists = vec![Vec::new(); self.widths[depth]];
        for edge in &self.sections[depth] {
            lists[edge.from].push(edge);
        }
        lists
    }

    /// The graph read backwards. It may have several roots, so it never leaves this crate.
    pub(crate) fn mirror(&self) -> Trellis<&L> {
        Trellis {
            widths: self.widths.iter().rev().copied().collect(),
            sections: self.sections.mirror(),
        }
    }
}
