//! Permanents and hafnians from factors that the caller gives.

use ndarray::ArrayRef2;
use perm_algebra::{Modular, Semiring};

use super::call::Call;
use crate::engines::low_rank::{Barvinok, Goal, Legs, Trellis, approximate};
use crate::exec::Cost;
use crate::kernels::{Kernel, semiring_prices};
use crate::model::{Answer, Error, Matrix, Method, Options, Quantity, Setting, Values, reduced};
use crate::numeric::{self, Arithmetic, Outline};

/// Far beyond any limit, unless a side is so short that factors are no help.
const MAX_RANK: usize = 1 << 12;
/// An entry of a factor in its two vectors, and among the values.
const BYTES_PER_WRITTEN_NUMBER: f64 = 600.0;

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

/// The permanent of `sparse` plus `left` times `right`, without forming the sum.
///
/// For a diagonal plus rank k it takes about (n/2)^(2k) / (k! (k − 1)!) steps. The work doubles with each
/// line by which the nonzeros of `sparse` are wider than a diagonal.
///
/// # Errors
///
/// The shapes do not fit together, or as [`permanent_from_factors`].
///
/// ```
/// use perm_core::{Matrix, Options, permanent_from_factors_plus};
/// let ones = Matrix::from_array(&ndarray::Array2::<u8>::ones((4, 1)))?;
/// let forbidden = Matrix::from_entries(4, 4, (0..4).map(|i| (i, i, -1)))?;
/// let derangements = permanent_from_factors_plus(&ones, &ones.transposed(), &forbidden, &Options::new())?;
/// assert_eq!(derangements.to_string(), "9");
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn permanent_from_factors_plus(
    left: &Matrix,
    right: &Matrix,
    sparse: &Matrix,
    options: &Options,
) -> Result<Answer, Error> {
    formula(left.shape(), right.shape(), false)?;
    plus_sparse(
        "the permanent from these factors",
        [left, &right.transposed()],
        sparse,
        options,
    )
}

/// The hafnian of `sparse` plus `factor` times its transpose, which is n×k. For a `sparse` matrix
/// without entries it takes about (n/2)^(k+1) / k! steps.
///
/// The diagonal of `sparse` holds the loops, to which the factor adds nothing. So this is a
/// [`loop_hafnian`](crate::loop_hafnian) unless that diagonal is zero.
///
/// # Errors
///
/// `sparse` is not symmetric, or as [`permanent_from_factors_plus`].
///
/// ```
/// use perm_core::{Matrix, Options, hafnian_from_factor_plus};
/// let ones = Matrix::from_array(&ndarray::Array2::<u8>::ones((6, 1)))?;
/// let couples = Matrix::from_entries(6, 6, (0..6).map(|i| (i, i ^ 1, -1)))?;
/// assert_eq!(hafnian_from_factor_plus(&ones, &couples, &Options::new())?.to_string(), "8");
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn hafnian_from_factor_plus(
    factor: &Matrix,
    sparse: &Matrix,
    options: &Options,
) -> Result<Answer, Error> {
    formula(factor.shape(), (factor.shape().1, factor.shape().0), false)?;
    plus_sparse(
        "the hafnian from this factor",
        [factor; 2],
        &sparse.to_graph(true)?,
        options,
    )
}

/// Each factor has a row for each of the lines on its side.
fn plus_sparse(
    what: &str,
    factors: [&Matrix; 2],
    sparse: &Matrix,
    options: &Options,
) -> Result<Answer, Error> {
    let ([rows, columns], rank) = (factors.map(|it| it.shape().0), factors[0].shape().1);
    if sparse.shape() != (rows, columns) {
        return Err(Error::invalid(format!(
            "the product of the factors is {rows}x{columns}, but the sparse matrix is {}",
            sparse.pattern().describe_shape()
        )));
    }
    let call = Call::new(
        options,
        &[Setting::Checkpoint, Setting::Decomposition],
        what,
    )?;
    let context = &call.context;
    options.method.check(what, |it| it == Method::LowRank)?;
    let numbers = (rows + columns) as f64 * (rank + 2) as f64 + sparse.nonzeros() as f64;
    context.check_limits(Cost::of_bytes(numbers * BYTES_PER_WRITTEN_NUMBER), what)?;
    let vectors = factors.map(|factor| {
        let numbers = &mut factor.dense_rows(factor.shape().0);
        Vec::from_iter((0..factor.shape().0).map(|_| numbers.take(rank).collect()))
    });
    let legs = Legs::given(sparse, vectors, context)?;
    let trellis = Trellis::new(&legs, Goal::Sum, f64::INFINITY, context)?.ok_or_else(|| {
        Error::too_large(format!(
            "{what} has too many states to list: the rank {rank} is too high, or the sparse matrix too wide"
        ))
    })?;
    let values = legs.values(
        factors[0]
            .kind()
            .join(factors[1].kind())
            .join(sparse.kind()),
    );
    let plan = format!("{}: {}", Method::LowRank, trellis.describe());
    call.begin(
        format_args!("{what} ({plan})"),
        numeric::cost(&trellis, &values, context),
    )?;
    Ok(Answer::new(
        numeric::evaluate(&trellis, &values, context)?.remove(0),
        plan,
        options,
    ))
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
/// The planner itself finds a low rank only within rounding. Passing the factors to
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
