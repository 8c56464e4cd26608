//! Why a transform or product gave no answer.

use perm_algebra::Cancelled;

/// Why a transform or product gave no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A table has this length, which is not a power of two.
    #[error("a set function has 2^n values, but this one has {0}")]
    Length(usize),
    /// Two tables have these lengths, which differ.
    #[error("the set functions have different lengths, {0} and {1}")]
    Mismatch(usize, usize),
    /// A product of no functions has no length.
    #[error("a product needs at least one set function")]
    NoFactors,
    /// The value at this index is not below the modulus.
    #[error("the value at index {0} is not below the modulus")]
    NotReduced(usize),
    /// The float at this index is NaN or infinite.
    #[error("the value at index {0} is not finite")]
    NotFinite(usize),
    /// The result at this index, or its error bound, is beyond the range of `f64`.
    #[error("the result at index {0} overflows a double; `Reals` has a wider range")]
    Overflow(usize),
    /// The tolerance is negative or NaN.
    #[error("the tolerance must be zero or positive")]
    Tolerance,
    /// The value at the empty set is not what the series needs, which the text says.
    #[error("the value at the empty set must be {0}")]
    ConstantTerm(&'static str),
    /// The ring cannot divide a value by the length of the table.
    #[error("the inverse Walsh-Hadamard transform divides by {0}, which this ring cannot")]
    Indivisible(usize),
    /// The ring rounds, and the product would lose an unknown number of digits.
    #[error("this product subtracts and the ring rounds; `subsetconv::float` bounds the error")]
    Rounding,
    /// The caller cancelled through its `Control`.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}
