//! Estimates of non-negative permanents and hafnians, with their errors and bounds.

use std::time::Duration;

use perm_algebra::WideFloat;

use super::call::{Call, task};
use crate::model::{Error, Matrix, Method, Options, Quantity, ROUNDING, Setting, Values};
use crate::plan;
use crate::thinning::{Deadline, Found, Goal, exp, ln};

const WHAT: &str = "an approximation";
const DEFAULT_ERROR: f64 = 0.01;
/// A longer time is no limit at all.
const FOREVER: Duration = Duration::from_secs(1 << 30);

/// When [`approximate`] stops, and whether it gives marginals. By default it stops at an error of 1%.
///
/// ```
/// use std::time::Duration;
/// use perm_core::Target;
/// let target = Target::new().error(0.001).time(Duration::from_secs(60)).marginals(true);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Target {
    error: Option<f64>,
    time: Option<Duration>,
    marginals: bool,
}

impl Target {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops once the relative standard error is this small, and that of each marginal is a quarter
    /// of it.
    #[must_use]
    pub fn error(self, error: f64) -> Self {
        Self {
            error: Some(error),
            ..self
        }
    }

    /// Stops after about this long, or sooner if an [`error`](Self::error) is set and reached.
    ///
    /// The result then depends on the machine's speed, so a seed no longer fixes it.
    #[must_use]
    pub fn time(self, time: Duration) -> Self {
        Self {
            time: Some(time),
            ..self
        }
    }

    /// Also estimates each entry's share of the sum.
    #[must_use]
    pub fn marginals(self, marginals: bool) -> Self {
        Self { marginals, ..self }
    }

    fn goal(&self) -> Result<Goal, Error> {
        let time = self.time.filter(|&time| time < FOREVER);
        let error = self
            .error
            .unwrap_or(if time.is_some() { 0.0 } else { DEFAULT_ERROR });
        if !(error > 0.0 || (error == 0.0 && time.is_some())) {
            return Err(Error::invalid(format!(
                "the target error must be above 0, or 0 beside a time, but it is {error}"
            )));
        }
        Ok(Goal {
            wants_marginals: self.marginals,
            deadline: Deadline::after(time),
            ..Goal::of_error(error)
        })
    }
}

/// What [`approximate`] found. Logarithms are natural.
#[derive(Clone, Debug, PartialEq)]
pub struct BoundedEstimate {
    found: Found,
    is_exact: bool,
    /// The marginals, and their errors.
    marginals: Option<[Vec<f64>; 2]>,
}

impl BoundedEstimate {
    /// The estimate. It lies within the [bounds](Self::log_bounds).
    pub fn value(&self) -> WideFloat {
        self.found.value
    }

    /// The logarithm of the value, which is −∞ for zero.
    pub fn log(&self) -> f64 {
        ln(self.found.value)
    }

    /// One standard error of the logarithm, and so the relative error of the value while it is small.
    ///
    /// Unless the estimate has [`converged`](Self::converged), it is only a cautious guess.
    pub fn log_error(&self) -> f64 {
        self.found.log_error
    }

    /// The same as an absolute error of the value.
    pub fn standard_error(&self) -> WideFloat {
        match self.found.log_error {
            small @ ..1.0 => self.found.value * small.exp_m1().into(),
            large => self.found.value * (exp(large) - WideFloat::ONE),
        }
    }

    /// A lower and an upper bound on the true logarithm. They hold whatever the random numbers were.
    pub fn log_bounds(&self) -> (f64, f64) {
        self.found.log_bounds.into()
    }

    /// Whether the errors can be trusted. If not, warn the user: only the bounds are sure.
    pub fn converged(&self) -> bool {
        self.found.converged
    }

    /// Whether nothing had to be thinned, so that the only error is that of rounding.
    pub fn is_exact(&self) -> bool {
        self.is_exact
    }

    /// If they were asked for, each entry's share of the sum, in the order of [`Matrix::entries`].
    pub fn marginals(&self) -> Option<&[f64]> {
        self.marginals.as_ref().map(|[shares, _]| &shares[..])
    }

    /// The standard error of each of the [`marginals`](Self::marginals).
    pub fn marginal_errors(&self) -> Option<&[f64]> {
        self.marginals.as_ref().map(|[_, errors]| &errors[..])
    }

    /// How the value was found, for people to read. The wording may change.
    pub fn plan(&self) -> &str {
        &self.found.description
    }
}

