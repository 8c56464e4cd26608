//! What can be asked of a matrix, tensor or graph.

use super::Pattern;

/// What is wanted of the weighted matchings. Numbers come as a list, in the order given here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantity {
    /// The permanent, its relative with signs, or a graph's hafnian.
    Sum,
    /// The derivative of the permanent by each nonzero.
    Gradient,
    /// Each nonzero's share of the permanent.
    Marginals,
    /// The minor of each position, row by row. There are no more rows than columns.
    Minors,
    /// The minors along the last row of a square matrix, which is all ones.
    SubPermanents,
    /// The weight of the matchings of each size, from 0.
    RookNumbers,
    /// The permanents of a square matrix's leading submatrices, from 1×1.
    Leading,
    /// So many matchings, drawn by weight. No entry is negative.
    Samples(usize),
    /// One matching of the greatest weight. No entry is negative.
    BestMatching,
}

impl Quantity {
    /// Every quantity, with so many samples. A new one does not compile until it has its place here.
    #[cfg(test)]
    pub(crate) fn all(samples: usize) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(Self::Sum), move |quantity| match quantity {
            Self::Sum => Some(Self::Gradient),
            Self::Gradient => Some(Self::Marginals),
            Self::Marginals => Some(Self::Minors),
            Self::Minors => Some(Self::SubPermanents),
            Self::SubPermanents => Some(Self::RookNumbers),
            Self::RookNumbers => Some(Self::Leading),
            Self::Leading => Some(Self::Samples(samples)),
            Self::Samples(_) => Some(Self::BestMatching),
            Self::BestMatching => None,
        })
    }

    /// What engines are asked for, to get this.
    pub(crate) fn for_engines(self) -> Self {
        if self == Self::Marginals {
            Self::Gradient
        } else {
            self
        }
    }

    /// Whether it is a list of derivatives, which engines find by running backwards.
    pub(crate) fn is_derivative(self) -> bool {
        matches!(self, Self::Gradient | Self::Minors | Self::SubPermanents)
    }

    /// The group of entries in which its numbers are homogeneous, so that they share a denominator.
    pub(crate) fn group(self, pattern: &Pattern, entry: usize) -> usize {
        if self == Self::RookNumbers || pattern.is_graph() {
            0
        } else {
            pattern.line(entry)
        }
    }

    /// How many matchings it lists.
    pub(crate) fn matchings(self) -> usize {
        match self {
            Self::Samples(count) => count,
            _ => usize::from(self == Self::BestMatching),
        }
    }

    /// The rows whose minors are all wanted, of so many.
    pub(crate) fn whole_rows(self, rows: usize) -> std::ops::Range<usize> {
        match self {
            Self::Minors => 0..rows,
            Self::SubPermanents => rows - 1..rows,
            _ => 0..0,
        }
    }
}
