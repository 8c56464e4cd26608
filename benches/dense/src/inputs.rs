//! Seeded matrices.

use bench_support::Outcome;
use ndarray::Array2;
use num_complex::Complex64;
use perm_core::Matrix;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    /// Uniform between −1 and 1.
    Real,
    /// The same in each part.
    Complex,
    /// Uniform between 0 and 1.
    NonNegative,
    /// Uniform from 0 to just below this.
    Integer(u32),
}

impl Kind {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Real => "real",
            Self::Complex => "complex",
            Self::NonNegative => "non-negative",
            Self::Integer(_) => "integer",
        }
    }

    pub(crate) fn sample(self, rows: usize, columns: usize) -> Array2<Complex64> {
        let mut rng = ChaCha8Rng::seed_from_u64(rows as u64);
        Array2::from_shape_simple_fn((rows, columns), || match self {
            Self::Real => rng.random_range(-1.0..1.0).into(),
            Self::Complex => {
                Complex64::new(rng.random_range(-1.0..1.0), rng.random_range(-1.0..1.0))
            }
            Self::NonNegative => rng.random::<f64>().into(),
            Self::Integer(limit) => f64::from(rng.random_range(0..limit)).into(),
        })
    }

    pub(crate) fn matrix(self, array: &Array2<Complex64>) -> Outcome<Matrix> {
        Ok(match self {
            Self::Real | Self::NonNegative => Matrix::from_array(&array.mapv(|z| z.re)),
            Self::Complex => Matrix::from_array(array),
            Self::Integer(_) => Matrix::from_array(&array.mapv(|z| z.re as i64)),
        }?)
    }
}