/// An estimate of the permanent of a non-negative matrix of any shape, for one beyond exact reach.
///
/// The matrix is reduced to blocks as for [`permanent`](crate::permanent). A block is computed exactly
/// if that is quicker than reaching the target. Otherwise its trellis is swept again and again, keeping
/// only the likeliest states and a random few of the others (Fearnhead and Clifford's resampling).
/// Each sweep is unbiased, and their spread gives the error. The time grows about as the square of
/// the rows over the square of the error.
///
/// With [`Method::SparseTrellis`] every block is thinned. No other method applies.
///
/// # Errors
///
/// An entry is negative or not real, or marginals are wanted and there is no perfect matching. Also
/// if the target or an option is invalid or does not apply, or the work is beyond a limit or is
/// cancelled. A target with a time is never beyond the time limit.
///
/// ```
/// use perm_core::{Matrix, Options, Target, approximate};
/// let entry = |(i, j): (usize, usize)| 1.0 / (1 + i.abs_diff(j) + i * j % 7) as f64;
/// let matrix = Matrix::from_array(&ndarray::Array2::from_shape_fn((40, 40), entry))?;
/// let found = approximate(&matrix, &Target::new(), &Options::new())?;
/// let (lower, upper) = found.log_bounds();
/// assert!(found.converged() && found.log_error() <= 0.01);
/// assert!(lower < found.log() && found.log() < upper);
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn approximate(
    matrix: &Matrix,
    target: &Target,
    options: &Options,
) -> Result<BoundedEstimate, Error> {
    within(matrix, &target.goal()?, options)
}

/// As [`approximate`], for the [`hafnian`](crate::hafnian) of a symmetric matrix.
///
/// An edge has its marginal twice, and the diagonal has zeros.
///
/// # Errors
///
/// The matrix is not symmetric, or as [`approximate`].
pub fn approximate_hafnian(
    matrix: &Matrix,
    target: &Target,
    options: &Options,
) -> Result<BoundedEstimate, Error> {
    of_graph(matrix, false, &target.goal()?, options)
}

/// As [`approximate_hafnian`], for the [`loop_hafnian`](crate::loop_hafnian).
///
/// The marginal on the diagonal is the chance that the vertex stays unmatched.
///
/// # Errors
///
/// As [`approximate_hafnian`].
pub fn approximate_loop_hafnian(
    matrix: &Matrix,
    target: &Target,
    options: &Options,
) -> Result<BoundedEstimate, Error> {
    of_graph(matrix, true, &target.goal()?, options)
}

fn of_graph(
    matrix: &Matrix,
    loops: bool,
    goal: &Goal,
    options: &Options,
) -> Result<BoundedEstimate, Error> {
    let graph = matrix.to_graph(loops)?;
    let mut estimate = within(&graph, goal, options)?;
    for of_edges in estimate.marginals.iter_mut().flatten() {
        let edge = |(i, j): (usize, usize)| graph.pattern().find([i.min(j), i.max(j)]);
        let edges = matrix.pattern().pairs().map(edge);
        *of_edges = edges
            .map(|edge| edge.map_or(0.0, |edge| of_edges[edge]))
            .collect();
    }
    Ok(estimate)
}

/// For a matrix, or the upper triangle of a graph.
pub(super) fn within(
    matrix: &Matrix,
    goal: &Goal,
    options: &Options,
) -> Result<BoundedEstimate, Error> {
    let call = Call::new(options, Setting::ALL, WHAT)?;
    options
        .method
        .check(WHAT, |method| method == Method::SparseTrellis)?;
    matrix.check_positive(WHAT)?;
    call.stop_if_previewing(|| {
        "each block exactly, or by sweeps of a thinned trellis if that is quicker\n\
         estimate: none, since the first sweeps find out how many are needed"
            .to_owned()
    })?;
    let floats = Values::Real(matrix.values().to_floats());
    let floats = Matrix::from_parts(matrix.pattern().clone(), floats);
    let (mut found, is_exact) =
        plan::approximate(&task(Quantity::Sum, &floats), goal, &call.context)?;
    if matrix.kind().is_exact() && !found.value.is_zero() {
        found.log_error += ROUNDING * matrix.pattern().vertex_count() as f64;
    }
    let pairs = std::mem::take(&mut found.marginals);
    let part = |part: usize| pairs.iter().map(|pair| pair[part]).collect();
    Ok(BoundedEstimate {
        found,
        is_exact,
        marginals: goal.wants_marginals.then(|| [0, 1].map(part)),
    })
}
