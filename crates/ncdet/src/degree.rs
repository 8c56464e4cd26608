//! Degrees, including that of zero.

use std::fmt;

/// A degree in `t`. It prints as an integer or as `-inf`, which orders below every integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Degree {
    /// The degree of a determinant that vanishes.
    NegativeInfinity,
    /// Any other degree. It has 128 bits, as it sums many 64-bit exponents.
    Finite(i128),
}

impl Degree {
    /// The integer, unless this is −∞.
    pub fn finite(self) -> Option<i128> {
        match self {
            Self::NegativeInfinity => None,
            Self::Finite(degree) => Some(degree),
        }
    }
}

impl fmt::Display for Degree {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NegativeInfinity => formatter.pad("-inf"),
            Self::Finite(degree) => degree.fmt(formatter),
        }
    }
}
