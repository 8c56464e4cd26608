//! The algorithms that a caller can choose from.

use std::fmt;

/// Which algorithm finds the elimination order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Heuristic {
    /// All the others, with reductions and local search, until the budget ends or the result is
    /// proven optimal. It starts with the pass that [`Heuristic::MinFill`] makes, or on a large
    /// graph with the quickest passes.
    #[default]
    Portfolio,
    /// One pass that always eliminates the vertex that adds the fewest edges.
    MinFill,
    /// One pass that always eliminates a vertex of least degree.
    MinDegree,
    /// One pass of maximum cardinality search.
    Mcs,
    /// One nested dissection on multilevel separators.
    NestedDissection,
    /// One pass that grows a connected set of eliminated vertices, keeping its boundary small.
    Sweep,
}

impl Heuristic {
    /// Every heuristic.
    pub const ALL: &'static [Self] = &[
        Self::Portfolio,
        Self::MinFill,
        Self::MinDegree,
        Self::Mcs,
        Self::NestedDissection,
        Self::Sweep,
    ];

    /// The name that [`Display`](fmt::Display) prints and [`FromStr`](std::str::FromStr) reads, such as `min-fill`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Portfolio => "portfolio",
            Self::MinFill => "min-fill",
            Self::MinDegree => "min-degree",
            Self::Mcs => "mcs",
            Self::NestedDissection => "nested-dissection",
            Self::Sweep => "sweep",
        }
    }

    pub(crate) fn names() -> String {
        Self::ALL
            .iter()
            .map(|heuristic| heuristic.name())
            .collect::<Vec<_>>()
            .join(", ")
    }
}

impl fmt::Display for Heuristic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}
