//! Permanents from multiplicities that the caller gives.

use ndarray::ArrayRef2;
use perm_algebra::Semiring;

use super::call::Call;
use super::permanent;
use crate::engines::interface::OutOfReach;
use crate::engines::repeated::{Algorithm, Evaluator, Given, Sweep, Table, expand, without_zeros};
use crate::kernels::{Kernel, semiring_prices};
use crate::model::{Answer, Error, Matrix, Method, Options, reduced};
use crate::plan::Distinct;

/// Totals up to this are exact in the doubles that price them.
pub(super) const MAX_TOTAL: u128 = 1 << 48;

/// The permanent of the square matrix in which row `i` of `matrix` occurs `rows[i]` times and
/// column `j` occurs `columns[j]` times. Multiplicities may be zero, and their totals must agree.
///
/// With t distinct lines on the better side, this takes about t Π (m_l + 1) products, or fewer for
/// floats. The matrix is written out only if that is cheap beside them, so that other engines can
/// compete, or for another [`Method`], a checkpoint or a decomposition.
///
/// # Errors
///
/// The multiplicities do not fit the matrix, or their totals differ. Also if an option is invalid
/// or does not apply, or the work is beyond a limit or is cancelled.
///
/// ```
/// use perm_core::{Matrix, Options, permanent_repeated};
/// // The rows [1, 2, 2], [1, 2, 2] and [3, 4, 4].
/// let distinct = Matrix::from_array(&ndarray::array![[1, 2], [3, 4]])?;
/// assert_eq!(permanent_repeated(&distinct, &[2, 1], &[1, 2], &Options::new())?.to_string(), "56");
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn permanent_repeated(
    matrix: &Matrix,
    rows: &[usize],
    columns: &[usize],
    options: &Options,
) -> Result<Answer, Error> {
    let call = Call::new(options, &[], "")?;
    check_multiplicities(matrix.shape(), rows, columns)?;
    let given = Given::new(matrix, rows, columns, &call.context);
    match Distinct::of_matrix(&given, call.needs_schedule(), &call.context)? {
        Some(work) => Ok(call.distinct("permanent", &work)?.remove(0)),
        None => permanent(&expand(&given.matrix, &given.rows, &given.columns), options),
    }
}

/// As [`permanent_repeated`], in a commutative semiring of the caller's. Of the options, the limits
/// and the control apply.
///
/// # Errors
///
/// As [`permanent_repeated`].
///
/// ```
/// use perm_algebra::{MinPlus, Tropical::Finite};
/// // The cheapest way to send 20 + 10 workers to 15 + 15 jobs.
/// let costs = ndarray::array![[Finite(1), Finite(2)], [Finite(5), Finite(3)]];
/// let options = perm_core::Options::new();
/// let least = perm_core::permanent_repeated_in(&MinPlus::new(), &costs, &[20, 10], &[15, 15], &options)?;
/// assert_eq!(least, Finite(15 + 5 * 2 + 10 * 3));
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn permanent_repeated_in<S: Semiring>(
    semiring: &S,
    matrix: &ArrayRef2<S::Element>,
    rows: &[usize],
    columns: &[usize],
    options: &Options,
) -> Result<S::Element, Error> {
    let call = Call::in_semiring(options)?;
    options
        .method
        .check("this permanent", |it| it == Method::Repeated)?;
    check_multiplicities(matrix.dim(), rows, columns)?;
    let present = |copies: &[usize]| {
        (0..copies.len())
            .filter(|&at| copies[at] > 0)
            .collect::<Vec<_>>()
    };
    let (mut cells, mut values, kept_columns) = (Vec::new(), Vec::new(), present(columns));
    for (row, i) in present(rows).into_iter().zip(0..) {
        cells.extend((0..kept_columns.len() as u32).map(|j| [i, j]));
        values.extend(
            kept_columns
                .iter()
                .map(|&column| reduced(semiring, &matrix[[row, column]])),
        );
    }
    let table = Table::new(without_zeros(rows), without_zeros(columns), cells);
    let distinct = present(rows).len().min(kept_columns.len());
    let Some((evaluator, _)) = Evaluator::new(&table, Algorithm::Sweep) else {
        let sweep = OutOfReach::subsets(distinct);
        call.begin(&sweep.description, sweep.cost)?;
        return Err(sweep.refusal());
    };
    let cost = evaluator
        .sweep_work()
        .cost(semiring_prices(size_of::<S::Element>()), values.len());
    call.begin(
        format_args!("the permanent ({})", evaluator.describe()),
        cost,
    )?;
    Sweep(&evaluator.table).run(&Kernel::unsigned(semiring, &options.control), &values)
}

pub(super) fn check_multiplicities(
    shape: (usize, usize),
    rows: &[usize],
    columns: &[usize],
) -> Result<(), Error> {
    for (name, given, lines) in [
        ("row", rows.len(), shape.0),
        ("column", columns.len(), shape.1),
    ] {
        if given != lines {
            return Err(Error::invalid(format!(
                "there are {given} {name} multiplicities, but the matrix has {lines} {name}s"
            )));
        }
    }
    match [rows, columns].map(total) {
        [rows, columns] if rows != columns => Err(Error::invalid(format!(
            "the multiplicities do not add up: those of the rows total {rows}, and those of the \
             columns {columns}"
        ))),
        [rows, _] if rows > MAX_TOTAL => Err(Error::too_large(format!(
            "the multiplicities total {rows}, which is more than {MAX_TOTAL}"
        ))),
        _ => Ok(()),
    }
}

pub(super) fn total(multiplicities: &[usize]) -> u128 {
    multiplicities.iter().map(|&copies| copies as u128).sum()
}
