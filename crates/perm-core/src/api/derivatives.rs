//! The derivatives of the permanent, and the marginals that follow from them.

use ndarray::Array2;
use perm_algebra::Semiring;

use super::call::Call;
use super::repeated::{check_multiplicities, total};
use crate::engines::repeated::{Given, expand};
use crate::model::{Answer, Error, Matrix, Options, Quantity, Setting};
use crate::numeric::Scalars;

const UNUSED: &[Setting] = &[Setting::Decomposition, Setting::Checkpoint];

/// The derivative of the permanent by each nonzero entry, in the order of [`Matrix::entries`].
///
/// That is the permanent without the entry's row and column. One reverse sweep gives them all, at
/// about three times the permanent's cost. For the zero entries too, see [`minors`].
///
/// # Errors
///
/// An option is invalid or does not apply, or the work is beyond a limit or is cancelled.
///
/// ```
/// use perm_core::{Matrix, Options, gradient};
/// let matrix = Matrix::from_array(&ndarray::array![[2, 3], [0, 5]])?;
/// let derivatives = gradient(&matrix, &Options::new())?;
/// assert_eq!(derivatives.iter().map(|d| d.to_string()).collect::<Vec<_>>(), ["5", "0", "2"]);
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn gradient(matrix: &Matrix, options: &Options) -> Result<Vec<Answer>, Error> {
    Call::new(options, UNUSED, "the gradient")?.answers(Quantity::Gradient, matrix)
}

/// Each nonzero entry's share of the permanent, in the order of [`Matrix::entries`].
///
/// For a non-negative matrix, that is the probability that a matching drawn by weight contains the
/// entry. The shares of each line of the shorter side add up to 1. Integers give exact fractions.
/// It costs as much as the [`gradient`].
///
/// # Errors
///
/// The permanent is zero, cannot be told from zero, or has no inverse. Also if an option is invalid
/// or does not apply, or the work is beyond a limit or is cancelled.
///
/// ```
/// use perm_core::{Matrix, Options, marginals};
/// let shares = marginals(&Matrix::from_array(&ndarray::array![[1, 2], [3, 4]])?, &Options::new())?;
/// assert_eq!(shares.iter().map(|p| p.to_string()).collect::<Vec<_>>(), ["2/5", "3/5", "3/5", "2/5"]);
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn marginals(matrix: &Matrix, options: &Options) -> Result<Vec<Answer>, Error> {
    Call::new(options, UNUSED, "the marginals")?.answers(Quantity::Marginals, matrix)
}

/// For every position, the permanent without its row and column.
///
/// The dense and trellis engines give them all in one reverse sweep, at a few times the cost of one
/// permanent. Low rank takes up to n permanents. The tree engine needs a sweep for each row, since
/// filling in the zeros would destroy the sparsity; [`gradient`] covers the nonzeros in one.
///
/// # Errors
///
/// An option is invalid or does not apply, or the work is beyond a limit or is cancelled.
///
/// ```
/// use perm_core::{Matrix, Options, minors};
/// let all = minors(&Matrix::from_array(&ndarray::array![[2, 3], [0, 5]])?, &Options::new())?;
/// assert_eq!(all.map(|minor| minor.to_string()), ndarray::array![["5", "0"], ["3", "2"]]);
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn minors(matrix: &Matrix, options: &Options) -> Result<Array2<Answer>, Error> {
    minors_within(Call::new(options, UNUSED, "the minors")?, matrix)
}

pub(super) fn minors_within(call: Call, matrix: &Matrix) -> Result<Array2<Answer>, Error> {
    let (rows, columns) = matrix.shape();
    if rows > columns {
        return Ok(minors_within(call, &matrix.transposed())?.reversed_axes());
    }
    call.check_room(rows as f64 * columns as f64)?;
    let answers = call.answers(Quantity::Minors, matrix)?;
    Ok(Array2::from_shape_vec((rows, columns), answers)
        .expect("there is an answer for each position"))
}

/// The derivative of [`permanent_repeated`](crate::permanent_repeated) by each entry, zeros included.
///
/// That is the sum of the [`minors`] of the entry's `rows[i] * columns[j]` copies.
///
/// # Errors
///
/// The multiplicities do not fit the matrix, or their totals differ. Also as [`minors`], for the matrix
/// that is written out.
///
/// ```
/// use perm_core::{Matrix, Options, minors_repeated};
/// // The permanent is 6 x³.
/// let derivative = minors_repeated(&Matrix::from_array(&ndarray::array![[5]])?, &[3], &[3], &Options::new())?;
/// assert_eq!(derivative[[0, 0]].to_string(), "450");
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn minors_repeated(
    matrix: &Matrix,
    rows: &[usize],
    columns: &[usize],
    options: &Options,
) -> Result<Array2<Answer>, Error> {
    let (call, shape) = (Call::new(options, UNUSED, "the minors")?, matrix.shape());
    check_multiplicities(shape, rows, columns)?;
    call.check_room((total(rows) as f64).powi(2) + shape.0 as f64 * shape.1 as f64)?;
    let (scalars, given) = (
        Scalars::new(matrix.values(), &call.context),
        Given::new(matrix, rows, columns, &call.context),
    );
    let all = minors_within(call, &expand(&given.matrix, &given.rows, &given.columns))?;
    let [row_starts, column_starts] = [rows, columns].map(|copies| {
        Vec::from_iter(copies.iter().scan(0, |first, count| {
            Some(std::mem::replace(first, *first + count))
        }))
    });
    let sum = |(i, j): (usize, usize)| match (rows[i] * columns[j]) as u64 {
        0 => scalars.zero(),
        copies => scalars.mul(
            all[[row_starts[i], column_starts[j]]].estimate(),
            &scalars.natural(copies),
        ),
    };
    let sums = ndarray::indices(shape).into_iter().map(sum).collect();
    let sums = Answer::list(sums, all.first().map_or("", Answer::plan), options);
    Ok(Array2::from_shape_vec(shape, sums).expect("there is an answer for each position"))
}

/// The n + 1 permanents of an (n+1)×n matrix without each row in turn, in one reverse sweep.
///
/// # Errors
///
/// The matrix does not have one more row than columns. Also if an option is invalid or does not
/// apply, or the work is beyond a limit or is cancelled.
///
/// ```
/// use perm_core::{Matrix, Options, sub_permanents};
/// let matrix = Matrix::from_array(&ndarray::array![[1, 2], [3, 4], [5, 6]])?;
/// let all = sub_permanents(&matrix, &Options::new())?;
/// assert_eq!(all.iter().map(|x| x.to_string()).collect::<Vec<_>>(), ["38", "16", "10"]);
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn sub_permanents(matrix: &Matrix, options: &Options) -> Result<Vec<Answer>, Error> {
    let (rows, columns) = matrix.shape();
    if rows != columns + 1 {
        return Err(Error::invalid(format!(
            "sub-permanents need one more row than columns, but the matrix is {rows}x{columns}"
        )));
    }
    let call = Call::new(options, UNUSED, "the sub-permanents")?;
    call.check_room(rows as f64)?;
    // They are the minors of one more row beneath the transpose.
    let square = matrix.transposed().with_full_row(columns, rows).0;
    call.answers(Quantity::SubPermanents, &square)
}
