//! The trellises of error-correcting codes: linear block codes and convolutional codes.
//!
//! ```
//! // The (7, 4) Hamming code.
//! let checks = [vec![1, 0, 1, 0, 1, 0, 1], vec![0, 1, 1, 0, 0, 1, 1], vec![0, 0, 0, 1, 1, 1, 1]];
//! let hamming = trellis::codes::from_parity_checks(&checks, 2)?;
//! assert_eq!(hamming.widths(), [1, 2, 4, 4, 8, 4, 2, 1]);
//! assert_eq!(trellis::codes::weight_enumerator(&hamming), [1, 0, 0, 7, 7, 0, 0, 1].map(Into::into));
//! # Ok::<(), trellis::Error>(())
//! ```

mod convolutional;
mod linear;
mod spans;

use perm_algebra::{BigInt, Integers, Polynomials};

pub use convolutional::{Branch, ConvolutionalCode};
pub use linear::LinearCode;

use crate::{Error, Trellis};

/// The minimal trellis of the code that `rows` span over the integers modulo `prime`.
///
/// # Errors
/// As for [`LinearCode::from_generator`] and [`LinearCode::trellis`].
pub fn from_generator(rows: &[Vec<u32>], prime: u32) -> Result<Trellis<u32>, Error> {
    LinearCode::from_generator(rows, prime)?.trellis()
}

/// The minimal trellis of the words whose product with each of `rows` is zero modulo `prime`.
///
/// # Errors
/// As for [`LinearCode::from_parity_checks`] and [`LinearCode::trellis`].
pub fn from_parity_checks(rows: &[Vec<u32>], prime: u32) -> Result<Trellis<u32>, Error> {
    LinearCode::from_parity_checks(rows, prime)?.trellis()
}

/// How many words have 0, 1, 2, … nonzero symbols, up to the length of the code.
///
/// This is the [`flow`](Trellis::flow) over polynomials, so it takes up to n operations an edge.
pub fn weight_enumerator(code: &Trellis<u32>) -> Vec<BigInt> {
    let ring = Polynomials::new(&Integers);
    let mut counts = code.flow(&ring, |_, &symbol| ring.monomial(usize::from(symbol != 0)));
    counts.resize(code.length() + 1, BigInt::ZERO);
    counts
}
