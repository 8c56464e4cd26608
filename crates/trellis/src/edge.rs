//! An edge of a trellis.

/// An edge between consecutive depths.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edge<L> {
    /// The index of its start among the vertices of that depth.
    pub from: usize,
    /// The index of its end among the vertices of the next depth.
    pub to: usize,
    /// The symbol that it spells.
    pub label: L,
    /// The number of parallel copies that it stands for.
    pub multiplicity: u64,
}

impl<L> Edge<L> {
    /// A single edge.
    pub fn new(from: usize, to: usize, label: L) -> Self {
        Self {
            from,
            to,
            label,
            multiplicity: 1,
        }
    }

    /// The same edge, standing for `multiplicity` copies.
    #[must_use]
    pub fn times(self, multiplicity: u64) -> Self {
        Self {
            multiplicity,
            ..self
        }
    }

    pub(crate) fn labelled<M>(&self, label: M) -> Edge<M> {
        Edge::new(self.from, self.to, label).times(self.multiplicity)
    }
}
