//! Seeded inputs with each kind of structure.

use ndarray::Array2;
use num_complex::Complex64;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Nonzero integers of either sign, up to 9.
pub fn integers(rows: usize, columns: usize) -> Array2<i64> {
    let mut random = ChaCha8Rng::seed_from_u64((rows * 1000 + columns) as u64);
    let entry = |_| random.random_range(1..10) * if random.random() { 1 } else { -1 };
    Array2::from_shape_fn((rows, columns), entry)
}

/// Numbers that are uniform in `[0, 1)`.
pub fn reals(rows: usize, columns: usize) -> Array2<f64> {
    let mut random = ChaCha8Rng::seed_from_u64((rows * 1000 + columns) as u64);
    Array2::from_shape_fn((rows, columns), |_| random.random())
}

/// Numbers that are uniform in a square around zero.
pub fn complexes(rows: usize, columns: usize) -> Array2<Complex64> {
    let parts = reals(rows, 2 * columns) * 2.0 - 1.0;
    let entry = |(i, j): (usize, usize)| Complex64::new(parts[[i, 2 * j]], parts[[i, 2 * j + 1]]);
    Array2::from_shape_fn((rows, columns), entry)
}

/// A square product of two thin integer matrices.
pub fn low_rank(size: usize, rank: usize) -> Array2<i64> {
    integers(size, rank).dot(&integers(rank, size))
}

/// The square matrix that takes these rows in turn, over and over.
pub fn cycled<T: Clone>(rows: &Array2<T>) -> Array2<T> {
    let (distinct, size) = rows.dim();
    Array2::from_shape_fn((size, size), |(i, j)| rows[[i % distinct, j]].clone())
}

/// The entries within `reach` of the diagonal.
pub fn banded<T: Default>(full: Array2<T>, reach: usize) -> Array2<T> {
    masked(full, |i, j| i.abs_diff(j) <= reach)
}

/// The diagonal, the cycle beside it, and `extra` more entries in an average row.
pub fn scattered<T: Default>(full: Array2<T>, extra: f64) -> Array2<T> {
    let (size, mut random) = (full.nrows(), ChaCha8Rng::seed_from_u64(1));
    masked(full, |i, j| {
        random.random_bool(extra / size as f64) || j == i || j == (i + 1) % size
    })
}

fn masked<T: Default>(
    mut full: Array2<T>,
    mut keeps: impl FnMut(usize, usize) -> bool,
) -> Array2<T> {
    for (_, entry) in full.indexed_iter_mut().filter(|&((i, j), _)| !keeps(i, j)) {
        *entry = T::default();
    }
    full
}

/// The unitary of the discrete Fourier transform, with random phases between two applications.
pub fn unitary(modes: usize) -> Array2<Complex64> {
    let turn = |share: f64| Complex64::cis(std::f64::consts::TAU * share);
    let entry = |(i, j)| turn((i * j) as f64 / modes as f64) / (modes as f64).sqrt();
    let fourier = Array2::from_shape_fn((modes, modes), entry);
    (&fourier * &reals(1, modes).mapv(turn)).dot(&fourier)
}
