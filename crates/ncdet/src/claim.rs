//! What a certificate says.

use std::fmt;

use crate::Degree;

/// What a certificate says. It prints as the value alone, with spaces between several, which is
/// also its stored form.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// The noncommutative rank.
    NcRank(usize),
    /// The degree of the Dieudonné determinant.
    DegDet(Degree),
    /// The largest degree of a subdeterminant of each size from 0 to n.
    SubdeterminantDegrees(Vec<Degree>),
}

impl fmt::Display for Claim {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NcRank(rank) => rank.fmt(formatter),
            Self::DegDet(degree) => degree.fmt(formatter),
            Self::SubdeterminantDegrees(degrees) => {
                let words: Vec<_> = degrees.iter().map(Degree::to_string).collect();
                formatter.pad(&words.join(" "))
            }
        }
    }
}
