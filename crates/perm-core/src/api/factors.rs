//! Permanents from factors that the caller gives.

use ndarray::ArrayRef2;
use perm_algebra::{Modular, Semiring};

use super::call::Call;
use crate::engines::low_rank::{Barvinok, approximate};
use crate::kernels::{Kernel, semiring_prices};
use crate::model::{Answer, Error, Matrix, Method, Options, Quantity, Setting, Values, reduced};
use crate::numeric::{self, Arithmetic, Outline};

/// Far beyond any limit, unless a side is so short that factors are no help.
const MAX_RANK: usize = 1 << 12;

/// The permanent of `left` times `right`, which are m×k and k×n, without forming the product.
///
/// This is Barvinok's method, [`Method::LowRank`]. For m = n it takes 2k C(n + k, k)
/// multiplications.
///
/// # Errors
///
/// The factors cannot be multiplied. Also if an option is invalid or does not apply, or the work is
/// beyond a limit or is cancelled.
///
/// ```
/// use perm_core::{Matrix, Options, permanent_from_factors};
/// let left = Matrix::from_array(&ndarray::array![[1], [2]])?;
/// let right = Matrix::from_array(&ndarray::array![[3, 4]])?;
/// assert_eq!(permanent_from_factors(&left, &right, &Options::new())?.to_string(), "48");
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn permanent_from_factors(
    left: &Matrix,
    right: &Matrix,
    options: &Options,
) -> Result<Answer, Error> {
    Ok(from_factors(left, right, false, options)?.swap_remove(0))
}

/// The [`leading_permanents`](crate::leading_permanents) of `left` times `right`, in one pass that
/// costs about as much as [`permanent_from_factors`].
///
/// # Errors
///
/// As [`permanent_from_factors`].
pub fn leading_permanents_from_factors(
    left: &Matrix,
    right: &Matrix,
    options: &Options,
) -> Result<Vec<Answer>, Error> {
    from_factors(left, right, true, options)
}

/// As [`permanent_from_factors`], in a commutative semiring of the caller's. Of the options, the
/// limits and the control apply.
///
/// # Errors
///
/// As [`permanent_from_factors`].
pub fn permanent_from_factors_in<S: Semiring>(
    semiring: &S,
    left: &ArrayRef2<S::Element>,
    right: &ArrayRef2<S::Element>,
    options: &Options,
) -> Result<S::Element, Error> {
    let call = Call::in_semiring(options)?;
    options
        .method
        .check("this permanent", |it| it == Method::LowRank)?;
    let formula = formula(left.dim(), right.dim(), false)?;
    let prices = semiring_prices(size_of::<S::Element>());
    let cost = formula.work().cost(prices, left.len() + right.len());
    call.begin(format_args!("the permanent ({})", formula.describe()), cost)?;
    let mut sides = [left.view(), right.t()];
    sides.sort_by_key(|side| side.nrows());
    let values: Vec<_> = sides
        .iter()
        .flatten()
        .map(|entry| reduced(semiring, entry))
        .collect();
    let kernel = Kernel::unsigned(semiring, &options.control);
    Ok(formula.run(&kernel, &values)?.swap_remove(0))
}

/// Float factors, m×k and k×n, whose product differs from `matrix` in no entry by more than
/// `tolerance` times its largest magnitude, apart from rounding.
///
/// Nothing else treats a float matrix as nearly of low rank. Passing the factors to
/// [`permanent_from_factors`](crate::permanent_from_factors) gives the permanent of their product,
/// and its error estimate does not cover the difference from the permanent of `matrix`.
///
/// This is Gaussian elimination with complete pivoting, stopped early: O(mnk) operations. It is an
/// error if more than 32 steps are needed. The limits are held against that many.
///
/// The options may be those for the permanent that follows. Their own tolerance is for that, and
/// has no bearing here.
///
/// # Errors
///
/// The tolerance is not in [0, 1), or the rank is above 32. Also if an option is invalid or does
/// not apply, or the work is beyond a limit or is cancelled.
///
/// ```
/// use perm_core::{Matrix, Options, approximate_factors};
/// let rounded = Matrix::from_array(&ndarray::array![[0.1, 0.3], [0.7, 2.1]])?;
/// let (left, right) = approximate_factors(&rounded, 1e-12, &Options::new())?;
/// assert_eq!((left.shape(), right.shape()), ((2, 1), (1, 2)));
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn approximate_factors(
    matrix: &Matrix,
    tolerance: f64,
    options: &Options,
) -> Result<(Matrix, Matrix), Error> {
    const WHAT: &str = "approximate factors";
    let call = Call::new(
        options,
        &[
            Setting::Modulus,
            Setting::Checkpoint,
            Setting::Decomposition,
        ],
        WHAT,
    )?;
    options.method.check(WHAT, |it| it == Method::LowRank)?;
    if !(0.0..1.0).contains(&tolerance) {
        return Err(Error::invalid(format!(
            "the tolerance {tolerance} is not in [0, 1)"
        )));
    }
    let subject = format_args!("{WHAT} (elimination with complete pivoting)");
    call.begin(subject, approximate::cost(matrix.shape()))?;
    approximate::factors(matrix, tolerance, &call.context)
}

fn from_factors(
    left: &Matrix,
    right: &Matrix,
    leading: bool,
    options: &Options,
) -> Result<Vec<Answer>, Error> {
    let formula = formula(left.shape(), right.shape(), leading)?;
    let what = "the permanent from these factors";
    let call = Call::new(
        options,
        &[Setting::Checkpoint, Setting::Decomposition],
        what,
    )?;
    let context = &call.context;
    options.method.check(what, |it| it == Method::LowRank)?;
    // Sparse factors can be far too large to write out, and the least price says so cheaply.
    let cells = (formula.short + formula.long) * formula.rank;
    let least = formula.work().cost(Modular::PRICES, cells);
    context.check_limits(least, what)?;
    let values = write_out(&formula, left, right);
    let plan = format!("{}: {}", Method::LowRank, formula.describe());
    call.begin(
        format_args!("{what} ({plan})"),
        numeric::cost(&formula, &values, context),
    )?;
    let estimates = numeric::evaluate(&formula, &values, context)?;
    Ok(Answer::list(estimates, &plan, options))
}

/// Both factors in full, in the order that `formula` takes.
fn write_out(formula: &Barvinok, left: &Matrix, right: &Matrix) -> Values {
    let kind = left.kind().join(right.kind());
    let mut sides = [left.clone(), right.transposed()];
    sides.sort_by_key(|side| side.shape().0);
    let sides = sides.iter().zip([formula.short, formula.long]);
    Values::collect(kind, sides.flat_map(|(side, lines)| side.dense_rows(lines)))
}

fn formula(left: (usize, usize), right: (usize, usize), leading: bool) -> Result<Barvinok, Error> {
    let ((rows, rank), (inner, columns)) = (left, right);
    if rank != inner {
        return Err(Error::invalid(format!(
            "the factors are {rows}x{rank} and {inner}x{columns}, which cannot be multiplied"
        )));
    }
    if rank > MAX_RANK {
        return Err(Error::too_large(format!(
            "the factors' rank {rank} is above {MAX_RANK}"
        )));
    }
    Ok(Barvinok::new(
        [rows, columns],
        rank,
        if leading {
            Quantity::Leading
        } else {
            Quantity::Sum
        },
    ))
}
