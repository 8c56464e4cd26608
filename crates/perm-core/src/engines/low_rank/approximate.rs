//! Factors that reproduce a matrix within a tolerance.

use ndarray::Array2;
use perm_algebra::{WideComplex, WideFloat};

use crate::exec::{Context, Cost};
use crate::model::{Error, Matrix, Number};

/// A permanent of higher rank is out of reach at any size that low rank could help with.
const MAX_RANK: usize = 32;
/// To search a cell for the pivot and to update it.
const SECONDS_PER_CELL: f64 = 40e-9;
/// An entry of a factor, as it is listed and then stored.
const BYTES_PER_FACTOR_ENTRY: f64 = 256.0;

/// The cost of as many steps as there may be.
pub(crate) fn cost((rows, columns): (usize, usize)) -> Cost {
    let (cells, steps) = (
        rows as f64 * columns as f64,
        MAX_RANK.min(rows).min(columns) as f64,
    );
    Cost::new(
        cells * (steps + 1.0) * SECONDS_PER_CELL,
        cells * size_of::<WideComplex>() as f64
            + (rows + columns) as f64 * steps * BYTES_PER_FACTOR_ENTRY,
    )
}

/// Gaussian elimination with complete pivoting, until no entry is above `tolerance` of the largest.
pub(crate) fn factors(
    matrix: &Matrix,
    tolerance: f64,
    context: &Context,
) -> Result<(Matrix, Matrix), Error> {
    let (rows, columns) = matrix.shape();
    let cells = rows as f64 * columns as f64;
    let mut rest = Array2::from_elem((rows, columns), WideComplex::ZERO);
    for (row, column, value) in matrix.entries() {
        rest[[row, column]] = value.to_complex();
    }
    let number = |z| Number::float(matrix.kind(), z);
    let negligible = largest(&rest).1 * tolerance.into();
    let (mut left, mut right) = (Vec::new(), Vec::new());
    for rank in 0..=MAX_RANK {
        let ((row, column), magnitude) = largest(&rest);
        if magnitude <= negligible {
            let left = Matrix::from_entries(rows, rank, left)?;
            return Ok((left, Matrix::from_entries(rank, columns, right)?));
        }
        context
            .control
            .advance((cells * SECONDS_PER_CELL * 1e9) as u64)?;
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
