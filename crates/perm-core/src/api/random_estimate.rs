//! A random estimate of any permanent, from a number of samples.

use perm_algebra::WideFloat;

use super::approximate::within;
use super::call::Call;
use crate::engines::glynn::gurvits;
use crate::exec::Cost;
use crate::model::{Error, Estimate, Matrix, Number, Options, Setting};
use crate::reduce::split;
use crate::thinning::Goal;

/// Non-negative input may take about as long as the samples would have, or a second.
const SECONDS_PER_NONZERO: f64 = 1e-9;
const LEAST_SECONDS: f64 = 1.0;
/// A value is told from zero if it is so many standard errors away.
const CLEAR_ERRORS: f64 = 4.0;

/// The mean of some random samples, with its standard error.
#[derive(Clone, Debug, PartialEq)]
pub struct Approximation {
    value: Number,
    standard_error: WideFloat,
    converged: bool,
}

impl Approximation {
    /// The mean: a real float, or a complex one for a complex matrix.
    pub fn value(&self) -> &Number {
        &self.value
    }

    /// The standard deviation of the mean, as the samples show it.
    ///
    /// A sum that was computed exactly has its rounding error here, and a single product has zero.
    pub fn standard_error(&self) -> WideFloat {
        self.standard_error
    }

    /// False if the error swamps the value, or cannot be trusted. Warn the user then.
    pub fn converged(&self) -> bool {
        self.converged
    }
}

/// A random estimate of the permanent, for matrices that are beyond exact reach.
///
/// A matrix without negative entries goes to [`approximate`](crate::approximate), which aims for a
/// relative error of one over the root of `samples`. The rest of this is about other matrices.
///
/// Each sample is one term of Glynn's formula, with signs drawn from the seed of `context` (Gurvits,
/// "On the complexity of mixed discriminants and related problems"). Rows and columns are balanced
/// first. With `m ≤ n` the two sides, that takes O(m²n) time, and a sample takes O(mn).
///
/// The error is additive, and the permanent of a large matrix is often far smaller than it. The
/// samples also have heavy tails, so that too few of them understate the standard error. Trust a
/// value only if it is many standard errors from zero and stays put as the samples grow.
///
/// # Errors
///
/// There are fewer than 2 samples, or they are beyond the range of floats. Also if an option is
/// invalid or does not apply, or the work is beyond a limit or is cancelled.
///
/// ```
/// use perm_core::{Matrix, Options, approximate_permanent};
/// let minus_ones = Matrix::from_array(&-ndarray::Array2::<f64>::ones((4, 4)))?;
/// let found = approximate_permanent(&minus_ones, 10_000, &Options::new())?;
/// let miss = found.value().to_complex().re.to_f64_lossy() - 24.0;
/// assert!(miss.abs() < 4.0 * found.standard_error().to_f64_lossy());
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn approximate_permanent(
    matrix: &Matrix,
    samples: u64,
    options: &Options,
) -> Result<Approximation, Error> {
    const WHAT: &str = "a random estimate";
    let call = Call::new(options, Setting::ALL, WHAT)?;
    options.method.check(WHAT, |_| false)?;
    if samples < 2 {
        return Err(Error::invalid("a standard error needs at least 2 samples"));
    }
    if matrix.values().first_signed().is_none() {
        let seconds = samples as f64 * matrix.nonzeros() as f64 * SECONDS_PER_NONZERO;
        call.context
            .check_limits(Cost::new(seconds, 0.0), "the random estimate")?;
        let goal = Goal {
            seconds: seconds.max(LEAST_SECONDS),
            ..Goal::of_error((samples as f64).sqrt().recip())
        };
        let found = within(matrix, &goal, options)?;
        let has_one_term = || split(matrix.pattern()).is_none_or(|it| it.blocks.is_empty());
        return Ok(Approximation {
            value: Estimate::float(matrix.kind(), found.value().into(), WideFloat::ZERO).value,
            standard_error: match found.is_exact() && has_one_term() {
                true => WideFloat::ZERO,
                false => found.standard_error(),
            },
            converged: found.converged(),
        });
    }
    call.begin(
        "the random estimate",
        gurvits::cost(matrix.shape(), samples),
    )?;
    let (mean, standard_error) = gurvits::mean_and_error(matrix, samples, &call.context)?;
    if !(mean.is_finite() && standard_error.is_finite()) {
        return Err(Error::too_large(
            "the samples are beyond the range of floats",
        ));
    }
    let value = Estimate::float(matrix.kind(), mean, standard_error).value;
    Ok(Approximation {
        value,
        standard_error,
        converged: mean.abs() >= standard_error * CLEAR_ERRORS.into(),
    })
}
