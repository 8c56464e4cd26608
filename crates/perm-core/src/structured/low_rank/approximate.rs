//! Factors that reproduce a matrix within a tolerance.

use ndarray::Array2;
use perm_algebra::{WideComplex, WideFloat};

use crate::{Error, Matrix, Number};

/// A permanent of higher rank is out of reach at any size that low rank could help with.
const MAX_RANK: usize = 32;
const MAX_CELLS: f64 = (1 << 25) as f64;

/// Float factors, m×k and k×n, whose product differs from `matrix` in no entry by more than
/// `tolerance` times its largest magnitude, apart from rounding.
///
/// Nothing else treats a float matrix as nearly of low rank. Passing the factors to
/// [`permanent_from_factors`](crate::permanent_from_factors) gives the permanent of their product,
/// and its error estimate does not cover the difference from the permanent of `matrix`.
///
/// This is Gaussian elimination with complete pivoting, stopped early: O(mnk) operations. It is an
/// error if more than 32 steps are needed.
///
/// ```
/// use perm_core::{Matrix, approximate_factors};
/// let rounded = Matrix::from_array(&ndarray::array![[0.1, 0.3], [0.7, 2.1]])?;
/// assert_eq!(approximate_factors(&rounded, 1e-12)?.0.shape(), (2, 1));
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn approximate_factors(matrix: &Matrix, tolerance: f64) -> Result<(Matrix, Matrix), Error> {
    let (rows, columns) = matrix.shape();
    if !(0.0..1.0).contains(&tolerance) {
        return Err(Error::invalid(format!(
            "the tolerance {tolerance} is not in [0, 1)"
        )));
    }
    if rows as f64 * columns as f64 > MAX_CELLS {
        return Err(Error::too_large(format!(
            "a {rows}x{columns} matrix has more than {MAX_CELLS} cells to eliminate"
        )));
    }
    let mut rest = Array2::from_elem((rows, columns), WideComplex::ZERO);
    for (row, column, value) in matrix.entries() {
        rest[[row, column]] = value.to_complex();
    }
    let number = |z: WideComplex| match matrix.kind().is_complex() {
        true => Number::Complex(z),
        false => Number::Real(z.re),
    };
    let negligible = largest(&rest).1 * tolerance.into();
    let (mut left, mut right) = (Vec::new(), Vec::new());
    for rank in 0..=MAX_RANK {
        let ((row, column), magnitude) = largest(&rest);
        if magnitude <= negligible {
            let left = Matrix::from_entries(rows, rank, left)?;
            return Ok((left, Matrix::from_entries(rank, columns, right)?));
        }
        let down = rest
            .column(column)
            .mapv(|entry| entry / rest[[row, column]]);
        let across = rest.row(row).to_owned();
        for ((i, j), entry) in rest.indexed_iter_mut() {
            let is_eliminated = i == row || j == column;
            *entry = if is_eliminated {
                WideComplex::ZERO
            } else {
                *entry - down[i] * across[j]
            };
        }
        left.extend(down.indexed_iter().map(|(i, &z)| (i, rank, number(z))));
        right.extend(across.indexed_iter().map(|(j, &z)| (rank, j, number(z))));
    }
    Err(Error::too_large(format!(
        "within the tolerance {tolerance:e}, the rank is above {MAX_RANK}"
    )))
}

fn largest(matrix: &Array2<WideComplex>) -> ((usize, usize), WideFloat) {
    let magnitudes = matrix.indexed_iter().map(|(at, entry)| (at, entry.abs()));
    magnitudes.fold(
        ((0, 0), WideFloat::ZERO),
        |a, b| if b.1 > a.1 { b } else { a },
    )
}
